"""The rows of state functions and of cumulative functions."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from sched_draw.drawing import Bar, Limit, Row
from sched_draw.profiles import profile
from sched_model.checker import Schedule
from sched_model.checker.levels import levels
from sched_model.checker.states import segments
from sched_model.constructs.levels import LevelLimit, Piece
from sched_model.constructs.states import Changeover, StateRange, StateRule, StateTimeline
from sched_model.window import INTERVAL_MAX
from schedport.gantt.bars import listed, setup_bars

_LINES = {"capacity": "dashed", "minimum": "dotted"}


@dataclass(order=True)
class _Need:
    """Tasks need a state for some time. `states` is a range where the model leaves the state open."""

    states: tuple[int, int]
    start: int
    end: int
    tasks: list[str]

    def bar(self) -> Bar:
        lowest, highest = self.states
        label = f"state {lowest}" if lowest == highest else f"state {lowest} to {highest}"
        # The palette's second ten colours are the paler ones, which sets states apart from tasks.
        return Bar(self.start, self.end, label, 10 + lowest, note=f"for {listed(self.tasks)}")


def state_rows(schedule: Schedule) -> Iterator[Row]:
    """Yield a row for each state function that a rule uses. It shows the state wherever a task needs it."""
    rules: dict[int, list[StateRule]] = defaultdict(list)
    for rule in schedule.model.rules(StateRule):
        rules[rule.timeline.number].append(rule)
    for timeline in schedule.model.timelines:
        if timeline.number in rules:
            yield _state_row(timeline, _merged(sorted(_needs(timeline, rules[timeline.number], schedule))))


def _needs(timeline: StateTimeline, rules: list[StateRule], schedule: Schedule) -> Iterator[_Need]:
    chosen = segments(timeline, schedule)
    if (initial := timeline.initial_state) is not None:
        yield _Need((initial, initial), 0, 0, ["initial"])
    for rule in rules:
        x = rule.interval
        if not (schedule.present[x] and schedule.value(rule.condition)):
            continue
        start, end, name = schedule.starts[x], schedule.ends[x], schedule.model.intervals[x].name
        if isinstance(rule, StateRange) and start < end:
            state = chosen[bisect_right(chosen, start, key=lambda segment: segment.start) - 1].state
            yield _Need((state, state) if rule.one_segment else (rule.lo, rule.hi), start, end, [name])
        elif isinstance(rule, Changeover):
            yield _Need((rule.after, rule.after), end, end + 1, [name])
            if rule.before is not None and (start > 0 or initial is not None):
                yield _Need((rule.before, rule.before), max(start - 1, 0), start, [name])


def _merged(needs: list[_Need]) -> list[_Need]:
    """Like needs that overlap become one."""
    merged: list[_Need] = []
    for need in needs:
        if merged and merged[-1].states == need.states and need.start < merged[-1].end:
            merged[-1].end = max(merged[-1].end, need.end)
            merged[-1].tasks += need.tasks
        else:
            merged.append(need)
    return sorted(merged, key=lambda need: (need.start, need.end))


def _state_row(timeline: StateTimeline, needs: list[_Need]) -> Row:
    typed = [(need.bar(), need.states[0]) for need in needs]
    setups: list[Bar] = []
    for a, b in pairwise(typed):
        # Two needs for one state may lie in one segment, so only a change of state is sure to take a setup.
        if timeline.transitions and a[1] != b[1]:
            setups += setup_bars([a, b], timeline.transitions)
    name = timeline.name if timeline.is_named else f"state function {timeline.number}"
    return Row(name, tuple(bar for bar, _ in typed), tuple(setups))


def profile_rows(schedule: Schedule) -> Iterator[Row]:
    """Yield a row for each cumulative function. Rules on the same sum of pieces share one."""
    by_pieces: dict[tuple[Piece, ...], list[LevelLimit]] = defaultdict(list)
    for rule in schedule.model.rules(LevelLimit):
        if rule.profile.pieces:
            by_pieces[rule.profile.pieces].append(rule)
    for position, (pieces, rules) in enumerate(by_pieces.items()):
        function = rules[0].profile
        times, heights = levels(function, schedule)
        steps = profile(zip(times, [*times[1:], math.inf], heights, strict=True))
        counted = (piece for piece in pieces if piece.interval is None or schedule.present[piece.interval])
        can_fall = any(schedule.value(piece.height) < 0 for piece in counted)
        limits = [limit for rule in rules for limit in _limits(rule, schedule)]
        telling = [each for each in limits if can_fall or each.label == "capacity" or each.value > 0]
        yield Row(function.name or f"resource {position}", levels=steps, limits=tuple(dict.fromkeys(telling)))


def _limits(rule: LevelLimit, schedule: Schedule) -> Iterator[Limit]:
    start, end = rule.period or (-math.inf, math.inf)
    if rule.during is not None:
        if not schedule.present[rule.during]:
            return
        start, end = schedule.starts[rule.during], schedule.ends[rule.during]
    for term, label in ((rule.most, "capacity"), (rule.least, "minimum")):
        if term is not None and not (isinstance(term, int) and abs(term) >= INTERVAL_MAX):
            yield Limit(start, end, schedule.value(term), label, style=_LINES[label])
