"""The graph of lags. Tasks on a cycle of lags form a *unit*, which is placed as a whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from math import inf

from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import END, FOREVER, START, Lag, Outline, Point, TimeCost


class Network:
    """`units` are in an order that keeps the lags between them."""

    def __init__(self, outline: Outline, lags: list[Lag]) -> None:
        self._outline, self._lags = outline, lags
        self.lengths = [min(mode.length[0] for mode in task) for task in outline.tasks]
        self.incoming: list[list[Lag]] = [[] for _ in outline.tasks]
        self.outgoing: list[list[Lag]] = [[] for _ in outline.tasks]
        for lag in lags:
            self.outgoing[lag.before.task].append(lag)
            self.incoming[lag.after.task].append(lag)
        self.units = components([[lag.after.task for lag in own] for own in self.outgoing])
        self._unit_of = [0] * len(outline.tasks)
        for number, unit in enumerate(self.units):
            for task in unit:
                self._unit_of[task] = number
        self._later_units: list[list[int]] = [[] for _ in self.units]
        self._waits = [0] * len(self.units)
        for lag in lags:
            before, after = self._unit_of[lag.before.task], self._unit_of[lag.after.task]
            if before != after:
                self._later_units[before].append(after)
                self._waits[after] += 1
        self.time_costs: dict[int, list[TimeCost]] = defaultdict(list)
        for cost in outline.time_costs:
            self.time_costs[cost.point.task].append(cost)

    @classmethod
    def of(cls, outline: Outline) -> "Network":
        """Return the network of the outline's lags, and of those that keep each span around its members."""
        lags = list(outline.lags)
        for main, members in outline.spans:
            for member in members:
                lags.append(
                    Lag(Point(main.task, START, main.modes), Point(member.task, START, member.modes), 0)
                )
                lags.append(Lag(Point(member.task, END, member.modes), Point(main.task, END, main.modes), 0))
        return cls(outline, lags)

    def with_lags(self, lags: list[Lag]) -> "Network":
        return Network(self._outline, self._lags + lags)

    def usual_keys(self) -> list[float]:
        """Return the start that each task's own deadline or due date asks for. The others get the latest."""
        keys = []
        for task, (modes, length) in enumerate(zip(self._outline.tasks, self.lengths, strict=True)):
            present = [mode for mode in modes if mode.intervals]
            latest = max([min(mode.start[1], mode.end[1]) for mode in present], default=FOREVER)
            dues = [cost.due - length for cost in self.time_costs.get(task, ()) if cost.due]
            keys.append(min([latest, *dues]))
        last = max(
            (key + length for key, length in zip(keys, self.lengths, strict=True) if key < FOREVER), default=0
        )
        total = sum(self.lengths) if last else 0
        return [
            key if key < FOREVER else last + total - length
            for key, length in zip(keys, self.lengths, strict=True)
        ]

    def passed_back(self, keys: Sequence[float]) -> list[float]:
        """Make each task as urgent as the tasks that wait for it need it to be."""
        result, lengths = list(keys), self.lengths
        for number in reversed(range(len(self.units))):
            for task in self.units[number]:
                for before, after, delay, _ in self.outgoing[task]:
                    if self._unit_of[after.task] != number:
                        distance = before.side * lengths[task] + delay - after.side * lengths[after.task]
                        result[task] = min(result[task], result[after.task] - distance)
        return result

    def walk(self, keys: Sequence[float], visit: Callable[[list[int]], bool]) -> list[int]:
        """Visit the units by rising key, as far as the lags allow. Return the tasks of those that refuse.

        A unit that refuses is asked again when no other is ready, if something has been visited since.
        """
        unit_keys = [min([keys[task] for task in unit], default=inf) for unit in self.units]
        waits = list(self._waits)
        ready = [(unit_keys[number], number) for number, count in enumerate(waits) if not count]
        while True:
            heapify(ready)
            refused, has_advanced = [], False
            while ready:
                entry = heappop(ready)
                if not visit(self.units[entry[1]]):
                    refused.append(entry)
                    continue
                has_advanced = True
                for later in self._later_units[entry[1]]:
                    waits[later] -= 1
                    if not waits[later]:
                        heappush(ready, (unit_keys[later], later))
            if not (refused and has_advanced):
                return [task for _, number in refused for task in self.units[number]]
            ready = refused

    def chain_of(self, task: int) -> Iterator[int]:
        """Yield the task's unit, and the tasks before and after it for as long as there is just one."""
        seen = set(self.units[self._unit_of[task]])
        yield from seen
        for lags, side in ((self.incoming, 0), (self.outgoing, 1)):
            other = task
            while len(lags[other]) == 1:
                lag = lags[other][0]
                if (other := (lag.after if side else lag.before).task) in seen:
                    break
                seen.add(other)
                yield other
