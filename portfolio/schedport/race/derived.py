"""Short races on instances derived from the model, as replanning and explaining need."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import mkdtemp

from schedport.compiling.problem import Problem
from schedport.race.full_disk import DiskWatch
from schedport.race.race import Race
from schedport.registry import Backend
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport_xcsp.instance import Instance
from schedport_xcsp.writer import write_instance


def race_derived(
    instance: Instance, backends: Sequence[Backend], settings: Settings, clock: Clock, scratch: Path
) -> Race:
    """Return the finished race. Only the cores, memory limit and seed of `settings` apply."""
    path = Path(mkdtemp(dir=scratch)) / "instance.xml"
    write_instance(instance, path)
    plain = Settings(cores=settings.cores, memory_limit=settings.memory_limit, seed=settings.seed)
    race = Race(Problem(path, instance), plain, clock, scratch)
    race.run(backends)
    DiskWatch(race, scratch).check()
    return race
