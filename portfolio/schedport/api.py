"""`schedport.solve` and `schedport.check`: the commands `run` and `check`, from Python."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from schedport.errors import InputError
from schedport.result import Result

if TYPE_CHECKING:
    from schedport.plans.verdict import Verdict
    from schedport.race.race import Race


def solve(
    model: str | Path | None = None,
    *,
    data: str | Path | None = None,
    variant: str | None = None,
    solvers: str | Sequence[str] | None = None,
    config: str | Path | None = None,
    time_limit: float | None = None,
    cores: int | None = None,
    memory_limit: str | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    lowered: bool | None = None,
    compare: bool | None = None,
    confirm: bool | None = None,
    all: bool | None = None,
    out: str | Path | None = None,
    gantt: str | Path | None = None,
    csv: str | Path | None = None,
    table: str | Path | None = None,
    start_from: Result | str | Path | None = None,
    freeze_before: date | str | int | None = None,
    stay_close: bool | int = False,
    model_args: Sequence[str] = (),
    gap: str | float | None = None,
    on_solution: Callable[[Result], object] | None = None,
) -> Result:
    """Solve a script, an XCSP3 file or a family, with the options of `schedport run`.

    Without a model, solve what this process has posted so far, and fill `value` and `interval_value`.
    `gap`, such as "1%" or 0.01, ends the search once the objective is proved to be that close to the optimum.
    `on_solution` gets a result for each better checked solution, and ends the search by returning True.
    What it raises comes out of this call, after the solvers have been ended.
    Raises `InputError` for a bad model or option. Ctrl-C ends the search and returns the best solution.
    So does a full disk, with a warning in the result. Without an answer to return, it raises `InputError`.
    """
    # Imported here so that a plugin's `import schedport.plugin` stays light and free of cycles.
    from schedport.compiling.source import resolve_source
    from schedport.keeping import Files
    from schedport.session import replan_request, run
    from schedport.settings import load_settings
    from schedport.supervision.clock import Clock

    settings = load_settings(
        config,
        solvers=solvers,
        time_limit=time_limit,
        cores=cores,
        memory_limit=memory_limit,
        seed=seed,
        encoding=encoding,
        lowered=lowered,
        compare=compare,
        confirm=confirm,
        all=all,
        gap=gap,
    )
    if not (on_solution is None or callable(on_solution)):
        raise InputError(f"on_solution must be a function that takes a result, not {on_solution!r}")
    on_tick = _handover(on_solution) if on_solution else lambda race: None
    source = resolve_source(model, data, variant, tuple(model_args))
    files = Files(*(None if path is None else Path(path) for path in (out, gantt, csv, table)))
    earlier = replan_request(start_from, freeze_before, stay_close)
    finished = run(source, settings, Clock(settings.time_limit), files, earlier, on_tick)
    if source.kind == "posted":
        import_module("sched_core.export").store_solution(dict(finished.best or {}))
    return replace(finished.result, chart=finished.chart)


def _handover(on_solution: Callable[[Result], object]) -> "Callable[[Race], None]":
    from schedport.race.handover import Handover  # it loads the race, which otherwise waits for the builder

    return Handover(on_solution)


def check(
    model: str | Path | None,
    plan: Result | str | Path,
    *,
    data: str | Path | None = None,
    variant: str | None = None,
    time_limit: float | None = None,
    model_args: Sequence[str] = (),
) -> "Verdict":
    """Check a plan's table or a result against a model, which is as for `solve`.

    The verdict is `valid` with the `kpis`, or lists what is `broken`. Raises `InputError` for a bad model,
    or a plan that cannot be understood.
    """
    from schedport.compiling.source import resolve_source
    from schedport.plans.checking import check_plan
    from schedport.plans.drafting import Plan
    from schedport.session import scratch_folder
    from schedport.settings import load_settings
    from schedport.supervision.clock import Clock

    settings = load_settings(None, time_limit=time_limit)
    source, clock = resolve_source(model, data, variant, tuple(model_args)), Clock(settings.time_limit)
    with clock.catching_signals(), scratch_folder() as scratch:
        return check_plan(source, Plan.of(plan), settings, clock, scratch)
