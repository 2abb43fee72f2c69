"""State functions: is there a series of segments that meets all the rules?

Each rule makes demands on a stretch of time. A sweep cuts the demanded time into blocks, each of which has to
lie in one segment. Two blocks in a row then either share a segment, or are far enough apart for their states.
Since the transitions obey the triangle inequality, no other pairs matter, and one pass over the blocks finds
the states.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from sched_model.checker.schedule import Schedule
from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.states import Changeover, StateRange, StateRule, StateTimeline
from sched_model.model import Model
from sched_model.wording import moment_words
from schedport_xcsp.bounds import Bounds


class Segment(NamedTuple):
    """The function has this state on `[start, end)`. The initial segment starts at -1."""

    start: int
    end: int
    state: int


class NoSegments(Exception):
    """The rules on a state function cannot all be met around `time`."""

    def __init__(self, time: int, cause: str) -> None:
        super().__init__(f"{cause} at time {time}")
        self.time, self.cause = time, cause

    def words(self, model: Model) -> str:
        """Return the message, with a date if the model has a timescale."""
        return f"{self.cause} at {moment_words(self.time, model)}"


class _Demand(NamedTuple):
    """On `[start, end)` the state lies in a range, or there is no state when `states` is None."""

    start: int
    end: int
    states: Bounds | None
    one_segment: bool = False
    cuts: tuple[int, ...] = ()
    """The times at which one segment must give way to another, or to none."""


@dataclass
class _Block:
    start: int
    end: int
    lo: int
    hi: int
    may_extend_previous: bool


def faults(schedule: Schedule) -> Iterator[str]:
    """Yield a message for each state function whose rules the schedule breaks."""
    for timeline in schedule.model.timelines:
        try:
            segments(timeline, schedule)
        except NoSegments as error:
            intervals = dict.fromkeys(rule.interval for rule in _active_rules(timeline, schedule))
            near = [x for x in intervals if schedule.starts[x] - 1 <= error.time <= schedule.ends[x]]
            culprits = ", ".join(map(schedule.shown, near[:5]))
            cause = error.words(schedule.model)
            yield f"the state function {timeline.name!r} is violated: {cause}, with {culprits}"


def segments(timeline: StateTimeline, schedule: Schedule) -> list[Segment]:
    """Return segments that meet the rules, each as short as can be. Raises `NoSegments`."""
    demands = [demand for rule in _active_rules(timeline, schedule) for demand in _demands(rule, schedule)]
    if (initial := timeline.initial_state) is not None:
        demands.append(_Demand(-1, 0, (initial, initial)))
    blocks = _blocks([demand for demand in demands if demand.start < demand.end])
    found: list[Segment] = []
    for block, state in zip(blocks, _states(blocks, timeline), strict=True):
        if found and block.may_extend_previous and found[-1].state == state:
            found[-1] = found[-1]._replace(end=block.end)
        else:
            found.append(Segment(block.start, block.end, state))
    return found


def _active_rules(timeline: StateTimeline, schedule: Schedule) -> list[StateRule]:
    def by_timeline() -> dict[int, list[StateRule]]:
        active = defaultdict(list)
        for rule in schedule.model.rules(StateRule):
            if schedule.value(rule.condition) and schedule.present[rule.interval]:
                active[rule.timeline.number].append(rule)
        return active

    return schedule.once("state rules", by_timeline)[timeline.number]


def _demands(rule: StateRule, schedule: Schedule) -> Iterator[_Demand]:
    start, end = schedule.starts[rule.interval], schedule.ends[rule.interval]
    if isinstance(rule, StateRange):
        cuts = (start,) * rule.start_aligned + (end,) * rule.end_aligned
        yield _Demand(start, end, (rule.lo, rule.hi), rule.one_segment, cuts)
        return
    yield _Demand(start, end, None)
    if isinstance(rule, Changeover):
        yield _Demand(end, end + 1, (rule.after, rule.after))
        if rule.before is not None and (start > 0 or rule.timeline.initial_state is not None):
            yield _Demand(start - 1, start, (rule.before, rule.before))


def _blocks(demands: list[_Demand]) -> list[_Block]:
    opening: dict[int, list[_Demand]] = defaultdict(list)
    closing: dict[int, list[_Demand]] = defaultdict(list)
    for demand in demands:
        opening[demand.start].append(demand)
        closing[demand.end].append(demand)
    cuts = {time for demand in demands for time in demand.cuts}
    blocks: list[_Block] = []
    running: Counter[Bounds | None] = Counter()
    unbroken = 0  # how many running demands must lie in one segment
    was_cut = False
    for time, following in pairwise(sorted({*opening, *closing})):
        running -= Counter(demand.states for demand in closing[time])
        unbroken -= sum(demand.one_segment for demand in closing[time])
        goes_on = unbroken > 0
        if goes_on and time in cuts:
            raise NoSegments(time, "a segment must both end and go on")
        running += Counter(demand.states for demand in opening[time])
        unbroken += sum(demand.one_segment for demand in opening[time])
        was_cut |= time in cuts or None in running
        if not (ranges := [states for states in running if states is not None]):
            continue
        if None in running:
            raise NoSegments(time, "there must be both a state and none")
        lo, hi = max(lo for lo, _ in ranges), min(hi for _, hi in ranges)
        if goes_on:
            block = blocks[-1]
            block.end, block.lo, block.hi = following, max(block.lo, lo), min(block.hi, hi)
        else:
            blocks.append(_Block(time, following, lo, hi, may_extend_previous=not was_cut))
        if blocks[-1].lo > blocks[-1].hi:
            raise NoSegments(time, "different states are needed")
        was_cut = False
    return blocks


def _states(blocks: list[_Block], timeline: StateTimeline) -> list[int]:
    """Choose a state for each block. For each state that a block can have, note one for the block before."""
    reached: list[dict[int, int]] = []
    for number, block in enumerate(blocks):
        allowed = (
            [block.lo]
            if timeline.states is None
            else [s for s in timeline.states if block.lo <= s <= block.hi]
        )
        if number == 0:
            ways = dict.fromkeys(allowed, 0)
        else:
            idle = block.start - blocks[number - 1].end
            ways = {
                new: old
                for new in allowed
                for old in reached[-1]
                if _may_follow(old, new, idle, block, timeline)
            }
        if not ways:
            raise NoSegments(block.start, "the transition does not fit" if allowed else "no state is allowed")
        reached.append(ways)
    chosen = list(reached[-1])[:1] if reached else []
    for ways in reversed(reached[1:]):
        chosen.append(ways[chosen[-1]])
    return chosen[::-1]


def _may_follow(old: int, new: int, idle: int, block: _Block, timeline: StateTimeline) -> bool:
    if timeline.transitions is None or (old == new and block.may_extend_previous):
        return True
    gap = timeline.transitions[old][new]
    return gap != FORBIDDEN and gap <= idle
