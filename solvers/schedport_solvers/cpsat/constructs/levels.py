"""Every limit on a cumulative function is one `cumulative`.

That constraint only bounds a sum of positive pulses from above, so the rest is brought into that form:

- a lower limit is an upper limit on the negated function;
- a step is a pulse that lasts until the end of time;
- a negative piece is a constant that raises the capacity, and a positive one wherever the piece is not. So a
  delivery to a stock holds its amount until it arrives;
- steps at fixed times, and limits that hold in periods, become fixed tasks that take up what is not there.

This searches better than CP-SAT's `reservoir`.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from sched_model.constructs.levels import LevelLimit, Profile
from schedport_solvers.cpsat import arithmetic
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, constant, truth, weighted_sum
from schedport_solvers.cpsat.constructs.base import Context, Placement, described
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.scheduling.tasks import Demand, Task
from schedport_xcsp.domains import Domain

_DAWN = -1
"""Where the tasks start that have been there all along. Before 0, so that none of them is ever empty."""


class _Cap(NamedTuple):
    """The level is at most `most` on `[since, until)`."""

    since: int
    until: int
    most: int


def post(out: Context) -> None:
    """Post every `LevelLimit`. The constant limits on one side of a function share a cumulative."""
    groups: dict[Hashable, tuple[LevelLimit, int, list[_Cap]]] = {}
    uses: Counter[int] = Counter()
    for rule in out.model.rules(LevelLimit):
        since, until = rule.period or (0, NEVER)
        for sign, limit in (1, rule.most), (-1, rule.least):
            if limit is None:
                continue
            if isinstance(limit, int) and rule.during is None:
                group = groups.setdefault((id(rule.profile), sign), (rule, sign, []))
                group[2].append(_Cap(since, until, sign * limit))
                continue
            uses[id(rule.profile)] += 1
            if uses[id(rule.profile)] > 2:
                out.spend(len(rule.profile.pieces), described(rule))
            load = _Load(out, rule.profile, sign)
            load.add_step_at(0, out.encoder.value(limit) * -sign)
            if rule.during is None:
                load.post([_Cap(since, until, 0)])
            else:
                load.post_during(out.placements[rule.during])
    for rule, sign, caps in groups.values():
        _Load(out, rule.profile, sign).post(caps)


class _Load:
    """A function, or its negation, as `fixed steps + demands - relief`."""

    def __init__(self, out: Context, profile: Profile, sign: int) -> None:
        self._out, self._sat = out, out.sat
        self._steps: dict[int, int] = defaultdict(int)
        self._pulses: list[Demand] = []
        self._lasting: list[tuple[Task, Affine]] = []
        """Demands from a task's start until the end of time, which is not known yet."""
        self._early: list[Demand] = []
        self._relief: list[Affine] = []
        self._peak = 0
        """No level exceeds this, the fixed steps aside."""
        self._last_event = 0
        modes: dict[int | None, list[tuple[Placement, Affine]]] = defaultdict(list)
        for kind, x, term, time in profile.pieces:
            height = out.encoder.value(term) * sign
            if x is None:
                self.add_step_at(time, height)
            elif (placed := out.placements[x]).present == FALSE:
                continue
            elif kind == "pulse":
                is_mode = not height.pairs and height.constant > 0 and not placed.may_be_empty
                modes[out.sole_main(x) if is_mode else None].append((placed, height))
            else:
                self._add_step(placed, placed.start if kind == "start" else placed.finish, height)
        for main, members in modes.items():
            if main is None or len(members) == 1:
                for placed, height in members:
                    self._add_pulse(placed, height)
            else:
                self._add_modes(main, members)

    def _signed(self, height: Affine) -> tuple[Affine | None, Affine | None]:
        """Return the positive and the negative part of a height, or None for one that is always 0."""
        sat, zero = self._sat, constant(0)
        lo, hi = sat.bounds(height)
        self._peak += max(hi, 0)
        if lo < 0 < hi:
            rise = sat.simple(arithmetic.maximum(sat, [height, zero]))
            return rise, sat.simple(arithmetic.maximum(sat, [-height, zero]))
        return sat.simple(height) if hi > 0 else None, sat.simple(-height) if lo < 0 else None

    def _note(self, event: Affine) -> None:
        self._last_event = max(self._last_event, self._sat.bounds(event)[1])

    def _running(self, placed: Placement) -> Task:
        """Return the interval as a task that is present only when it has a length."""
        self._note(placed.end)
        task = placed.task()
        if placed.may_be_empty:
            return task._replace(
                present=self._sat.all_of([task.present, self._sat.holds(task.length, "gt", 0)])
            )
        return task

    def _add_pulse(self, placed: Placement, height: Affine) -> None:
        rise, fall = self._signed(height)
        if rise is not None:
            self._pulses.append((self._running(placed), rise))
        if fall is not None:
            self._note(placed.end)
            self._hold_until(placed.start, fall, placed.present)
            self._lasting.append((Task(placed.end, constant(0), placed.present), fall))

    def _add_modes(self, main: int, members: list[tuple[Placement, Affine]]) -> None:
        """The modes of an activity are one task of variable height, which weighs before one is chosen."""
        sat, placed_main = self._sat, self._out.placements[main]
        heights: dict[Literal, int] = defaultdict(int)
        for placed, height in members:
            heights[placed.present] += height.constant
        ways = self._out.survey.alternatives[main].members
        is_always_used = placed_main.present == TRUE and all(
            self._out.placements[x].present in heights for x in ways
        )
        level = sat.new_variable(Domain.of([*heights.values(), *([] if is_always_used else [0])]).ranges)
        sat.compare(level, "eq", weighted_sum((height, truth(mode)) for mode, height in heights.items()))
        self._peak += max(heights.values())
        self._pulses.append((self._running(placed_main), level))
        self._out.timeline.merge(self._pulses[-1], [(placed.task(), height) for placed, height in members])

    def _add_step(self, placed: Placement, time: Affine, height: Affine) -> None:
        self._note(time)
        rise, fall = self._signed(height)
        if rise is not None:
            self._lasting.append((Task(time, constant(0), placed.present), rise))
        if fall is not None:
            self._hold_until(time, fall, placed.present)

    def add_step_at(self, time: int, height: Affine) -> None:
        """Add a height from a fixed time on."""
        time = max(time, 0)
        self._note(constant(time))
        if not height.pairs:
            self._steps[time] += height.constant
            return
        rise, fall = self._signed(height)
        if rise is not None:
            self._lasting.append((Task(constant(time), constant(0)), rise))
        if fall is not None and time > 0:
            self._hold_until(constant(time), fall, TRUE)
        elif fall is not None:
            self._relief.append(fall)

    def _hold_until(self, time: Affine, amount: Affine, present: Literal) -> None:
        self._early.append((Task(constant(_DAWN), time - _DAWN, present), amount))
        self._relief.append(self._sat.choice(present, amount, constant(0)))

    def post_during(self, placed: Placement) -> None:
        """Keep the level at most 0 while an interval runs: it takes all the slack of a looser limit."""
        slack = self._peak + sum(max(height, 0) for height in self._steps.values())
        self._add_pulse(placed, constant(slack))
        self.post([_Cap(0, NEVER, slack)])

    def post(self, caps: list[_Cap]) -> None:
        """Keep the level within all the caps."""
        sat = self._sat
        end_of_time = max([self._last_event, *(cap.since for cap in caps)]) + 1
        rooms = list(self._rooms(caps, end_of_time))
        if all(room == self._peak for _, _, room in rooms):
            return
        # At dawn nothing has happened and nothing is asked, so a level of 0 has to fit there.
        top = max(*(room for _, _, room in rooms), 0 if self._early else -NEVER)
        capacity = weighted_sum([(1, amount) for amount in self._relief], top)
        sat.compare(capacity, "ge", 0)
        capacity = sat.simple(arithmetic.maximum(sat, [capacity, constant(0)]))
        fixed = [
            (Task(constant(a), constant(b - a)), constant(top - room)) for a, b, room in rooms if room < top
        ]
        lasting = [
            (task._replace(length=-task.start + end_of_time), height) for task, height in self._lasting
        ]
        demands = [
            demand for demand in self._pulses + fixed + lasting + self._early if demand[0].present != FALSE
        ]
        self._out.timeline.cumulative(demands, capacity, is_resource=not (lasting or self._early))

    def _rooms(self, caps: list[_Cap], end_of_time: int) -> Iterator[tuple[int, int, int]]:
        """Cut time into stretches, each with the room that the caps and the fixed steps leave."""
        edges = {0, end_of_time, *self._steps, *(time for cap in caps for time in (cap.since, cap.until))}
        waiting = sorted(caps, reverse=True)
        running: list[tuple[int, int]] = []
        level = 0
        for since, until in pairwise(sorted(time for time in edges if 0 <= time <= end_of_time)):
            level += self._steps.get(since, 0)
            while waiting and waiting[-1].since <= since:
                cap = waiting.pop()
                heappush(running, (cap.most, cap.until))
            while running and running[0][1] <= since:
                heappop(running)
            yield since, until, min(running[0][0] - level, self._peak) if running else self._peak
