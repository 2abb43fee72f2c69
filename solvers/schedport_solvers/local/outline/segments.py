"""Whether the needs on a state function can all be met.

Time is cut into slices at every start and end of a need. A walk through the slices keeps the set of states
that the latest segment can have. At each slice, that segment goes on or a new one begins.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.states import StateTimeline
from schedport_solvers.local.outline.parts import NONE, Mode, Outline, Solution, StateNeed


class _Stay(NamedTuple):
    start: int
    end: int
    need: StateNeed


def stretch_of(need: StateNeed, timeline: StateTimeline, start: int, end: int) -> tuple[int, int]:
    """Return the half-open stretch of time that a task's need is about. It may be empty."""
    if need.when == "before":
        return (start - 1, start) if start or timeline.initial_state is not None else (0, 0)
    return (start, end) if need.when == "during" else (end, end + 1)


def state_faults(outline: Outline, solution: Solution, chosen: Sequence[Mode]) -> Iterator[str]:
    """Yield a message for each state function whose needs cannot be met."""
    stays: list[list[_Stay]] = [[] for _ in outline.timelines]
    for task, mode in enumerate(chosen):
        for need in mode.needs:
            timeline = outline.timelines[need.timeline]
            since, until = stretch_of(need, timeline, solution.starts[task], solution.ends[task])
            if since < until:
                stays[need.timeline].append(_Stay(since, until, need))
    for timeline, own in zip(outline.timelines, stays, strict=True):
        if (initial := timeline.initial_state) is not None:
            own.append(_Stay(-1, 0, StateNeed(timeline.number, initial, initial)))
        if (time := _first_impasse(timeline, own)) is not None:
            yield f"state function {timeline.number} cannot serve its tasks at time {time}"


def _first_impasse(timeline: StateTimeline, stays: list[_Stay]) -> int | None:
    beginning = defaultdict(list)
    for stay in stays:
        beginning[stay.start].append(stay)
    edges = {stay.start for stay in stays if stay.need.start_aligned}
    edges |= {stay.end for stay in stays if stay.need.end_aligned}
    # Without a list of states, the lowest state of some need is as good as any other.
    states = {stay.need.lo for stay in stays} - {NONE} if timeline.states is None else set(timeline.states)
    running: list[_Stay] = []
    possible: set[int] = set()
    held_until, has_ended = 0, False
    for time, following in pairwise(sorted({*beginning, *(stay.end for stay in stays)})):
        running = [stay for stay in running if stay.end > time]
        must_go_on = any(stay.need.one_segment for stay in running)
        running += beginning[time]
        has_ended |= time in edges or any(stay.need.lo == NONE for stay in running)
        if all(stay.need.lo == NONE for stay in running):
            continue
        lo, hi = max(stay.need.lo for stay in running), min(stay.need.hi for stay in running)
        allowed = {state for state in states if lo <= state <= hi}
        reached = set() if has_ended else possible & allowed
        if not must_go_on:
            reached |= {
                state for state in allowed if _can_begin(timeline, possible, state, time - held_until)
            }
        if not reached:
            return time
        possible, held_until, has_ended = reached, following, False
    return None


def _can_begin(timeline: StateTimeline, earlier: set[int], state: int, idle: int) -> bool:
    if not earlier or timeline.transitions is None:
        return True
    gaps = [timeline.transitions[other][state] for other in earlier]
    return any(gap != FORBIDDEN and gap <= idle for gap in gaps)
