"""The times that people type, in a plan or after `--freeze-before`, as the model's numbers."""

from datetime import UTC, date, datetime, time

from sched_model.timescale import Timescale
from sched_model.window import INTERVAL_MAX
from sched_tables.cells import Unreadable
from sched_tables.columns import Habits, read_cell, settle
from schedport.errors import InputError


def model_time(value: object, timescale: Timescale | None, round_up: bool = False) -> int:
    """Return a date, or a number if the model has no timescale, as a time. Raises `InputError`.

    A date between two times of the model is an error, unless `round_up` is set.
    """
    if timescale is None:
        if isinstance(value, date):
            raise InputError(f"{value} is a date, but the model has no timescale")
        if type(value) is not int or abs(value) > INTERVAL_MAX:
            raise InputError(f"{value!r} is not a whole number up to {INTERVAL_MAX}")
        return value
    if not isinstance(value, date):
        shown = repr(value) if isinstance(value, str) else value
        advice = ". If it is one, format its cell as a date" if isinstance(value, int | float) else ""
        raise InputError(f"{shown} is not a date, such as {timescale.text(0)}{advice}")
    moment = _in_zone(value if isinstance(value, datetime) else datetime.combine(value, time()), timescale)
    earlier, later = timescale.time(moment, "down"), timescale.time(moment, "up")
    if earlier != later and not round_up:
        neighbours = f"{timescale.text(earlier)} and {timescale.text(later)}"
        raise InputError(f"{value} lies between the model's times {neighbours}")
    return later


def typed_time(value: object, timescale: Timescale | None) -> int:
    """Return the first time that is not before an option's value. A number counts the model's own steps."""
    if value == "now" and timescale:
        value = datetime.now(timescale.moment(0).tzinfo)
    if isinstance(value, str):
        value = settle(value, read_cell(value), Habits.of([]))
    if isinstance(value, Unreadable):
        raise InputError(value.reason)
    return model_time(value, None if type(value) is int else timescale, round_up=True)


def _in_zone(moment: datetime, timescale: Timescale) -> datetime:
    zone = timescale.moment(0).tzinfo
    if moment.tzinfo and zone is None:
        raise InputError(f"{moment} has a time zone, but the model's origin has none")
    if moment.tzinfo or zone is None:
        return moment
    first, second = moment.replace(tzinfo=zone, fold=0), moment.replace(tzinfo=zone, fold=1)
    if first.utcoffset() == second.utcoffset():
        return first
    if first.astimezone(UTC) > second.astimezone(UTC):
        raise InputError(f"the clocks skip {moment} in {zone}")
    raise InputError(f"{moment} is ambiguous, as the clocks go back: write it as {first} or as {second}")
