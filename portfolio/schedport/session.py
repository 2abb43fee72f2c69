"""A whole run: compile the model, race the solvers, and keep what the user asked for."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from schedport.checkpoints import Checkpoints
from schedport.compiling.compiler import compile_model
from schedport.compiling.source import ModelSource
from schedport.disk import DiskFull, make_temporary_folder, writing_to
from schedport.errors import InputError
from schedport.keeping import Files, Keeper
from schedport.kept_instance import KeptInstance
from schedport.race.full_disk import DiskWatch
from schedport.race.outcome import Run, result_of
from schedport.race.race import Race
from schedport.registry import Backend, Registry
from schedport.result import Result, Status
from schedport.settings import Settings
from schedport.supervision.clock import Clock, OutOfTime
from schedport_xcsp.errors import Unsupported


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a temporary folder. A full disk that nothing inside has named is taken to be this folder's."""
    folder = make_temporary_folder("schedport-")
    try:
        with writing_to(folder):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def run(
    source: ModelSource,
    settings: Settings,
    clock: Clock,
    files: Files = Files(),  # noqa: B008 (it is immutable)
    start_from: Result | None = None,
    on_tick: Callable[[Race], None] = lambda race: None,
) -> Run:
    """Raises `InputError`, which is a `DiskFull` if the disk filled up before there was an answer.

    Any other end, a signal included, gives a result.
    """
    registry = Registry(settings.solver)
    starters, reserve = _line_up(registry, settings)
    keeper = Keeper(files, source, registry.backends)
    with clock.catching_signals(), scratch_folder() as scratch:
        try:
            problem = compile_model(source, settings.encoding, scratch, clock)
        except OutOfTime:
            return _kept(
                _unfinished(Status.TIMEOUT, "the run ended before the model was compiled", clock), keeper
            )
        except Unsupported as error:
            return _kept(_unfinished(Status.ERROR, f"UNSUPPORTED: {error}", clock), keeper)
        if settings.all and problem.model.objective:
            raise InputError("--all lists the solutions of a model without objective, and this one has one")
        race = Race(problem, settings, clock, scratch, files.out)
        warnings = registry.problems + (_start(race, start_from, registry, scratch) if start_from else [])
        checkpoints = Checkpoints(race, keeper, warnings)
        instance = KeptInstance(race, keeper, warnings)
        duties: list[Callable[[], None]] = [
            checkpoints.update,
            instance.update,
            DiskWatch(race, scratch).check,
            partial(on_tick, race),
        ]
        with _ending_on_full_disk(race, keeper, scratch):
            keeper.clear_earlier_run()
            checkpoints.update()  # a schedule to start from may have come from the result that just went
            instance.begin()
            race.run(starters, reserve, lambda race: _attend(duties, race, keeper, scratch))
        race.entrants = [each for each in race.entrants if each.attempts]  # one may have had no room to start
        with _ending_on_full_disk(race, keeper, scratch):
            instance.finish()
        return _kept(Run(result_of(race, warnings), source.title, problem, race.ledger.best), keeper)


def _attend(duties: list[Callable[[], None]], race: Race, keeper: Keeper, scratch: Path) -> None:
    """Do the work of one tick. A full disk under one duty does not keep the others from being done."""
    for duty in duties:
        with _ending_on_full_disk(race, keeper, scratch):
            duty()


@contextmanager
def _ending_on_full_disk(race: Race, keeper: Keeper, scratch: Path) -> Iterator[None]:
    """Let a full disk end the race as Ctrl-C does, so that what was found is not lost."""
    try:
        with writing_to(scratch):
            yield
    except DiskFull as error:
        keeper.disk_full = keeper.disk_full or error
        race.clock.interrupt()


def _kept(finished: Run, keeper: Keeper) -> Run:
    """Write the run's files. A run that a full disk left without an answer has no result to write."""
    if keeper.disk_full:
        if finished.result.status in (Status.TIMEOUT, Status.ERROR):
            raise keeper.disk_full
        finished.result.warnings.append(str(keeper.disk_full))
    keeper.keep(finished)
    return replace(finished, disk_full=keeper.disk_full)


def _line_up(registry: Registry, settings: Settings) -> tuple[list[Backend], list[Backend]]:
    """Return the solvers that start at once, and those that wait for a free core."""
    starters = [registry.installed(name) for name in settings.solvers]
    reserve = [registry.installed(name) for name in settings.reserve if name not in settings.solvers]
    if settings.all:
        starters, reserve = (
            [each for each in group if each.info.enumerates] for group in (starters, reserve)
        )
        if not starters:
            able = ", ".join(name for name, each in registry.backends.items() if each.info.enumerates)
            raise InputError(f"--all needs a solver that can list solutions: {able}")
    if settings.confirm and sum(each.info.proves for each in starters + reserve) < 2:
        doubts = [f"{each.name} cannot: {each.doubt}" for each in starters + reserve if each.doubt]
        raise InputError("; ".join(["--confirm needs two solvers that can prove", *doubts]))
    return starters, reserve


def _start(race: Race, earlier: Result, registry: Registry, scratch: Path) -> list[str]:
    """Put the earlier schedule, adapted to this model, into the ledger. Return any warning."""
    from schedport.replanning import adapt

    if race.settings.all:
        raise InputError("--all lists every solution, so it takes no --start-from")
    values = adapt(earlier, race.problem, registry.installed("ortools"), race.settings, race.clock, scratch)
    if values is None:
        return ["the earlier schedule could not be adapted to this model, so the search started afresh"]
    race.ledger.submit("start-from", values, race.clock.elapsed)
    return []


def _unfinished(status: Status, reason: str, clock: Clock) -> Run:
    return Run(
        Result(status, seconds=round(clock.elapsed, 3), warnings=[reason], interrupted=clock.interrupted)
    )
