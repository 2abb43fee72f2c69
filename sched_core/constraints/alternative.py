"""`alternative`: a task that is carried out in one of several ways."""

from collections.abc import Iterable
from dataclasses import dataclass

from sched_core.arguments import integer
from sched_core.bridge.operand import Expr
from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.survey import Survey
from sched_core.terms import Term, add, all_of, eq, implies, mul
from sched_core.variables.interval import IntervalVar, interval_list


@dataclass(frozen=True, eq=False)
class Alternative(Rule):
    """`sum p(x) = cardinality * p(main)`, and `p(x)  =>  s(x) = s(main) and e(x) = e(main)` for each member."""

    cardinality: int

    def survey(self, facts: Survey) -> None:
        facts.add_alternative(self.intervals[0], self.intervals[1:], exclusive=self.cardinality == 1)

    def lower(self, out: Lowering) -> Term:
        main, *members = map(out.placement, self.intervals)
        chosen = eq(add(*(x.present for x in members)), mul(self.cardinality, main.present))
        aligned = [
            implies(x.present, all_of(eq(x.start, main.start), eq(x.length, main.length))) for x in members
        ]
        return all_of(chosen, *aligned)

    def post(self, out: Lowering) -> None:
        main, *members = map(out.placement, self.intervals)
        out.require_sum([*((1, x.present) for x in members), (-self.cardinality, main.present)], "eq", 0)
        for x in members:
            out.require(implies(x.present, eq(x.start, main.start)))
        lengths = [(x.length, x.present) for x in members if isinstance(x.length, int)]
        if len(lengths) == len(members) and main.present == 1:
            out.require_sum([*lengths, (-self.cardinality, main.length)], "eq", 0)
        else:
            for x in members:
                out.require(implies(x.present, eq(x.length, main.length)))


def alternative(main: IntervalVar, alternatives: Iterable[IntervalVar], cardinality: int = 1) -> Expr:
    """When `main` is present, exactly `cardinality` members are, with its start and end; otherwise none is."""
    intervals = interval_list([main, *interval_list(alternatives, "alternative")], "alternative")
    return Expr(Alternative("alternative", intervals, integer(cardinality, "alternative: cardinality")))
