"""A neighbourhood: what may change in a schedule, and how far."""

from dataclasses import dataclass, field
from enum import Enum, auto

from sched_model.window import UNBOUNDED
from schedport_xcsp.bounds import Bounds


class Role(Enum):
    """What an interval may do."""

    FREE = auto()
    """Change its times, its mode and its presence."""
    HELD = auto()
    """Change its times, but keep its order with all that are not free."""
    SHIFTED = auto()
    """Move earlier by the same amount as all the others in this role."""
    FIXED = auto()
    """Nothing. An absent interval that is not free is always fixed."""


@dataclass
class Part:
    """Activities go by their roots. Those that are named nowhere are fixed."""

    free: list[int] = field(default_factory=list)
    held: list[int] = field(default_factory=list)
    shifted: list[int] = field(default_factory=list)
    stretch: Bounds = UNBOUNDED
    """Free and held activities stay within these times, or within their own where those lie beyond."""
    most_shift: int = 0
    barred: set[int] = field(default_factory=set)
    """Absent members of free activities that have to stay absent."""
    variables: list[str] = field(default_factory=list)
    """Free too, besides the variables that share a constraint with what moves."""
