"""The `element` and `extension` globals, on any lowered terms."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TypeVar

from sched_model.lowering.target.algebra import Var, bounds, domain_of, eq
from sched_model.lowering.target.shallow import Shallow
from schedport_xcsp.constraints import Condition, Element, Extension, Terms
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

T = TypeVar("T")


def _at(positions: Domain, items: Sequence[T]) -> Iterable[T]:
    return chain.from_iterable(items[lo : hi + 1] for lo, hi in positions.ranges)


class _List:
    """What all look-ups in one list share. A sequence has one on all its starts for each of its members."""

    def __init__(self, out: Shallow, entries: Terms) -> None:
        self._out, self.entries = out, entries
        self._is_constant = all(isinstance(entry, int) for entry in entries)
        self._lows, self._highs = zip(*map(bounds, entries), strict=True)
        self._values: dict[Domain, Domain] = {}

    def only_entry(self, positions: Domain) -> Term | None:
        """Return the entry that stands at all the positions, if there is one."""
        first = self.entries[positions.lo]
        return first if all(entry == first for entry in _at(positions, self.entries)) else None

    def values(self, positions: Domain) -> Domain:
        """Return the domain of a look-up at these positions."""
        if positions not in self._values:
            lows, highs = _at(positions, self._lows), _at(positions, self._highs)
            found = Domain.of(set(lows)) if self._is_constant else Domain.between(min(lows), max(highs))
            self._values[positions] = found
        return self._values[positions]

    @cached_property
    def written(self) -> tuple[Terms, set[Var]]:
        """The list as solvers take it, all constants or all distinct variables; and those variables."""
        variables: set[Var] = set()
        if self._is_constant:
            return self.entries, variables
        return tuple(self._out.distinct(self.entries, "entry", variables)), variables


class Builder(Shallow):
    """Posts look-ups and tables too."""

    def element(self, index: Term, entries: Sequence[Term], hint: str = "entry") -> Term:
        """Return `entries[index]`, for an index whose bounds lie within the list."""
        if isinstance(index, int):
            return entries[index]
        listed, positions = self._list(entries), domain_of(index)
        if (entry := listed.only_entry(positions)) is not None:
            return entry

        def make() -> Term:
            value = self.new_var(
                hint, listed.values(positions), lambda known: known.value(listed.entries[known.value(index)])
            )
            self._emit_element(index, listed, value, "eq")
            return value

        return self.once(("element", index, listed), make)

    def require_element(
        self, index: Term, entries: Sequence[Term], value: Term, relation: str = "eq"
    ) -> None:
        """Make `entries[index] <relation> value` hold. Only `eq` takes more than variables and constants."""
        listed = self._list(entries)
        if relation == "eq" and (entry := listed.only_entry(domain_of(index))) is not None:
            self.require(eq(entry, value))
        else:
            self._emit_element(index, listed, value, relation)

    def _list(self, entries: Sequence[Term]) -> _List:
        listed = tuple(entries)
        return self.once(("list", listed), lambda: _List(self, listed))

    def _emit_element(self, index: Term, listed: _List, value: Term, relation: str) -> None:
        entries, variables = listed.written
        if relation == "eq":
            index, value = self.distinct([index, value], "index", set(variables))
        self.emit(Element, entries, index, Condition(relation, value))

    def table(self, terms: Sequence[Term], rows: Iterable[Sequence[int | None]]) -> None:
        """Make the terms take the values of one of the rows, in which None stands for any value."""
        domains = [domain_of(term) for term in terms]
        free = [i for i, domain in enumerate(domains) if domain.lo < domain.hi]

        def fits(row: Sequence[int | None]) -> bool:
            return all(value is None or value in domain for value, domain in zip(row, domains, strict=True))

        kept = list(dict.fromkeys(tuple([row[i] for i in free]) for row in rows if fits(row)))
        if any(row.count(None) == len(free) for row in kept):
            return
        if not kept:
            self.require(0)
            return
        scope = tuple(self.distinct([terms[i] for i in free], "value"))
        if len(scope) > 1:
            kept.sort(key=lambda row: [(value is None, value) for value in row])
            self.emit(Extension, scope, tuple(kept))
        elif (allowed := Domain.of(row[0] or 0 for row in kept)) != scope[0].domain:
            self.emit(Extension, scope, allowed)
