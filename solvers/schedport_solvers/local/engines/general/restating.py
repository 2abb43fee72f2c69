"""Constructs that the kernels get in other words: guards as levels, and spans as lags.

The tasks and their modes keep their numbers, so a solution of the restated outline is one of the original.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.outline.parts import (
    END,
    FOREVER,
    NO_LIMIT,
    NONE,
    START,
    Choice,
    Guard,
    Lag,
    Level,
    Limit,
    Load,
    Mode,
    Outline,
    Point,
    Span,
)

_MOST_GUARD_LOADS, _MOST_SPAN_LAGS = 200_000, 1_000_000


def restated(outline: Outline) -> Outline:
    """Return an outline without guards, whose lags and releases reach the members of its spans."""
    has_guards = any(mode.guards for task in outline.tasks for mode in task)
    if not (has_guards or outline.spans):
        return outline
    tasks = [[replace(mode) for mode in task] for task in outline.tasks]
    result = replace(outline, tasks=tasks, lags=list(outline.lags), levels=list(outline.levels))
    _restate_guards(result)
    _restate_spans(result)
    return result


def member_lags(span: Span) -> Iterator[Lag]:
    """Yield the lags by which the spanning task ends after its members."""
    main = Point(span.main.task, END, span.main.modes)
    return (Lag(Point(member.task, END, member.modes), main, 0) for member in span.members)


def only_follows(outline: Outline, span: Span) -> bool:
    """Whether the spanning task uses nothing and may last as long as it must, so it holds no member back."""
    modes = [outline.tasks[span.main.task][number] for number in span.main.modes]
    return not any(
        mode.seats
        or mode.loads
        or mode.needs
        or mode.strides
        or {mode.calendar, mode.closed_starts, mode.closed_ends, mode.breaks} != {NONE}
        or mode.length[1] < min(outline.horizon, FOREVER)
        for mode in modes
    )


def _restate_guards(outline: Outline) -> None:
    """Copy a level for each guard. The copy has spare room, all of which the guarding task takes."""
    guarding: dict[tuple[int, Guard], list[Mode]] = defaultdict(list)
    loading: dict[int, list[tuple[Mode, Load]]] = defaultdict(list)
    for number, task in enumerate(outline.tasks):
        for mode in task:
            for guard in mode.guards:
                guarding[number, guard].append(mode)
            for load in mode.loads:
                loading[load.level].append((mode, load))
            mode.guards = ()
    if sum(len(loading[guard.level]) for _, guard in guarding) > _MOST_GUARD_LOADS:
        raise Unfit("there are too many guards")
    for (_, guard), modes in guarding.items():
        for sign, bound in (1, guard.most), (-1, guard.least):
            _copy_level(outline, guard.level, loading[guard.level], modes, sign, bound)


def _copy_level(
    outline: Outline,
    number: int,
    loading: list[tuple[Mode, Load]],
    guarding: list[Mode],
    sign: int,
    bound: int,
) -> None:
    """Keep `sign * level <= sign * bound` while one of the guarding modes runs."""
    level, copy = outline.levels[number], len(outline.levels)
    highest = sum(max(0, sign * load.during, sign * load.after) for _, load in loading)
    spare = highest + max(sign * (limit.base - bound) for limit in level.limits)
    if spare <= 0:
        return
    limits = tuple(Limit(x.time, -NO_LIMIT, sign * (bound - x.base) + spare) for x in level.limits)
    outline.levels.append(Level(limits, level.is_renewable and sign > 0))
    loads = {mode: Load(copy, sign * load.during, sign * load.after) for mode, load in loading}
    for mode in guarding:
        own = loads.get(mode, Load(copy, 0, 0))
        loads[mode] = own._replace(during=own.during + spare)
    for mode, load in loads.items():
        mode.loads += (load,)


def _restate_spans(outline: Outline) -> None:
    """A spanning task is placed after its members, so they have to know what holds its start back."""
    spans: dict[int, list[Span]] = defaultdict(list)
    for span in outline.spans:
        if any({*span.main.modes} & {*other.main.modes} for other in spans[span.main.task]):
            raise Unfit("a task spans two sets of members")
        spans[span.main.task].append(span)

    def inside(main: Choice | Point, depth: int = 0) -> Iterator[Choice]:
        if depth > len(spans) or len(outline.lags) > _MOST_SPAN_LAGS:
            raise Unfit("the spans form a circle, or have too many lags")
        for span in spans.get(main.task, ()):
            for member in span.members if {*span.main.modes} <= {*main.modes} else ():
                yield member
                yield from inside(member, depth + 1)

    for before, after, delay, _ in list(outline.lags):
        for member in inside(after) if after.side == START else ():
            if member.task != before.task:
                outline.lags.append(Lag(before, Point(member.task, START, member.modes), delay))
    for span in outline.spans:
        outline.lags += member_lags(span)
        release = min((outline.tasks[span.main.task][x].start[0] for x in span.main.modes), default=0)
        for mode in (outline.tasks[member.task][x] for member in inside(span.main) for x in member.modes):
            mode.start = max(mode.start[0], release), mode.start[1]
