"""What all scheduling constraints and all defined values have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from schedport_xcsp.constraints import Constraint
from schedport_xcsp.terms import Term

Matrix: TypeAlias = tuple[tuple[int, ...], ...]
"""Least gaps, from the row to the column. Constructs that use one matrix share one object."""

FORBIDDEN = -1
"""The entry of a matrix that rules a succession out."""


class Part:
    """Lets a pass walk through a construct without knowing its class."""

    __slots__ = ()

    def mentions(self) -> Sequence[int]:
        """Return the intervals that it refers to, other than through its terms."""
        return ()

    def operands(self) -> Sequence[Term]:
        """Return its terms."""
        return ()


@dataclass(frozen=True, slots=True)
class Rule(Constraint, Part):
    """A scheduling constraint. `source.tag` is the function that the user called, such as `chain`."""


@dataclass(frozen=True, slots=True)
class Definition(Part):
    """A value that no XCSP3 operator can express. Terms refer to it by a name, such as `@7`."""
