"""Short races on models derived from the user's, as replanning and explaining need."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import mkdtemp

from sched_model.model import Model
from sched_model.storage import save_model
from schedport.compiling.problem import MODEL_FILE, Problem
from schedport.race.full_disk import DiskWatch
from schedport.race.race import Race
from schedport.registry import Backend
from schedport.settings import Settings
from schedport.supervision.clock import Clock


def race_derived(
    model: Model,
    backends: Sequence[Backend],
    settings: Settings,
    clock: Clock,
    scratch: Path,
    first_only: bool = False,
) -> Race:
    """Return the finished race. Only the cores, memory limit and seed of `settings` apply.

    With `first_only`, the first solution uses up the clock, which must then be the race's own.
    """
    path = Path(mkdtemp(dir=scratch)) / MODEL_FILE
    save_model(model, path)
    plain = Settings(cores=settings.cores, memory_limit=settings.memory_limit, seed=settings.seed)
    race = Race(Problem(path, model), plain, clock, scratch)
    try:
        race.run(backends, on_tick=_end_once_solved if first_only else lambda race: None)
    finally:
        race.dispatcher.cancel()
    DiskWatch(race, scratch).check()
    return race


def _end_once_solved(race: Race) -> None:
    if race.ledger.best is not None:
        race.clock.limit = 0
