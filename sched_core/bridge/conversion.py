"""Read whatever a script passes as a term: numbers, dates, our expressions, and those of PyCSP3."""

from abc import abstractmethod
from collections.abc import Iterable
from numbers import Real
from typing import Any, TypeAlias

from pycsp3.classes.auxiliary.enums import TypeCtrArg, TypeVar
from pycsp3.classes.entities import ECtr
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import Variable, VariableInteger
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools import curser
from pycsp3.tools.utilities import flatten

from sched_core.arguments import integer, shown
from sched_core.declared import refuse_declared_range
from sched_core.errors import ModelError, ModelTypeError
from sched_core.lookup import lookup, lookup_2d
from sched_core.operators import among, is_boolean, operate
from sched_core.recording import current
from sched_core.times import duration_steps, time_steps
from sched_model import building
from sched_model.real_time import is_real_time
from sched_model.timescale import Rounding
from sched_model.wording import term_words
from schedport_xcsp.domains import Domain as Values
from schedport_xcsp.terms import Term

# An integer, an `Expr`, or a variable or expression of PyCSP3.
Operand: TypeAlias = Any

_OPERANDS = (Variable, Node, raw.PartialConstraint, raw.ScalarProduct, raw.ConstraintDummyConstant, ECtr)
_EXTREMA = {raw.ConstraintMaximum: "max", raw.ConstraintMinimum: "min"}
SOFT = "soft"
"""The label of the cost of a soft constraint, which is no constraint itself."""


class TermHolder(VariableInteger):  # type: ignore[misc]
    """What this module needs to know of `Expr`, whose operators in turn need this module."""

    label: str

    @property
    @abstractmethod
    def term(self) -> Term: ...


def is_operand(value: object) -> bool:
    """Say whether this is an expression of ours or of PyCSP3, rather than a plain value."""
    return isinstance(value, _OPERANDS)


def as_term(value: Any, what: str, rounding: Rounding | None = None) -> Term:
    """Return the term for an integer, a date, a duration, or an expression of ours or of PyCSP3.

    `rounding` is the safe side for a date or a duration, as in `time_steps`.
    """
    if type(value) is int:
        return value
    if isinstance(value, TermHolder):
        return value.term
    if is_real_time(value):
        return time_steps(value, what, rounding)
    refuse_declared_range(value, what)
    if isinstance(value, Variable):
        return building.negate(_variable(value, what)) if value.negation else _variable(value, what)
    if isinstance(value, Node):
        if value.type is TypeNode.VAR and not isinstance(value.cnt, TermHolder):
            return _variable(value.cnt, what)  # the node above it holds any negation
        return as_term(value.cnt, what) if value.is_leaf() else apply(value.type, value.cnt, what)
    if isinstance(value, raw.ScalarProduct):
        return weighted_sum(value.variables, value.coeffs, what)
    if isinstance(value, raw.PartialConstraint):
        term = value_of_global(value.constraint, what)
        return as_term(raw.auxiliary().replace_partial_constraint(value), what) if term is None else term
    if isinstance(value, raw.ConstraintDummyConstant):
        return int(value.val)
    if isinstance(value, ECtr):
        return _reified(value, what)
    if isinstance(value, bool) and curser.queue_in:
        raise ModelError(
            f"{what}: cannot tell {value} from an `in` test; write {int(value)}, or x.among(...)"
        )
    if isinstance(value, Real):
        return integer(value, what)
    advice = "; write start_of(x) or end_of(x) for its times" if hasattr(value, "start_min") else ""
    raise ModelTypeError(f"{what} must be an integer or an expression, not {shown(value)}{advice}")


def as_duration(value: Any, what: str, rounding: Rounding = "up") -> Term:
    """As `as_term`, where a date would be a mistake."""
    return duration_steps(value, what, rounding) if is_real_time(value) else as_term(value, what)


def as_truth(value: Any, what: str) -> Term:
    """As `as_term`, where a Boolean stands for the latest `in` test if one is waiting."""
    if not isinstance(value, bool):
        return as_term(value, what)
    return _reified(value, what) if curser.queue_in else constant_truth(value, what)


def constant_truth(value: bool, what: str) -> int:
    """Refuse a Boolean that Python may have made from a constraint."""
    if current().truth_was_assumed:
        current().truth_was_assumed = False
        raise ModelTypeError(
            f"{what}: got a plain {value}, perhaps from `not`, `and`, `or` or `in` on a constraint; "
            "write ~, & and |, and use a set after `in`"
        )
    return int(value)


def _variable(variable: Any, what: str) -> str:
    if variable.dom.type is not TypeVar.INTEGER or variable.dom.is_infinite():
        raise ModelTypeError(f"{what}: the variable {variable.id} must have a finite domain of integers")
    if variable.id not in Variable.name2obj or Variable.name2obj[variable.id].dom is not variable.dom:
        raise ModelError(f"{what}: the variable {variable.id} belongs to a model that clear() has ended")
    known, name = current().variables, str(variable.id)
    if name not in known:
        known[name] = Values.from_ranges(run for part in variable.dom.original_values for run in _runs(part))
    return name


def _runs(part: int | range) -> Iterable[tuple[int, int]]:
    if isinstance(part, range) and part.step == 1:
        return [(part.start, part.stop - 1)]
    return [(value, value) for value in (part if isinstance(part, range) else [part])]


