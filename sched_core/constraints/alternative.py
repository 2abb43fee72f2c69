"""`alternative`: a task that is carried out in one of several ways."""

from collections.abc import Iterable
from dataclasses import dataclass

from sched_core.algebra import add, all_of, eq, implies, mul
from sched_core.arguments import integer
from sched_core.bridge.operand import Expr
from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.modes import Modes
from sched_core.lowering.placement import coincide
from sched_core.lowering.survey import Survey
from sched_core.terms import Term
from sched_core.variables.interval import IntervalVar, distinct_intervals, interval_list, one_interval


@dataclass(frozen=True, eq=False, repr=False)
class Alternative(Rule):
    """`sum p(x) = cardinality * p(main)`, and `p(x)  =>  s(x) = s(main), e(x) = e(main)` for each member."""

    tag, own_block = "alternative", True

    cardinality: int

    def assume(self, facts: Survey) -> None:
        facts.add_alternative(self.intervals[0], self.intervals[1:], self.cardinality)

    def lower(self, out: Lowering) -> Term:
        main, *members = map(out.placement, self.intervals)
        chosen = eq(add(*(x.present for x in members)), mul(self.cardinality, main.present))
        return all_of(chosen, *(implies(x.present, coincide(x, main)) for x in members))

    def post(self, out: Lowering) -> None:
        # The resources may yet add columns to the table of modes.
        out.at_end(lambda: self._post(out))

    def _post(self, out: Lowering) -> None:
        """Members use main's start where they can. Fixed lengths give main's length by a table or a sum."""
        main, *members = map(out.placement, self.intervals)
        modes = Modes.of(out, self.intervals[0])
        if modes and modes.needs_table and self.cardinality == 1 and modes.members == self.intervals[1:]:
            modes.post_table()
            return
        out.require_sum(add(*(x.present for x in members)), "eq", mul(self.cardinality, main.present))
        summed = (
            self.cardinality == 1 and main.present == 1 and all(isinstance(x.length, int) for x in members)
        )
        if summed and any(x.length != main.length for x in members):
            out.require_sum(add(*(mul(x.present, x.length) for x in members)), "eq", main.length)
        for x in members:
            out.require(implies(x.present, eq(x.start, main.start) if summed else coincide(x, main)))


def alternative(main: IntervalVar, alternatives: Iterable[IntervalVar], cardinality: int = 1) -> Expr:
    """When `main` is present, exactly `cardinality` members are, with its start and end; else none is."""
    what = f"alternative of {one_interval(main, 'alternative')!r}"
    intervals = distinct_intervals([main, *interval_list(alternatives, what)], what)
    return Expr(
        Alternative("alternative", intervals, integer(cardinality, f"{what}: cardinality", at_least=1))
    )
