"""The best schedule so far, written to `--out` while the race goes on, so that it survives any kill.

A solver can improve its schedule hundreds of times a second, and a large schedule is slow to write. So
writing has a budget, which grows with the clock. While it is spent, improvements wait, and then only the
newest is written. The first schedule is always written at once.
"""

from dataclasses import replace

from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.keeping import Keeper
from schedport.race.outcome import result_so_far
from schedport.race.race import Race

UNFINISHED = "the run had not ended when this result was written"

# Writing takes at most this share of the time, beyond a small allowance.
_SHARE = 0.03
_ALLOWANCE_SECONDS = 0.05


class Checkpoints:
    def __init__(self, race: Race, keeper: Keeper, warnings: list[str]) -> None:
        self._race, self._keeper, self._warnings = race, keeper, warnings
        self._written = (0, 0)
        self._seconds_spent = 0.0

    def update(self) -> None:
        """Write the result if there is news, and time for it. Raises `DiskFull`."""
        race = self._race
        found = len(race.ledger.trace), len(race.solutions)
        began = race.clock.elapsed
        affordable = self._seconds_spent <= _ALLOWANCE_SECONDS + _SHARE * began
        if not (self._keeper.files.out and found != self._written and affordable):
            return
        try:
            result = result_so_far(race, [*self._warnings, UNFINISHED])
            self._keeper.keep_result(replace(result, interrupted=True))
            self._written = found
        except DiskFull:
            raise
        except InputError:
            pass  # it is tried again, and the run's last write warns of a failure that lasts
        self._seconds_spent += race.clock.elapsed - began