def _reified(constraint: Any, what: str) -> Term:
    """Return the truth value of one of PyCSP3's global constraints, or of the latest `in` test."""
    if (
        isinstance(constraint, ECtr)
        and (term := comparison_of_global(constraint.constraint, what)) is not None
    ):
        return term
    if isinstance(constraint, bool) or isinstance(constraint.constraint, _REIFIABLE):
        return as_term(raw.manage_global_indirection(constraint)[0], what)
    raise ModelTypeError(
        f"{what}: PyCSP3's {constraint.constraint.name} constraint cannot be made conditional"
    )


_REIFIABLE = (
    raw.ConstraintWithCondition,
    raw.ConstraintInstantiationRefutation,
    raw.ConstraintOrdered,
    raw.ConstraintAllDifferent,
    raw.ConstraintAllEqual,
    raw.ConstraintExtension,
)


def apply(operator: Any, operands: Iterable[Any], what: str) -> Term:
    """Apply one of PyCSP3's operators."""
    name, operands = str(TypeNode.value_of(operator)), list(operands)
    if name != "in" and name != "notin":
        return operate(name, *[as_term(operand, what) for operand in flatten(operands, call_cp_array=False)])
    return _membership(name, as_term(operands[0], what), operands[1], what)


def _membership(name: str, term: Term, members: Any, what: str) -> Term:
    found = one_among(term, members.cnt if isinstance(members, Node) else members, what)
    return found if name == "in" else building.negate(found)


def one_among(term: Term, members: Iterable[Any], what: str) -> Term:
    if isinstance(members, range) and members.step == 1:
        return building.within(term, members.start, members.stop - 1)
    terms = [as_term(member, what) for member in members]
    unknown = sorted((t for t in terms if not isinstance(t, int)), key=str)
    constants = among(term, (t for t in terms if isinstance(t, int)))
    return building.any_of(constants, *(building.eq(term, other) for other in unknown))


def weighted_sum(terms: Iterable[Any], coefficients: Iterable[Any] | None, what: str) -> Term:
    parts = [as_term(term, what) for term in flatten(terms, call_cp_array=False)]
    if coefficients is None:
        return building.add(*parts)
    factors = [as_term(factor, what) for factor in flatten(list(coefficients), call_cp_array=False)]
    if len(factors) != len(parts):
        raise ModelError(f"{what}: {len(parts)} terms but {len(factors)} coefficients")
    return building.add(*map(building.mul, parts, factors))


def argument(constraint: Any, name: Any) -> Any:
    found = constraint.arguments.get(name)
    return None if found is None else found.content


def value_of_global(constraint: Any, what: str) -> Term | None:
    """Return the value of a sum, maximum, minimum or element, or None for another global constraint."""
    items = argument(constraint, TypeCtrArg.LIST)
    if isinstance(constraint, raw.ConstraintSum):
        return weighted_sum(items, argument(constraint, TypeCtrArg.COEFFS), what)
    if type(constraint) in _EXTREMA:
        return operate(_EXTREMA[type(constraint)], *(as_term(item, what) for item in items))
    index = argument(constraint, TypeCtrArg.INDEX)
    if isinstance(constraint, raw.ConstraintElementMatrix):
        matrix = [[as_term(entry, what) for entry in row] for row in constraint.matrix]
        return lookup_2d(as_term(index[0], what), as_term(index[1], what), matrix, what)
    if isinstance(constraint, raw.ConstraintElement) and index is not None and not isinstance(items[0], list):
        return lookup(as_term(index, what), [as_term(item, what) for item in items], what)
    return None


def satisfies(term: Term, condition: Any, what: str) -> Term:
    """Return the formula for one of PyCSP3's conditions, such as `(le, 5)`."""
    name = str(TypeNode.value_of(condition.operator))
    if hasattr(condition, "min"):
        return _membership(name, term, range(condition.min, condition.max + 1), what)
    operand = condition.t if hasattr(condition, "t") else condition.right_operand()
    if name in ("in", "notin"):
        return _membership(name, term, operand, what)
    return operate(name, term, as_term(operand, what))


def comparison_of_global(constraint: Any, what: str) -> Term | None:
    """Return the formula for a sum, extremum or element with its condition, or a short `allDifferent`."""
    if isinstance(constraint, raw.ConstraintAllDifferent) and argument(constraint, TypeCtrArg.EXCEPT) is None:
        items = argument(constraint, TypeCtrArg.LIST)
        # ACE has a faulty shortcut for an `allDifferent` of up to four variables.
        return operate("ne", *(as_term(item, what) for item in items)) if len(items) <= 4 else None
    condition = argument(constraint, TypeCtrArg.CONDITION)
    value = None if condition is None else value_of_global(constraint, what)
    return None if value is None else satisfies(value, condition, what)


def as_constraint(value: object, what: str) -> Term:
    """Return the formula for a constraint, or for all of a list."""
    return building.all_of(*formulas_of(value, what))


def formulas_of(value: object, what: str) -> list[Term]:
    """Return the formula for a constraint, or one for each of a list."""
    formulas = []
    # PyCSP3 records `in` tests on a stack.
    for item in reversed(flatten(value, call_cp_array=False)):
        refuse_declared_range(item, what)
        if not (is_operand(item) or isinstance(item, bool)):
            raise ModelTypeError(f"{what}: expected a constraint, not {shown(item)}")
        if isinstance(item, TermHolder) and item.label == SOFT:
            raise ModelTypeError(
                f"{what}: soft(...) is the cost of breaking a constraint, and is not posted. "
                "Put it in a goal, as in minimize(makespan(tasks) + soft(...))"
            )
        formulas.append(term := as_truth(item, what))
        if not is_boolean(term):
            number = term_words(term, current().declarations())
            raise ModelTypeError(f"{what}: {number} is a number, not a constraint; compare it with something")
    return formulas[::-1]
