from math import inf

import pytest

from schedport.compiling.problem import Problem
from schedport.race.ledger import Ledger
from tests.schedport.instances import PAIR, instance


@pytest.fixture
def ledger_of(tmp_path):
    def make(text):
        (tmp_path / "instance.xml").write_text(text)
        return Ledger(Problem.from_file(tmp_path / "instance.xml"))

    return make


def test_a_bound_that_meets_another_solvers_solution_proves_it(ledger_of):
    ledger = ledger_of(PAIR)
    ledger.submit("finder", {"a": 0, "b": 3}, 0)
    ledger.raise_floor("prover", 2)
    assert ledger.provers() == []
    ledger.raise_floor("prover", 3)
    assert (ledger.provers(), ledger.floor(), ledger.floor(witnesses=2)) == (["prover"], 3, -inf)


def test_a_refuted_solver_loses_its_proofs_for_good(ledger_of):
    ledger = ledger_of(PAIR)
    ledger.raise_floor("liar", 5)
    ledger.submit("finder", {"a": 0, "b": 4}, 0)
    ledger.raise_floor("liar", 4)
    assert (ledger.provers(), ledger.floor(), len(ledger.conflicts)) == ([], -inf, 1)


def test_maximising_keeps_the_largest_objective(ledger_of):
    ledger = ledger_of(instance("le(add(a,3),b)", "<maximize> a </maximize>"))
    for a in (2, 5, 1):
        ledger.submit("finder", {"a": a, "b": 9}, 0)
    assert [point.objective for point in ledger.trace] == [2, 5]
    ledger.raise_floor("liar", ledger.cost(4))
    assert ledger.conflicts == [
        "liar: it claimed that nothing is better than 4, but finder has a checked solution of 5"
    ]


def test_values_that_are_not_integers_convict(ledger_of):
    ledger = ledger_of(PAIR)
    assert ledger.submit("sloppy", {"a": 0.5, "b": 3.5}, 0) is None
    assert (ledger.best, ledger.account("sloppy").fault) == (
        None,
        "it gave an invalid solution: a value is not an integer",
    )
