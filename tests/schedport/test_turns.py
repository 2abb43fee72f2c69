"""The rule by which cores follow progress, on scripted events."""

import random
from dataclasses import replace
from math import inf

import pytest

from schedport.plugin import Outlook
from schedport.race.turns import Allotment, Situation, Turns

TICK = 0.05
BOTH, SEARCHER, PROVER = Allotment(1, True), Allotment(2, False), Allotment(0, True)
SMALL, MIDDLING, LARGE = 0.5, 5.0, 100.0


class Script:
    """A race of one searcher and one prover, which grows at once when it is left alone."""

    def __init__(self, size, floor=900, cores=2, limit=10, **outlook):
        self.cores, self.turns = cores, Turns(cores, 1, limit)
        outlook = Outlook(
            **{"is_stalled": False, "busy_cores": 1, "most_cores": None, "proof_seconds": size} | outlook
        )
        self.situation = Situation(0.0, outlook, 1, True, best=1000, floor=floor)
        self.threads_obey = True

    def set(self, **changes):
        self.situation = replace(self.situation, **changes)
        return self

    def says(self, **changes):
        return self.set(outlook=replace(self.situation.outlook, **changes))

    def play(self, seconds):
        """Return the allotment of each tick."""
        allotments = []
        for _ in range(round(seconds / TICK)):
            allotment = self.turns.allot(self.situation)
            allotments.append(allotment)
            assert (
                0
                < allotment.searcher_cores + allotment.provers_run * self.situation.prover_cores
                <= self.cores
            )
            if allotment == PROVER and self.situation.provers_can_grow:
                self.set(prover_cores=self.cores)
            if allotment.searcher_cores and self.situation.outlook and self.threads_obey:
                self.says(busy_cores=allotment.searcher_cores)
            self.set(now=self.situation.now + TICK)
        return allotments

    def settles_on(self, seconds):
        """Return the one allotment that holds after the first ticks."""
        (allotment,) = set(self.play(seconds)[3:])
        return allotment


def test_a_large_model_goes_to_the_searcher_after_the_trial():
    script = Script(LARGE)
    assert (script.settles_on(1.9), script.settles_on(8)) == (BOTH, SEARCHER)


@pytest.mark.parametrize(("floor", "allotment"), [(950, BOTH), (400, SEARCHER), (-inf, SEARCHER)])
def test_the_gap_decides_whether_a_proof_of_a_middling_model_is_in_reach(floor, allotment):
    script = Script(MIDDLING, floor)
    script.play(2)
    assert script.settles_on(8) == allotment


def test_a_longer_limit_brings_a_proof_in_reach():
    assert Script(15.0, limit=120).settles_on(30) == BOTH
    assert Script(15.0, limit=10).play(5)[-1] == SEARCHER


def test_a_stalled_searcher_leaves_a_small_model_to_the_prover_and_comes_back_later():
    script = Script(SMALL, limit=60)
    assert script.settles_on(1) == BOTH
    assert script.says(is_stalled=True).settles_on(4) == PROVER
    later = script.play(55)
    assert 0.05 < later.count(SEARCHER) / len(later) < 0.25


def test_a_searcher_that_improves_in_its_turn_keeps_half_of_the_time():
    script = Script(SMALL, limit=60)
    script.play(1)
    script.says(is_stalled=True).play(2)
    later = script.says(is_stalled=False).play(30)
    assert later.count(SEARCHER) == pytest.approx(later.count(PROVER), rel=0.1)


def test_a_stalled_searcher_keeps_its_own_core_when_no_proof_is_in_reach():
    assert Script(SMALL, floor=0, is_stalled=True).settles_on(10) == BOTH


def test_a_paused_prover_gets_its_turns_in_a_long_run():
    later = Script(LARGE, limit=300).play(300)[200:]
    assert 0.15 < later.count(BOTH) / len(later) < 0.45


def test_a_prover_keeps_its_core_while_it_improves_and_takes_both_from_a_stalled_searcher():
    script = Script(LARGE)
    for best in range(999, 990, -1):
        assert script.set(best=best, provers_lead=True).settles_on(0.8) == BOTH
    assert script.says(is_stalled=True).set(best=980).settles_on(1) == PROVER
    assert SEARCHER in script.play(5)  # its turn


@pytest.mark.parametrize(
    ("floors", "allotment"), [((930, 950, 965, 975), BOTH), ((901, 902, 903, 904), SEARCHER)]
)
def test_a_bound_earns_time_only_when_it_closes_much_of_the_gap(floors, allotment):
    script = Script(LARGE)
    for floor in floors:
        script.play(0.9)
        script.set(floor=floor)
    assert script.settles_on(0.5) == allotment


def test_the_searchers_own_improvements_earn_the_prover_nothing():
    script = Script(LARGE)
    for best in range(999, 990, -1):
        script.set(best=best).play(0.5)
    assert script.settles_on(1) == SEARCHER


def test_without_a_solution_the_prover_runs_on():
    assert Script(LARGE, is_stalled=True).set(best=inf).settles_on(100) == BOTH


def test_no_core_is_taken_for_a_side_that_cannot_use_it():
    assert Script(LARGE).set(outlook=None).settles_on(10) == BOTH
    assert Script(LARGE, most_cores=1).settles_on(10) == BOTH
    assert Script(SMALL, is_stalled=True).set(provers_can_grow=False).settles_on(10) == BOTH
    assert (
        Script(SMALL, is_stalled=True)
        .set(prover_cores=0, provers_can_grow=False)
        .settles_on(10)
        .searcher_cores
        == 2
    )


def test_the_prover_goes_on_only_when_the_searchers_thread_has_left_its_core():
    script = Script(LARGE)
    script.play(3)
    script.threads_obey = False
    assert script.set(best=999, provers_lead=True).settles_on(1) == Allotment(1, False)
    assert script.says(busy_cores=1).settles_on(0.5) == BOTH


def test_one_core_is_shared_in_slices():
    allotments = Script(SMALL, cores=1).set(best=inf).play(15)
    assert allotments[0] == Allotment(1, False)
    assert allotments.count(PROVER) == pytest.approx(len(allotments) / 2, rel=0.1)


@pytest.mark.parametrize("cores", [1, 2, 3, 8])
def test_whatever_happens_some_cores_are_used_and_never_too_many(cores):
    for seed in range(20):
        dice = random.Random(seed)
        script = Script(dice.choice([SMALL, MIDDLING, LARGE]), dice.choice([0, 900]), cores)
        for best in range(999, 969, -1):
            script.says(is_stalled=dice.random() < 0.5, most_cores=dice.choice([None, None, 1, 2]))
            script.set(best=best, provers_lead=dice.random() < 0.3, provers_can_grow=dice.random() < 0.8)
            assert script.play(dice.choice([0.1, 1, 3]))  # it checks each allotment
