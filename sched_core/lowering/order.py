"""The order of a sequence: by `(start, end)`, with ties broken one way for all its uses.

The successor encoding is a circuit over the intervals' positions and a boundary at position `n`. An absent
interval is its own successor. Each part is declared only when something asks for it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from sched_core.algebra import add, all_of, any_of, eq, implies, le, lt, ne
from sched_core.terms import Term, Var, bounds

if TYPE_CHECKING:
    from sched_core.constraints.rule import Rule
    from sched_core.lowering.context import Lowering
    from sched_core.variables.sequence import SequenceVar


class Order:
    def __init__(self, out: Lowering, sequence: SequenceVar) -> None:
        self._out, self._sequence = out, sequence
        self._places = [out.placement(x) for x in sequence]
        self._names = [f"{sequence.name}_{x.name}" for x in sequence]
        if (ranked := out.known_order(sequence)) is not None:
            n = len(sequence)
            following = dict(pairwise([n, *ranked, n]))
            self._successors = [following.get(i, i) for i in range(n + 1)]
            self._ranks = [ranked.index(i) if i in following else 0 for i in range(n)]

    @staticmethod
    def of(out: Lowering, sequence: SequenceVar) -> Order:
        return out.once(sequence, lambda: Order(out, sequence))

    def ranked(self, value_of: Callable[[Term], int]) -> list[int]:
        """Return the positions of the present intervals, in the order that a solution gives them."""
        if "_successors" not in vars(self):
            times = {
                i: (value_of(x.start), value_of(x.end))
                for i, x in enumerate(self._places)
                if value_of(x.present)
            }
            return sorted(times, key=times.__getitem__)
        ranked = [value_of(self._successors[-1])]
        while ranked[-1] < len(self._places):
            ranked.append(value_of(self._successors[ranked[-1]]))
        return ranked[:-1]

    @cached_property
    def _is_disjoint(self) -> bool:
        """Whether a no-overlap constraint holds all the intervals."""
        shared: dict[Rule, bool] | None = None
        for x, place in zip(self._sequence, self._places, strict=True):
            machines = self._out.survey.machines.get(x, {})
            holding = {
                k: True for k, exempts in machines.items() if not exempts or bounds(place.length)[0] > 0
            }
            shared = holding if shared is None else {k: True for k in shared if k in holding}
        return bool(shared)

    @cached_property
    def _successors(self) -> list[Term]:
        """The successor of each position. The last is the first interval, or else the boundary."""
        out, n = self._out, len(self._places)
        may_be_empty = not any(x.present == 1 for x in self._places)
        with out.block("successor"):
            nodes = [
                out.one_of(f"{name}_next", (j for j in range(n + 1) if j != i or x.present != 1))
                for i, (name, x) in enumerate(zip(self._names, self._places, strict=True))
            ]
            # A circuit may not be all self-loops, so one that may be empty passes through a second boundary.
            nodes += [n + 1] if may_be_empty else []
            nodes.append(out.between(f"{self._sequence.name}_first", 0, n if may_be_empty else n - 1))
            if not all(isinstance(node, int) for node in nodes):
                out.emit("circuit", list=out.distinct(nodes, "next"))
            for i, x in enumerate(self._places):
                out.require(eq(x.present, ne(nodes[i], i)))
                if self._is_disjoint and x.present == 1 and x.length == 1 and isinstance(nodes[i], Var):
                    starts = [*(y.start for y in self._places), self._beyond]
                    out.require_element(nodes[i], starts, x.start, "gt")
                else:
                    out.require(implies(x.present, self._is_no_later_than_next(i, nodes[i])))
        return nodes

    def _is_no_later_than_next(self, i: int, following: Term) -> Term:
        x, start = self._places[i], self._of_next(i, following, "start")
        if self._is_disjoint:
            return le(x.end, start)
        if all(isinstance(y.length, int) and y.length == x.length for y in self._places):
            return le(x.start, start)
        return any_of(
            lt(x.start, start),
            all_of(le(x.start, start), le(x.length, self._of_next(i, following, "length"))),
        )

    def _of_next(self, i: int, following: Term, field: str) -> Term:
        values = [*(getattr(x, field) for x in self._places), self._beyond]
        return self._out.element(following, values, f"{self._names[i]}_next_{field}")

    @cached_property
    def _beyond(self) -> int:
        return max(bounds(x.end)[1] for x in self._places)

    def successor(self, i: int) -> Term:
        return self._successors[i]

    def next_start(self, i: int) -> Term:
        """The start of the next interval. After the last, it is no earlier than any end."""
        return self._of_next(i, self.successor(i), "start")

    def predecessor(self, i: int) -> Term:
        def make() -> Term:
            out, n = self._out, len(self._places)
            successors = [*self._successors[:n], self._successors[-1]]
            if successors.count(i):
                return successors.index(i)
            positions = (j for j in range(n + 1) if j != i or self._places[i].present != 1)
            position = out.one_of(f"{self._names[i]}_previous", positions)
            if not isinstance(position, int):
                nodes = out.distinct(successors, "next")
                out.emit("element", list=nodes, index=[position], value=[i])
            return position

        return self._out.once((self._sequence, "predecessor", i), make)

    @cached_property
    def _ranks(self) -> list[Term]:
        """How many present intervals come before each. Unspecified for an absent one."""
        out, n = self._out, len(self._places)
        ranks = [out.between(f"{name}_rank", 0, n - 1) for name in self._names]
        count = add(*(x.present for x in self._places))
        out.require(eq(out.element(self._successors[-1], [*ranks, count], "first_rank"), 0))
        for i, x in enumerate(self._places):
            following = out.element(self.successor(i), [*ranks, count], f"{self._names[i]}_next_rank")
            out.require(implies(x.present, eq(add(ranks[i], 1), following)))
        return ranks

    def rank(self, i: int) -> Term:
        return self._ranks[i]

    def precedes(self, i: int, j: int) -> Term:
        """Whether `i` comes before `j`, given that both are present."""
        a, b = self._places[i], self._places[j]
        if self._is_disjoint and bounds(a.length)[0] + bounds(b.length)[0] > 0:
            return le(a.end, b.start)
        if lt(a.length, b.length) == 1:
            return le(a.start, b.start)
        if lt(b.length, a.length) == 1:
            return lt(a.start, b.start)
        return lt(self.rank(i), self.rank(j))
