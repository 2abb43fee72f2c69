"""The part of a run that has a model: race the solvers, and keep files as the race goes on."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from schedport.checkpoints import Checkpoints
from schedport.disk import DiskFull, writing_to
from schedport.keeping import Keeper
from schedport.kept_instance import KeptInstance
from schedport.race.full_disk import DiskWatch
from schedport.race.outcome import result_of
from schedport.race.quick_bound import QuickBound
from schedport.race.race import Race
from schedport.registry import Backend
from schedport.result import Result


def run_race(
    race: Race,
    line_up: tuple[list[Backend], list[Backend]],
    keeper: Keeper,
    warnings: list[str],
    on_tick: Callable[[Race], None],
) -> Result:
    """`line_up` has the solvers that start at once, and the reserve. `warnings` go into the result."""
    scratch = race.scratch
    checkpoints = Checkpoints(race, keeper, warnings)
    instance = KeptInstance(race, keeper, warnings)
    quick_bound = QuickBound(race, warnings)
    duties: list[Callable[[], None]] = [
        quick_bound.update,
        checkpoints.update,
        instance.update,
        DiskWatch(race, scratch).check,
        partial(on_tick, race),
    ]
    with ExitStack() as background_work:
        background_work.callback(quick_bound.cancel)
        background_work.callback(race.dispatcher.cancel)
        with _ending_on_full_disk(race, keeper, scratch):
            keeper.clear_earlier_run()
            checkpoints.update()  # a schedule to start from may have come from the result that just went
            instance.begin()
            race.run(*line_up, lambda race: _attend(duties, race, keeper, scratch))
        # A solver may have had no room to start.
        race.entrants = [each for each in race.entrants if each.attempts]
        with _ending_on_full_disk(race, keeper, scratch):
            instance.finish()
    return result_of(race, warnings)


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
