"""What a model remembers of how it was built, for the sake of its warnings."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from sched_core.errors import Origin
from schedport_xcsp.terms import Term


class Built(Protocol):
    """A constraint that the script has built. `label` is the function of ours that made it, if any."""

    origin: Origin
    unread_term: Term
    label: str
    is_used: bool


class Slip(NamedTuple):
    """The text says what happens, and what to write instead."""

    origin: Origin
    text: str

    def __str__(self) -> str:
        return f"{self.origin}: {self.text}"


@dataclass(eq=False)
class Journal:
    # One slip of each kind for each line, since a line in a loop would repeat it for every task.
    noted: dict[tuple[Origin, str], Slip] = field(default_factory=dict)
    # Every constraint that was built, posted or not, with the offset of the instruction that built it.
    constraints: list[tuple[Built, int]] = field(default_factory=list)
    # The intervals that were declared without a size, and the sequences that nothing was built on yet.
    unsized: dict[int, None] = field(default_factory=dict)
    idle_sequences: dict[int, Origin] = field(default_factory=dict)
    # The dates and durations that lie between two steps. One warning tells of the first, and counts the rest.
    rounded: dict[object, Slip] = field(default_factory=dict)
    objective_origin: Origin | None = None
    objective_was_solved: bool = False
    # The slips that Python has shown, which a second `solve` does not repeat.
    shown: dict[Slip, None] = field(default_factory=dict)

    def note(self, kind: str, origin: Origin, text: str) -> None:
        self.noted.setdefault((origin, kind), Slip(origin, text))
