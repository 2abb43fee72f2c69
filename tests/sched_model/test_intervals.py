"""The checker on an interval's own declaration, against trying every start, end and size."""

import itertools
import random

import pytest

from sched_model.checker import find_violation
from sched_model.constructs.intervals import Intensity, Interval, Stride, Tie
from sched_model.model import Horizon, Model
from schedport_xcsp.domains import Domain
from tests.sched_core.proof.definitions import LAST_TIME, placements

TIMES = range(LAST_TIME + 1)


def accepted(interval, **more):
    model = Model(intervals=(interval,), **more)
    found = set()
    for start, end in itertools.product(range(-1, LAST_TIME + 1), repeat=2):
        for size in (
            TIMES if interval.has_own_size else [interval.size[0] if interval.intensity else end - start]
        ):
            values = {"t0.start": start, "t0.end": end, "t0.size": size, "z": 2}
            if find_violation(model, values) is None:
                found.add((start, end, size))
    return found


@pytest.mark.parametrize("seed", range(60))
def test_ranges_and_intensity_allow_what_the_definitions_allow(seed):
    rng = random.Random(seed)
    ranges = {
        field: (lo := rng.randint(0, most), lo + rng.choice([0, 3, 9, 9]))
        for field, most in {"start": 3, "end": 5, "size": 2, "length": 2}.items()
        if field in ("start", "size") or rng.random() < 0.4
    }
    calendar, intensity = {}, None
    if seed % 3:
        steps = [(time, rng.choice([0, 1, 2, 3])) for time in sorted(rng.sample(range(-1, 9), 3))]
        rule = rng.choice(["shortest", "exact"])
        calendar = {"intensity": steps, "granularity": rng.randint(1, 3), "intensity_rule": rule}
        intensity = Intensity(tuple(steps), calendar["granularity"], rule == "exact")
    expected = {(x.s, x.e, x.size) for x in placements(**ranges, **calendar, known={})}
    assert accepted(Interval(0, "a", **ranges, intensity=intensity)) == expected


def test_ties_and_strides_hold():
    interval = Interval(0, "a", start=(1, 8), ties=(Tie("length", "z"),), strides=(Stride("start", 1, 3),))
    assert accepted(interval, variables={"z": Domain.between(0, 5)}) == {(1, 3, 2), (4, 6, 2), (7, 9, 2)}


@pytest.mark.parametrize(
    ("horizon", "last_end"),
    [(Horizon("given", 5), 5), (Horizon("given", 5, {0: 7}), 7), (Horizon("proved", 5), LAST_TIME)],
)
def test_only_a_given_horizon_is_enforced(horizon, last_end):
    assert max(end for _, end, _ in accepted(Interval(0, "a", size=(2, 2)), horizon=horizon)) == last_end


def test_a_present_interval_needs_its_times_and_an_absent_one_does_not():
    model = Model(intervals=(Interval(0, "cut", size=(2, 2), optional=True),))
    assert find_violation(model, {}) is None
    assert find_violation(model, {"t0.present": 1, "t0.start": 0}) == "end_of(cut) has no value"
