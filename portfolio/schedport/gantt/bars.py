"""What the rows of machines and of state functions share."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sched_draw.drawing import Bar
from sched_model.constructs.base import Matrix

SETUP_HEIGHT = 0.36


def setup_bars(typed: Sequence[tuple[Bar, int]], transitions: Matrix) -> Iterator[Bar]:
    """Yield the setups between bars in a row, each given with its type.

    A model only asks for the gap. Its setup is drawn just before the task that needs it.
    """
    for (a, i), (b, j) in pairwise(typed):
        if 0 < (time := transitions[i][j]) <= b.start - a.end:
            yield Bar(b.start - time, b.start, height=SETUP_HEIGHT, note=f"from {a.label} to {b.label}")


def listed(names: Sequence[str]) -> str:
    """Return the names for a note, cut short when they are many."""
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"
