"""The threads that search. The host may change their number while the run goes on."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread

from schedport_solvers.local.engines.engine import Exchange


class Crew:
    """A thread starts when there first is a core for it. Without one, it waits in `Exchange.goes_on`."""

    def __init__(self, exchange: Exchange, cores: int, cores_file: Path | None) -> None:
        self._exchange, self._cores_file = exchange, cores_file
        exchange.cores = max(1, cores)
        self.threads: list[Thread] = []

    def follow_cores(self, search: Callable[[int], None]) -> None:
        """Have as many threads run as the host allows now. `search` takes the number of its thread."""
        if self._cores_file:
            with suppress(OSError, ValueError):  # until the host has written it, the first number holds
                self._exchange.cores = max(1, int(self._cores_file.read_bytes()))
        while len(self.threads) < self._exchange.cores:
            self.threads.append(Thread(target=search, args=[len(self.threads)], daemon=True))
            self.threads[-1].start()

    @property
    def alive(self) -> int:
        return sum(thread.is_alive() for thread in self.threads)

    @property
    def busy(self) -> int:
        """How many threads work. One that has lost its core first finishes its turn."""
        return self.alive - len(self._exchange.waiting)

    @property
    def can_grow(self) -> bool:
        """An engine that has no use for a thread lets it end."""
        return self.alive == len(self.threads)
