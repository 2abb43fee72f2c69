"""Turn the search's schedules into printed solutions: valid, improving, and not too often."""

import sys
import time
from collections.abc import Callable
from math import inf
from threading import Event, Lock

from schedport_solvers.local.engines.engine import Found
from schedport_solvers.local.outline.judging import find_fault
from schedport_solvers.local.outline.parts import Solution
from schedport_solvers.local.repair import Repairer
from schedport_solvers.local.translation import Answer, Translation
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values

_LEAST_PAUSE = 0.05
_PAUSE_PER_ITEM = 5e-5
"""For each variable, interval and constraint, since the host checks them all."""


class Publisher:
    """Any thread may `offer`, and one calls `publish`. Costs are objectives, negated when maximising."""

    def __init__(
        self, translation: Translation, bound: int | None, emit: Callable[[Values, int | None], None]
    ) -> None:
        self._translation, self._emit, self._sign = translation, emit, translation.sign
        model = translation.stated
        self._has_objective, self._prices_exactly = (
            model.objective is not None,
            translation.outline.prices_exactly,
        )
        items = len(model.variables) + len(model.intervals) + len(model.constraints)
        self._pause = _LEAST_PAUSE + _PAUSE_PER_ITEM * items
        self._lock = Lock()
        self._pending: Found | None = None
        self._repairer: Repairer | None = None
        self._can_repair = True
        self._tried: set[int] = set()
        self._wanted_below = inf if bound is None or not self._has_objective else self._sign * bound + 1
        self._ceiling = self._wanted_below if self._prices_exactly else inf
        self.due = 0.0
        """When the next solution may be printed, by `time.monotonic`."""
        self.printed = 0
        self.last_repair = 0.0
        """The CPU time of the last successful repair: progress that the search does not see."""
        self.core_is_free = Event()
        """Clear while CP-SAT works on a schedule."""
        self.core_is_free.set()

    def has_reached(self, cost: float) -> bool:
        """Whether a solution is out, and nothing is wanted any more from a schedule of this cost."""
        return self.printed > 0 and (not self._has_objective or self._ceiling <= cost)

    def wants(self, cost: int) -> bool:
        pending = self._pending
        return cost < self._ceiling and (pending is None or cost < pending.cost)

    def offer(self, found: Found) -> None:
        with self._lock:
            if self.wants(found.cost) and _signature(found.solution) not in self._tried:
                self._pending = found

    def note_objective(self, objective: int) -> None:
        """Another solver has reached this. Ours must beat it, once we have a solution to show for the run."""
        if self.printed:
            self._lower_bar(self._sign * objective)

    def publish(self, hurry: bool = False) -> None:
        """In a hurry, CP-SAT only completes the schedule as it is, and only if it is loaded already."""
        with self._lock:
            found, self._pending = self._pending, None
            if found is None or found.cost >= self._ceiling:
                return
            self._tried.add(_signature(found.solution))
        began = time.monotonic()
        if fault := find_fault(self._translation.outline, found.solution):
            print(f"a schedule of the search is dropped: {fault}", file=sys.stderr)
            return
        if answer := self._translation.answer(found.solution):
            self._print(answer)
        # Variables that the search knows nothing of may still lower the objective.
        is_final = answer is not None and (self._prices_exactly or not self._has_objective)
        if not is_final and self._can_repair and (self._repairer or not hurry):
            self._repair(found.solution, hurry)
        now = time.monotonic()
        self.due = now + max(self._pause, now - began)

    def _repair(self, solution: Solution, hurry: bool) -> None:
        bound = None if self._wanted_below == inf else self._sign * int(self._wanted_below - 1)
        self.core_is_free.clear()
        try:
            self._repairer = self._repairer or Repairer(self._translation)
            answer = self._repairer.repair(solution, bound, hurry)
        except Unsupported:
            if not self.printed:
                raise
            self._can_repair, answer = False, None  # the search can still print what needs no repair
        finally:
            self.core_is_free.set()
        if answer:
            self._print(answer)
            self.last_repair = time.process_time()

    def _print(self, answer: Answer) -> None:
        cost = self._sign * (answer.objective or 0)
        if cost < self._wanted_below:
            self._emit(self._translation.stated_values(answer), answer.objective)
            self.printed += 1
            self._lower_bar(cost)

    def _lower_bar(self, cost: int) -> None:
        self._wanted_below = min(self._wanted_below, cost)
        if self._prices_exactly:
            self._ceiling = self._wanted_below


def _signature(solution: Solution) -> int:
    return hash((*solution.starts, *solution.ends, *solution.modes))
