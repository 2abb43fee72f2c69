"""Noticing that a solver, its plugin or its log has met a full disk."""

from pathlib import Path

from schedport.disk import DiskFull, check_room, tells_of_full_disk
from schedport.race.entrant import Entrant
from schedport.race.race import Race
from schedport.result import Status


class DiskWatch:
    def __init__(self, race: Race, scratch: Path) -> None:
        self._race, self._scratch = race, scratch
        self._examined: set[Entrant] = set()

    def check(self) -> None:
        """Raises `DiskFull`. It is cheap enough for each tick, as a failure is examined only once."""
        for entrant in self._race.entrants:
            for attempt in entrant.attempts:
                if attempt.process and attempt.process.log_error:
                    raise attempt.process.log_error
            if entrant.failed and entrant not in self._examined:
                self._examined.add(entrant)
                self._examine(entrant)

    def _examine(self, entrant: Entrant) -> None:
        report = entrant.report()
        if report.status is not Status.ERROR:
            return
        if tells_of_full_disk(report.message or ""):
            raise DiskFull.at(f"the files of {entrant.name}", report.message)
        check_room(self._scratch)  # not every solver says why it failed
