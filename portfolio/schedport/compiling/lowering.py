"""The model as an XCSP3 file, made at most once, and only when something asks for it.

The pass runs in a thread, because its result must stay in this process: it carries every solution back to the
model. Meanwhile the host goes on serving the solvers that take the model itself.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from schedport.compiling.problem import INSTANCE_FILE, Problem
from schedport.disk import writing_to
from schedport.supervision.background import Background
from schedport.supervision.clock import Clock

if TYPE_CHECKING:
    from sched_model.lowering import Lowered

_SWITCH_SECONDS = 0.0002


class LoweredFile:
    """`path` exists once `result` has returned. For an XCSP3 problem it is the problem's own file."""

    def __init__(self, problem: Problem, folder: Path) -> None:
        self.path = problem.path if problem.is_xcsp3 else folder / INSTANCE_FILE
        self._problem = problem
        self._work: Background[Lowered] | None = None
        self._starting = threading.Lock()

    def is_ready(self) -> bool:
        """Start the work if need be, and say whether `result` would return or raise at once."""
        return self._started().done()

    def result(self, clock: Clock | None = None) -> "Lowered":
        """Wait for the lowering. Raises `Unsupported`, `DiskFull`, or `OutOfTime` when the clock runs out."""
        return self._started().wait(clock)

    def cancel(self) -> None:
        """End the lowering if it is still under way."""
        if self._work:
            self._work.cancel()

    def _started(self) -> "Background[Lowered]":
        with self._starting:
            self._work = self._work or Background(self._lower, imports=_load_lowering)
            return self._work

    def _lower(self) -> "Lowered":
        with _yielding_often():
            from sched_model.lowering import lower

            lowered = lower(self._problem.model)
            if not self._problem.is_xcsp3:
                with writing_to(self.path.parent):
                    self.path.write_text(lowered.text(), encoding="utf-8")
            return lowered


def _load_lowering() -> None:
    """It is slow to load, and many runs never need it."""
    with _yielding_often():
        import_module("sched_model.lowering")


@contextmanager
def _yielding_often() -> Iterator[None]:
    """After each system call, the host's loop waits for a busy thread to yield: by default, for 5 ms."""
    usual = sys.getswitchinterval()
    if usual < 2 * _SWITCH_SECONDS:  # another lowering has seen to it, and will undo it
        yield
        return
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
