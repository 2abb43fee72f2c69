"""Put the tasks down one by one, each in its best mode and as early as it fits.

Within a unit, a task may come too late for one that is down already, as when a maximal delay is missed. That
one then gets a later *floor*, the floors are passed on along the lags, and the unit is taken back as far as
need be (Franck, Neumann and Schwindt, 2001). If that does not settle, the unit is tried in another order.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from schedport_solvers.local.construction.network import Network
from schedport_solvers.local.construction.orders import FixedOrders
from schedport_solvers.local.construction.presences import Plan
from schedport_solvers.local.construction.resources import Resources
from schedport_solvers.local.outline.parts import END, NONE, START, Choice, Outline, Point, Solution, Span

_ORDERS_PER_UNIT = 12
_SETBACKS_PER_TASK, _MOST_SETBACKS = 4, 400


class Style(NamedTuple):
    """How an attempt chooses."""

    adds_work: bool = True
    """Whether optional work is done, where it fits and pays, that the plan leaves out."""
    keeps_plan: bool = False
    """Whether a task keeps its planned mode if that fits at all."""
    dawdles: bool = False
    """Whether tasks wait or last longer at random. Some models have no schedule without."""


class _Option(NamedTuple):
    cost: int
    end: int
    start: int
    mode: int


class Placer:
    def __init__(
        self, outline: Outline, network: Network, plan: Plan, fixed: FixedOrders, style: Style, random: Random
    ) -> None:
        self._outline, self._network, self._plan, self._fixed = outline, network, plan, fixed
        self._style, self._random = style, random
        self._resources = Resources(outline)
        count = len(outline.tasks)
        self._times = [0] * count, [0] * count
        """By side and task, as are the floors."""
        self._floors = [0] * count, [0] * count
        self._modes = [NONE] * count
        self._ranks = [0] * count
        self._placed = self._frontier = 0
        self._spanned: dict[int, list[Span]] = defaultdict(list)
        for span in outline.spans:
            self._spanned[span.main.task].append(span)
        self._keys: Sequence[float] = ()
        self._hopeless: set[int] = set()
        for point, time in fixed.floors:
            self._floors[point.side][point.task] = max(time, self._floors[point.side][point.task])

    def solution(self) -> Solution:
        return Solution(*self._times, self._modes, self._ranks)

    def place_all(self, keys: Sequence[float]) -> list[int]:
        """Return the tasks that found no place."""
        self._keys = keys
        return self._network.walk(keys, self._place_unit)

    def _place_unit(self, unit: list[int]) -> bool:
        self._resources.trail.clear()
        if len(unit) == 1:
            if option := self._best_option(unit[0], self._style):
                self._book(unit[0], option)
            return option is not None
        if unit[0] in self._hopeless:
            return False
        planned = [self._plan.modes[task] for task in unit]
        floors = [(self._floors[START][task], self._floors[END][task]) for task in unit]
        blame: Counter[int] = Counter()
        frontier = self._frontier
        for number in range(_ORDERS_PER_UNIT):
            # After all that is booked, only the unit's own tasks can be in each other's way.
            opening = frontier if number % 3 == 1 or (number % 3 == 2 and self._is_open_ended(unit)) else 0
            for task, (start, end) in zip(unit, floors, strict=True):
                self._floors[START][task], self._floors[END][task] = max(start, opening), end
            style = self._style if number % 2 == 0 else Style(adds_work=False, keeps_plan=number > 4)
            if self._raise_from_outside(unit) and self._settle(
                self._ordered(unit, blame, number), style, blame
            ):
                return True
            self._resources.undo(0)
            self._frontier = frontier
            for task, mode, (start, end) in zip(unit, planned, floors, strict=True):
                self._plan.switch(task, mode)
                self._modes[task], self._floors[START][task], self._floors[END][task] = NONE, start, end
            if not blame and number:  # it waits for something, such as a stock, and may be asked again
                return False
        self._hopeless.add(unit[0])
        return False

    def _is_open_ended(self, unit: list[int]) -> bool:
        return all(mode.end[1] > 2 * self._frontier for task in unit for mode in self._outline.tasks[task])

    def _ordered(self, unit: list[int], blame: Counter[int], number: int) -> list[int]:
        """Order by the floors. On later tries, those that caused setbacks move forward."""
        starts, random = self._floors[START], self._random
        step = 1 + sum(self._network.lengths[task] for task in unit) / len(unit)
        most = max(blame.values(), default=1)

        def key(task: int) -> tuple[bool, float, float]:
            advance = step * random.random() * (number > 1) * (1 + number * blame[task] / most)
            return task in self._spanned, starts[task] - advance, self._keys[task]

        return sorted(unit, key=key)

    def _settle(self, order: list[int], style: Style, blame: Counter[int]) -> bool:
        waiting, members = deque(order), set(order)
        down: list[tuple[int, int]] = []  # each with the length of the trail before it
        setbacks, refusals = min(_SETBACKS_PER_TASK * (len(order) + 4), _MOST_SETBACKS), 0
        while waiting:
            task = waiting.popleft()
            if (option := self._best_option(task, style)) is None:
                waiting.append(task)
                refusals += 1
                if refusals >= len(waiting):
                    return False
                continue
            refusals = 0
            down.append((task, len(self._resources.trail)))
            self._book(task, option)
            if not (missed := list(self._missed(task))):
                continue
            blame[task] += 1
            setbacks -= 1
            if not setbacks or not self._raise_floors(missed, members):
                return False
            first = next(place for place, (other, _) in enumerate(down) if self._is_too_early(other))
            self._resources.undo(down[first][1])
            while len(down) > first:
                waiting.appendleft(down.pop()[0])
                self._modes[waiting[0]] = NONE
        return True

    def _exists(self, point: Point | Choice) -> bool:
        return self._modes[point.task] in point.modes

    def _missed(self, task: int) -> Iterator[tuple[int, int, int]]:
        """Yield a `(task, side, floor)` for each time that is too early, now that this task is down."""
        times = self._times
        for before, after, delay, _ in self._network.outgoing[task]:
            floor = times[before.side][task] + delay
            if floor > times[after.side][after.task] and self._exists(before) and self._exists(after):
                yield after.task, after.side, floor
        for main, members in self._spanned.get(task, ()):
            ends = [(times[END][member.task], member.task) for member in members if self._exists(member)]
            if ends and self._exists(main) and max(ends)[0] < times[END][task]:
                yield max(ends)[1], END, times[END][task]

    def _is_too_early(self, task: int) -> bool:
        is_early = any(self._times[side][task] < self._floors[side][task] for side in (START, END))
        return is_early and not self._outline.tasks[task][self._modes[task]].is_absent

    def _is_sure(self, point: Point) -> bool:
        """Whether the point exists in whatever mode its task may get."""
        if point.task in self._fixed.frozen:
            return self._plan.modes[point.task] in point.modes
        return len(point.modes) == len(self._outline.tasks[point.task])

    def _raise_from_outside(self, unit: list[int]) -> bool:
        floors = []
        for task in unit:
            release = min(mode.start[0] for mode in self._outline.tasks[task])
            floors.append((task, START, max(release, self._floors[START][task])))
            for before, after, delay, _ in self._network.incoming[task]:
                if self._exists(before) and self._is_sure(after):
                    floors.append((task, after.side, self._times[before.side][before.task] + delay))
        return self._raise_floors(floors, set(unit))

    def _raise_floors(self, raised: list[tuple[int, int, int]], unit: set[int]) -> bool:
        """Pass new floors on through the unit, as Bellman and Ford do. Tell whether that comes to an end."""
        starts, ends = floors = self._floors
        for task, side, time in raised:
            floors[side][task] = max(floors[side][task], time)
        queue = deque(dict.fromkeys(task for task, _, _ in raised))
        queued, visits = set(queue), Counter[int]()
        while queue:
            queued.remove(task := queue.popleft())
            visits[task] += 1
            if visits[task] > 2 * len(unit) + 2:
                return False
            longest = max(mode.length[1] for mode in self._outline.tasks[task])
            ends[task] = max(ends[task], starts[task] + self._network.lengths[task])
            starts[task] = max(starts[task], ends[task] - longest)
            for before, after, delay, _ in self._network.outgoing[task]:
                floor, other = floors[before.side][task] + delay, after.task
                if (
                    floor > floors[after.side][other]
                    and other in unit
                    and self._is_sure(before)
                    and self._is_sure(after)
                ):
                    floors[after.side][other] = floor
                    if other not in queued:
                        queued.add(other)
                        queue.append(other)
        return True

    def _best_option(self, task: int, style: Style) -> _Option | None:
        modes, planned = self._outline.tasks[task], self._plan.modes[task]
        if any(
            self._modes[member.task] == NONE
            for span in self._spanned.get(task, ())
            for member in span.members
        ):
            return None
        is_bound = len(modes) == 1 or task in self._fixed.frozen
        if is_bound or style.keeps_plan or (modes[planned].is_absent and not style.adds_work):
            option = self._option(task, planned, style)
            if option or is_bound:
                return option
        options = (
            self._option(task, mode, style) for mode in range(len(modes)) if self._plan.allows(task, mode)
        )
        return min(filter(None, options), default=None)

    def _option(self, task: int, number: int, style: Style) -> _Option | None:
        mode, times = self._outline.tasks[task][number], self._times
        if mode.is_absent:
            return _Option(mode.cost, 0, 0, number)
        ready = [self._floors[START][task], self._floors[END][task]]
        for before, after, delay, _ in self._network.incoming[task]:
            if number in after.modes and self._modes[before.task] in before.modes:
                ready[after.side] = max(ready[after.side], times[before.side][before.task] + delay)
        for main, members in self._spanned.get(task, ()):
            starts = [times[START][member.task] for member in members if self._exists(member)]
            if starts and number in main.modes:
                ready[START] = max(ready[START], min(starts))
        if task in self._fixed.lengths:
            rule, size = self._fixed.lengths[task]
            if (narrowed := rule.applied(mode, size)) is None:
                return None
            mode = narrowed
        length = mode.length
        if style.dawdles and task not in self._spanned and self._random.random() < 0.5:
            later = max(ready[START], mode.start[0]) + int(self._random.expovariate(1 / (2 + length[0])))
            side = self._random.choice([START, END])
            ready[side] = max(ready[side], later + side * length[0])
        if length[0] > length[1] or (found := self._resources.fit(mode, length, *ready)) is None:
            return None
        cost = 0
        if len(self._outline.tasks[task]) > 1:
            own = self._network.time_costs.get(task, ())
            cost = mode.cost + self._resources.added_cost(mode, found[START])
            cost += sum(each.at(found[each.point.side]) for each in own if number in each.point.modes)
        return _Option(cost, found[END], found[START], number)

    def _book(self, task: int, option: _Option) -> None:
        self._times[START][task], self._times[END][task] = option.start, option.end
        self._modes[task], self._ranks[task] = option.mode, self._placed
        self._placed += 1
        self._frontier = max(self._frontier, option.end)
        self._plan.switch(task, option.mode)
        self._resources.book(self._outline.tasks[task][option.mode], option.start, option.end)
