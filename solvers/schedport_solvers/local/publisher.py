"""Turn the search's schedules into printed solutions: valid, improving, and not too often."""

import time
from collections.abc import Callable
from math import inf
from threading import Event, Lock

from schedport_solvers.local.problem import Schedule
from schedport_solvers.local.recognition import Model
from schedport_solvers.local.recognition.evaluation import value_of
from schedport_solvers.local.repair import Repairer
from schedport_xcsp.instance import Values

_LEAST_PAUSE = 0.05
_PAUSE_PER_ITEM = 5e-5
"""For each variable and constraint, since the host checks them all."""


class Publisher:
    """Any thread may `offer`, and one calls `publish`. Costs are objectives, negated when maximising."""

    def __init__(self, model: Model, bound: int | None, emit: Callable[[Values, int | None], None]) -> None:
        self._model, self._emit = model, emit
        instance = model.instance
        self._sign = -1 if instance.objective and not instance.objective.minimize else 1
        self._defaults = {name: domain.lo for name, domain in instance.variables.items()}
        self._pause = _LEAST_PAUSE + _PAUSE_PER_ITEM * (len(instance.variables) + len(instance.constraints))
        self._lock = Lock()
        self._pending: Schedule | None = None
        self._repairer: Repairer | None = None
        self._tried: set[int] = set()
        self._wanted_below = inf if bound is None or not instance.objective else self._sign * bound + 1
        self._ceiling = self._wanted_below if model.prices_exactly else inf
        self.due = 0.0
        """When the next solution may be printed, by `time.monotonic`."""
        self.printed = 0
        self.last_repair = 0.0
        """The CPU time of the last successful repair: progress that the search does not see."""
        self.core_is_free = Event()
        """Clear while CP-SAT works on a schedule."""
        self.core_is_free.set()

    def has_reached(self, cost: int) -> bool:
        """Whether a solution is out, and nothing is wanted any more from a schedule of this cost."""
        return self.printed > 0 and (self._model.objective is None or self._ceiling <= cost)

    def wants(self, violation: int, cost: int) -> bool:
        pending = self._pending
        return not violation and cost < self._ceiling and (pending is None or cost < pending.cost)

    def offer(self, schedule: Schedule) -> None:
        with self._lock:
            if self.wants(schedule.violation, schedule.cost) and _signature(schedule) not in self._tried:
                self._pending = schedule

    def note_solution(self, values: Values) -> None:
        """Another solver has found this. Ours must beat it, once we have one to show for the run."""
        if self._model.objective is not None and self.printed:
            self._lower_bar(value_of(self._model.objective, values))

    def publish(self, hurry: bool = False) -> None:
        """In a hurry, CP-SAT only completes the schedule as it is, and only if it is loaded already."""
        with self._lock:
            schedule, self._pending = self._pending, None
            if schedule is None or schedule.cost >= self._ceiling:
                return
            self._tried.add(_signature(schedule))
        model, began = self._model, time.monotonic()
        values = model.values(schedule, self._defaults)
        is_solution = model.is_solution(values)
        if is_solution:
            self._print(values)
        # Variables that the search knows nothing of may still lower the objective.
        is_final = is_solution and (model.prices_exactly or model.objective is None)
        if not is_final and (self._repairer or not hurry):
            self._repair(schedule, hurry)
        now = time.monotonic()
        self.due = now + max(self._pause, now - began)

    def _repair(self, schedule: Schedule, hurry: bool) -> None:
        bound = None if self._wanted_below == inf else self._sign * int(self._wanted_below - 1)
        self.core_is_free.clear()
        try:
            self._repairer = self._repairer or Repairer(self._model)
            found = self._repairer.repair(schedule, bound, hurry)
        finally:
            self.core_is_free.set()
        if found:
            self._print(found[0])
            self.last_repair = time.process_time()

    def _print(self, values: Values) -> None:
        model = self._model
        cost = 0 if model.objective is None else int(value_of(model.objective, values))
        if cost >= self._wanted_below:
            return
        objective = None if model.objective is None else self._sign * cost
        self._emit({name: values[name] for name in model.instance.variables}, objective)
        self.printed += 1
        self._lower_bar(cost)

    def _lower_bar(self, cost: int) -> None:
        self._wanted_below = min(self._wanted_below, cost)
        if self._model.prices_exactly:
            self._ceiling = self._wanted_below


def _signature(schedule: Schedule) -> int:
    return hash((*schedule.starts, *schedule.modes))
