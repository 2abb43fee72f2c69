from itertools import product

import pytest

from schedport.campaign.best_known import BestKnown
from schedport.campaign.database import Snapshot
from schedport.report.contradictions import find_contradictions
from tests.schedport.campaign.records import record

NONE = "no solution"
WORLDS = {NONE, *range(-1, 5)}


def texts(runs, known=None):
    return [each.text for each in find_contradictions(Snapshot(runs, {("f", "a"): known} if known else {}))]


def answers(sense):
    """Yield each kind of answer, with the optima that it allows."""
    sign = 1 if sense == "minimize" else -1
    yield {"status": "TIMEOUT"}, WORLDS
    yield {"status": "UNSAT"}, {NONE}
    for value in range(1, 4):
        as_good = {each for each in WORLDS - {NONE} if sign * each <= sign * value}
        yield {"status": "OPTIMUM", "objective": value}, {value}
        yield {"status": "SAT", "objective": value}, as_good
        yield {"status": "SAT", "objective": value, "bound": value - sign}, {value, value - sign}
        yield {"status": "TIMEOUT", "bound": value}, WORLDS - as_good | {value}


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_two_runs_contradict_exactly_when_no_optimum_fits_both(sense):
    for (one, allowed), (other, also) in product(answers(sense), repeat=2):
        runs = [record(sense=sense, **one), record(sense=sense, variant="classical", solver="y", **other)]
        assert bool(texts(runs)) == allowed.isdisjoint(also), (one, other)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_a_run_contradicts_the_published_bounds_exactly_when_no_optimum_fits_both(sense):
    knowns = [(BestKnown(source="INFEASIBLE"), {NONE})]
    for lower, upper in [(None, None), (2, None), (None, 2), (2, 2), (1, 3), (2, 3)]:
        fitting = set(range(lower or -1, (upper or 4) + 1))
        has_solution = (upper if sense == "minimize" else lower) is not None
        knowns.append((BestKnown(lower, upper), fitting if has_solution else fitting | {NONE}))
    for (answer, allowed), (known, also) in product(answers(sense), knowns):
        assert bool(texts([record(sense=sense, **answer)], known)) == allowed.isdisjoint(also), (
            answer,
            known,
        )


def test_the_text_names_both_sides():
    runs = [
        record(objective=55),
        record(status="SAT", objective=54, solver="y", seed=2),
        record("b", objective=1),
    ]
    assert texts(runs, BestKnown(55, 55, "a book")) == [
        "it proved that 55 is optimal, but another run (y, scheduling, seed 2) has a checked solution of 54",
        "its checked solution of 54 beats the known bound 55 (a book)",
    ]


def test_conflicts_within_a_run_opposite_senses_and_models_without_objective():
    assert texts([record(conflicts=["y: it lied"])]) == ["within the run, y: it lied"]
    assert "to maximize" in texts([record(objective=1), record(objective=1, sense="maximize", seed=1)])[0]
    runs = [record(status="UNSAT", sense=None), record(status="SAT", sense=None, seed=1)]
    assert "no solution, but another run" in texts(runs)[0]
