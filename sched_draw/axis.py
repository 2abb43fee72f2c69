"""The marks on a time axis: round numbers, or with a clock, round dates."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from itertools import count, takewhile
from typing import NamedTuple

from sched_draw.drawing import Clock
from sched_draw.layout import Window, ticks
from sched_draw.squeezing import Squeeze
from sched_draw.text import number

_SECOND, _MINUTE, _HOUR, _DAY = (timedelta(seconds=seconds) for seconds in (1, 60, 3600, 86400))
_MONTH = 30 * _DAY
_GAPS = [
    *(_SECOND * each for each in (0.001, 0.01, 0.1, 1, 5, 15, 30)),
    *(_MINUTE * each for each in (1, 5, 15, 30)),
    *(_HOUR * each for each in (1, 2, 4, 6, 12)),
    *(_DAY * each for each in (1, 7)),
    *(_MONTH * each for each in (1, 3, 12, 120, 1200)),
]
_WIDEST_DATE = datetime(2000, 3, 29)
# Not `strftime`, whose names depend on the locale.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Tick(NamedTuple):
    """`heading` goes on a second line, where a new day or month begins."""

    place: float
    label: str
    heading: str = ""


def time_text(step: float, clock: Clock | None) -> str:
    """Return one time in full, such as `Mon 2027-01-04 08:00`."""
    if clock is None:
        return number(step)
    return f"{_WEEKDAYS[clock.moment(round(step)).weekday()]} {clock.text(round(step))}"


def number_ticks(window: Window, most: int) -> list[Tick]:
    """Return round numbers, with at most `most` gaps between them."""
    return [Tick(each, number(each)) for each in ticks(window, most)]


def date_ticks(window: Window, clock: Clock, squeeze: Squeeze, room: Callable[[str], float]) -> list[Tick]:
    """Return round dates. The window, and the `room` that a label needs, are places on the squeezed axis."""
    first, last = math.ceil(squeeze.time_at(window.start)), math.floor(squeeze.time_at(window.end))
    narrowing = max(last - first, 1) / window.length

    def is_wide_enough(gap: timedelta) -> bool:
        """Whole days have their narrow periods in them, and hours have none."""
        needed = room(_words(_WIDEST_DATE, gap)[0]) * (narrowing if gap >= _DAY else 1)
        return gap >= max(needed, 1) * clock.unit

    gap = next(filter(is_wide_enough, _GAPS), _GAPS[-1])
    dates = _round_dates(_wall(clock, first), _wall(clock, last), gap)
    times = {clock.time(moment, "up") for moment in dates} | ({first} if gap < _DAY else set())
    # A date in a narrow period moves to the time at which work resumes, which is what people look for.
    times = {*map(squeeze.next_open, times), *(squeeze.reopenings if gap < _DAY else ())}
    if (opening := squeeze.next_open(first + 1)) > first + 1:
        times, first = {*times, opening}, opening
    shown = sorted(step for step in times if first <= step <= last)
    return _with_room([Tick(squeeze.place(step), *_words(_wall(clock, step), gap)) for step in shown], room)


def _wall(clock: Clock, step: int) -> datetime:
    return clock.moment(step).replace(tzinfo=None)


def _round_dates(first: datetime, last: datetime, gap: timedelta) -> Iterator[datetime]:
    if gap >= _MONTH:
        months = gap // _MONTH
        numbers = range(first.year * 12 // months * months, last.year * 12 + last.month, months)
        return (datetime(month // 12, month % 12 + 1, 1) for month in numbers if month >= 12)
    monday = datetime.combine(first.date(), time()) - first.weekday() * _DAY
    return takewhile(
        lambda moment: moment <= last, (monday + n * gap for n in count((first - monday) // gap))
    )


def _words(moment: datetime, gap: timedelta) -> tuple[str, str]:
    day, month = f"{_WEEKDAYS[moment.weekday()]} {moment.day}", _MONTHS[moment.month - 1]
    if gap >= _MONTH:
        return month, str(moment.year)
    if gap >= _DAY:
        return day, f"{month} {moment.year}"
    detail = "minutes" if gap >= _MINUTE else "seconds" if gap >= _SECOND else "milliseconds"
    return moment.time().isoformat(detail), f"{day} {month}"


def _with_room(candidates: list[Tick], room: Callable[[str], float]) -> list[Tick]:
    """Keep the ticks that have room. The first under each heading has priority, and alone shows it."""
    openers = list({tick.heading: tick for tick in reversed(candidates)}.values())
    kept: list[Tick] = []
    for tick in [*openers, *(tick for tick in candidates if tick not in openers)]:
        if all(abs(tick.place - other.place) >= room(tick.label) for other in kept):
            kept.append(tick)
    shown, heading, free_from = [], "", -math.inf
    for tick in sorted(kept):
        is_new = tick.heading != heading and tick.place >= free_from
        if is_new:
            heading, free_from = tick.heading, tick.place + room(tick.heading)
        # A time of day without its day would seem to belong to the day before.
        if tick.heading == heading:
            shown.append(tick if is_new else tick._replace(heading=""))
    return shown
