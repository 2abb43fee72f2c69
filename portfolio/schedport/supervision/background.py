"""Work that must not hold up the host's loop, nor its exit."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from schedport.supervision.clock import Clock, OutOfTime

T = TypeVar("T")


class Background(Generic[T]):
    """Runs a function in a daemon thread, which is simply abandoned when time runs out."""

    def __init__(self, function: Callable[[], T]) -> None:
        self._outcome: list[T] = []
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=[function], daemon=True)
        self._thread.start()

    def _run(self, function: Callable[[], T]) -> None:
        try:
            self._outcome.append(function())
        except BaseException as error:
            self._error = error

    def done(self, wait: float = 0.0) -> bool:
        self._thread.join(wait)
        return not self._thread.is_alive()

    def wait(self, clock: Clock | None = None) -> T:
        """Return the result once there is one. Raises `OutOfTime` when the clock runs out first."""
        while not self.done(wait=0.1):
            if clock and clock.over:
                raise OutOfTime
        return self.result()

    def result(self) -> T:
        """Return what the function returned, or raise what it raised."""
        if self._error:
            raise self._error
        return self._outcome[0]
