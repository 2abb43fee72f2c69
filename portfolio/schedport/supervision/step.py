"""A helper process that the host simply waits for."""

from collections.abc import Callable, Sequence
from pathlib import Path

from schedport.supervision.clock import Clock, OutOfTime
from schedport.supervision.process import Supervised, wait_for


def run_step(
    command: Sequence[str],
    scratch: Path,
    clock: Clock,
    on_line: Callable[[str], None],
    meanwhile: Callable[[], object] = lambda: None,
) -> int:
    """Start the command, call `meanwhile`, and return the exit code. Raises `OutOfTime`, after ending it."""
    process = Supervised(command, scratch)
    try:
        meanwhile()
        while process.exit is None:
            if clock.over:
                raise OutOfTime
            wait_for([process], 0.1)
            for line in process.poll():
                on_line(line)
    finally:
        process.close()
    return process.exit.code
