"""The time limit of a command, and the signals that cut it short."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTime(Exception):
    """The limit or an interruption came before a step was finished."""


class Clock:
    def __init__(self, limit: float, already_spent: float = 0.0) -> None:
        self.limit = limit
        self._interruption = threading.Event()
        self._start = time.monotonic() - already_spent

    @classmethod
    def for_command(cls, limit: float) -> "Clock":
        """Count from the process's start. It has only been loading, so its CPU time is about its age."""
        return cls(limit, already_spent=time.process_time())

    def portion(self, seconds: float) -> "Clock":
        """Return a clock for one step, which the same signals interrupt."""
        part = Clock(min(seconds, self.remaining))
        part._interruption = self._interruption
        return part

    def interrupt(self) -> None:
        self._interruption.set()

    @property
    def interrupted(self) -> bool:
        return self._interruption.is_set()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return self.limit - self.elapsed

    @property
    def over(self) -> bool:
        return self.interrupted or self.remaining <= 0

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Let Ctrl-C, SIGTERM and SIGHUP end the run in order. Only the main thread receives signals."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        numbers = [signal.SIGINT, signal.SIGTERM] if in_main_thread else []
        if in_main_thread and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # respect nohup
            numbers.append(signal.SIGHUP)
        previous = {number: signal.signal(number, lambda *_: self.interrupt()) for number in numbers}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
