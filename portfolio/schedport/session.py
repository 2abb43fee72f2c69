"""A whole run: compile the model, race the solvers, and keep what the user asked for."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from schedport.compiling.compiler import OutOfTime, compile_model
from schedport.compiling.problem import Problem
from schedport.compiling.source import ModelSource
from schedport.errors import InputError
from schedport.race.outcome import result_of
from schedport.race.race import Race
from schedport.registry import Backend, Registry
from schedport.result import Result, Status
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values


@dataclass(frozen=True)
class Run:
    """`problem` is None when the run ended before the model was ready. `best` holds every variable."""

    result: Result
    problem: Problem | None = None
    best: Values | None = None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="schedport-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def run(
    source: ModelSource,
    settings: Settings,
    clock: Clock,
    out: Path | None = None,
    on_tick: Callable[[Race], None] = lambda race: None,
) -> Run:
    """Raises `InputError`. Any other end, a signal included, gives a result."""
    registry = Registry(settings.solver)
    starters, reserve = _line_up(registry, settings)
    if out:
        _make_folder(out)
    with clock.catching_signals(), scratch_folder() as scratch:
        try:
            problem = compile_model(source, settings.encoding, scratch, clock)
        except OutOfTime:
            finished = _without_problem(Status.TIMEOUT, "the run ended before the model was compiled", clock)
        except Unsupported as error:
            finished = _without_problem(Status.ERROR, f"UNSUPPORTED: {error}", clock)
        else:
            if settings.all and problem.instance.objective:
                raise InputError(
                    "--all lists the solutions of a model without objective, and this one has one"
                )
            if out:
                _keep_instance(problem.path, out)
            race = Race(problem, settings, clock, scratch, out)
            race.run(starters, reserve, on_tick)
            finished = Run(result_of(race, registry.problems), problem, race.ledger.best)
        if out:
            (out / "result.json").write_text(finished.result.to_json() + "\n", encoding="utf-8")
    return finished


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


def _without_problem(status: Status, reason: str, clock: Clock) -> Run:
    return Run(
        Result(status, seconds=round(clock.elapsed, 3), warnings=[reason], interrupted=clock.interrupted)
    )


def _make_folder(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out}: cannot create the folder: {error.strerror}") from None


def _keep_instance(path: Path, out: Path) -> None:
    target = out / ("instance.xml.lzma" if path.suffix == ".lzma" else "instance.xml")
    if not (target.exists() and target.samefile(path)):
        shutil.copyfile(path, target)
