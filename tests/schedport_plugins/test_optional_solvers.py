"""Pumpkin, Z3 and CP Optimizer behind their plugins."""

import os
import signal
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from importlib.metadata import PackageNotFoundError

import psutil
import pytest

import schedport
from schedport.conformance import CASES, check_case, check_solver
from schedport.errors import InputError
from schedport.plugin import Job
from schedport.registry import Registry
from schedport.settings import SolverEntry
from schedport_plugins import cpoptimizer, program
from schedport_xcsp.reader import read_instance
from tests.schedport.instances import instance

SOLVERS = ["pumpkin", "z3", "cpoptimizer"]
NAMED = {case.name: case for case in CASES}

# The host's own bound is 9, so only a solver can prove the optimum of 6.
CLIMB = instance("le(add(a,3),b)", "<maximize> a </maximize>")


def installed(solver):
    backend = Registry().known(solver)
    if not backend.info.installed:
        pytest.skip(backend.info.install_hint)
    return backend


def written(folder, text, name="instance.xml"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("solver", SOLVERS)
def test_it_passes_the_conformance_suite_and_declines_only_an_overflow(solver):
    others = [check for check in check_solver(installed(solver)) if check.outcome != "RIGHT"]
    assert [(check.outcome, "overflows" in check.message) for check in others] == (
        [("UNSUPPORTED", True)] if solver == "pumpkin" else []
    ), others


@pytest.mark.parametrize(("solver", "outcome"), [("z3", "RIGHT"), ("cpoptimizer", "UNSUPPORTED")])
def test_numbers_that_a_double_cannot_tell_apart(solver, outcome):
    case = replace(
        NAMED["minimize"],
        constraints=f"<intension> gt(add(mul(y,{2**60}),x),{2**60 + 1}) </intension>",
        variables='<var id="x"> 0..9 </var> <var id="y"> 0..1 </var>',
        goal="<minimize> x </minimize>",
        optimum=2,
    )
    assert check_case(installed(solver), case).outcome == outcome


def golomb_ruler(marks):
    """Easy to satisfy, and far too hard to prove."""
    gaps = " ".join(f"sub(x[{j}],x[{i}])" for j in range(marks) for i in range(j))
    return replace(
        NAMED["minimize"],
        variables=f'<array id="x" size="[{marks}]"> 0..100000 </array>',
        constraints=f"<ordered> <list> x[] </list> <operator> lt </operator> </ordered>"
        f"<allDifferent> {gaps} </allDifferent>",
        goal=f"<minimize> x[{marks - 1}] </minimize>",
    ).text()


@pytest.mark.parametrize("solver", SOLVERS)
def test_it_shows_a_solution_while_it_searches_and_ends_on_term(solver, tmp_path):
    path = written(tmp_path, golomb_ruler(13))
    job = Job(solver, read_instance(path), path, tmp_path, time_limit=3600)
    command = installed(solver).call("schedport_command", job=job)
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            solution = next(line for line in process.stdout if line.startswith(("v ", "s ")))
            children = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.terminate()
        assert solution.endswith("</instantiation>\n")
        assert process.wait(timeout=120) in (0, -signal.SIGTERM)
    assert len(children) == (solver == "cpoptimizer")
    assert not any(child.is_running() for child in children)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_missing_library_gets_a_hint(solver, monkeypatch):
    def missing(name):
        raise PackageNotFoundError(name)

    monkeypatch.setattr(program, "version", missing)
    with pytest.raises(InputError, match=f"not installed. Run `pip install .* extra `{solver}`"):
        Registry().installed(solver)


def test_listing_the_solvers_loads_none_of_their_libraries():
    code = (
        "import sys; from schedport.registry import Registry; print(*Registry().backends, '|', *sys.modules)"
    )
    offered, loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split("|")
    assert set(SOLVERS) <= set(offered.split())
    assert not {"pumpkin_solver", "z3", "docplex", "cplex"} & set(loaded.split())


@pytest.mark.parametrize(
    ("solver", "options", "is_doubted"),
    [
        *((solver, ["--bound=8"], True) for solver in SOLVERS),
        *((solver, ["--seed", "3"], False) for solver in SOLVERS),
        ("cpoptimizer", ["--parameter=RelativeOptimalityTolerance=0.1"], True),
        ("cpoptimizer", ["--parameter", "NoOverlapInferenceLevel=Extended"], False),
    ],
)
def test_an_option_that_may_cut_the_search_short_costs_the_proofs(solver, options, is_doubted):
    backend = Registry({"tuned": SolverEntry(solver, tuple(options))}).known("tuned")
    assert backend.info.proves != is_doubted


def test_confirm_has_pumpkin_repeat_a_proof(tmp_path):
    installed("pumpkin")
    result = schedport.solve(written(tmp_path, CLIMB), solvers="cosoco", confirm=True, time_limit=240)
    assert (result.status, result.objective, result.warnings) == ("OPTIMUM", 6, [])
    assert [(each.name, each.status) for each in result.solvers] == [
        ("cosoco", "OPTIMUM"),
        ("pumpkin", "OPTIMUM"),
    ]


def test_confirm_without_pumpkin_needs_two_provers(tmp_path, monkeypatch):
    monkeypatch.setattr(import_module("schedport_plugins.pumpkin"), "installed_version", lambda name: None)
    with pytest.raises(InputError, match="two solvers"):
        schedport.solve(written(tmp_path, CLIMB), solvers="cosoco", confirm=True)


def test_the_free_edition_declines_a_large_model_and_says_why(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")  # so that no full edition is found
    installed("cpoptimizer")
    script = """
from pycsp3 import *
from sched_core import *
tasks = [IntervalVar(f"task {i}", size=1 + i % 7) for i in range(200)]
satisfy(SeqNoOverlap(tasks))
minimize(Sum(end_of(task) for task in tasks))
"""
    [report] = schedport.solve(written(tmp_path, script, "large.py"), solvers="cpoptimizer").solvers
    assert report.status == "UNSUPPORTED"
    assert "free edition" in report.message
    assert "200 intervals" in report.message


def test_the_users_own_cp_optimizer_wins_wherever_it_is_on_the_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    installed("cpoptimizer")
    free, own = cpoptimizer.find_program(), written(tmp_path, "", "cpoptimizer")
    own.chmod(0o755)
    monkeypatch.setenv("PATH", os.pathsep.join([str(free.parent), str(tmp_path)]))
    assert cpoptimizer.find_program() == own


def test_cp_optimizer_proves_to_the_last_unit():
    """By default it would stop within 0.01%, and so at the solution that it starts from."""
    case = replace(
        NAMED["minimize"],
        variables='<var id="x"> 0..9 </var> <var id="y"> 0..9 </var>',
        constraints="<intension> ge(add(mul(x,7),mul(y,5)),38) </intension>",
        goal=f"<minimize> add(mul(x,4),mul(y,3),{10**8}) </minimize>",
        optimum=10**8 + 22,
        start={"x": 9, "y": 9},
    )
    check = check_case(installed("cpoptimizer"), case)
    assert check.outcome == "RIGHT", check.message
