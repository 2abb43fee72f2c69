"""Pumpkin as an engine of the descent."""

from pumpkin_solver import SatisfactionUnderAssumptionsResult as Answer

from schedport_solvers.descent import NoSolution, Solution
from schedport_solvers.pumpkin.forms import PASSES
from schedport_solvers.pumpkin.posting import Infeasible, Posting
from schedport_xcsp import rewrites
from schedport_xcsp.instance import Instance
from schedport_xcsp.terms import Op, Term, op

_LONGEST_SECONDS = 10**9


class PumpkinEngine:
    """Each question is an assumption on the objective's variable, so the learnt clauses stay true."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._names = list(instance.variables)
        instance = rewrites.apply_passes(instance, PASSES)
        goal = instance.objective
        self._objective: Term = goal.terms[0] if goal else 0
        self._sign = -1 if goal and not goal.minimize else 1
        span = rewrites.Draft(instance).span(self._objective)
        self.floor, self._ceiling = sorted(self._sign * end for end in span)
        self._posting: Posting | None
        try:
            self._posting = Posting(instance, seed)
        except Infeasible:
            self._posting = None

    def solve(self, most: int | None, seconds: float) -> Solution | NoSolution:
        posting = self._posting
        if posting is None or (most is not None and most < self.floor):
            return NoSolution.REFUTED
        if seconds <= 0:
            return NoSolution.OUT_OF_TIME
        objective = posting.integer(self._objective)
        asks_anything = most is not None and most < self._ceiling  # a bound may not even fit in 32 bits
        assumptions = [posting.predicate(self._at_most(most))] if most is not None and asks_anything else []
        answer = posting.model.satisfy_under_assumptions(assumptions, timeout=min(seconds, _LONGEST_SECONDS))
        if isinstance(answer, Answer.Unknown):
            return NoSolution.OUT_OF_TIME
        if not isinstance(answer, Answer.Satisfiable):
            return NoSolution.REFUTED
        found = answer._0
        values = {name: found.int_value(posting.integer(name)) for name in self._names}
        cost = self._sign * found.int_value(objective)
        try:
            posting.require(self._at_most(cost - 1))  # every later question asks for that much
        except Infeasible:
            self._posting = None
        return Solution(values, cost)

    def _at_most(self, cost: int) -> Op:
        return op("le" if self._sign == 1 else "ge", self._objective, self._sign * cost)
