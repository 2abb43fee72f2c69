"""One run: a first schedule, then the search in the background until a reason to end."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread
from typing import TYPE_CHECKING

from schedport_solvers.local.bounds import lower_bound
from schedport_solvers.local.greedy import first_schedule
from schedport_solvers.local.patience import Patience
from schedport_solvers.local.problem import Schedule
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.recognition import Model
from schedport_solvers.program import SolutionFile
from schedport_xcsp.errors import Unsupported

if TYPE_CHECKING:
    from schedport_solvers.local.search import Search

_POLL_SECONDS = 0.02
_WIND_UP_SECONDS = 0.4
_LONGEST_FIRST_EPOCH = 10.0


@dataclass(frozen=True)
class Settings:
    end: float
    """By `time.monotonic`."""
    cores: int = 1
    seed: int = 0
    patience: float = 1.0
    start: Path | None = None
    best_file: Path | None = None


class Run:
    def __init__(self, model: Model, publisher: Publisher, settings: Settings, stopping: Event) -> None:
        self._model, self._publisher, self._settings, self._stopping = model, publisher, settings, stopping
        self._patience = Patience.for_problem(model.problem, settings.patience)
        self._files = [SolutionFile(path, model.instance) for path in (settings.start, settings.best_file)]
        self._inbox: deque[Schedule] = deque(maxlen=1)
        self._search: Search | None = None
        self._workers: list[Thread] = []
        self._failure: BaseException | None = None

    def run(self) -> None:
        """Raises `Unsupported` when it gives up without a solution, and whatever a thread raised."""
        problem, publisher = self._model.problem, self._publisher
        self._inbox.append(first := first_schedule(problem))
        publisher.offer(first)
        publisher.publish()
        bound = lower_bound(problem)
        self._read_news()
        if publisher.has_reached(bound):
            return
        Thread(target=self._guarded, args=[self._start_search], daemon=True).start()
        try:
            self._watch(bound)
        finally:
            self._wind_up()
        if self._failure:
            raise self._failure

    def _watch(self, bound: int) -> None:
        publisher = self._publisher
        while not (self._stopping.wait(_POLL_SECONDS) or self._failure or publisher.has_reached(bound)):
            self._read_news()
            if time.monotonic() >= self._settings.end:
                return
            if time.monotonic() >= publisher.due:
                publisher.publish()
            if self._is_stalled():
                publisher.publish()
                if publisher.printed:
                    return
                raise Unsupported(
                    "it finds no schedule that meets every deadline, budget and side constraint"
                )

    def _is_stalled(self) -> bool:
        if (search := self._search) is None:
            return False
        cores = max(1, self._settings.cores)
        return self._patience.is_over(
            searched=(time.process_time() - search.began) / cores,
            last_progress=(max(search.last_progress, self._publisher.last_repair) - search.began) / cores,
            has_partners=self._settings.best_file is not None,
            has_solution=self._publisher.printed > 0,
        )

    def _wind_up(self) -> None:
        """Collect what the threads were in the middle of. One that is still compiling has nothing."""
        if self._search:
            self._search.stop()
        until = time.monotonic() + _WIND_UP_SECONDS
        for worker in list(self._workers):
            worker.join(max(0, until - time.monotonic()))
        self._publisher.publish(hurry=True)

    def _read_news(self) -> None:
        for file in self._files:
            if (values := file.news()) is not None:
                self._publisher.note_solution(values)
                self._inbox.append(self._model.schedule(values))

    def _start_search(self) -> None:
        from schedport_solvers.local.search import Search  # slow to load: the first schedule is out by now

        settings = self._settings
        first_epoch = min(Patience.for_problem(self._model.problem, 1).seconds, _LONGEST_FIRST_EPOCH)
        self._search = search = Search(
            self._model.problem, self._publisher, self._inbox, first_epoch, settings.end
        )
        for core in range(max(1, settings.cores)):
            arguments = [search.work, settings.seed * 1009 + core, core == 0]
            worker = Thread(target=self._guarded, args=arguments, daemon=True)
            worker.start()
            self._workers.append(worker)

    def _guarded(self, job: Callable[..., None], *arguments: object) -> None:
        try:
            job(*arguments)
        except BaseException as error:
            self._failure = error
