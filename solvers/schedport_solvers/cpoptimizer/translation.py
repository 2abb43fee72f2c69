"""A model as a DOcplex model, and the way between the solutions of the two."""

from collections.abc import Callable
from typing import Any

from docplex.cp import modeler
from docplex.cp.solution import CpoModelSolution

from sched_model.constructs.base import Rule
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, SameOrder
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.decomposing import decomposed
from sched_model.formulas import formula
from sched_model.lifting import Lifted, lift
from sched_model.model import Model
from sched_model.names import field_name, order_name, order_of
from schedport_solvers.cpoptimizer import (
    grouping,
    intervals,
    levels,
    plain,
    sequences,
    states,
    timing,
    values,
)
from schedport_solvers.cpoptimizer.context import Context, Expression
from schedport_xcsp.instance import Values
from schedport_xcsp.rewrites import objective_term
from schedport_xcsp.terms import Term, op

# Each says whether it has posted the rule. One that it declines, or that is not listed, becomes its formula.
_NATIVE: dict[type, Callable[[Context, Any], bool]] = {
    TimeLag: timing.time_lag,
    Forbidden: timing.forbidden,
    Alternative: grouping.grouping,
    Span: grouping.grouping,
    Synchronize: grouping.grouping,
    Disjunctive: sequences.disjunctive,
    Adjacent: sequences.adjacent,
    SameOrder: sequences.same_order,
    LevelLimit: levels.level_limit,
}


class Translation:
    """Raises `Unsupported` for a model that CP Optimizer cannot take.

    `context.cpo` is the DOcplex model. `objective` is its expression: an `int` when the domains decide it,
    and None for a model without one. With `bound`, only solutions at least that good are left.
    """

    def __init__(self, stated: Model, bound: int | None = None) -> None:
        # An XCSP3 file gets intervals by lifting. A scheduling model stays as its user wrote it.
        self._lifted = lift(stated) if stated.is_plain else Lifted(decomposed(stated))
        self.context = out = Context(self._lifted.model)
        self._stand_ins = intervals.declare_all(out)
        sequences.declare_all(out)
        values.define_all(out)
        intervals.post_declarations(out)
        for constraint in out.model.constraints:
            if not isinstance(constraint, Rule):
                plain.note(out, constraint)
            elif not isinstance(constraint, StateRule):
                _post_rule(out, constraint)
        states.post_all(out)
        self.objective = _post_objective(out, bound)
        plain.post_pending(out)

    def decode(self, solution: Expression) -> dict[str, int]:
        """Return CP Optimizer's solution on the names of the stated model."""
        out = self.context
        found = {name: self._integer(name, solution) for name in out.model.variables}
        for x, interval in enumerate(out.model.intervals):
            placed = solution.get_var_solution(out.intervals[x])
            start, end, size = field_name(x, "start"), field_name(x, "end"), field_name(x, "size")
            if interval.optional:
                found[field_name(x, "present")] = int(placed.is_present())
            if placed.is_present():
                found[start], found[end] = placed.get_start(), placed.get_end()
            else:
                found |= {name: self._integer(self._stand_ins[name], solution) for name in (start, end)}
            if interval.has_own_size:
                is_native = placed.is_present() and intervals.is_paced_natively(interval)
                found[size] = (
                    placed.get_size() if is_native else self._integer(self._stand_ins[size], solution)
                )
        return self._lifted.stated(found | self._ties(solution))

    def _integer(self, atom: Term, solution: Expression) -> int:
        """Return a constant or a variable's value. One that no constraint uses takes its least."""
        if isinstance(atom, int):
            return atom
        assert isinstance(atom, str)
        variable = self.context.integers.get(atom)
        found = None if variable is None else solution.get_var_solution(variable)
        return self.context.draft.domains[atom].lo if found is None else int(found.get_domain_min())

    def _ties(self, solution: Expression) -> dict[str, int]:
        """Return the ranks that are variables. They tell the order of members with the same times."""
        places = {name: order_of(name) for name in self.context.integers}
        return {
            order_name(place[0], "tie", place[2]): self._integer(name, solution)
            for name, place in places.items()
            if place
        }

    def start_from(self, start: Values) -> None:
        """Make a solution of the stated model the search's starting point."""
        out, known, point = self.context, self._lifted.lifted(start), CpoModelSolution()
        for name in out.model.variables.keys() & out.integers.keys() & known.keys():
            point.add_integer_var_solution(out.integers[name], known[name])
        for interval, variable in zip(out.model.intervals, out.intervals, strict=True):
            times = [known.get(field_name(interval.number, side)) for side in ("start", "end")]
            if interval.optional and not known.get(field_name(interval.number, "present")):
                point.add_interval_var_solution(variable, presence=False)
            elif None not in times:
                point.add_interval_var_solution(variable, True, *times)
        if point.has_var_solutions():
            out.cpo.set_starting_point(point)


def _post_rule(out: Context, rule: Rule) -> None:
    post = _NATIVE.get(type(rule))
    if not (post and post(out, rule)):
        out.require(formula(rule, out.model))


def _post_objective(out: Context, bound: int | None) -> Expression | None:
    goal = out.model.objective
    if goal is None:
        return None
    term = out.draft.simplified(objective_term(goal))
    if bound is not None:
        out.require(op("le" if goal.minimize else "ge", term, bound))
    expression = out.express(term)
    if not isinstance(expression, int):
        out.cpo.add((modeler.minimize if goal.minimize else modeler.maximize)(expression))
    return expression
