"""A weekly calendar has no end. The horizon is proved, or else is said to be assumed."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from pycsp3 import Sum, maximize, minimize, satisfy

import sched_core as s
from sched_model.analysis.horizon import with_horizon
from sched_model.checker import find_violation
from sched_model.model import Horizon
from schedport_solvers.cpsat.completion import Completer
from tests.sched_core.proof.comparison import EVERY_CASE, recorded_model

HOUR = timedelta(hours=1)
DAYS, NIGHTS = s.Calendar({"mon-fri": "08:00-16:00"}), s.Calendar({"mon-fri": "22:00-06:00"})
CALENDARS = [
    None,
    DAYS,
    NIGHTS,
    s.Calendar({"wed": "09:00-15:00"}, closed=[date(2027, 3, 31)]),
    s.Calendar({"mon-fri": "08:00-11:00", "sat": "08:00-14:00"}, pauses=False),
    s.Calendar({"daily": "06:00-22:00"}, pauses=False),
]


@pytest.fixture(autouse=True)
def timescale(fresh_model):
    s.set_timescale(datetime(2027, 3, 19, tzinfo=ZoneInfo("Europe/Paris")), HOUR)


def optimum(model):
    found = Completer(model).complete({}, {}, 120)
    assert found is None or find_violation(model, found[0]) is None
    return found and found[1]


@pytest.mark.parametrize("seed", range(200 if EVERY_CASE else 10))
def test_a_proved_horizon_keeps_the_optimum(seed):
    """Chains come closest to the horizon, since no two of their tasks run at once."""
    draw = random.Random(seed)
    calendars = [draw.choice(CALENDARS[1:]), *draw.sample(CALENDARS, draw.randint(0, 2))]
    tasks = [s.IntervalVar(size=draw.randint(3, 6), calendar=calendars[i % len(calendars)]) for i in range(5)]
    draw.shuffle(tasks)
    satisfy(s.release_date(tasks[0], draw.randint(0, 200)))
    if seed % 2:
        satisfy(s.chain(tasks, [draw.choice([0, 0, 1, 30]) for _ in tasks[1:]]))
    else:
        line = s.SequenceVar(tasks[:3], [0, 1, 1])
        setups = s.Setups(line, [[0, 2], [3, 0]], calendar=draw.choice(CALENDARS))
        satisfy(s.SeqNoOverlap(line, setups), sum(s.pulse(x, 1) for x in [*tasks, *setups]) <= 1)
    minimize(s.makespan(tasks) + Sum(s.earliness(x, draw.randint(0, 100)) for x in tasks[:2]))
    model = recorded_model()
    assert model.horizon.kind == "proved"
    roomy = with_horizon(replace(model, horizon=Horizon("given", 2 * model.horizon.time + 400)))
    assert optimum(model) == optimum(roomy) is not None


def test_the_horizon_stays_near_the_work():
    tasks = s.IntervalVarArray(100, size_range=2 * HOUR, calendar=DAYS)
    satisfy(s.SeqNoOverlap(tasks))
    minimize(s.makespan(tasks))
    model = recorded_model()
    # 200 hours are 25 working days, of which the first is Friday 19 March.
    assert (model.horizon.kind, model.timescale.text(model.horizon.time)) == ("proved", "2027-04-22 16:00")


@pytest.mark.parametrize(
    "state",
    [
        lambda a, b: satisfy(s.start_at_end(a, b)),
        lambda a, b: satisfy(s.end_before_start(a, b, -2)),
        lambda a, b: satisfy(s.end_before_end(a, b)),
        lambda a, b: satisfy(s.start_of(b) <= s.end_of(a) + 3),
        lambda a, b: satisfy(s.length_of(a) <= 12),
        lambda a, b: satisfy(s.synchronize(a, [b])),
        lambda a, b: satisfy(s.must_overlap(a, b)),
        lambda a, b: satisfy(s.step_at_end(a, 1) - s.step_at_end(b, 1) >= 0),
        lambda a, b: satisfy(s.always_in(s.pulse(a, 1), b, 1, 1)),
        lambda a, b: satisfy(s.requires_state(a, s.StateFunction(), 1)),
        lambda a, b: satisfy(s.span(s.IntervalVar(length=(0, 30)), [a, b])),
        lambda a, b: s.IntervalVar(size=4, length=(0, 5), calendar=DAYS),
        lambda a, b: minimize(s.length_of(a)),
        lambda a, b: satisfy(s.length_of(s.IntervalVar(size=(1, s.INTERVAL_MAX))) % 900 == 0),
        lambda a, b: minimize(s.span_length([a, b])),
        lambda a, b: maximize(s.start_of(a)),
    ],
)
def test_what_may_want_to_wait_for_another_week_gets_an_assumed_horizon(state):
    state(s.IntervalVar("a", size=10, calendar=DAYS), s.IntervalVar("b", size=3, calendar=NIGHTS))
    model = recorded_model()
    assert model.horizon.kind == "assumed"
    assert f"end by {model.timescale.text(model.horizon.time)}, an assumed horizon" in model.horizon.doubt
    assert "test_horizon.py" in model.horizon.doubt


def test_a_stated_horizon_leaves_no_doubt():
    s.set_horizon(date(2027, 3, 24))
    maximize(s.start_of(s.IntervalVar(size=3, calendar=DAYS)))
    model = recorded_model()
    assert (model.timescale.text(optimum(model)), model.horizon.doubt) == ("2027-03-23 13:00", "")


def test_a_limit_that_is_too_far_to_write_out_is_not_passed_off_as_met():
    maximize(s.start_of(s.IntervalVar(size=3, end=(0, 10**8), calendar=DAYS)))
    s.set_horizon(10**8)
    model = recorded_model()
    assert "an assumed horizon" in model.horizon.doubt


def test_a_task_that_fits_only_in_an_exception_finds_it():
    long_day = s.Calendar(
        {"mon-fri": "08:00-16:00"}, exceptions={date(2027, 9, 4): "06:00-20:00"}, pauses=False
    )
    minimize(s.start_of(s.IntervalVar(size=12, calendar=long_day)))
    model = recorded_model()
    assert (model.timescale.text(optimum(model)), model.horizon.kind) == ("2027-09-04 06:00", "proved")


@pytest.mark.parametrize(("day", "is_valid"), [(7, True), (8, False)])
def test_the_checker_knows_the_calendar_past_the_horizon(day, is_valid):
    s.IntervalVar(size=3, calendar=DAYS)
    model = recorded_model()
    start = model.timescale.time(datetime(2028, 1, day, 9), "down")  # a Friday, and a Saturday
    assert start > model.calendars_until
    assert (find_violation(model, {"t0.start": start, "t0.end": start + 3}) is None) == is_valid
