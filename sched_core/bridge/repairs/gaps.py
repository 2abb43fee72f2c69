"""Complete the uses of an expression for which PyCSP3 crashes, or writes a file that is not XCSP3."""

from types import SimpleNamespace
from typing import Any

from pycsp3 import functions
from pycsp3.classes.auxiliary.conditions import ConditionInterval, ConditionSet
from pycsp3.classes.auxiliary.enums import TypeCtrArg
from pycsp3.classes.main import constraints as raw
from pycsp3.dashboard import options
from pycsp3.tools import compactor

from sched_core.bridge.redirect import Function, redirect

_NO_OBJECTIVES = (raw.ConstraintElementMatrix, raw.ConstraintMaximumArg, raw.ConstraintMinimumArg)


def _is_no_objective(constraint: Any) -> bool:
    if isinstance(constraint, raw.ConstraintNValues):
        return constraint.arguments[TypeCtrArg.EXCEPT].content is not None
    return isinstance(constraint, _NO_OBJECTIVES)


def _expose_members(constraint: Any) -> None:
    """Make a condition `in` give PyCSP3 its members rather than their text, which a formula cannot hold.

    The constraint is a copy from `values`, and PyCSP3 is about to drop its condition.
    """
    argument = constraint.arguments.get(TypeCtrArg.CONDITION)
    condition = argument and argument.content
    if isinstance(condition, ConditionSet | ConditionInterval):
        is_set = isinstance(condition, ConditionSet)
        members = condition.t if is_set else range(condition.min, condition.max + 1)
        argument.content = SimpleNamespace(operator=condition.operator, right_operand=lambda: members)


def install() -> None:
    @redirect(raw.global_indirection)
    def _as_formula(native: Function, constraint: Any) -> Any:
        _expose_members(constraint)
        return native(constraint)

    @redirect(raw._Auxiliary.replace_constraint_with_condition)
    def _as_term(native: Function, self: Any, entity: Any) -> Any:
        _expose_members(entity.constraint)
        return native(self, entity)

    @redirect(functions._optimize)
    def _objective(native: Function, term: Any, minimization: bool) -> Any:
        if (
            isinstance(term, raw.PartialConstraint)
            and _is_no_objective(term.constraint)
            and not options.to_csp
        ):
            term = raw.auxiliary().replace_partial_constraint(term)
        return native(term, minimization)

    @redirect(compactor.compact)
    def _shortened(native: Function, variables: Any, **keywords: Any) -> Any:
        try:
            return native(variables, **keywords)
        except (
            ValueError
        ):  # it looks for an index in the names of single variables that stand beside an array
            return variables
