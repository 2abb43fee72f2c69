"""Reading days and hours as people write them: `mon-fri`, `08:00-12:00, 13:00-17:00`, `22:00-06:00`."""

import re
from collections.abc import Iterable, Mapping
from datetime import time
from itertools import product

from sched_core.arguments import shown
from sched_core.errors import ModelError, ModelTypeError
from sched_model.constructs.calendars import Shifts

DAY = 24 * 3600
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_GROUPS = {"daily": "mon-sun", "weekdays": "mon-fri", "weekend": "sat-sun"}
_DASH = re.compile(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*")
_CLOCK = re.compile(r"(\d{1,2})(?:[:.]([0-5]\d)(?::([0-5]\d))?)?", re.ASCII)


def read_week(hours: object, what: str) -> tuple[Shifts, ...]:
    """Return the shifts from Monday to Sunday. Keys that share a day add up, unless they contradict."""
    if not isinstance(hours, Mapping):
        raise ModelTypeError(
            f"{what}: the hours must be like {{'mon-fri': '08:00-16:00'}}, not {shown(hours)}"
        )
    week: dict[int, Shifts] = {}
    for days, times in hours.items():
        shifts = read_shifts(times, f"{what}: the hours of {days!r}")
        for day in _days(days, what):
            if day in week and _contradict(week[day], shifts):
                raise ModelError(
                    f"{what}: {days!r} gives {WEEKDAYS[day].title()} hours that clash with those of another "
                    "key; name that day once, as in 'mon-thu' and 'fri'"
                )
            week[day] = tuple(sorted([*week.get(day, ()), *shifts]))
    return tuple(week.get(day, ()) for day in range(7))


def _contradict(one: Shifts, other: Shifts) -> bool:
    """The second of two such keys may be meant to replace the first, or to add to it."""
    return bool(one) != bool(other) or any(a < d and c < b for (a, b), (c, d) in product(one, other))


def _days(text: object, what: str) -> list[int]:
    if not isinstance(text, str):
        raise ModelTypeError(
            f"{what}: a key of the hours names weekdays, such as 'mon-fri', not {shown(text)}; "
            "a date belongs in exceptions"
        )
    days: list[int] = []
    for part in map(str.strip, text.lower().split(",")):
        ends = [_weekday(word, what) for word in _DASH.split(_GROUPS.get(part, part), maxsplit=1)]
        days += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
    return list(dict.fromkeys(days))


def _weekday(word: str, what: str) -> int:
    for day, name in enumerate(WEEKDAYS):
        if len(word) >= 2 and name.startswith(word):
            return day
    raise ModelError(f"{what}: {word!r} is no weekday; write mon, tue, wed, thu, fri, sat or sun")


def read_shifts(hours: object, what: str) -> Shifts:
    """Accept a text, a pair of `datetime.time`, a list of these, or None for a day off."""
    if hours is None:
        return ()
    if isinstance(hours, str):
        parts = [] if hours.strip().lower() in ("", "closed") else re.split("[,;]", hours)
        return tuple(sorted(_shift(_DASH.split(part.strip()), part.strip(), what) for part in parts))
    if not isinstance(hours, Iterable) or isinstance(hours, Mapping):
        raise ModelTypeError(f"{what} must be like '08:00-16:00', not {shown(hours)}")
    items = list(hours)
    if len(items) == 2 and all(isinstance(item, time) or _CLOCK.fullmatch(str(item)) for item in items):
        return (_shift([str(item) for item in items], hours, what),)
    return tuple(sorted(shift for item in items for shift in read_shifts(item, what)))


def _shift(clocks: list[str], given: object, what: str) -> tuple[int, int]:
    """A shift that does not close after it opens closes on the next day."""
    matches = [match for clock in clocks if (match := _CLOCK.fullmatch(clock))]
    seconds = [3600 * int(match[1]) + 60 * int(match[2] or 0) + int(match[3] or 0) for match in matches]
    if not len(seconds) == len(clocks) == 2 or seconds[0] >= DAY or seconds[1] > DAY:
        raise ModelError(f"{what}: {given!r} is no shift; write it like '08:00-16:00' or '22:00-06:00'")
    opens, closes = seconds
    return opens, closes if closes > opens else closes + DAY
