"""What a model remembers of how it was built, for the sake of its warnings."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sched_core.errors import Origin

if TYPE_CHECKING:
    from sched_core.bridge.operand import Expr
    from sched_core.terms import Term


class Slip(NamedTuple):
    """The text says what happens, and what to write instead."""

    origin: Origin
    text: str

    def __str__(self) -> str:
        return f"{self.origin}: {self.text}"


class Objective(NamedTuple):
    """`term` is None for an objective that holds no scheduling expression."""

    origin: Origin
    term: Term | None
    minimize: bool


@dataclass(eq=False)
class Journal:
    # One slip of each kind for each line, since a line in a loop would repeat it for every task.
    noted: dict[tuple[Origin, str], Slip] = field(default_factory=dict)
    # Every constraint that was built, posted or not, with the offset of the instruction that built it.
    constraints: list[tuple[Expr, int]] = field(default_factory=list)
    objective: Objective | None = None
    objective_was_solved: bool = False
    # The slips that Python has shown, which a second `solve` does not repeat.
    shown: dict[Slip, None] = field(default_factory=dict)

    def note(self, kind: str, origin: Origin, text: str) -> None:
        self.noted.setdefault((origin, kind), Slip(origin, text))
