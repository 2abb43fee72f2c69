"""A whole run: compile the model, race the solvers, and keep what the user asked for."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from schedport.compiling.compiler import compile_model
from schedport.compiling.source import ModelSource
from schedport.disk import make_temporary_folder, writing_to
from schedport.errors import InputError
from schedport.finished import Run
from schedport.keeping import Files, Keeper
from schedport.result import Result, Status
from schedport.settings import Settings
from schedport.supervision.clock import Clock, OutOfTime
from schedport_xcsp.errors import Unsupported

if TYPE_CHECKING:
    from schedport.race.race import Race
    from schedport.registry import Backend, Registry
    from schedport.replanning import Replan

SECOND_PROVER = "pumpkin"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a temporary folder. A full disk that nothing inside has named is taken to be this folder's."""
    folder = make_temporary_folder("schedport-")
    try:
        with writing_to(folder):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def replan_request(
    start_from: Result | str | Path | None, freeze_before: date | str | int | None, stay_close: bool | int
) -> "Replan | None":
    """Read the plan that a run is to start from, if it has one. Raises `InputError`."""
    if not (isinstance(stay_close, bool) or (isinstance(stay_close, int) and stay_close >= 1)):
        raise InputError(
            f"--stay-close takes a rank among the goals, from 1 for the first, not {stay_close!r}"
        )
    if start_from is None:
        if freeze_before is not None or stay_close:
            raise InputError(
                "--freeze-before and --stay-close need the earlier plan: give it to --start-from"
            )
        return None
    from schedport.plans.drafting import Plan
    from schedport.replanning import Replan

    return Replan(Plan.of(start_from), freeze_before, stay_close)


def run(
    source: ModelSource,
    settings: Settings,
    clock: Clock,
    files: Files = Files(),  # noqa: B008 (it is immutable)
    start_from: "Replan | None" = None,
    on_tick: Callable[["Race"], None] = lambda race: None,
) -> Run:
    """Raises `InputError`, which is a `DiskFull` if the disk filled up before there was an answer.

    Any other end, a signal included, gives a result.
    """
    # The plugins and the race take a fifth of a second to load, so they load while the model is built.
    prepare = cache(partial(_prepare, source, settings, files, start_from))
    with clock.catching_signals(), scratch_folder() as scratch:
        try:
            problem = compile_model(source, settings.encoding, scratch, clock, meanwhile=prepare)
        except OutOfTime:
            reason = "the run ended before the model was compiled"
            return _kept(_unfinished(Status.TIMEOUT, reason, clock), prepare().keeper)
        except Unsupported as error:
            return _kept(_unfinished(Status.ERROR, f"UNSUPPORTED: {error}", clock), prepare().keeper)
        registry, line_up, keeper = prepare()
        if settings.all and problem.model.objective:
            raise InputError("--all lists the solutions of a model without objective, and this one has one")
        from schedport import racing
        from schedport.race.race import Race

        replanning = start_from.against(problem, scratch) if start_from else None
        race = Race(replanning.problem if replanning else problem, settings, clock, scratch, files.out)
        warnings = registry.problems + (replanning.start(race, registry) if replanning else [])
        result = racing.run_race(race, line_up, keeper, warnings, on_tick)
        result = replanning.finish(result) if replanning else result
        return _kept(Run(result, source.title, problem, race.ledger.best), keeper)


class _Preparation(NamedTuple):
    registry: "Registry"
    line_up: "tuple[list[Backend], list[Backend]]"
    keeper: Keeper


def _prepare(
    source: ModelSource, settings: Settings, files: Files, start_from: "Replan | None"
) -> _Preparation:
    """Do all that needs no model. Raises `InputError` for a solver or a file that cannot be used."""
    from schedport.registry import Registry

    registry = Registry(settings.solver)
    line_up = _line_up(registry, settings)
    keeper = Keeper(files, source, registry.backends, start_from.table_file if start_from else None)
    import_module("schedport.racing")
    return _Preparation(registry, line_up, keeper)


def _kept(finished: Run, keeper: Keeper) -> Run:
    """Write the run's files. A run that a full disk left without an answer has no result to write."""
    if keeper.disk_full:
        if finished.result.status in (Status.TIMEOUT, Status.ERROR):
            raise keeper.disk_full
        finished.result.warnings.append(str(keeper.disk_full))
    keeper.keep(finished)
    return replace(finished, disk_full=keeper.disk_full)


def _line_up(registry: "Registry", settings: Settings) -> "tuple[list[Backend], list[Backend]]":
    """Return the solvers that start at once, and those that wait for a free core."""
    starters = [registry.installed(name) for name in settings.solvers]
    reserve = [registry.installed(name) for name in settings.reserve if name not in settings.solvers]
    if settings.confirm:
        reserve = _with_second_prover(registry, starters, reserve)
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


def _with_second_prover(
    registry: "Registry", starters: "list[Backend]", reserve: "list[Backend]"
) -> "list[Backend]":
    """Return the reserve, led by Pumpkin if that is installed and the starters cannot confirm a proof.

    It learns clauses as CP-SAT does, so it can follow many of its proofs, and it shares no code with it.
    """
    prover = registry.backends.get(SECOND_PROVER)
    is_wanted = sum(each.info.proves for each in starters) < 2 and prover not in starters
    if not (is_wanted and prover and prover.info.installed and prover.info.proves):
        return reserve
    return [prover, *(each for each in reserve if each is not prover)]


def _unfinished(status: Status, reason: str, clock: Clock) -> Run:
    return Run(
        Result(status, seconds=round(clock.elapsed, 3), warnings=[reason], interrupted=clock.interrupted)
    )
