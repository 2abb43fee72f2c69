"""The values that depend on which member of an alternative is present."""

from __future__ import annotations

from collections.abc import Mapping

from sched_core.algebra import add, build, eq, linear_difference, mul
from sched_core.lowering.context import Lowering
from sched_core.lowering.survey import weighed_presences
from sched_core.terms import Op, Term
from sched_core.variables.attribute import presence
from sched_core.variables.interval import IntervalVar


class Modes:
    """One table ties the members' presences, or main's machine, to its length and its heights."""

    def __init__(self, out: Lowering, main: IntervalVar) -> None:
        self._out, self._main = out, main
        self.members = out.survey.alternatives[main].intervals
        self._columns: dict[tuple[int, ...], Term] = {}

    @staticmethod
    def of(out: Lowering, main: IntervalVar) -> Modes | None:
        """Return the modes of an interval whose alternative takes exactly one member."""
        if main in out.survey.alternatives and out.survey.alternatives[main].exclusive:
            return out.once((main, "modes"), lambda: Modes(out, main))
        return None

    def column(self, values: Mapping[IntervalVar, Term], hint: str) -> Term | None:
        """Return the term that has the present member's value, else 0; or None unless all are constants."""
        column = tuple(value for member in self.members if isinstance(value := values.get(member, 0), int))
        if len(column) < len(self.members) or not all(map(self.members.count, values)):
            return None
        if column not in self._columns:
            absent = [] if self._out.placement(self._main).present == 1 else [0]
            self._columns[column] = self._out.one_of(hint, [*column, *absent])
        return self._columns[column]

    @property
    def needs_table(self) -> bool:
        has_machine = self._main in self._out.choices.numbers
        return has_machine or not all(isinstance(term, int) for term in self._columns.values())

    def post_table(self) -> None:
        out = self._out
        main, members = out.placement(self._main), [out.placement(x) for x in self.members]
        numbers = out.choices.numbers.get(self._main)
        if numbers is None:
            keys = [x.present for x in members]
        else:
            keys = [out.choices.variable(self._main)]
            for x, member in zip(self.members, members, strict=True):
                out.require(eq(member.present, eq(keys[0], numbers[x]) if x in numbers else 0))
        rows: list[list[int | None]] = [[0, *(0 for _ in keys), None, *(0 for _ in self._columns)]]
        for i, (x, member) in enumerate(zip(self.members, members, strict=True)):
            if numbers is None or x in numbers:
                key = [int(i == j) for j in range(len(members))] if numbers is None else [numbers[x]]
                length = member.length if isinstance(member.length, int) else None
                rows.append([1, *key, length, *(column[i] for column in self._columns)])
        out.table([main.present, *keys, main.length, *self._columns.values()], rows)


def require_budget(out: Lowering, formula: Term) -> bool:
    """Post a limit on a sum of presences with one term for each alternative, and say whether it was one.

    An undecided alternative then counts as its cheapest member, where a sum of presences would count 0.
    """
    if not (out.choices.budgeted and isinstance(formula, Op) and formula.name in ("le", "lt")):
        return False
    weights, constant = linear_difference(*formula.args)
    costs: dict[IntervalVar, dict[IntervalVar, Term]] = {}
    for x, weight in weighed_presences(weights).items():
        if x in out.choices.budgeted.get(main := out.survey.main_of.get(x, x), ()):
            costs.setdefault(main, {})[x] = weight
    shares = []
    for main, cost in costs.items():
        if len(cost) > 1 and (modes := Modes.of(out, main)):
            share = modes.column(cost, f"{main.name}_share")
            assert share is not None
            shares.append(share)
            for x in cost:
                del weights[presence(x)]
    if shares:
        others = (mul(out.term(part), weight) for part, weight in weights.items())
        out.require(build(formula.name, add(*shares, *others, constant), 0))
    return bool(shares)
