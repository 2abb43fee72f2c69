"""`span` and `synchronize`: one interval that stands for several."""

from collections.abc import Iterable
from dataclasses import dataclass

from sched_core.algebra import all_of, any_of, eq, implies, same_truth
from sched_core.bridge.operand import Expr
from sched_core.constraints.rule import Rule
from sched_core.expressions.aggregates import first_start, last_end
from sched_core.lowering.context import Lowering
from sched_core.lowering.placement import coincide
from sched_core.lowering.survey import Survey
from sched_core.terms import Term
from sched_core.variables.interval import IntervalVar, interval_list, one_interval


@dataclass(frozen=True, eq=False, repr=False)
class Span(Rule):
    """`p(main) = some p(x)`, and `p(main)  =>  s(main) = min s(x), e(main) = max e(x)` over present `x`."""

    tag = "span"

    def assume(self, facts: Survey) -> None:
        facts.add_span(self.intervals[0], self.intervals[1:])

    def lower(self, out: Lowering) -> Term:
        main, subtasks = out.placement(self.intervals[0]), self.intervals[1:]
        present = same_truth(main.present, any_of(*(out.placement(x).present for x in subtasks)))
        covers = all_of(
            eq(main.start, out.term(first_start(subtasks))), eq(main.end, out.term(last_end(subtasks)))
        )
        return all_of(present, implies(main.present, covers))


@dataclass(frozen=True, eq=False, repr=False)
class Synchronize(Rule):
    """`p(main) and p(x)  =>  s(x) = s(main) and e(x) = e(main)` for each `x`."""

    tag = "synchronize"

    def assume(self, facts: Survey) -> None:
        if not self.intervals[0].optional:
            facts.share(self.intervals[0], self.intervals[1:])

    def lower(self, out: Lowering) -> Term:
        main, *others = map(out.placement, self.intervals)
        return all_of(*(implies(all_of(main.present, x.present), coincide(x, main)) for x in others))


def span(main: IntervalVar, subtasks: Iterable[IntervalVar]) -> Expr:
    """`main` is present exactly when a subtask is, and runs from their first start to their last end."""
    return Expr(Span("span", (one_interval(main, "span"), *interval_list(subtasks, "span"))))


def synchronize(main: IntervalVar, intervals: Iterable[IntervalVar]) -> Expr:
    """When `main` is present, each present interval has its start and end."""
    members = (one_interval(main, "synchronize"), *interval_list(intervals, "synchronize"))
    return Expr(Synchronize("synchronize", members))
