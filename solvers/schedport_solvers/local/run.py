"""One run: a first schedule, then the search in the background until a reason to end."""

import json
import shlex
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from threading import Event, Thread

from schedport_solvers.local.construction import Constructor
from schedport_solvers.local.crew import Crew
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.engine import Engine, Exchange, Found
from schedport_solvers.local.outline.pricing import cost_of
from schedport_solvers.local.patience import Patience
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.translation import Translation
from schedport_solvers.program import SolutionFile, say
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values

_POLL_SECONDS = 0.02
_WIND_UP_SECONDS = 0.4
_CONSTRUCTION_SECONDS = 1.0
"""How long the first schedule is sought before an engine loads. Loading would slow the attempts down."""
_NOT_COMPILED = (
    "its kernels were not compiled yet, so it searched late or not at all. "
    f"To compile them once, run: {shlex.quote(sys.executable)} -m schedport_solvers.local --compile"
)


@dataclass(frozen=True)
class Turn:
    """Makes a run one of the many in a search for ranked goals. It still goes on until it has a schedule."""

    seconds: float
    """From when the engine is ready."""
    news: Callable[[], Values | None]
    """It stands in for the files with solutions."""
    is_done: Callable[[], bool]
    is_stalled: Callable[[], bool]


@dataclass(frozen=True)
class Settings:
    end: float
    """By `time.monotonic`."""
    cores: int = 1
    seed: int = 0
    patience: float = 1.0
    start: Path | None = None
    best_file: Path | None = None
    cores_file: Path | None = None
    """With it, the host decides when the search runs, and a stall is only reported."""
    turn: Turn | None = None


class Run:
    def __init__(
        self,
        translation: Translation,
        publisher: Publisher,
        settings: Settings,
        stopping: Event,
        tell: Callable[[str], None] = say,
    ) -> None:
        """`tell` prints a line for the host."""
        self._tell, self._told = tell, ""
        self._translation, self._outline = translation, translation.outline
        self._publisher, self._settings, self._stopping = publisher, settings, stopping
        self._patience = Patience.for_outline(self._outline, settings.patience)
        files = [SolutionFile(path, translation.stated) for path in (settings.start, settings.best_file)]
        self._sources = [settings.turn.news] if settings.turn else [file.news for file in files]
        self._exchange = Exchange(settings.end, publisher.wants, publisher.offer, publisher.core_is_free)
        self._constructor: Constructor | None = Constructor(self._outline, settings.seed)
        """It goes on trying until there is a solution of the outline."""
        self._engine: Engine | None = None
        self._began = 0.0
        """When the engine was ready, in CPU seconds."""
        self._proof_seconds = Patience.for_outline(self._outline, 1).seconds
        self._crew = Crew(self._exchange, settings.cores, settings.cores_file)
        self._failure: BaseException | None = None

    def run(self) -> None:
        """Raises `Unsupported` when it gives up without a solution, and whatever a thread raised."""
        until = min(time.monotonic() + _CONSTRUCTION_SECONDS, self._settings.end)
        if self._settings.turn:  # the best schedule so far spares it a first one
            self._read_news()
        self._construct()
        self._publisher.publish()
        self._read_news()
        while self._constructor and time.monotonic() < until and not self._stopping.is_set():
            self._construct()
        self._publisher.publish()
        if self.has_met_bound:
            return
        Thread(target=self._guarded, args=[self._load_engine], daemon=True).start()
        try:
            self._watch()
        finally:
            self._wind_up()
        if self._failure:
            raise self._failure

    @property
    def has_met_bound(self) -> bool:
        """Whether it has a schedule that the engine knows it cannot beat."""
        return self._publisher.has_reached(self._exchange.bound)

    def _construct(self) -> None:
        if self._constructor and (solution := self._constructor.attempt()):
            found = Found(solution, cost_of(self._outline, solution))
            self._exchange.give(found)
            self._publisher.offer(found)
            self._constructor = None

    def _watch(self) -> None:
        publisher = self._publisher
        while not (self._stopping.wait(_POLL_SECONDS) or self._failure or self.has_met_bound):
            self._read_news()
            if time.monotonic() >= self._settings.end:
                return
            if not publisher.printed:
                self._construct()
            if time.monotonic() >= publisher.due:
                publisher.publish()
            if self._engine:
                self._crew.follow_cores(partial(self._search, self._engine))
                if self._ends_by_stalling() or self._is_turn_over():
                    return

    def _is_turn_over(self) -> bool:
        if (turn := self._settings.turn) is None:
            return False
        if not self._publisher.printed:
            self._exchange.end = min(time.monotonic() + turn.seconds, self._settings.end)
            return False
        return time.monotonic() >= self._exchange.end or turn.is_done()

    def _ends_by_stalling(self) -> bool:
        """Report how the search is doing, and return whether it is to end. Raises `Unsupported`."""
        if is_stalled := self._is_stalled():
            self._publisher.publish()  # now, since the host may pause us
            if not self._publisher.printed:
                raise Unsupported(
                    "it finds no schedule that meets every deadline, budget and side constraint"
                )
        if self._settings.cores_file is None:
            return is_stalled
        self._tell_outlook(is_stalled)
        return False

    def _tell_outlook(self, is_stalled: bool) -> None:
        """The fields are those of the host's `Outlook`."""
        crew = self._crew
        most_cores = None if crew.can_grow else max(1, crew.alive)
        if not self._outline.prices_exactly:  # blind to a part of the objective, it should displace nobody
            most_cores = most_cores or self._settings.cores
        outlook = {
            "is_stalled": is_stalled,
            "busy_cores": crew.busy,
            "most_cores": most_cores,
            "proof_seconds": self._proof_seconds,
        }
        if (line := f"d OUTLOOK {json.dumps(outlook)}") != self._told:
            self._told = line
            self._tell(line)

    def _is_stalled(self) -> bool:
        if self._settings.turn and self._publisher.printed:
            return self._settings.turn.is_stalled()
        began, cores = self._began, max(1, min(self._crew.alive, self._settings.cores))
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
        for worker in self._crew.threads:
            worker.join(max(0, until - time.monotonic()))
        self._publisher.publish(hurry=True)

    def _read_news(self) -> None:
        for news in self._sources:
            if (values := news()) is None:
                continue
            solution, objective = self._translation.read(values)
            if objective is not None:
                self._publisher.note_objective(objective)
            if solution is not None:
                found = Found(solution, cost_of(self._outline, solution))
                self._constructor = None
                if not self._publisher.has_reached(found.cost - 1):  # else we have printed a better one
                    self._exchange.give(found)
                if self._settings.turn and not self._publisher.printed:
                    self._publisher.offer(found)  # so that the turn can end without a schedule of its own

    def _load_engine(self) -> None:
        from schedport_solvers.local.compiling import store  # slow to load: the first schedule is out by now

        warn_once = cache(partial(self._tell, f"d WARNING {_NOT_COMPILED}"))
        store.before_compiling.append(warn_once)
        engine_type = engine_for(self._outline)
        engine_type.load(self._outline)
        if turn := self._settings.turn:
            self._exchange.end = min(time.monotonic() + turn.seconds, self._settings.end)
        engine = engine_type(self._outline, self._exchange)
        self._began = time.process_time()
        self._engine = engine

    def _search(self, engine: Engine, worker: int) -> None:
        self._guarded(engine.search, worker, self._settings.seed * 1009 + worker)

    def _guarded(self, job: Callable[..., None], *arguments: object) -> None:
        try:
            job(*arguments)
        except BaseException as error:
            self._failure = error
