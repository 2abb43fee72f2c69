"""The model's XCSP3 constraints and its objective.

What PyCSP3 or a file states on the user's variables alone passes through untouched. Any other formula is
flattened. In a global constraint, each term that is not the user's gets a variable, and a different one each
time, since solvers fail on a repeat.
"""

from dataclasses import replace
from typing import TypeVar

from sched_model.lowering.context import Lowering
from sched_model.lowering.modes import require_budget
from sched_model.lowering.target.algebra import Var, add, maximum, minimum, mul
from sched_model.lowering.values import require_lookup
from sched_model.model import Model
from schedport_xcsp.constraints import Constraint, Intension, Verbatim
from schedport_xcsp.instance import Objective
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term, names_in
from schedport_xcsp.traversal import map_terms, terms_of

Holder = TypeVar("Holder", bound=Constraint | Objective)

_AGGREGATES = {"sum": add, "maximum": maximum, "minimum": minimum}


def _is_the_users(model: Model, term: Term) -> bool:
    """Say whether the instance has all the term's names as they are."""
    return all(name in model.variables and "." not in name for name in names_in(term))


def _is_the_languages(constraint: Constraint) -> bool:
    """Say whether the scheduling language built its terms, which may have shapes that solvers misread."""
    is_formula = isinstance(constraint, Intension) and constraint.source.tag != "intension"
    return isinstance(constraint, Verbatim) or (is_formula and bool(constraint.file))


def _has_scripted_objective(model: Model) -> bool:
    """Say whether the objective is one expression from a script, which the language may have built."""
    goal = model.objective
    is_expression = goal is not None and len(goal.terms) == 1 and not isinstance(goal.terms[0], str)
    return is_expression and bool(model.objective_origin.file)


def stands_as_it_is(model: Model) -> bool:
    """Say whether the model is XCSP3 as a file or PyCSP3 stated it, with nothing to lower."""
    is_mixed = _has_scripted_objective(model) or any(map(_is_the_languages, model.constraints))
    return model.is_plain and not (is_mixed or model.later_goals)


def post_plain(out: Lowering, constraint: Constraint) -> None:
    """Make an XCSP3 constraint hold."""
    if isinstance(constraint, Verbatim):
        # Any of the user's variables may also stand in its text.
        terms = [out.term(term) for term in constraint.terms]
        taken = {term for term in terms if isinstance(term, Var) and term in out.model.variables}
        out.keep(replace(constraint, terms=tuple(out.distinct(terms, "value", taken))))
    elif not isinstance(constraint, Intension):
        out.keep(_on_variables(out, constraint))
    elif _is_the_users(out.model, constraint.predicate) and not _is_the_languages(constraint):
        out.keep(constraint)
    else:
        _post_formula(out, constraint.predicate)


def _post_formula(out: Lowering, formula: Term) -> None:
    if isinstance(formula, Op) and formula.name == "and":
        for part in formula.args:
            _post_formula(out, part)
    elif not (require_lookup(out, formula) or require_budget(out, formula)):
        out.require(out.term(formula))


def _on_variables(out: Lowering, holder: Holder) -> Holder:
    kept = [term for term in terms_of(holder) if _is_the_users(out.model, term)]
    if len(kept) == sum(1 for _ in terms_of(holder)):
        return holder
    taken: set[Var] = {out.variable(out.term(name), name) for term in kept for name in names_in(term)}

    def replacement(term: Term) -> Term:
        return term if _is_the_users(out.model, term) else out.distinct([out.term(term)], "value", taken)[0]

    return map_terms(holder, replacement)


def lowered_objective(out: Lowering, goal: Objective) -> Objective:
    """Return the objective in the form that solvers propagate best: a variable, an extremum or a sum."""
    is_the_users = all(_is_the_users(out.model, term) for term in terms_of(goal))
    if (is_the_users and not _has_scripted_objective(out.model)) or goal.kind not in _AGGREGATES:
        return _on_variables(out, goal)
    products = [mul(out.term(a), out.term(b)) for a, b in zip(goal.terms, goal.coefficients, strict=True)]
    whole = _AGGREGATES[goal.kind](*products)
    # ACE fails on the other way round, where one good term is enough.
    if isinstance(whole, Op) and whole.name == ("max" if goal.minimize else "min"):
        operands = tuple(out.operands(whole.args))
        return Objective(
            goal.minimize, "maximum" if goal.minimize else "minimum", operands, (1,) * len(operands)
        )
    parts, constant = linear_form(whole)
    weights, constant = out.weights(whole, 0, inline=True) if len(parts) + bool(constant) > 1 else ({}, 0)
    if constant:
        weights[out.variable(1, "offset")] = constant
    if len(weights) < 2:
        weights = {out.variable(whole, "objective"): 1}
    return Objective(goal.minimize, "sum", tuple(weights), tuple(weights.values()))
