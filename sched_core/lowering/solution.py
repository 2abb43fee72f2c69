"""A solution, in which any expression can be evaluated, whether the model holds it or not."""

from collections.abc import Mapping, Sequence
from typing import NoReturn

from sched_core.constraints.rule import Rule
from sched_core.errors import ModelError
from sched_core.lowering.context import Lowering
from sched_core.lowering.declarations import Declarations
from sched_core.lowering.order import Order
from sched_core.lowering.placement import Placement
from sched_core.lowering.survey import Survey
from sched_core.terms import Deferred, Term, Var
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import SequenceVar


class Solution(Lowering):
    """A lowering in which every variable is a constant, so that each term folds to its value."""

    def __init__(self, lowering: Lowering, values: Mapping[str, int]) -> None:
        self.lowering, self.values = lowering, values
        self.model, self.horizon, self.survey = lowering.model, lowering.horizon, Survey()
        self.end_of_time = lowering.end_of_time
        Declarations.__init__(self, ())

    def placement(self, interval: IntervalVar) -> Placement:
        if not self.lowering.is_placed(interval):
            raise ModelError(f"{interval!r} has no value: it was declared after the model was solved")
        return Placement(*map(self.value, self.lowering.placement(interval)))

    def known_order(self, sequence: SequenceVar) -> list[int]:
        for x in sequence:
            self.placement(x)
        return Order.of(self.lowering, sequence).ranked(self.value)

    def value(self, term: Term) -> int:
        result = self.term(term)
        if not isinstance(result, int):
            raise ModelError(f"{term} has no value in this solution, because it divides by 0")
        return result

    def _leaf(self, leaf: Var | Deferred) -> Term:
        if isinstance(leaf, Var):
            # Solvers leave out a variable that nothing constrains.
            return self.values.get(leaf.name, leaf.lo)
        if isinstance(leaf, Rule) and leaf in self.once(
            "holding", lambda: dict.fromkeys(self.lowering.rules)
        ):
            return 1
        lowered = self.lowering.made(leaf)
        return self.once(leaf, lambda: leaf.solved(self) if lowered is None else self.value(lowered))

    def new_var(self, hint: str, lo: int, hi: int, values: Sequence[int] | None = None) -> NoReturn:
        raise ModelError("this expression has no value, because the model that was solved does not hold it")
