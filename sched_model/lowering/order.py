"""The order of a sequence: by `(start, end)`, with ties broken one way for all its uses.

The successor encoding is a circuit over the members' positions and a boundary at position `n`. An absent
member is its own successor. Each part is declared only when something asks for it.
"""

from collections.abc import Callable
from functools import cached_property

from sched_model.constructs.sequences import Column, Sequence
from sched_model.lowering.context import Lowering
from sched_model.lowering.target.algebra import Var, add, all_of, any_of, bounds, eq, implies, le, lt, ne
from sched_model.lowering.target.declarations import Known, Witness
from sched_model.names import OrderField, order_name
from schedport_xcsp.constraints import Circuit, Condition, Element, Terms
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term


class Order:
    """The variables of one sequence. Members are given by their position in it."""

    def __init__(self, out: Lowering, sequence: Sequence) -> None:
        self._out, self._sequence = out, sequence
        self._places = [out.places[x] for x in sequence.intervals]
        self._names = [f"{sequence.name}_{out.name_of(x)}" for x in sequence.intervals]
        self._columns: dict[Column, Terms] = {"type": sequence.types}
        self._predecessors: dict[int, Term] = {}

    @staticmethod
    def of(out: Lowering, sequence: Sequence) -> "Order":
        """Return the order that all the sequence's users share."""
        return out.once(("order", sequence.number), lambda: Order(out, sequence))

    def ranked(self, value_of: Callable[[Term], int]) -> list[int]:
        """Return the present members in the order that a solution's circuit gives them, if there is one."""
        ranked: list[int] = []
        if "_successors" in vars(self):
            position = value_of(self._successors[-1])
            # The count stops a faulty solution, whose circuit never comes back.
            while 0 <= position < len(self._places) > len(ranked):
                ranked.append(position)
                position = value_of(self._successors[position])
        return ranked

    def column(self, column: Column) -> Terms:
        """Return one value of each member."""
        if column not in self._columns:
            self._columns[column] = tuple([getattr(x, column) for x in self._places])
        return self._columns[column]

    def _stated(self, field: OrderField, i: int) -> Witness:
        return lambda known: known.schedule[order_name(self._sequence.number, field, i)]

    def _first(self, known: Known) -> int:
        return next(iter(known.schedule.order(self._sequence)), len(self._places))

    def _neighbours(self, i: int) -> Domain:
        """Return the positions that can come next to this one, the boundary included."""
        n = len(self._places)
        return Domain.from_ranges([(0, i - 1), (i + 1, n)] if self._places[i].present == 1 else [(0, n)])

    @cached_property
    def _is_disjoint(self) -> bool:
        """Whether one no-overlap constraint holds all the members, and exempts none of them."""
        survey = self._out.survey
        holding = [
            {
                k
                for k in survey.machines_of.get(x, ())
                if not survey.machines[k].zero_ignored or bounds(place.length)[0] > 0
            }
            for x, place in zip(self._sequence.intervals, self._places, strict=True)
        ]
        return bool(holding and set.intersection(*holding))

    @cached_property
    def _successors(self) -> list[Term]:
        """The successor of each position. The last is the first member, or else the boundary."""
        out, n = self._out, len(self._places)
        may_be_empty = not any(x.present == 1 for x in self._places)
        with out.block("successor"):
            nodes = [
                out.one_of(f"{name}_next", self._neighbours(i), self._stated("next", i))
                for i, name in enumerate(self._names)
            ]
            # A circuit may not be all self-loops, so one that may be empty passes through a second boundary.
            nodes += [n + 1] if may_be_empty else []
            nodes.append(
                out.between(f"{self._sequence.name}_first", 0, n if may_be_empty else n - 1, self._first)
            )
            if not all(isinstance(node, int) for node in nodes):
                out.emit(Circuit, tuple(out.distinct(nodes, "next")))
            for i, x in enumerate(self._places):
                out.require(eq(x.present, ne(nodes[i], i)))
                if self._is_disjoint and x.present == 1 and x.length == 1 and isinstance(nodes[i], Var):
                    out.require_element(nodes[i], [*self.column("start"), self._beyond], x.start, "gt")
                else:
                    out.require(implies(x.present, self._is_no_later_than_next(i, nodes[i])))
        return nodes

    def _is_no_later_than_next(self, i: int, following: Term) -> Term:
        x, start = self._places[i], self._of_next(i, following, "start")
        if self._is_disjoint:
            return le(x.end, start)
        if isinstance(x.length, int) and self.column("length").count(x.length) == len(self._places):
            return le(x.start, start)
        no_longer = le(x.length, self._of_next(i, following, "length"))
        return any_of(lt(x.start, start), all_of(le(x.start, start), no_longer))

    def _of_next(self, i: int, following: Term, column: Column) -> Term:
        values = [*self.column(column), self._beyond]
        return self._out.element(following, values, f"{self._names[i]}_next_{column}")

    @cached_property
    def _beyond(self) -> int:
        return max(bounds(x.end)[1] for x in self._places)

    def successor(self, i: int) -> Term:
        """Return the position of the next member: `n` after the last, and its own when it is absent."""
        return self._successors[i]

    def next_start(self, i: int) -> Term:
        """Return the start of the next member. After the last, it is no earlier than any end."""
        return self._of_next(i, self.successor(i), "start")

    def predecessor(self, i: int) -> Term:
        """Return the position whose successor is this one."""
        if i not in self._predecessors:
            out, position = self._out, self._forced_predecessors.get(i)
            if position is None:
                hint = f"{self._names[i]}_previous"
                position = out.one_of(hint, self._neighbours(i), self._stated("previous", i))
            if not isinstance(position, int):
                out.emit(Element, self._successor_variables, position, Condition("eq", i))
            self._predecessors[i] = position
        return self._predecessors[i]

    @cached_property
    def _arcs(self) -> list[Term]:
        """The successor of each member and of the boundary, without the second boundary."""
        return [*self._successors[: len(self._places)], self._successors[-1]]

    @cached_property
    def _forced_predecessors(self) -> dict[int, Term]:
        return {target: i for i, target in enumerate(self._arcs) if isinstance(target, int)}

    @cached_property
    def _successor_variables(self) -> Terms:
        return tuple(self._out.distinct(self._arcs, "next"))

    @cached_property
    def _ranks(self) -> list[Term]:
        out, n = self._out, len(self._places)
        ranks = [
            out.between(f"{name}_rank", 0, n - 1, self._stated("rank", i))
            for i, name in enumerate(self._names)
        ]
        entries = (*ranks, add(*[x.present for x in self._places]))
        out.require(eq(out.element(self._successors[-1], entries, "first_rank"), 0))
        for i, x in enumerate(self._places):
            following = out.element(self.successor(i), entries, f"{self._names[i]}_next_rank")
            out.require(implies(x.present, eq(add(ranks[i], 1), following)))
        return ranks

    def rank(self, i: int) -> Term:
        """Return how many present members come before this one. It is unspecified for an absent one."""
        return self._ranks[i]

    def precedes(self, i: int, j: int) -> Term:
        """Return whether `i` comes before `j`, given that both are present."""
        a, b = self._places[i], self._places[j]
        if self._is_disjoint and bounds(a.length)[0] + bounds(b.length)[0] > 0:
            return le(a.end, b.start)
        if lt(a.length, b.length) == 1:
            return le(a.start, b.start)
        if lt(b.length, a.length) == 1:
            return lt(a.start, b.start)
        return lt(self.rank(i), self.rank(j))
