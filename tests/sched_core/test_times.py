"""Dates and durations stand wherever a time does, and are rounded to the safe side."""

from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from dateutil import tz
from pycsp3 import Sum, Var, VarArray, minimize, satisfy

import sched_core as s
from sched_model.wording import statement_text
from schedport_xcsp.checker import evaluate
from tests.sched_core.proof.comparison import PRODUCT, recorded_model

ORIGIN, PARIS = datetime(2027, 1, 4), ZoneInfo("Europe/Paris")
LIBRARIES = {
    "python": lambda value: value,
    "numpy": lambda value: (np.datetime64 if isinstance(value, datetime) else np.timedelta64)(value),
    "pandas": lambda value: (pd.Timestamp if isinstance(value, datetime) else pd.Timedelta)(value).as_unit(
        "ns"
    ),
}

# `T(n, side)` is a date just after minute n, and `D` such a duration. The safe side is `U`p or `L`ow.
STATEMENTS = [
    "IntervalVar(start=T(3, U), size=D(4, U))",
    "IntervalVar(end=T(9, L), length=(D(1, U), D(5, L)))",
    "IntervalVar(start=(T(3, U), T(8, L)), end=[T(5, U), T(20, L)], size=2)",
    "IntervalVarArray(3, size_range=lambda i: D(i, U))",
    "IntervalVar(size=3, intensity=[(T(1, U), 2), (T(4, L), 1)])",
    "set_horizon(T(50, L))",
    "satisfy(release_date(a, T(3, U)), deadline(a, T(9, L)), time_window(b, T(1, U), T(7, L)))",
    "satisfy(a >= T(3, U), a <= T(9, L), b > T(1, L), b < T(9, U), T(2, U) <= a)",
    "satisfy(end_before_start(a, b, D(2, U)), start_at_start(a, b, D(7, U)), chain([a, b], D(1, U)))",
    "satisfy(end_before_start(a, b, max_delay=D(9, L)), overlap_at_least(a, b, D(1, U)))",
    "satisfy(forbid_start(a, [(T(1, L), T(3, U))]), forbid_extent(b, [(T(1, L), T(3, U))]))",
    "satisfy(SeqNoOverlap([a, b], [[D(0, U), D(2, U)], [D(3, U), D(0, U)]]))",
    "satisfy(always_in(pulse(a, 1), (T(1, L), T(3, U)), 0, 0))",
    "satisfy(pulse(a, 1) + step_at(T(2, L), 1) + step_at(T(6, U), -1) <= 1)",
    "satisfy(step_at(T(2, U), 1) + step_at(T(6, L), -1) - pulse(a, 1) >= 0)",
    "satisfy(pulse(a, 1) <= pulse((T(2, U), T(9, L)), 1))",
    "satisfy(requires_state(a, StateFunction(transitions=[[0, D(1, U)], [D(2, U), 0]]), 0))",
    "satisfy(end_of(a) <= T(9, L), start_of(a) >= T(1, U), end_of(b) < T(9, U), start_of(b) > T(1, L))",
    "satisfy(T(9, L) >= end_of(a), start_of(b) >= end_of(a) + D(2, U), length_of(a) <= D(5, L))",
    "minimize(expr_max(end_of(a) - T(3, L), 0) + presence_of(b) * D(2, U))",
    "minimize(ElementMatrix([[0, D(1, U)], [D(2, U), 0]])[0, next_arg([a, b], a)])",
    "minimize(tardiness(a, T(3, L)) + start_of(b, T(5, L)))",
]


def model_of(statement, time, duration):
    s.clear()
    s.set_timescale(ORIGIN, timedelta(minutes=1))
    a, b = s.IntervalVar("a", size=2), s.IntervalVar("b", size=2, optional=True)
    satisfy(s.presence_of(b))
    exec(statement, PRODUCT | {"a": a, "b": b, "T": time, "D": duration, "L": 0, "U": 1})
    return recorded_model()


def meaning(model):
    return (
        model.intervals,
        model.constraints,
        model.definitions,
        model.objective,
        model.timelines,
        model.horizon,
    )


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("statement", STATEMENTS)
def test_a_value_between_steps_goes_to_its_safe_side_with_one_warning(statement, library):
    def whole(minutes, up):
        return minutes + up

    def real(seconds):
        def duration(minutes, up):
            return timedelta(minutes=minutes, seconds=60 * up if seconds is None else seconds)

        convert = LIBRARIES[library]
        return lambda *given: convert(ORIGIN + duration(*given)), lambda *given: convert(duration(*given))

    expected, exact, rounded = (
        model_of(statement, *makers) for makers in [(whole, whole), real(None), real(20)]
    )
    assert meaning(exact) == meaning(expected) == meaning(rounded)
    assert exact.warnings == expected.warnings == ()
    assert ["rounded to the safe side" in warning for warning in rounded.warnings] == [True]


def test_a_compared_sum_is_rounded_as_a_whole():
    s.set_timescale(ORIGIN)
    a, b, wait = s.IntervalVar("a", size=2), s.IntervalVar("b", size=2), timedelta(seconds=90)
    x, amounts = Var(range(9), id="x"), VarArray(size=2, dom=range(9), id="y")
    for gap in range(4):
        times = {"t0.start": 0, "t0.end": 2, "t1.start": 2 + gap, "t1.end": 4 + gap, "x": gap}
        times |= {"y[0]": gap, "y[1]": 0}
        for rule, holds in [
            (s.start_of(b) <= s.end_of(a) + wait, gap <= 1.5),
            (s.start_of(b) - wait > s.end_of(a), gap > 1.5),
            (s.start_of(b) >= wait + s.end_of(a) + wait, gap >= 3),
            (s.start_of(b) <= Sum([s.end_of(a), wait]), gap <= 1.5),
            (x <= wait, gap <= 1.5),
            (Sum(amounts) >= wait, gap >= 1.5),
        ]:
            assert evaluate(rule.term, times) == holds, (rule, gap)


