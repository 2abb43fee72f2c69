"""The timescale and the horizon, and a user's dates and durations as the model's whole steps.

A value between two steps is rounded to its safe side: the one on which a schedule of the model also works on
the real clock. Only the caller knows which side that is: up for a release date, down for a deadline.
"""

from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil, floor
from typing import Any
from zoneinfo import ZoneInfoNotFoundError

from sched_core.arguments import integer, shown, two_items
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.journal import Slip
from sched_core.recording import current
from sched_model.model import Horizon
from sched_model.real_time import is_real_time, plain_time
from sched_model.timescale import Rounding, Timescale, duration_text

_MICROSECOND = timedelta(microseconds=1)


def set_timescale(origin: Any, unit: Any = timedelta(minutes=1)) -> None:
    """Let time 0 be the date `origin`, and a step last `unit`. Dates and durations then stand for times."""
    first, step = (
        plain_argument(origin, "set_timescale: the origin"),
        plain_argument(unit, "set_timescale: the unit"),
    )
    if not isinstance(first, datetime):
        raise ModelTypeError(f"set_timescale: the origin must be a date, not {shown(origin)}")
    if not isinstance(step, timedelta) or step <= timedelta():
        raise ModelError(f"set_timescale: the unit must be a positive duration, not {shown(unit)}")
    timescale, recording = Timescale.of(first, step), current()
    if not _knows_the_zone(timescale, first):
        raise ModelError(
            f"set_timescale: the origin's time zone, {first.tzinfo!r}, has no name by which to look up its "
            "daylight saving; give one such as ZoneInfo('Europe/Paris')"
        )
    if recording.timescale not in (None, timescale):
        raise ModelError(
            "set_timescale: the model has another timescale; to build a new one, call clear() first"
        )
    recording.timescale = timescale


def _knows_the_zone(timescale: Timescale, origin: datetime) -> bool:
    """Say whether the timescale keeps the origin's offset from UTC, as far as a year shows."""
    if timescale.zone is None:
        return len({(origin + timedelta(days)).utcoffset() for days in range(0, 366, 30)}) == 1
    try:
        timescale.moment(0)
    except (ZoneInfoNotFoundError, ValueError):
        return False
    return True


def set_horizon(horizon: Any) -> None:
    """Make every interval without an upper bound end by this time. None goes back to the inferred horizon."""
    if horizon is None:
        current().horizon = Horizon()
    else:
        what = "set_horizon: the horizon"
        time = integer(time_steps(horizon, what, "down"), what, at_least=0)
        current().horizon = Horizon("given", time, origin=caller())


def to_date(time: int) -> datetime:
    """Return the date of a time, such as `interval_value(x).start`, in the origin's time zone."""
    return timescale_for("to_date").moment(integer(time, "to_date: the time"))


def to_steps(value: Any, rounding: Rounding | None = None) -> int:
    """Return a date or a duration in steps, rounded "down" or "up". By default a date goes down."""
    if rounding not in (None, "down", "up"):
        raise ModelError(f"to_steps: rounding must be 'down' or 'up', not {shown(rounding)}")
    return time_steps(value, "to_steps", rounding)


def timescale_for(what: str) -> Timescale:
    """Return the model's timescale. `what` names that which needs it."""
    if (timescale := current().timescale) is None:
        raise ModelTypeError(f"{what} needs a timescale: call set_timescale(origin, unit) first")
    return timescale


def time_steps(value: object, what: str, rounding: Rounding | None = None) -> int:
    """Return an integer, a date, or a duration since the origin, in steps.

    Without `rounding`, a duration is rounded up and a date down, as for work and its due date.
    """
    if not is_real_time(value):
        return integer(value, what)
    plain = plain_argument(value, what)
    rounding = rounding or ("up" if isinstance(plain, timedelta) else "down")
    exact = exact_steps(plain, what, rounding)
    steps = ceil(exact) if rounding == "up" else floor(exact)
    if steps != exact:
        timescale = timescale_for(what)
        if isinstance(plain, timedelta):
            note_rounding(what, duration_text(plain), duration_text(timescale.duration(steps)))
        else:
            note_rounding(what, str(plain), timescale.text(steps))
    return steps


def duration_steps(value: object, what: str, rounding: Rounding = "up") -> int:
    """Return an integer or a duration in steps."""
    if is_real_time(value) and isinstance(plain := plain_argument(value, what), datetime):
        raise ModelTypeError(f"{what} must be a duration, not the date {plain}")
    return time_steps(value, what, rounding)


def period_steps(value: object, what: str) -> tuple[int, int]:
    """Return the steps that cover a period `(from, until)`."""
    since, until = two_items(value, what)
    return time_steps(since, what, "down"), time_steps(until, what, "up")


def exact_steps(value: object, what: str, rounding: Rounding | None = None) -> Fraction | int:
    """Return an integer, a date or a duration in steps, without rounding it.

    When the clocks change, a date without a zone may have two readings. `rounding` picks the safe one.
    """
    if not is_real_time(value):
        return integer(value, what)
    plain = plain_argument(value, what)
    timescale = timescale_for(f"{what}: {plain}")
    elapsed = plain if isinstance(plain, timedelta) else _elapsed(plain, timescale, what, rounding)
    return Fraction(elapsed // _MICROSECOND, timescale.unit_microseconds)


def _elapsed(moment: datetime, timescale: Timescale, what: str, rounding: Rounding | None) -> timedelta:
    try:
        readings = sorted({timescale.elapsed(moment.replace(fold=fold)) for fold in (0, 1)})
    except ValueError as error:
        raise ModelError(f"{what}: {error}; give the origin of set_timescale a zone too") from None
    if len(readings) == 1 or moment.tzinfo or moment.fold:
        return timescale.elapsed(moment)
    safe = readings[-1] if rounding == "up" else readings[0]
    text = (
        f"{what}: the clocks change at {moment}, so it is taken as {timescale.text(safe // timescale.unit)}"
    )
    current().journal.rounded.setdefault(moment, Slip(caller(), f"{text}, to be safe"))
    return safe


def note_rounding(what: str, given: str, taken: str) -> None:
    """Add a value to the model's one warning about rounding."""
    unit = duration_text(timescale_for(what).unit)
    text = f"{what}: {given} lies between two steps of {unit}, and is rounded to the safe side, {taken}"
    current().journal.rounded.setdefault((given, taken), Slip(caller(), text))


def plain_argument(value: object, what: str) -> datetime | timedelta:
    """Return a date or a duration of any library as Python's own."""
    if not is_real_time(value):
        raise ModelTypeError(f"{what} must be a datetime or a timedelta, not {shown(value)}")
    try:
        return plain_time(value)
    except (ValueError, OverflowError) as error:
        raise ModelError(f"{what}: {error}") from None
