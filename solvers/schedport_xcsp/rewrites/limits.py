"""Refusals: passes that return the instance as it is, or raise `Unsupported`."""

from collections.abc import Iterator, Mapping

from schedport_xcsp import constraints as c
from schedport_xcsp.bounds import EITHER, Bounds, combine
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.rewrites.draft import Pass
from schedport_xcsp.terms import Term
from schedport_xcsp.traversal import terms_of


def refuse_overflow(largest: int, largest_objective: int) -> Pass:
    """Return the refusal of an instance in which a value, or a step towards one, may pass these sizes."""

    def refuse(instance: Instance) -> Instance:
        sizes = Sizes(instance.variables)
        for name in instance.variables:
            refuse_size(sizes.of(name), largest, "a variable or an expression")
        for constraint in instance.constraints:
            refuse_size(max(sizes.within(constraint), default=0), largest, "a constraint")
        if goal := instance.objective:
            refuse_size(max(map(sizes.of, terms_of(goal))), largest, "a term of the objective")
            refuse_size(max(sizes.within(goal)), largest_objective, "the objective")
        return instance

    return refuse


def refuse_wide_domains(most_values: int) -> Pass:
    """Return the refusal for a solver that stores each value of a domain, and each time of a `cumulative`."""

    def refuse(instance: Instance) -> Instance:
        sizes = Sizes(instance.variables)
        for name, domain in instance.variables.items():
            if domain.size > most_values:
                what = "an expression" if name.startswith("aux_") else name
                raise Unsupported(f"{what} has {domain.size} values, and this solver takes {most_values}")
        for each in instance.constraints:
            if isinstance(each, c.Cumulative) and (horizon := sizes.horizon(each)) > most_values:
                raise Unsupported(f"a cumulative spans {horizon} times, and this solver takes {most_values}")
        return instance

    return refuse


def refuse_size(size: int, largest: int, what: str) -> None:
    """Raise `Unsupported` when `what` may reach a size past the largest."""
    if size > largest:
        shown = size if size < 10**30 else "more than 10^30"
        raise Unsupported(f"{what} may reach {shown} in size, and this solver overflows past {largest}")


class Sizes:
    """The greatest absolute values that a solver meets. `domains` may grow while this is in use."""

    def __init__(self, domains: Mapping[str, Domain]) -> None:
        self._domains = domains
        self._tables: dict[int, int] = {}

    def of(self, term: Term) -> int:
        return self._measure(term)[1]

    def _measure(self, term: Term) -> tuple[Bounds, int]:
        if isinstance(term, int):
            return (term, term), abs(term)
        if isinstance(term, str):
            ranges = self._domains[term].ranges
            span = ranges[0][0], ranges[-1][1]
            return span, max(span[1], -span[0])
        spans, sizes = zip(*map(self._measure, term.args), strict=True)
        span = EITHER if term.name in ("in", "notin", "set") else combine(term.name, spans)
        return span, max(span[1], -span[0], sum(sizes) if term.name == "add" else max(sizes))

    def within(self, holder: c.Constraint | Objective) -> Iterator[int]:
        if isinstance(holder, c.Intension):
            yield self.of(holder.predicate)
            return
        yield from map(self.of, terms_of(holder))
        match holder:
            case c.Sum() | Objective(kind="sum"):
                yield sum(
                    self.of(a) * self.of(x) for a, x in zip(holder.coefficients, holder.terms, strict=True)
                )
            case c.Ordered():
                yield self._greatest(holder.terms) + self._greatest(holder.lengths)
            case c.NoOverlap():
                yield self._greatest(holder.origins) + sum(map(self.of, holder.lengths))
            case c.NoOverlapBoxes():
                yield from map(self._volume, holder.origins, holder.lengths)
            case c.Cumulative():  # propagators reason on energy: time multiplied by height
                time = self.horizon(holder)
                limit = (
                    0 if isinstance(holder.condition.operand, Domain) else self.of(holder.condition.operand)
                )
                yield max(time * limit, time, sum(map(self.of, holder.heights)))
                yield sum(
                    self.of(a) * self.of(b) for a, b in zip(holder.lengths, holder.heights, strict=True)
                )
            case c.BinPacking():
                yield sum(map(abs, holder.sizes))
            case c.Extension(rows=Domain() as values):
                yield max((abs(end) for ends in values.ranges for end in ends), default=0)
            case c.Extension(rows=tuple() as rows):
                if id(rows) not in self._tables:
                    self._tables[id(rows)] = max((abs(v) for row in rows for v in row if v), default=0)
                yield self._tables[id(rows)]
            case c.Regular() | c.Mdd():
                yield max((abs(value) for _, value, _ in holder.transitions), default=0)
            case c.AllDifferent() | c.NValues():
                yield max(map(abs, holder.excepted), default=0)

    def horizon(self, resource: c.Cumulative) -> int:
        return self._greatest(resource.origins) + self._greatest(resource.lengths)

    def _greatest(self, terms: c.Terms) -> int:
        return max(map(self.of, terms), default=0)

    def _volume(self, origins: c.Terms, lengths: c.Terms) -> int:
        volume = 1
        for origin, length in zip(origins, lengths, strict=True):
            volume *= max(self.of(origin) + self.of(length), 1)
        return volume
