"""Dates as time windows and forbidden periods, and precedences as time lags.

A rule stands on the task's main interval when it is the same in every mode, and else on each mode's member.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from sched_model.constructs.timing import TimeLag, TimeWindow
from sched_model.lifting.draft import Draft, stated_at
from sched_model.lifting.readings import Dates, Limit, Precedence
from sched_model.lifting.statement import Fact
from sched_model.lifting.tasks import Moment, Task
from sched_model.names import Side
from sched_model.window import INTERVAL_MAX, Window

_MOST_LAGS = 1024
"""For one precedence, which needs one for each pair of modes when it depends on both."""


class _Anchor(NamedTuple):
    interval: int
    side: Side
    offset: int


def _anchors(moment: Moment, modes: Sequence[int], sides: tuple[Side, Side]) -> list[_Anchor]:
    """Return the moment on as few intervals as possible, from the first of the sides that serves."""
    task = moment.task
    views = [(side, offsets) for side in sides if (offsets := moment.seen_from(side)) is not None]
    if task.is_always_in(modes):
        for side, offsets in views:
            if min(offsets) == max(offsets):
                return [_Anchor(task.main, side, offsets[0])]
    side, offsets = views[0]
    return [_Anchor(task.members[mode], side, offsets[mode]) for mode in modes]


def _sides(moment: Moment, is_before: bool) -> tuple[Side, Side]:
    """Keep the side that the user wrote. A new task's lag runs from its end if it spans the task."""
    task = moment.task
    spans = is_before and task.lengths is not None and max(moment.offsets) >= max(task.lengths)
    from_end = moment.side == "end" or (spans and not task.is_given)
    return ("end", "start") if from_end else ("start", "end")


def add_precedence(precedence: Precedence, fact: Fact, draft: Draft, exact: bool = False) -> bool:
    """State a precedence as time lags, and say whether that was possible."""
    (before, after), modes = precedence
    sources = _anchors(before, modes[before.task], _sides(before, is_before=True))
    targets = _anchors(after, modes[after.task], _sides(after, is_before=False))
    if len(sources) * len(targets) > _MOST_LAGS:
        return False
    place = stated_at(fact.origins)
    lags = [
        TimeLag(a.interval, b.interval, a.side, b.side, a.offset - b.offset, exact, **place)
        for a in sources
        for b in targets
    ]
    if any(isinstance(lag.delay, int) and abs(lag.delay) >= INTERVAL_MAX for lag in lags):
        return False
    draft.rules += lags
    return True


class _Gap(NamedTuple):
    """An interval's `upper_side` is at most `upper`, or its `lower_side` is at least `lower`."""

    upper_side: Side
    upper: int | None
    lower_side: Side
    lower: int | None


def add_dates(dates: Dates, fact: Fact, draft: Draft) -> bool:
    """State that a task meets one of some limits, and say whether that was possible."""
    task, modes, limits = dates
    uppers = [limit for limit in limits if limit.is_upper]
    lowers = [limit for limit in limits if not limit.is_upper]
    if len(uppers) > 1 or len(lowers) > 1:
        return False
    options = [_gaps(task, modes, uppers, lowers, sides) for sides in _SIDES]
    usable = [gaps for gaps in options if gaps and all(map(_is_expressible, gaps))]
    if not usable:
        return False
    uniform = [gaps for gaps in usable if len(set(gaps)) == 1 and task.is_always_in(modes)]
    placed = (
        [(task.main, uniform[0][0])]
        if uniform
        else zip([task.members[m] for m in modes], usable[0], strict=True)
    )
    for interval, gap in placed:
        _add_gap(interval, gap, fact, draft)
    return True


_SIDES: tuple[tuple[Side, Side], ...] = (("end", "start"), ("start", "start"), ("end", "end"))
"""The sides of an upper and a lower limit for which there is a construct, the most usual first."""


def _gaps(
    task: Task, modes: Sequence[int], uppers: list[Limit], lowers: list[Limit], sides: tuple[Side, Side]
) -> list[_Gap] | None:
    """Return the limits in each mode as they bear on these sides, if the lengths allow that."""
    columns: list[Sequence[int | None]] = []
    for limits, side in zip((uppers, lowers), sides, strict=True):
        if not limits:
            columns.append([None] * task.choice.size)
            continue
        # `start <= t` is `start - t <= 0`, so the times are the offsets of a moment, negated.
        offsets = Moment(task, limits[0].side, [-time for time in limits[0].times]).seen_from(side)
        if offsets is None:
            return None
        columns.append([-offset for offset in offsets])
    return [_Gap(sides[0], columns[0][mode], sides[1], columns[1][mode]) for mode in modes]


def _is_expressible(gap: _Gap) -> bool:
    if any(time is not None and abs(time) >= INTERVAL_MAX - 1 for time in (gap.upper, gap.lower)):
        return False
    # A period that a whole task must avoid cannot be empty.
    return gap.upper is None or gap.lower is None or gap.upper_side == gap.lower_side or gap.upper < gap.lower


def _add_gap(interval: int, gap: _Gap, fact: Fact, draft: Draft) -> None:
    upper_side, upper, lower_side, lower = gap
    window = draft.intervals[interval].window() or Window()
    if upper is not None and upper >= getattr(window, upper_side)[1]:
        return
    if lower is not None and lower <= getattr(window, lower_side)[0]:
        return
    if upper is None and lower is not None and lower_side == "start":
        draft.rules.append(TimeWindow(interval, earliest=lower, **stated_at(fact.origins)))
    elif lower is None and upper is not None and upper_side == "end":
        draft.rules.append(TimeWindow(interval, latest=upper, **stated_at(fact.origins)))
    else:
        what: Literal["start", "end", "extent"] = upper_side if upper_side == lower_side else "extent"
        # `Forbidden` counts starts in `[a, b)`, and ends in `(a, b]`.
        opening = -1 if upper is None else upper + (what == "start")
        closing = INTERVAL_MAX if lower is None else lower - (what == "end")
        if opening < closing:
            draft.forbidden[interval, what].add((opening, closing))
