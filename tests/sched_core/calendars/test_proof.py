"""Calendars and setups against brute force. The meanings here go step by step, and use none of our code."""

import itertools
import random
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import pytest
from pycsp3 import satisfy

import sched_core as s
from sched_model import checker
from sched_model.names import field_name
from tests.sched_core.proof.comparison import EVERY_CASE, Compiled, actual_solutions, recorded_model, visible
from tests.sched_core.proof.native import native_solutions

ORIGIN, UNIT, HORIZON = datetime(2027, 1, 8), timedelta(hours=6), 11  # a Friday
SEEDS = range(60 if EVERY_CASE else 4)


@dataclass
class Hours:
    """`shifts` has the days as numbers, and the hours of opening and of closing."""

    shifts: list
    holiday: date | None
    pauses: bool

    @classmethod
    def drawn(cls, draw):
        days = draw.choice([range(7), range(7), range(6), [3, 4, 6]])
        hours = draw.choice([[(6, 18)], [(18, 6)], [(6, 24)], [(0, 6), (12, 24)], [(12, 6)], [(0, 24)]])
        holiday = draw.choice([None, None, date(2027, 1, 9)])
        return cls([(day, *pair) for day in days for pair in hours], holiday, draw.random() < 0.7)

    def calendar(self):
        week = {}
        for day, opens, closes in self.shifts:
            week.setdefault(f"{date(2027, 1, 4 + day):%a}", []).append(f"{opens}:00-{closes}:00")
        return s.Calendar(week, closed=[self.holiday] if self.holiday else [], pauses=self.pauses)

    def is_open(self, step):
        now = ORIGIN + step * UNIT
        if now.date() == self.holiday:
            return False
        return any(
            (now.weekday() == day and opens <= now.hour < (closes if closes > opens else 24))
            or (now.weekday() == (day + 1) % 7 and now.hour < closes <= opens)
            for day, opens, closes in self.shifts
        )


def end_of_work(start, size, calendars):
    """Return None if the work meets a closed time that it may not pause for, or passes the horizon."""
    time = start
    while size and time < HORIZON:
        if not all(each.is_open(time) for each in calendars if not each.pauses):
            return None
        size -= all(each.is_open(time) for each in calendars)
        time += 1
    return None if size else time


def places(size, calendars):
    """A task starts in open time."""
    for start in range(HORIZON + 1):
        if all(each.is_open(start) for each in calendars) and (end := end_of_work(start, size, calendars)):
            yield start, end, size


def assert_all_routes_find(expected, candidates):
    try:
        model = recorded_model()
    except s.ModelError as error:
        assert not expected, error
        return
    assert {visible(model, values)[0] for values in native_solutions(model)} == expected
    assert {intervals for intervals, _, _ in actual_solutions(Compiled(model))} == expected
    for candidate in {*candidates, *expected}:
        values = {}
        for x, place in enumerate(candidate):
            fields = zip(("present", "start", "end", "size"), (1, *place), strict=True) if place else ()
            values |= {field_name(x, field): value for field, value in fields}
        assert (checker.find_violation(model, values) is None) == (candidate in expected), candidate


