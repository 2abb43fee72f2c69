"""Z3 as an engine of the descent."""

from dataclasses import replace

import z3

from schedport_solvers.descent import NoSolution, Solution
from schedport_solvers.z3.formulas import PASSES, Script
from schedport_xcsp import rewrites
from schedport_xcsp.bounds import bounds
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import Op, Term, op

_LONGEST_MILLISECONDS = 2**32 - 2


class Z3Engine:
    """Beside the variables of the instance, Z3 has a `ceiling`, which is at least the cost.

    Questions bound the ceiling. For a makespan, that bounds each end at once, with no case to split on.
    """

    def __init__(self, instance: Instance, seed: int) -> None:
        self._names = list(instance.variables)
        # As the one term of the objective, the cost is brought to the normal form with all the rest.
        goal = Objective(True, "sum", (_cost(instance.objective),), (1,))
        instance = rewrites.apply_passes(replace(instance, objective=goal), PASSES)
        assert instance.objective is not None
        cost, domains = instance.objective.terms[0], instance.variables
        self.floor = bounds(cost, lambda name: (domains[name].lo, domains[name].hi))[0]
        self._script = script = Script(instance)
        parts = cost.args if isinstance(cost, Op) and cost.name == "max" else (cost,)
        commands = [*script.commands(), "(declare-const ceiling Int)"]
        limits = [f"(assert (<= {script.number(part)} ceiling))" for part in parts]
        assertions = z3.parse_smt2_string("\n".join(commands + limits))
        self._parts = [assertions[len(assertions) - 1 - i].arg(0) for i in range(len(parts))]
        self._solver = z3.SimpleSolver()
        self._solver.set(random_seed=seed % 2**32, ctrl_c=False)
        self._solver.add(assertions)

    def solve(self, most: int | None, seconds: float) -> Solution | NoSolution:
        if seconds <= 0:
            return NoSolution.OUT_OF_TIME
        self._solver.set(timeout=int(min(1000 * seconds + 1, _LONGEST_MILLISECONDS)))
        question = [] if most is None else [z3.Int("ceiling") <= most]
        answer = self._solver.check(*question)
        if answer == z3.unsat:
            return NoSolution.REFUTED
        if answer == z3.unknown:
            return self._without_answer()
        solution = self._solution(self._solver.model())
        self._solver.add(z3.Int("ceiling") < solution.cost)  # every later question asks for that much
        return solution

    def _without_answer(self) -> NoSolution:
        reason = self._solver.reason_unknown()
        if "memory" in reason:
            raise MemoryError
        if "incomplete" in reason:
            raise Unsupported(f"Z3 cannot decide this arithmetic: {reason}")
        return NoSolution.OUT_OF_TIME

    def _solution(self, model: z3.ModelRef) -> Solution:
        def value_of(name: str) -> int:
            symbol = self._script.symbols[name]
            if name in self._script.booleans:
                return int(z3.is_true(model.eval(z3.Bool(symbol), model_completion=True)))
            return int(model.eval(z3.Int(symbol), model_completion=True).as_long())

        cost = max(model.eval(part, model_completion=True).as_long() for part in self._parts)
        return Solution({name: value_of(name) for name in self._names}, cost)


def _cost(goal: Objective | None) -> Term:
    if goal is None:
        return 0
    value = rewrites.objective_term(goal)
    return value if goal.minimize else op("neg", value)
