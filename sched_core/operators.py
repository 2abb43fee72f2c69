"""XCSP3's operators on the terms of a script, with the checks that a user's operands need."""

from collections.abc import Iterable
from functools import reduce
from itertools import combinations

from sched_core.errors import ModelError
from sched_core.recording import bounds
from sched_model import building
from sched_model.building import all_of, any_of, eq, implies, ne, within
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import ARITIES, Term

_LOGICAL = dict.fromkeys(["and", "or", "xor", "iff", "imp"])


def is_boolean(term: Term) -> bool:
    """Say whether the term is always 0 or 1."""
    if is_predicate(term):
        return True
    lo, hi = bounds(term)
    return lo >= 0 and hi <= 1


def truth(term: Term) -> Term:
    """Return 1 where the term is not 0, and 0 where it is."""
    return term if is_boolean(term) else ne(term, 0)


def among(term: Term, values: Iterable[int]) -> Term:
    """Say that the term has one of the values, with one test for each run of consecutive ones."""
    runs = Domain.of(values).ranges or ((1, 0),)  # an empty run is false, and still holds the term
    return any_of(*(within(term, lo, hi) for lo, hi in runs))


def operate(operator: str, *args: Term) -> Term:
    """Apply an operator. In the result, comparisons have two operands, and a power is a product."""
    if operator not in ARITIES or operator == "set":
        raise ModelError(f"the operator {operator} cannot be applied to a scheduling expression")
    if operator in _LOGICAL:
        args = tuple(map(truth, args))
    match operator, args:
        case "eq" | "iff", (first, *others):
            return all_of(*(eq(first, other) for other in others))
        case "ne", _:
            return all_of(*(ne(a, b) for a, b in combinations(args, 2)))
        case "xor", _:
            return reduce(ne, args)
        case "imp", (condition, consequence):
            return implies(condition, consequence)
        case "if", (condition, then, otherwise):
            return building.choose(truth(condition), then, otherwise)
        case "div" | "mod", (_, 0):
            raise ModelError("an expression is divided by 0")
        case "sqr", (base,):
            return building.mul(base, base)
        case "pow", (base, exponent):
            if not isinstance(exponent, int) or exponent < 0:
                raise ModelError("the exponent of ** must be a constant of 0 or more")
            return building.mul(*(base for _ in range(exponent)))
    return building.apply(operator, *args)
