"""The instance's variables, each with the way to work out its value, and its constraints in their blocks."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias, TypeVar

from sched_model.checker import Schedule
from sched_model.lowering.target.algebra import Var
from schedport_xcsp.checker import evaluate
from schedport_xcsp.constraints import Constraint, Source
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

T = TypeVar("T")

_NOT_IN_AN_ID = re.compile(r"[^A-Za-z0-9]+")


class Known(NamedTuple):
    """A solution of the model, and the values that it gives the variables declared so far."""

    schedule: Schedule
    values: dict[str, int]

    def value(self, term: Term) -> int:
        """Return the value of a lowered term."""
        return evaluate(term, self.values)


Witness: TypeAlias = Term | Callable[[Known], int | None] | None
"""A variable's value in a solution of the model: a term on earlier variables, or a function. None is any."""


class Declarations:
    """`witnesses` has the variables in the order of their declaration."""

    def __init__(self, taken_names: Iterable[str]) -> None:
        self.witnesses: dict[Var, Witness] = {}
        self.source, self.file = Source(), ""
        """The statement that is being lowered. Each constraint that is posted meanwhile is marked with it."""
        self._uses = dict.fromkeys(taken_names, 1)
        self._blocks: dict[tuple[frozenset[str], str], list[Constraint]] = {}
        self._block: list[Constraint] = []
        self._posted: set[Constraint] = set()
        self._memo: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` built for this key, so that all users of an encoding share it."""
        if key not in self._memo:
            self._memo[key] = make()
        made: T = self._memo[key]
        return made

    def turn_to(self, source: Source, file: str = "") -> None:
        """Post from now on for this statement, in the block that has its classes and its note."""
        self.source, self.file = source, file
        self._block = self._blocks.setdefault((source.classes, source.note), [])

    @contextmanager
    def block(self, name: str | None) -> Iterator[None]:
        """Give one more class to what is posted meanwhile."""
        outer = self.source
        if name:
            self.turn_to(outer._replace(classes=outer.classes | {name}), self.file)
        yield
        self.turn_to(outer, self.file)

    def constraints(self) -> list[Constraint]:
        """Return what has been posted, block by block."""
        return [constraint for block in self._blocks.values() for constraint in block]

    def new_var(self, hint: str, domain: Domain, witness: Witness) -> Var:
        """Declare a variable, with a valid and unused id that stays close to the hint."""
        if not hint.isascii():
            hint = unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode()
        stem = _NOT_IN_AN_ID.sub("_", hint).strip("_")
        name = stem = stem if stem[:1].isalpha() else f"v{stem}"
        while name in self._uses:
            self._uses[stem] += 1
            name = f"{stem}_{self._uses[stem]}"
        self._uses[name] = 1
        variable = Var(name, domain)
        self.witnesses[variable] = witness
        return variable

    def one_of(self, hint: str, domain: Domain, witness: Witness) -> Term:
        """Return a new variable with this domain, or the value when there is just one."""
        return domain.lo if domain.lo == domain.hi else self.new_var(hint, domain, witness)

    def between(self, hint: str, lo: int, hi: int, witness: Witness) -> Term:
        """Return a new variable with this range, or the value when there is just one."""
        return self.one_of(hint, Domain(((lo, hi),)), witness)

    def emit(self, kind: Callable[..., Constraint], *fields: object) -> None:
        """Post a constraint of this class as it is, unless it is already there."""
        constraint = kind(*fields, source=self.source, file=self.file)
        count = len(self._posted)
        self._posted.add(constraint)
        if len(self._posted) > count:
            self._block.append(constraint)

    def keep(self, constraint: Constraint) -> None:
        """Post one of the user's own constraints."""
        self._block.append(constraint)