def test_the_warning_names_the_first_value_and_counts_the_others():
    s.set_timescale(ORIGIN, np.timedelta64(15, "m"))
    tasks = [s.IntervalVar(f"t{n}", size=timedelta(minutes=n)) for n in (20, 30, 40, 50)]
    minimize(s.makespan(tasks))
    (warning,) = recorded_model().warnings
    assert warning.endswith(
        "IntervalVar 't20': size: 20 min lies between two steps of 15 min, and is rounded to the safe side, "
        "30 min (and 2 more in the model)"
    )


def test_arrays_and_frames_of_durations_keep_their_unit():
    s.set_timescale(date(2027, 1, 4))
    hours = np.array([[0, 1], [2, 0]], dtype="timedelta64[h]")
    assert s.TransitionMatrix(hours).matrix == [[0, 60], [120, 0]]
    assert s.TransitionMatrix(pd.DataFrame(hours.astype("timedelta64[ns]"))).matrix == [[0, 60], [120, 0]]
    assert s.to_steps(pd.to_timedelta(1 / 3, unit="h")) == 20  # its nanoseconds fall just short
    assert s.to_steps(np.datetime64("2027-01-05")) == s.to_steps(date(2027, 1, 5)) == 1440
    s.IntervalVar(size=1)
    assert recorded_model().warnings == ()


@pytest.mark.parametrize("zone", [PARIS, tz.gettz("Europe/Paris")])
def test_steps_count_elapsed_time_across_a_change_of_the_clocks(zone):
    s.set_timescale(pd.Timestamp("2027-03-27", tz=zone), timedelta(hours=1))
    noon = datetime(2027, 3, 28, 12)
    assert s.to_steps(noon) == s.to_steps(noon.replace(hour=10, tzinfo=UTC)) == 35
    assert s.to_date(35) == noon.replace(tzinfo=PARIS)


@pytest.mark.parametrize("moment", [datetime(2027, 3, 28, 2, 30), datetime(2027, 10, 31, 2, 30)])
def test_a_time_that_the_clocks_skip_or_repeat_gets_its_safe_reading(moment):
    s.set_timescale(moment.replace(hour=0, minute=0, tzinfo=PARIS))
    s.IntervalVar(size=1)
    early, late = s.to_steps(moment, "down"), s.to_steps(moment, "up")
    assert (early, late) == ((90, 150) if moment.month == 3 else (150, 210))
    assert ["the clocks change" in warning for warning in recorded_model().warnings] == [True]


class Nameless(tzinfo):
    def utcoffset(self, moment):
        return timedelta(hours=1 + (3 < moment.month < 11))

    def dst(self, moment):
        return None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: s.IntervalVar(size=ORIGIN), "size must be a duration, not the date"),
        (lambda: s.IntervalVar(size=pd.NaT), "missing"),
        (lambda: s.IntervalVar(start=np.datetime64("NaT")), "missing"),
        (lambda: s.IntervalVar(size=np.timedelta64(1, "M")), "no fixed length"),
        (lambda: s.IntervalVar(start=ORIGIN.replace(tzinfo=UTC)), "has a time zone, but the origin"),
        (lambda: s.IntervalVarArray(np.timedelta64(3, "h")), "must be an integer"),
        (lambda: s.forbid_extent(s.IntervalVar(), [(date(2027, 1, 5),) * 2]), r"2027-01-05\) is empty"),
        (lambda: s.set_timescale(ORIGIN, timedelta(hours=1)), "another timescale"),
        (lambda: s.set_timescale(ORIGIN, timedelta(0)), "positive duration"),
        (lambda: s.set_timescale(ORIGIN, 5), "must be a datetime or a timedelta"),
        (lambda: s.set_timescale(ORIGIN.replace(tzinfo=Nameless())), "ZoneInfo"),
        (lambda: (s.clear(), s.IntervalVar(size=np.timedelta64(3, "h"))), "call set_timescale"),
    ],
)
def test_bad_input_is_named(call, message):
    s.set_timescale(ORIGIN)
    with pytest.raises(s.ModelError, match=message):
        call()


def test_a_fixed_offset_is_a_zone_without_daylight_saving():
    s.set_timescale(ORIGIN.replace(tzinfo=timezone(timedelta(hours=2))), timedelta(days=1))
    assert s.to_steps(datetime(2027, 7, 4)) == 181


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        ("deadline(a, 600)", "deadline(a, 2027-01-04 10:00)"),
        ("end_before_start(a, a, 90)", "end_before_start(a, a, 1 h 30 min)"),
        ("end_of(a) - date(2027, 1, 5) <= 30", "end_of(a) <= 2027-01-05 00:30"),
        ("start_of(a) >= end_of(a) + 45", "start_of(a) >= end_of(a) + 45 min"),
        ("end_of(a) - start_of(a) < 120", "end_of(a) - start_of(a) < 2 h"),
        ("3 * end_of(a) <= 120", "end_of(a) * 3 <= 120"),
        ("forbid_end(a, [(60, INTERVAL_MAX)])", "forbid_end(a, [(2027-01-04 01:00, for ever)])"),
    ],
)
def test_statements_are_worded_with_dates(statement, text):
    s.set_timescale(ORIGIN)
    satisfy(eval(statement, PRODUCT | {"a": s.IntervalVar("a", size=2), "date": date}))
    model = recorded_model()
    assert statement_text(model.constraints[0], model) == text
