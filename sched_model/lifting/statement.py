"""What the steps of lifting work on: the plain constraints of a model, as facts and resources.

The facts and resources that come from a constraint say together just what it says. A step marks one as
`is_lifted` once the new model states it in full, and a constraint is left out only when all of its are.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from sched_model.model import Model
from sched_model.names import field_of
from sched_model.window import UNBOUNDED
from schedport_xcsp.bounds import EITHER, Bounds, bounds
from schedport_xcsp.constraints import Condition, Constraint
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Op, Term, op

_ANY_VALUE = (-(2**63), 2**63)


class Table(NamedTuple):
    """The variables take the values of one of the rows, or of none if not `positive`. None is any value."""

    names: tuple[str, ...]
    rows: tuple[tuple[int | None, ...], ...]
    positive: bool = True


@dataclass(slots=True, eq=False)
class Fact:
    """A formula or a table that holds. `origins` are the constraints that must stay unless it is lifted."""

    content: Term | Table
    names: set[str]
    origins: tuple[Constraint, ...]
    is_lifted: bool = False


class Entry(NamedTuple):
    """A task on a resource. A lane is one of several machines: entries in different lanes never meet."""

    start: Term
    length: Term
    height: Term = 1
    lane: Term = 0


@dataclass(slots=True, eq=False)
class Resource:
    """A cumulative resource, or without a `condition`, a machine for each lane."""

    entries: list[Entry]
    origin: Constraint
    condition: Condition | None = None
    zero_ignored: bool = True
    is_lifted: bool = False


class LookUp(NamedTuple):
    """A variable equals the cell that a successor in a circuit points to."""

    successor: str
    cells: tuple[Term, ...]
    origin: Constraint


@dataclass
class Statement:
    """`unread` has the plain constraints that are neither facts nor resources.

    `successors` has the variables of circuits, and `look_ups` by name the variables that those select.
    """

    model: Model
    facts: list[Fact] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)
    unread: list[Constraint] = field(default_factory=list)
    objective: Term | None = None
    successors: set[str] = field(default_factory=set)
    look_ups: dict[str, LookUp] = field(default_factory=dict)

    def readable_names(self, terms: Iterable[Term]) -> set[str] | None:
        """Return the names in the terms, or None if they must be left alone.

        That is so when they may divide by zero, which rules a solution out wherever it happens, and when they
        use a value that only the checker can work out.
        """
        names: set[str] = set()
        pending = list(terms)
        while pending:
            term = pending.pop()
            if isinstance(term, str):
                names.add(term)
            elif isinstance(term, Op):
                if term.name in ("div", "mod", "pow") and not _is_positive(term.args[1]):
                    return None
                pending += term.args
        variables = self.model.variables
        return names if all(name in variables or _is_plain_field(name) for name in names) else None

    def fact(self, formula: Term, *origins: Constraint) -> Fact:
        """Return the fact of a formula that is made of readable terms."""
        return Fact(formula, self.readable_names([formula]) or set(), origins)

    def is_flag(self, term: Term) -> bool:
        """Say whether the term is a name whose values are 0 and 1."""
        return isinstance(term, str) and self._range_of(term) == EITHER

    def range(self, term: Term) -> Bounds:
        """Return bounds that hold in every solution."""
        return bounds(term, self._range_of)

    def _range_of(self, name: str) -> Bounds:
        if domain := self.model.variables.get(name):
            return domain.lo, domain.hi
        number, wanted = field_of(name) or (0, "")
        if wanted == "present":
            return EITHER
        return _ANY_VALUE if self.model.intervals[number].optional else UNBOUNDED

    def starts(self) -> set[str]:
        """Return the variables that stand as the start of a task on some resource."""
        starts = (entry.start for resource in self.resources for entry in resource.entries)
        return {start for start in starts if isinstance(start, str) and start in self.model.variables}

    def attributes(self) -> set[str]:
        """Return the names in the sizes of resources and their entries, in tables, and in circuits."""
        terms = [term for resource in self.resources for entry in resource.entries for term in entry[1:]]
        limits = (resource.condition.operand for resource in self.resources if resource.condition)
        names = self.readable_names([*terms, *(limit for limit in limits if not isinstance(limit, Domain))])
        tabled = (fact.names for fact in self.facts if isinstance(fact.content, Table))
        return (names or set()).union(*tabled, self.successors, self.look_ups)


def _is_positive(term: Term) -> bool:
    return isinstance(term, int) and term > 0


def _is_plain_field(name: str) -> bool:
    return name.endswith((".start", ".end", ".length", ".present")) and field_of(name) is not None


def within(term: Term, domain: Domain) -> list[Term]:
    """Return formulas which together say that the term lies in the domain."""
    if not domain.ranges:
        return [0]
    holes = [op("or", op("le", term, a[1]), op("ge", term, b[0])) for a, b in pairwise(domain.ranges)]
    return [op("ge", term, domain.lo), op("le", term, domain.hi), *holes]
