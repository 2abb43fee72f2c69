"""The values that depend on which member of an alternative is present."""

from __future__ import annotations

from collections.abc import Mapping

from sched_core.lowering.context import Lowering
from sched_core.terms import Term
from sched_core.variables.interval import IntervalVar


class Modes:
    """One table ties the members' presences, main's length and its height on each resource."""

    def __init__(self, out: Lowering, main: IntervalVar) -> None:
        self._out, self._main = out, main
        self._members = out.survey.alternatives[main].intervals
        self._columns: dict[tuple[int, ...], Term] = {}

    @staticmethod
    def of(out: Lowering, main: IntervalVar) -> Modes | None:
        """Return the modes of an interval whose alternative takes exactly one member."""
        if main in out.survey.alternatives and out.survey.alternatives[main].exclusive:
            return out.once((main, "modes"), lambda: Modes(out, main))
        return None

    def column(self, values: Mapping[IntervalVar, Term], hint: str) -> Term | None:
        """Return the term that has the present member's value, else 0; or None when they are not constants."""
        column = tuple(value for member in self._members if isinstance(value := values.get(member, 0), int))
        if len(column) < len(self._members) or not all(map(self._members.count, values)):
            return None
        if column not in self._columns:
            absent = [] if self._out.placement(self._main).present == 1 else [0]
            self._columns[column] = self._out.one_of(hint, [*column, *absent])
        return self._columns[column]

    @property
    def needs_table(self) -> bool:
        return not all(isinstance(term, int) for term in self._columns.values())

    def post_table(self) -> None:
        main, members = self._out.placement(self._main), [self._out.placement(x) for x in self._members]
        rows: list[list[int | None]] = [[0, *(0 for _ in members), None, *(0 for _ in self._columns)]]
        for i, member in enumerate(members):
            length = member.length if isinstance(member.length, int) else None
            chosen = (int(i == j) for j in range(len(members)))
            rows.append([1, *chosen, length, *(column[i] for column in self._columns)])
        self._out.table(
            [main.present, *(x.present for x in members), main.length, *self._columns.values()], rows
        )
