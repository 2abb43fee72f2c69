"""What the value of a term depends on, directly or through definitions."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sched_model.constructs.base import Definition
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.values import Lookup
from sched_model.model import Model
from sched_model.names import field_of, order_of
from schedport_xcsp.terms import Term, names_in


@dataclass(slots=True)
class Reads:
    """A term keeps its value while none of these changes."""

    variables: set[str] = field(default_factory=set)
    intervals: set[int] = field(default_factory=set)
    timed: set[int] = field(default_factory=set)
    """Those of the intervals of which it reads more than the presence."""
    placed: set[int] = field(default_factory=set)
    """Those of the intervals of which it reads the rank or a neighbour in some sequence."""

    def owners(self) -> list[int | str]:
        """Return the intervals and the variables together."""
        return [*self.intervals, *self.variables]

    def include(self, other: "Reads") -> None:
        """Add all that another term reads."""
        self.variables |= other.variables
        self.intervals |= other.intervals
        self.timed |= other.timed
        self.placed |= other.placed


class Reader:
    """Reads the terms of a model in normal form, and notes on the way how they use its sequences."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.ordered: set[int] = set()
        """The sequences on whose order some term depends."""
        self.ranked: set[int] = set()
        """Those of which it reads a rank or a tie."""
        self.timed: set[int] = set()
        """Those of which it reads the time of a neighbour."""
        self._lists: dict[int, Reads | None] = {}
        self._defined: dict[str, Reads] = {}
        for name, definition in model.definitions.items():  # in order, so that no reading goes deep
            self._defined[name] = self._of_definition(definition)

    def of(self, terms: Iterable[Term]) -> Reads:
        """Return what the terms read together."""
        found = Reads()
        for term in terms:
            for name in () if isinstance(term, int) else names_in(term):
                self._note(name, found)
        return found

    def is_constant(self, entries: tuple[Term, ...]) -> bool:
        """Say whether the list of a look-up holds only integers."""
        return self._lists[id(entries)] is None

    def _note(self, name: str, found: Reads) -> None:
        if name in self._defined:
            found.include(self._defined[name])
        elif name in self._model.variables:
            found.variables.add(name)
        elif owned := field_of(name):
            found.intervals.add(owned[0])
            if owned[1] != "present":
                found.timed.add(owned[0])
        elif place := order_of(name):
            number, wanted, position = place
            self._note_place(number, position, found)
            if wanted in ("rank", "tie"):
                self.ranked.add(number)

    def _note_place(self, sequence: int, position: int, found: Reads) -> None:
        member = self._model.sequences[sequence].intervals[position]
        found.intervals.add(member)
        found.placed.add(member)
        self.ordered.add(sequence)

    def _of_definition(self, definition: Definition) -> Reads:
        if isinstance(definition, Lookup):
            entries = definition.entries
            if id(entries) not in self._lists:
                has_terms = not all(isinstance(entry, int) for entry in entries)
                self._lists[id(entries)] = self.of(entries) if has_terms else None
            found = self.of([definition.index])
            found.include(self._lists[id(entries)] or Reads())
            return found
        found = self.of(definition.operands())
        if isinstance(definition, Neighbour):
            self._note_place(definition.sequence.number, definition.position, found)
            if definition.column != "type":
                self.timed.add(definition.sequence.number)
        return found
