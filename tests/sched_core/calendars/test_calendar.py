"""What a `Calendar` is given, and when it is then open."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from pycsp3 import minimize, satisfy

import sched_core as s
from sched_core.recording import current
from sched_model.openings import openings
from schedport_solvers.cpsat.engine import Engine
from schedport_solvers.cpsat.translation import Translation as ForCpSat
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.variation import VariationEngine
from tests.sched_core.proof.comparison import recorded_model
from tests.schedport_solvers.local.support import checked_cost, first_solution, translated

MONDAY, HOUR = datetime(2027, 1, 4), timedelta(hours=1)
DAYS = {"mon-wed": "08:00-16:00"}
NIGHTS = {"sun-tue": "22:00-06:00"}
SHIFT = s.Calendar({"mon-fri": "08:00-16:00"}, name="shift")


def open_times(calendar, origin=MONDAY, unit=timedelta(minutes=1), days=7):
    s.set_timescale(origin, unit)
    found = openings([calendar.recorded()], current().timescale, timedelta(days) // unit)
    return ", ".join(f"{s.to_date(a):%a %H:%M}-{s.to_date(b):%a %H:%M}" for a, b in found)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([{"Tuesday": "8-12, 13.30 to 17:00"}], "Tue 08:00-Tue 12:00, Tue 13:30-Tue 17:00"),
        ([{"tue": [(time(8), time(12)), "12:00-14:00"], "wed": None}], "Tue 08:00-Tue 14:00"),
        ([{"weekend": "00:00-24:00", "fri": "22:00-00:00"}], "Fri 22:00-Mon 00:00"),
        ([{"tue,thu": "06:00-06:00"}], "Tue 06:00-Wed 06:00, Thu 06:00-Fri 06:00"),
        ([NIGHTS], "Mon 00:00-Mon 06:00, Mon 22:00-Tue 06:00, Tue 22:00-Wed 06:00, Sun 22:00-Mon 00:00"),
        (
            [NIGHTS, [date(2027, 1, 5)]],
            "Mon 00:00-Mon 06:00, Mon 22:00-Tue 00:00, Wed 00:00-Wed 06:00, Sun 22:00-Mon 00:00",
        ),
        (
            [NIGHTS, [], {date(2027, 1, 5): None}],
            "Mon 00:00-Mon 06:00, Mon 22:00-Tue 06:00, Sun 22:00-Mon 00:00",
        ),
        ([DAYS, [(date(2027, 1, 4), date(2027, 1, 5))]], "Wed 08:00-Wed 16:00"),
        ([DAYS, np.array(["2027-01-04", "2027-01-06"], dtype="datetime64[D]")], "Tue 08:00-Tue 16:00"),
        ([DAYS, pd.date_range("2026-12-24", "2027-01-05")], "Wed 08:00-Wed 16:00"),
        ([DAYS, [(MONDAY + 9 * HOUR, datetime(2027, 1, 6, 15))]], "Mon 08:00-Mon 09:00, Wed 15:00-Wed 16:00"),
        (
            [{"mon": "8-9"}, [], {date(2027, 1, 4): "10-11", date(2027, 1, 9): "1-2"}],
            "Mon 10:00-Mon 11:00, Sat 01:00-Sat 02:00",
        ),
        (
            [None, [], {date(2027, 1, 5): "08:00-09:00"}],
            "Mon 00:00-Tue 00:00, Tue 08:00-Tue 09:00, Wed 00:00-Mon 00:00",
        ),
    ],
)
def test_when_it_is_open(arguments, expected):
    assert open_times(s.Calendar(*arguments)) == expected


@pytest.mark.parametrize(("saturday", "hours"), [(date(2027, 3, 27), 7), (date(2027, 10, 30), 9)])
def test_the_night_in_which_the_clocks_change(saturday, hours):
    nights = s.Calendar({"sat": "22:00-06:00"})
    origin = datetime.combine(saturday, time(), ZoneInfo("Europe/Paris"))
    assert open_times(nights, origin, HOUR, days=3) == "Sat 22:00-Sun 06:00"
    assert openings([nights.recorded()], current().timescale, 72) == ((22, 22 + hours),)


def test_shifts_between_steps_shrink_with_one_warning():
    calendar = s.Calendar({"mon": "07:30-11:30, 11:30-15:45"})
    assert open_times(calendar, unit=HOUR) == "Mon 08:00-Mon 15:00"
    s.IntervalVar(size=1, calendar=calendar)
    assert ["a shift: 2027-01-04 07:30:00" in warning for warning in recorded_model().warnings] == [True]


def test_closed_periods_need_no_timescale_and_an_intensity_sets_the_pace():
    stops = s.Calendar(closed=[(0, 2), (5, 9)])
    minimize(s.end_of(s.IntervalVar(size=4, intensity=[(0, 2), (4, 1)], granularity=2, calendar=stops)))
    translation = translated(model := recorded_model())
    # Two units of work on [2, 4), half a unit on [4, 5), and the rest at that pace from 9 on.
    assert (checked_cost(translation, first_solution(translation.outline)), model.horizon.kind) == (
        12,
        "proved",
    )


def week_with_a_crew():
    s.set_timescale(MONDAY)
    tasks = s.IntervalVarArray(6, size_range=lambda i: 200 + i)
    ways = s.IntervalVarArray([6, 2], optional=True)
    lines = s.SequenceVarArray(
        2, lambda m: ways[:, m], types_per_sequence=lambda m: [0, 1] * 3, calendar=SHIFT
    )
    setups = [s.Setups(line, [[0, 30], [45, 0]], calendar=s.Calendar({"daily": "9-15"})) for line in lines]
    satisfy([s.alternative(*pair) for pair in zip(tasks, ways, strict=True)])
    satisfy([s.SeqNoOverlap(*pair) for pair in zip(lines, setups, strict=True)])
    satisfy(sum(s.pulse(setup, 1) for own in setups for setup in own) <= 1)
    minimize(s.makespan(tasks))


def test_the_kernels_of_local_take_calendars_with_setups_and_a_crew():
    week_with_a_crew()
    translation = translated(model := recorded_model())
    assert (translation.outline.remainder, model.warnings, model.horizon.kind) == ([], (), "proved")
    assert engine_for(translation.outline) is not VariationEngine
    assert checked_cost(translation, first_solution(translation.outline)) is not None


def test_cp_sat_needs_no_more_variables_for_a_year_than_for_a_month():
    counts = set()
    for days in 28, 364:
        week_with_a_crew()
        s.set_horizon(timedelta(days))
        counts.add(len(Engine(ForCpSat(recorded_model())).proto.variables))
    assert len(counts) == 1


def length_then_calendar():
    task = s.IntervalVar("task", size=5)
    s.IntervalVar(size=s.length_of(task))
    s.SequenceVar([task], calendar=SHIFT)


def size_of_a_main():
    main = s.IntervalVar("main", size=5)
    satisfy(s.alternative(main, [s.IntervalVar(optional=True, calendar=SHIFT)]))
    minimize(s.size_of(main))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: s.Calendar({"mon-fry": "8-16"}), "'fry' is no weekday"),
        (lambda: s.Calendar({"mon": "8-25"}), "'8-25' is no shift"),
        (lambda: s.Calendar({"mon": "08:00"}), "is no shift"),
        (lambda: s.Calendar({"mon-fri": "8-16", "fri": "8-12"}), "Friday hours that clash"),
        (lambda: s.Calendar({"mon-fri": "8-16", "fri": None}), "Friday hours that clash"),
        (lambda: s.Calendar({date(2027, 1, 9): "8-12"}), "a date belongs in exceptions"),
        (lambda: s.Calendar("8-16"), "the hours must be like"),
        (lambda: s.Calendar({}), "never open"),
        (lambda: s.Calendar(DAYS, [MONDAY + HOUR]), "no whole day"),
        (lambda: s.Calendar(DAYS, ["2027-01-05"]), "expected a date or a pair"),
        (lambda: s.Calendar(DAYS, (date(2027, 1, 4), date(2027, 1, 8))), r"\[\(a, b\)\] for a period"),
        (lambda: s.IntervalVar(calendar=s.Calendar(DAYS, [(MONDAY + HOUR, MONDAY)])), "is empty"),
        (lambda: s.IntervalVar(calendar=DAYS), "must be a Calendar"),
        (lambda: s.IntervalVarArray(2, calendar=[SHIFT, SHIFT]), "one for each, or all"),
        (lambda: (s.clear(), s.IntervalVar(calendar=SHIFT)), "call set_timescale"),
        (
            lambda: s.IntervalVar("long", size=9 * HOUR, calendar=SHIFT, pauses=False),
            "'long' needs 9 h without a pause, but no opening of 'shift' is longer than 8 h",
        ),
        (lambda: s.IntervalVar(size=1, calendar=[SHIFT, s.Calendar(NIGHTS)]), "no time that is open in"),
        (lambda: s.IntervalVar(size=9 * HOUR, end=(0, 24 * HOUR), calendar=SHIFT), "with its calendar"),
        (length_then_calendar, "length of 'task' was used in an expression before"),
        (size_of_a_main, "only they have a size"),
        (lambda: s.SeqNoOverlap([], s.Setups(s.SequenceVar(name="saw"), [])), "these Setups are for"),
    ],
)
def test_bad_input_is_named(call, message):
    s.set_timescale(MONDAY)
    with pytest.raises(s.ModelError, match=message):
        call()
        recorded_model()


def test_setups_that_are_not_posted_get_a_warning():
    line = s.SequenceVar(s.IntervalVarArray(2, size_range=1))
    s.Setups(line, [[0, 1], [1, 0]])
    satisfy(s.SeqNoOverlap(line, [[0, 1], [1, 0]]))
    assert ["never posted" in warning for warning in recorded_model().warnings] == [True]
