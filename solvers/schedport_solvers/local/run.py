"""One run: a first schedule, then the search in the background until a reason to end."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread

from schedport_solvers.local.construction import Constructor
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.outline.pricing import cost_of
from schedport_solvers.local.patience import Patience
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.translation import Translation
from schedport_solvers.program import SolutionFile
from schedport_xcsp.errors import Unsupported

_POLL_SECONDS = 0.02
_WIND_UP_SECONDS = 0.4
_CONSTRUCTION_SECONDS = 1.0
"""How long the first schedule is sought before an engine loads. Loading would slow the attempts down."""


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
    def __init__(
        self, translation: Translation, publisher: Publisher, settings: Settings, stopping: Event
    ) -> None:
        self._translation, self._outline = translation, translation.outline
        self._publisher, self._settings, self._stopping = publisher, settings, stopping
        self._patience = Patience.for_outline(self._outline, settings.patience)
        self._files = [
            SolutionFile(path, translation.stated) for path in (settings.start, settings.best_file)
        ]
        self._exchange = Exchange(settings.end, publisher.wants, publisher.offer, publisher.core_is_free)
        self._constructor: Constructor | None = Constructor(self._outline, settings.seed)
        """It goes on trying until there is a solution of the outline."""
        self._began: float | None = None
        """When the engine was ready, in CPU seconds."""
        self._workers: list[Thread] = []
        self._failure: BaseException | None = None

    def run(self) -> None:
        """Raises `Unsupported` when it gives up without a solution, and whatever a thread raised."""
        until = min(time.monotonic() + _CONSTRUCTION_SECONDS, self._settings.end)
        self._construct()
        self._publisher.publish()
        self._read_news()
        while self._constructor and time.monotonic() < until and not self._stopping.is_set():
            self._construct()
        self._publisher.publish()
        if self._publisher.has_reached(self._exchange.bound):
            return
        Thread(target=self._guarded, args=[self._start_search], daemon=True).start()
        try:
            self._watch()
        finally:
            self._wind_up()
        if self._failure:
            raise self._failure

    def _construct(self) -> None:
        if self._constructor and (solution := self._constructor.attempt()):
            found = Found(solution, cost_of(self._outline, solution))
            self._exchange.give(found)
            self._publisher.offer(found)
            self._constructor = None

    def _watch(self) -> None:
        publisher, exchange = self._publisher, self._exchange
        while not (
            self._stopping.wait(_POLL_SECONDS) or self._failure or publisher.has_reached(exchange.bound)
        ):
            self._read_news()
            if time.monotonic() >= self._settings.end:
                return
            if not publisher.printed:
                self._construct()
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
        if (began := self._began) is None:
            return False
        cores = max(1, sum(worker.is_alive() for worker in self._workers))
        last_progress = max(self._exchange.last_progress, self._publisher.last_repair, began)
        return self._patience.is_over(
            searched=(time.process_time() - began) / cores,
            last_progress=(last_progress - began) / cores,
            has_partners=self._settings.best_file is not None,
            has_solution=self._publisher.printed > 0,
        )

    def _wind_up(self) -> None:
        """Collect what the threads were in the middle of. One that is still compiling has nothing."""
        self._exchange.stop[0] = 1
        until = time.monotonic() + _WIND_UP_SECONDS
        for worker in list(self._workers):
            worker.join(max(0, until - time.monotonic()))
        self._publisher.publish(hurry=True)

    def _read_news(self) -> None:
        for file in self._files:
            if (values := file.news()) is None:
                continue
            solution, objective = self._translation.read(values)
            if objective is not None:
                self._publisher.note_objective(objective)
            if solution is not None:
                found = Found(solution, cost_of(self._outline, solution))
                self._constructor = None
                if not self._publisher.has_reached(found.cost - 1):  # else we have printed a better one
                    self._exchange.give(found)

    def _start_search(self) -> None:
        engine_type = engine_for(self._outline)  # slow to load: the first schedule is out by now
        engine_type.load(self._outline)
        engine = engine_type(self._outline, self._exchange)
        for core in range(max(1, self._settings.cores)):
            arguments = [engine.search, core, self._settings.seed * 1009 + core]
            worker = Thread(target=self._guarded, args=arguments, daemon=True)
            worker.start()
            self._workers.append(worker)
        self._began = time.process_time()

    def _guarded(self, job: Callable[..., None], *arguments: object) -> None:
        try:
            job(*arguments)
        except BaseException as error:
            self._failure = error
