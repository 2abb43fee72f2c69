"""The `element` and `extension` globals, on any lowered terms."""

from collections.abc import Iterable, Sequence

from sched_core.algebra import eq
from sched_core.lowering.shallow import Shallow
from sched_core.lowering.xml import spaced
from sched_core.terms import Term, Var, bounds


class Builder(Shallow):
    def element(self, index: Term, entries: Sequence[Term], hint: str = "entry") -> Term:
        """Return `entries[index]`, for an index whose bounds lie within the list."""
        possible = _reachable(index, entries)
        if len(possible) == 1:
            return possible[0]

        def make() -> Term:
            if all(isinstance(entry, int) for entry in possible):
                value = self.one_of(hint, (bounds(entry)[0] for entry in possible))
            else:
                lows, highs = zip(*map(bounds, possible), strict=True)
                value = self.new_var(hint, min(lows), max(highs))
            self._emit_element(index, entries, value, "eq")
            return value

        return self.once(("element", index, tuple(entries)), make)

    def require_element(
        self, index: Term, entries: Sequence[Term], value: Term, relation: str = "eq"
    ) -> None:
        """Make `entries[index] <relation> value` hold."""
        if relation == "eq" and len(possible := _reachable(index, entries)) == 1:
            self.require(eq(possible[0], value))
        else:
            self._emit_element(index, entries, value, relation)

    def _emit_element(self, index: Term, entries: Sequence[Term], value: Term, relation: str) -> None:
        text, listed = self.once(("entries", tuple(entries)), lambda: self._listed(entries))
        taken = dict(listed)
        if relation == "eq":
            position, result = self.distinct([index, value], "index", taken)
            self.emit("element", list=text, index=[position], value=[result])
        else:
            self.emit("element", list=text, index=[index], condition=f"({relation},{value})")

    def _listed(self, entries: Sequence[Term]) -> tuple[str, dict[Var, None]]:
        """Return the text of a list of constants, or else of distinct variables, and those variables."""
        variables: dict[Var, None] = {}
        if not all(isinstance(entry, int) for entry in entries):
            entries = self.distinct(entries, "entry", variables)
        return spaced(entries), variables

    def table(self, terms: Sequence[Term], rows: Iterable[Sequence[int | None]]) -> None:
        """Make the terms take the values of one of the rows, in which None stands for any value."""
        ranges = [bounds(term) for term in terms]
        free = [i for i, (lo, hi) in enumerate(ranges) if lo < hi]

        def fits(row: Sequence[int | None]) -> bool:
            return all(v is None or lo <= v <= hi for v, (lo, hi) in zip(row, ranges, strict=True))

        kept = list(dict.fromkeys(tuple(row[i] for i in free) for row in rows if fits(row)))
        if any(row.count(None) == len(free) for row in kept):
            return
        if not kept:
            self.require(0)
            return
        scope = self.distinct([terms[i] for i in free], "value")
        if len(scope) > 1:
            kept.sort(key=lambda row: [(value is None, value) for value in row])
            cells = (",".join(["*" if value is None else str(value) for value in row]) for row in kept)
            self.emit("extension", list=scope, supports="".join(f"({row})" for row in cells))
        elif len(kept) < len(_values(scope[0])) or not all(map(kept.count, zip(_values(scope[0])))):
            self.emit("extension", list=scope, supports=sorted(row[0] or 0 for row in kept))


def _values(term: Term) -> Sequence[int]:
    lo, hi = bounds(term)
    return term.values if isinstance(term, Var) and term.values else range(lo, hi + 1)


def _reachable(index: Term, entries: Sequence[Term]) -> list[Term]:
    return list(dict.fromkeys([entries[i] for i in _values(index)]))