def shifted(schedules):
    """Yield schedules that differ from these by one step."""
    for schedule in sorted(schedules, key=str)[:: 1 + len(schedules) // 10]:
        for x, place in enumerate(schedule):
            for early, late in [(-1, -1), (1, 1), (0, 1), (0, -1), (-1, 0), (1, 0)] if place else []:
                has_own_size = place[2] != place[1] - place[0]
                if has_own_size or early == late:
                    yield (*schedule[:x], (place[0] + early, place[1] + late, place[2]), *schedule[x + 1 :])


@pytest.fixture(autouse=True)
def timescale(fresh_model):
    s.set_timescale(ORIGIN, UNIT)
    s.set_horizon(HORIZON)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_task_on_several_calendars(seed):
    draw = random.Random(seed)
    calendars, sizes = [Hours.drawn(draw) for _ in range(draw.randint(1, 2))], draw.choice([(2, 2), (1, 3)])
    s.IntervalVar("task", size=sizes, calendar=[each.calendar() for each in calendars], optional=True)
    expected = {(place,) for size in range(sizes[0], sizes[1] + 1) for place in places(size, calendars)}
    spans = list(itertools.combinations(range(HORIZON + 2), 2))
    any_pause = any(each.pauses for each in calendars)
    candidates = [((a, b, size if any_pause else b - a),) for a, b in spans for size in sizes]
    assert_all_routes_find(expected | {(None,)}, candidates)


@pytest.mark.parametrize("seed", SEEDS)
def test_members_work_on_their_machines_hours_and_their_mains(seed):
    draw = random.Random(seed)
    own, machines, size = [Hours.drawn(draw)][: seed % 2], [Hours.drawn(draw) for _ in range(2)], 1 + seed % 3
    task = s.IntervalVar("task", size=size, calendar=[each.calendar() for each in own], optional=True)
    ways = [s.IntervalVar(f"on{m}", optional=True) for m in range(2)]
    other = s.IntervalVar("other", size=1, optional=True)
    satisfy(s.alternative(task, ways))
    satisfy(s.SeqNoOverlap(s.SequenceVar([ways[0], other], calendar=machines[0].calendar())))
    satisfy(s.SeqNoOverlap(s.SequenceVar([ways[1]], calendar=machines[1].calendar())))
    others = [None, *places(1, machines[:1])]
    expected = {(None, None, None, place) for place in others}
    for m, place in itertools.product(range(2), others):
        for start, end, _ in places(size, [*own, machines[m]]):
            if m or not place or place[1] <= start or end <= place[0]:
                members = [(start, end, size) if each == m else None for each in range(2)]
                expected.add(((start, end, end - start), *members, place))
    assert_all_routes_find(expected, shifted(expected))


@pytest.mark.parametrize("seed", SEEDS)
def test_setups_need_open_time_and_a_crew(seed):
    draw = random.Random(seed)
    machine, crew, off_shift = Hours.drawn(draw), [Hours.drawn(draw)][: seed % 2], seed % 4 == 3
    matrix = [[0, draw.randint(1, 2)], [draw.randint(0, 1), 0]]
    tasks = [s.IntervalVar(name, size=1) for name in "ab"]
    elsewhere = s.IntervalVar("elsewhere", start=5, size=1)
    line = s.SequenceVar(tasks, calendar=machine.calendar())
    setups = s.Setups(line, matrix, calendar=[each.calendar() for each in crew], off_shift=off_shift)
    satisfy(s.SeqNoOverlap(line, setups), sum(s.pulse(x, 1) for x in [*setups, elsewhere]) <= 1)
    needed = crew if off_shift else [machine, *crew]
    if crew and not crew[0].pauses:
        needed = [Hours(each.shifts, each.holiday, pauses=False) for each in needed]

    def setup_places(size, since, until):
        for start in range(since, until + 1):
            end = end_of_work(start, size, needed)
            if end is not None and end <= until and not start <= 5 < end:
                yield start, end, size

    def times_of(schedules):
        """Where an empty setup stands means nothing."""
        return {tuple(place if place[2] else None for place in schedule) for schedule in schedules}

    expected = set()
    for a, b in itertools.permutations(places(1, [machine]), 2):
        first, (earlier, later) = int(b < a), sorted([a, b])
        for setup in setup_places(matrix[first][1 - first], earlier[1], later[0]):
            pair = [(earlier[0], earlier[0], 0), setup][:: -1 if first else 1]
            expected.add((a, b, (5, 6, 1), *pair))
    try:
        model = recorded_model()
    except s.ModelError as error:
        assert not expected, error
        return
    assert times_of(visible(model, values)[0] for values in native_solutions(model)) == times_of(expected)
    assert times_of(intervals for intervals, _, _ in actual_solutions(Compiled(model))) == times_of(expected)
