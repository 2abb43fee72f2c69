"""The search by neighbourhoods: a few threads that step on one current schedule."""

import gc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from sched_model.lifting import Lifted
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy
from schedport_solvers.cpsat.neighbourhoods.folding import priced_schedule
from schedport_solvers.cpsat.neighbourhoods.improver import Improver
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_solvers.cpsat.record import Found, Record
from schedport_solvers.cpsat.whole import Options
from schedport_xcsp.instance import Values

# Python builds the small models, one at a time, and that is a third of each step or more.
_MOST_THREADS = 3
_STEPS_PER_COLLECTION = 10


class Parts:
    """Reports its solutions to the record. Raises `Unsupported` for a model without neighbourhoods."""

    def __init__(self, lifted: Lifted, record: Record, options: Options) -> None:
        self._lifted, self._record, self._options = lifted, record, options
        self._anatomy = Anatomy(lifted.model)
        self.workers = min(options.workers, _MOST_THREADS)
        self._improvers = [Improver(self._anatomy, 1009 * options.seed + k) for k in range(self.workers)]
        self._current: Schedule | None = None
        """As good as the record's best, which it may have wandered away from."""

    def priced(self, values: Values) -> Found | None:
        """Return a solution that the host has checked, or None if its cost has no value."""
        schedule = priced_schedule(self._anatomy, self._lifted.lifted(values))
        return None if schedule is None else Found(self._cost(schedule), values, is_foreign=True)

    def _cost(self, schedule: Schedule) -> int:
        return self._anatomy.offset + sum(schedule.costs)

    def search(self, is_to_stop: Callable[[], bool]) -> None:
        """Improve the record's best solution until it is time to stop."""
        if not gc.isenabled():  # each step leaves cycles, and only those should have to be looked through
            gc.freeze()
        with ThreadPoolExecutor(self.workers) as pool:
            list(pool.map(lambda improver: self._improve(improver, is_to_stop), self._improvers))

    def _improve(self, improver: Improver, is_to_stop: Callable[[], bool]) -> None:
        for step in count(1):
            with self._record.lock:
                if is_to_stop():
                    return
                schedule = self._caught_up()
            self._report(improver.step(schedule, self._options.remaining))
            if step % _STEPS_PER_COLLECTION == 0 and not gc.isenabled():
                gc.collect()

    def _caught_up(self) -> Schedule:
        best = self._record.best
        assert best is not None
        if self._current is None or self._cost(self._current) > best.cost:
            self._current = priced_schedule(self._anatomy, self._lifted.lifted(best.values))
        assert self._current is not None
        return self._current

    def _report(self, schedule: Schedule) -> None:
        with self._record.lock:
            cost = self._cost(schedule)
            if cost <= self._record.cost:
                self._current = schedule
            if cost < self._record.cost:
                self._record.offer(Found(cost, self._lifted.stated(schedule.values(self._anatomy.model))))
