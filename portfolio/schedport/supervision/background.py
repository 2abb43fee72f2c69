"""Work that must not hold up the host's loop, nor its exit."""

import ctypes
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from schedport.supervision.clock import Clock, OutOfTime

T = TypeVar("T")
_CANCEL_SECONDS = 0.2


class _Cancelled(BaseException):
    """Like `KeyboardInterrupt`, it passes through `except Exception`."""


class Background(Generic[T]):
    """Runs a function in a daemon thread. `imports` runs before it, and is never cut short."""

    def __init__(self, function: Callable[[], T], imports: Callable[[], object] = lambda: None) -> None:
        self._outcome: list[T] = []
        self._error: BaseException | None = None
        self._is_working = self._is_cancelled = False
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._run, args=[function, imports], daemon=True)
        self._thread.start()

    def _run(self, function: Callable[[], T], imports: Callable[[], object]) -> None:
        try:
            imports()
            with self._lock:
                if self._is_cancelled:
                    raise _Cancelled
                self._is_working = True
            try:
                self._outcome.append(function())
            finally:
                with self._lock:
                    self._is_working = False
        except BaseException as error:
            self._error = OutOfTime() if isinstance(error, _Cancelled) else error

    def cancel(self) -> None:
        """End the work, so that it does not go on in a program that has its answer.

        The interpreter raises an exception in the thread, as Ctrl-C does in the main one. So the passes need
        no checks of their own. They only build values, and leave nothing half done.
        """
        if self._is_cancelled:
            return
        with self._lock:
            self._is_cancelled = True
            if self._is_working:
                thread = ctypes.c_ulong(self._thread.ident or 0)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Cancelled))
        self._thread.join(_CANCEL_SECONDS)

    def done(self, wait: float = 0.0) -> bool:
        self._thread.join(wait)
        return not self._thread.is_alive()

    def wait(self, clock: Clock | None = None) -> T:
        """Return the result once there is one. If the clock runs out first, cancel and raise `OutOfTime`."""
        while not self.done(wait=0.1):
            if clock and clock.over:
                self.cancel()
                raise OutOfTime
        return self.result()

    def result(self) -> T:
        """Return what the function returned, or raise what it raised."""
        if self._error:
            raise self._error
        return self._outcome[0]
