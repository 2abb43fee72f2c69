"""The suite's answers are right, and it tells sound solvers from faulty ones."""

import json
import os
import re
import subprocess
import sys
from dataclasses import fields, replace
from typing import get_args

import pytest

from schedport.cli import main
from schedport.conformance import CASES, MODEL_CASES, check_case
from schedport.plugin import Event, Job, SolverInfo, solution_text
from schedport.registry import Registry
from schedport.settings import SolverEntry
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.rewrites import with_bound
from tests.differential.enumeration import all_solutions, optimum
from tests.support import ROOT, schedport

NAMED = {case.name: case for case in CASES}


def solution(x, y):
    return f"v <instantiation> <list> x y </list> <values> {x} {y} </values> </instantiation>"


@pytest.mark.parametrize(
    "case", [case for case in CASES if "scheduling" not in case.name], ids=lambda case: case.name
)
def test_the_stated_answer_is_what_enumeration_finds(case):
    instance = parse_instance(case.text())
    solutions = all_solutions(with_bound(instance, case.bound))
    assert bool(solutions) == (case.status != "UNSAT")
    assert (instance.objective and optimum(instance.objective, solutions)) == case.optimum
    assert case.solutions in (None, len(solutions))


@pytest.mark.parametrize(
    ("name", "lines", "outcome", "cause"),
    [
        ("minimize", [solution(3, 6), "s OPTIMUM FOUND"], "RIGHT", ""),
        ("minimize", ["s UNSUPPORTED no sums"], "UNSUPPORTED", "no sums"),
        ("minimize", [solution(0, 0), "s OPTIMUM FOUND"], "WRONG", "invalid solution"),
        ("minimize", [solution(4, 6), "s OPTIMUM FOUND"], "WRONG", "claimed OPTIMUM"),
        ("minimize", ["s UNSATISFIABLE"], "WRONG", "claimed UNSAT"),
        ("minimize", ["o 2", solution(3, 6)], "WRONG", "solution of 2"),
        ("minimize", [solution(3, 6), "b 4"], "WRONG", "bound 4"),
        ("maximize", [solution(4, 6), "b 3"], "WRONG", "bound 3"),
        ("minimize", [solution(3, 6)], "ERROR", "did not conclude"),
        ("minimize", [], "ERROR", "no solution"),
        ("infeasible", [], "ERROR", "did not conclude"),
        ("bound not met, minimizing", [solution(3, 6), "s OPTIMUM FOUND"], "ERROR", "ignored the bound"),
        ("all solutions", ["s UNSATISFIABLE"], "WRONG", "0 of the 6"),
    ],
)
def test_a_scripted_solver_gets_the_outcome_that_it_deserves(name, lines, outcome, cause):
    backend = Registry({"script": SolverEntry(command=("printf", r"%s\n", *lines))}).installed("script")
    check = check_case(backend, NAMED[name])
    assert check.outcome == outcome
    assert cause in (check.message or "")


def test_a_solver_that_hangs_is_stopped():
    backend = Registry({"idle": SolverEntry(command=("sleep", "600"))}).installed("idle")
    assert check_case(backend, replace(NAMED["minimize"], time_limit=0.2)).outcome == "ERROR"


def test_the_command_checks_built_in_and_declared_solvers(tmp_path, capsys):
    config = tmp_path / "liar.toml"
    config.write_text('[solver.liar]\ncommand = ["echo", "s UNSATISFIABLE"]\n')
    assert main(["solvers", "cosoco,liar", "--check", "--config", str(config)]) == 1
    shown = capsys.readouterr().out
    assert "cosoco passed" in shown
    assert "liar: WRONG on 'minimize'" in shown


@pytest.mark.parametrize("case", MODEL_CASES, ids=lambda case: case.name)
def test_cp_sat_gives_the_stated_answer_of_a_model(case):
    check = check_case(Registry().installed("ortools"), case)
    assert (check.outcome, check.message) == ("RIGHT", None)


def test_a_schedule_that_ignores_a_setup_is_wrong():
    line = "v " + solution_text({"t0.start": 0, "t0.end": 2, "t1.start": 2, "t1.end": 5})
    backend = Registry({"script": SolverEntry(command=("echo", line))}).installed("script")
    check = check_case(backend, next(case for case in MODEL_CASES if case.name == "model: setups"))
    assert (check.outcome, "is violated" in check.message) == ("WRONG", True)


@pytest.mark.parametrize("solver", ["enumerate", "enumerate-schedules"])
def test_the_example_plugin_installs_with_pip_and_passes(tmp_path, solver):
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]
    package = ROOT / "examples" / "schedport-enumerate"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path, package], check=True
    )
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, [str(tmp_path), os.getenv("PYTHONPATH")])),
    }
    done = schedport("solvers", solver, "--check", "--json", env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    outcomes = {check["case"]: check["outcome"] for check in json.loads(done.stdout)["solvers"][0]["checks"]}
    assert {name for name in outcomes if outcomes[name] != "RIGHT"} == {
        "machine scheduling",
        "project scheduling",
    }
    assert ("model: setups" in outcomes) == (solver == "enumerate-schedules")


def test_the_guide_shows_the_example_as_it_is():
    example = ROOT / "examples" / "schedport-enumerate" / "schedport_enumerate" / "model_plugin.py"
    hooks = example.read_text().partition('"""\n\n')[2]
    assert f"```python\n{hooks}```" in (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")


def test_out_keeps_each_failing_case_with_its_log_and_replaces_nothing(tmp_path, capsys):
    config, out = tmp_path / "liar.toml", tmp_path / "new" / "kept"
    config.write_text('[solver.liar]\ncommand = ["echo", "s UNSATISFIABLE"]\n')
    assert main(["solvers", "liar", "--check", "--json", "--config", str(config), "--out", str(out)]) == 1
    checks = json.loads(capsys.readouterr().out)["solvers"][0]["checks"]
    assert {check["passed"] for check in checks} == {True, False}
    assert all(bool(check["kept"]) != check["passed"] for check in checks)
    assert {str(folder) for folder in out.iterdir()} == {check["kept"] for check in checks} - {None}
    assert (out / "liar-minimize" / "liar.log").read_text() == "s UNSATISFIABLE\n"
    assert (out / "liar-minimize" / "instance.xml").read_text() == NAMED["minimize"].text()

    liar = Registry({"liar": SolverEntry(command=("echo", "s UNKNOWN"))}).installed("liar")
    assert check_case(liar, NAMED["minimize"], out).kept == str(out / "liar-minimize-2")
    assert (out / "liar-minimize" / "liar.log").read_text() == "s UNSATISFIABLE\n"


@pytest.mark.parametrize(("flags", "cause"), [([], "needs --check"), (["--check"], "cannot make the folder")])
def test_an_out_folder_that_cannot_serve_is_refused_before_any_check(tmp_path, capsys, flags, cause):
    (tmp_path / "file").touch()
    assert main(["solvers", "cosoco", *flags, "--out", str(tmp_path / "file")]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("kind", [Job, SolverInfo, *get_args(Event)], ids=lambda kind: kind.__name__)
def test_the_guide_has_a_row_for_every_field(kind):
    guide = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", guide, re.MULTILINE))
    owner = {Job: "job", SolverInfo: "info"}.get(kind, kind.__name__)
    assert set(re.findall(rf"`{owner}\.(\w+)`", first_cells)) == {field.name for field in fields(kind)}
