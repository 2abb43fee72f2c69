"""A whole run: compile the model, race the solvers, and keep what the user asked for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from schedport.compiling.compiler import compile_model
from schedport.compiling.source import ModelSource
from schedport.errors import InputError
from schedport.keeping import Files
from schedport.race.outcome import Run, result_of
from schedport.race.race import Race
from schedport.registry import Backend, Registry
from schedport.result import Result, Status
from schedport.settings import Settings
from schedport.supervision.clock import Clock, OutOfTime
from schedport_xcsp.errors import Unsupported


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="schedport-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def run(
    source: ModelSource,
    settings: Settings,
    clock: Clock,
    files: Files = Files(),  # noqa: B008 (it is immutable)
    start_from: Result | None = None,
    on_tick: Callable[[Race], None] = lambda race: None,
) -> Run:
    """Raises `InputError`. Any other end, a signal included, gives a result."""
    registry = Registry(settings.solver)
    starters, reserve = _line_up(registry, settings)
    files.prepare(source)
    with clock.catching_signals(), scratch_folder() as scratch:
        try:
            problem = compile_model(source, settings.encoding, scratch, clock)
        except OutOfTime:
            return files.keep(
                _unfinished(Status.TIMEOUT, "the run ended before the model was compiled", clock)
            )
        except Unsupported as error:
            return files.keep(_unfinished(Status.ERROR, f"UNSUPPORTED: {error}", clock))
        if settings.all and problem.instance.objective:
            raise InputError("--all lists the solutions of a model without objective, and this one has one")
        files.keep_instance(problem.path)
        race = Race(problem, settings, clock, scratch, files.out)
        warnings = registry.problems + (_start(race, start_from, registry, scratch) if start_from else [])
        race.run(starters, reserve, on_tick)
        return files.keep(Run(result_of(race, warnings), source.title, problem, race.ledger.best))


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
        raise InputError("--confirm needs two solvers that can prove")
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
