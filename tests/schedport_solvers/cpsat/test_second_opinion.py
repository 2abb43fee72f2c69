"""The second opinion by itself, and under a presolve that is made to lose solutions.

`tests/differential/test_presolve.py` has it correct the real faults of OR-Tools.
"""

import threading
from math import inf

import pytest
from ortools.sat.python import cp_model_helper as native

from schedport_solvers.cpsat import engine, second_opinion
from schedport_solvers.cpsat.command import main
from schedport_solvers.cpsat.second_opinion import WITHOUT_PRESOLVE, find_counterexample
from tests.schedport.instances import PAIR, instance

SEVERAL = instance("eq(add(a,7),b)")


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr("schedport_solvers.cpsat.search.QUICK_PROOF_SECONDS", 300)
    monkeypatch.setattr("schedport_solvers.cpsat.enumeration.QUICK_PROOF_SECONDS", 300)
    monkeypatch.setattr(second_opinion, "_LONGEST_SECONDS", 300)


@pytest.fixture
def lossy_presolve(monkeypatch):
    """Every run with presolve finds that there is no solution."""
    honest = engine.Run.__init__

    def lossy(run, model, seconds, *parameters):
        honest(run, model, seconds, *parameters)
        if WITHOUT_PRESOLVE not in parameters:
            run.solve = lambda *_: engine.Outcome(None, complete=True)

    monkeypatch.setattr(engine.Run, "__init__", lossy)


@pytest.fixture
def printed(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "instance.xml").write_text(text)
        main([str(tmp_path / "instance.xml"), "--time-limit=600", *flags])
        return capsys.readouterr().out.splitlines()

    return run


def proto(text):
    model = native.CpModelProto()
    assert model.parse_text_format(text)
    return model


def test_it_looks_only_at_or_below_the_ceiling():
    model = proto("variables{domain:[3,9]} objective{vars:0 coeffs:2 offset:-100}")
    assert find_counterexample(model, -95, 300) is None
    assert find_counterexample(model, -94, 300) == [3]
    assert find_counterexample(model, inf, 300) is not None
    assert model.has_objective()


def test_a_constant_objective():
    model = proto("variables{domain:[3,3]} objective{offset:5}")
    assert [find_counterexample(model, ceiling, 300) for ceiling in (4, 5)] == [None, [3]]


def test_a_search_that_ignores_its_time_limit_is_left_behind(monkeypatch):
    go_on = threading.Event()

    class Overrunning(native.SolveWrapper):
        def solve(self, model):
            go_on.wait(300)
            return super().solve(model)

    monkeypatch.setattr(native, "SolveWrapper", Overrunning)
    assert find_counterexample(proto("variables{domain:[3,3]}"), inf, 0.01) is None
    go_on.set()


@pytest.mark.usefixtures("lossy_presolve")
@pytest.mark.parametrize("flags", [(), ("--bound=5",)])
def test_a_false_unsat_gives_way_to_the_optimum(printed, flags):
    lines = printed(PAIR, *flags)
    assert max(int(line[2:]) for line in lines if line.startswith("b ")) == 3
    assert ("o 3" in lines, lines[-1]) == (True, "s OPTIMUM FOUND")


@pytest.mark.usefixtures("lossy_presolve")
def test_a_false_unsat_without_objective_gives_way_to_a_solution(printed):
    assert printed(SEVERAL)[-1] == "s SATISFIABLE"


@pytest.mark.usefixtures("lossy_presolve")
def test_a_list_that_ends_too_soon_goes_on(printed):
    assert [line[0] for line in printed(SEVERAL, "--all")] == ["v", "v", "v", "s"]


@pytest.mark.usefixtures("lossy_presolve")
def test_a_refuted_proof_is_no_proof_when_the_search_cannot_finish(printed):
    hopeless = instance("le(add(a,3),b)", "<minimize> sub(mul(b,b),mul(a,7)) </minimize>")
    assert printed(hopeless, "--parameters=max_time_in_seconds:0")[-1] == "s SATISFIABLE"
