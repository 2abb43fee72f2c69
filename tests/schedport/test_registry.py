"""A faulty plugin is reported by name, and the others go on."""

import json
import sys

import pytest

import schedport
from schedport.cli import main
from schedport.conformance import CASES
from schedport.errors import InputError
from schedport.registry import Registry
from schedport.settings import SolverEntry

SOUND = """
import sys
from schedport.plugin import SolverInfo, hookimpl

@hookimpl
def schedport_solvers():
    return [SolverInfo("guest", "1")]

@hookimpl
def schedport_command(job):
    return ["echo", "hello"]
"""


def overriding(signature, body):
    return f"{SOUND}\n@hookimpl\ndef {signature}:\n    {body}\n"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make a module visible as the entry point `visitor` of an installed distribution."""

    def install(source):
        metadata = tmp_path / "visitor-1.dist-info"
        metadata.mkdir()
        (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: visitor\nVersion: 1\n")
        (metadata / "entry_points.txt").write_text("[schedport]\nvisitor = visitor_plugin\n")
        (tmp_path / "visitor_plugin.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)

    yield install
    sys.modules.pop("visitor_plugin", None)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import no_such_module", "failed to load: ModuleNotFoundError"),
        ("def broken(:", "failed to load: SyntaxError"),
        ("raise SystemExit(4)", "failed to load: SystemExit"),
        ("", "no function schedport_solvers"),
        (overriding("schedport_comand(job)", "pass"), "schedport_comand"),
        (overriding("schedport_prepare(path)", "pass"), "path"),
        (
            overriding("schedport_solvers()", "raise OSError('licence')"),
            "schedport_solvers: OSError: licence",
        ),
        (overriding("schedport_solvers()", "return ['guest']"), "expected a SolverInfo"),
        (overriding("schedport_solvers()", "return [SolverInfo('a,b')]"), "without commas"),
        (overriding("schedport_solvers()", "return [SolverInfo('cosoco')]"), "'cosoco' has taken"),
    ],
)
def test_a_plugin_that_cannot_offer_its_solver_is_named(install, source, cause):
    install(source)
    registry = Registry()
    [problem] = registry.problems
    assert "'visitor'" in problem
    assert cause in problem
    assert registry.installed("cosoco").plugin == "cosoco"
    with pytest.raises(InputError, match="visitor"):
        registry.installed("guest")


@pytest.mark.parametrize(
    ("signature", "body", "cause"),
    [
        ("schedport_prepare(job)", "raise KeyError('lost')", "schedport_prepare"),
        ("schedport_command(job)", "sys.exit(1)", "schedport_command"),
        ("schedport_command(job)", "return []", "no command line"),
        ("schedport_parser(job)", "raise KeyError('lost')", "schedport_parser"),
        ("schedport_parser(job)", "return lambda line: 1 / 0", "ZeroDivisionError"),
    ],
)
def test_a_hook_that_raises_in_a_run_fails_its_solver_alone(install, tmp_path, signature, body, cause):
    install(overriding(signature, body))
    case = next(case for case in CASES if case.name == "minimize")
    (tmp_path / "tiny.xml").write_text(case.text())
    result = schedport.solve(tmp_path / "tiny.xml", solvers="guest,cosoco", compare=True)
    assert (result.status, result.objective) == ("OPTIMUM", case.optimum)
    guest = result.solvers[0]
    assert guest.status == "ERROR"
    assert "'visitor'" in guest.message
    assert cause in guest.message


def test_a_config_may_mention_a_plugin_that_failed(install):
    install("import no_such_module")
    registry = Registry({"tuned": SolverEntry("visitor")})
    assert "[solver.tuned]" in registry.problems[-1]
    assert "cosoco" in registry.backends


def test_what_a_plugin_prints_on_loading_stays_out_of_the_json(install, capsys):
    install(f"{SOUND}\nprint('Welcome')")
    assert main(["solvers", "guest", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["solvers"][0]["plugin"] == "visitor"


def test_the_list_says_how_to_install_and_what_is_broken(install, capsys):
    offers = "[SolverInfo('guest', None, False, 'Run [bold]make[/bold].'), SolverInfo('ace')]"
    install(overriding("schedport_solvers()", f"return {offers}"))
    assert main(["solvers"]) == 0
    shown = capsys.readouterr().out
    assert "guest is not installed. Run [bold]make[/bold]." in shown
    assert "the plugin 'visitor' offers 'ace'" in shown
    assert main(["solvers", "guest", "--check"]) == 2
