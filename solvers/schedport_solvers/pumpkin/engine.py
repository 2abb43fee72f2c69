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
        self._names, self._seed = list(instance.variables), seed
        self._instance = rewrites.apply_passes(instance, PASSES)
        goal = self._instance.objective
        self._objective: Term = goal.terms[0] if goal else 0
        self._sign = -1 if goal and not goal.minimize else 1
        span = rewrites.Draft(self._instance).span(self._objective)
        self.floor, self._ceiling = sorted(self._sign * end for end in span)
        self._posting: Posting | None = None

    def solve(self, most: int | None, seconds: float) -> Solution | NoSolution:
        most = self._ceiling if most is None else min(most, self._ceiling)  # a bound may not fit in 32 bits
        if most < self.floor:
            return NoSolution.REFUTED
        if seconds <= 0:
            return NoSolution.OUT_OF_TIME
        try:
            self._posting = posting = self._posting or Posting(self._instance, self._seed)
            posting.require(self._at_most(self._ceiling))
        except Infeasible:
            self.floor = self._ceiling + 1
            return NoSolution.REFUTED
        objective = posting.integer(self._objective)
        question = [posting.predicate(self._at_most(most))] if most < self._ceiling else []
        answer = posting.model.satisfy_under_assumptions(question, timeout=min(seconds, _LONGEST_SECONDS))
        if isinstance(answer, Answer.Unknown):
            # Pumpkin 0.5 may abort on the question after one that ran out of time, so that one starts afresh.
            self._posting, self._seed = None, self._seed + 1
            return NoSolution.OUT_OF_TIME
        if isinstance(answer, Answer.Satisfiable):
            found = answer._0
            cost = self._sign * found.int_value(objective)
            self._ceiling = cost - 1  # every later question asks for that much
            return Solution({name: found.int_value(posting.integer(name)) for name in self._names}, cost)
        self.floor = (self._ceiling if isinstance(answer, Answer.Unsatisfiable) else most) + 1
        return NoSolution.REFUTED

    def _at_most(self, cost: int) -> Op:
        return op("le" if self._sign == 1 else "ge", self._objective, self._sign * cost)
