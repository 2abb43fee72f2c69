"""Spans as lags.

Lags can say that a task covers its members, but not that it starts with the first of them, whichever that is.
If the lags show which member is first, the two starts are tied. If not, the start is *loose*: it is moved up
to the first member afterwards, which is sound only if nothing gains from an earlier start. Ends are the
mirror image.
"""

from collections import defaultdict
from collections.abc import Iterator

from schedport_solvers.local.outline.parts import END, FOREVER, START, Lag, Outline, Point, Span


class LooseSpan(Exception):
    """Something might keep a spanning task from shrinking to its members."""


def span_lags(outline: Outline) -> Iterator[Lag]:
    """Yield the lags that stand for the spans. Raises `LooseSpan` if there are none that do."""
    if not outline.spans:
        return
    # For each side, the tasks that lie further towards that side than a given one.
    outer: list[dict[int, set[int]]] = [defaultdict(set), defaultdict(set)]
    for before, after, delay, _ in outline.lags:
        is_whole = outline.is_whole(before) and outline.is_whole(after)
        if is_whole and delay >= 0 and (before.side, after.side) == (END, START):
            outer[START][after.task].add(before.task)
            outer[END][before.task].add(after.task)
    held = set(_held_points(outline))
    for span in outline.spans:
        if any(len(each.modes) < len(outline.tasks[each.task]) for each in (span.main, *span.members)):
            raise LooseSpan
        for side in START, END:
            yield from _side_lags(outline, span, side, outer[side], held)


def _side_lags(
    outline: Outline, span: Span, side: int, outer: dict[int, set[int]], held: set[tuple[int, int]]
) -> Iterator[Lag]:
    main = Point(span.main.task, side, span.main.modes)
    tasks = {member.task for member in span.members}
    members = [Point(task, side, modes) for task, modes in span.members]
    outermost = [member for member in members if not outer[member.task] & tasks]
    if len(outermost) == 1:
        yield Lag(main, outermost[0], 0, is_exact=True)
        yield Lag(outermost[0], main, 0, is_exact=True)
    elif main[:2] in held or not _can_shrink(outline, span, side):
        raise LooseSpan
    for member in members:
        yield Lag(member, main, 0) if side == END else Lag(main, member, 0)


def _held_points(outline: Outline) -> Iterator[tuple[int, int]]:
    """The starts that may not simply move later, and the ends that may not simply move earlier."""
    for before, after, _, _ in outline.lags:
        if before.side == START:
            yield before[:2]
        if after.side == END:
            yield after[:2]
    for peak in outline.peaks:
        yield from (point[:2] for point, _ in peak.reaches if point.side == START)
    for cost in outline.time_costs:
        if cost.early or cost.point.side == START:
            yield cost.point[:2]
    for span in outline.spans:  # an outer span may be tied to it
        yield from ((member.task, side) for member in span.members for side in (START, END))


def _can_shrink(outline: Outline, span: Span, side: int) -> bool:
    """Whether the task's own bounds allow whatever its members do, as far as shrinking goes."""
    members = [outline.tasks[member.task] for member in span.members]
    length = max((min(mode.length[0] for mode in modes) for modes in members), default=0)
    end = max((min(mode.end[0] for mode in modes) for modes in members), default=0)
    last_start = min((max(mode.start[1] for mode in modes) for modes in members), default=FOREVER)
    for mode in outline.tasks[span.main.task]:
        is_free = mode.end[0] <= end if side == END else mode.start[1] >= last_start
        if not is_free or mode.length[0] > length or (mode.seats and length == 0):
            return False
    return bool(members)


def shrink_spans(outline: Outline, starts: list[int], ends: list[int]) -> None:
    """Make each spanning task start and end with its members. Those of other spans do so already."""
    for main, members in outline.spans:
        starts[main.task] = min(starts[member.task] for member in members)
        ends[main.task] = max(ends[member.task] for member in members)
