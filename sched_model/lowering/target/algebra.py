"""Constructors of lowered terms, which simplify by the domains as they build.

In a normal term, a constant is the last operand of its `add` or `mul`, the only orderings are `le` and `lt`,
and the operands of logical operators are predicates or 0/1 variables. Any operand may be simplified away, so
whoever divides must first require that the divisor is not 0.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations
from typing import Any

from sched_model import building
from sched_model.building import add, neg, split_operands
from schedport_xcsp.bounds import EITHER, PREDICATES, Bounds, combine, is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term

__all__ = ["add", "neg"]

_GREATEST_EXPONENT = 64


class Var(str):
    """The name of one of the instance's variables. It carries its domain, so a term knows its own bounds."""

    __slots__ = ("bounds", "domain")

    bounds: Bounds
    domain: Domain

    def __new__(cls, name: str, domain: Domain) -> "Var":
        variable = super().__new__(cls, name)
        variable.domain, variable.bounds = domain, (domain.lo, domain.hi)
        return variable

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def bounds(term: Term) -> Bounds:
    """Return the least and the greatest value of a lowered term."""
    if isinstance(term, Var):
        return term.bounds
    if isinstance(term, int):
        return term, term
    assert isinstance(term, Op), f"{term} is not lowered"
    return EITHER if term.name in PREDICATES else combine(term.name, [bounds(arg) for arg in term.args])


def domain_of(term: Term) -> Domain:
    """Return a variable's domain, or the range of any other term."""
    return term.domain if isinstance(term, Var) else Domain((bounds(term),))


def _joined(name: str, args: list[Term], empty: int) -> Term:
    return Op(name, tuple(args)) if len(args) > 1 else args[0] if args else empty


def sub(a: Term, b: Term) -> Term:
    """Return `a - b`."""
    return 0 if a == b else building.sub(a, b)


def mul(*args: Term) -> Term:
    """Return the product."""
    return 0 if 0 in args else building.mul(*args)


def _extremum(name: str, args: Iterable[Term], pick: Callable[[list[int]], int]) -> Term:
    unknown, constants = split_operands(name, args)
    unknown = list(dict.fromkeys(unknown))
    if constants:
        constant = pick(constants)
        unknown = [term for term in unknown if pick([constant, *bounds(term)]) != constant]
        if not any(all(pick([constant, end]) == end for end in bounds(term)) for term in unknown):
            unknown.append(constant)
    return _joined(name, unknown, 0)


def minimum(*args: Term) -> Term:
    """Return the least, or 0 of none."""
    return _extremum("min", args, min)


def maximum(*args: Term) -> Term:
    """Return the greatest, or 0 of none."""
    return _extremum("max", args, max)


def absolute(a: Term) -> Term:
    """Return `|a|`."""
    lo, hi = bounds(a)
    if lo >= 0 or hi <= 0:
        return a if lo >= 0 else neg(a)
    return Op("dist", a.args) if isinstance(a, Op) and a.name == "sub" else Op("abs", (a,))


def divide(name: str, a: Term, b: Term) -> Term:
    """Return `div` or `mod`, for a divisor that is kept from being 0."""
    if b == 0:
        return 0
    if isinstance(a, int) and isinstance(b, int):
        return combine(name, [(a, a), (b, b)])[0]
    return Op(name, (a, b))


def power(base: Term, exponent: Term) -> Term:
    """Return a product, or a choice among products. A base of 0 is kept from a negative exponent."""
    lo, hi = bounds(exponent)
    if hi > _GREATEST_EXPONENT and not (isinstance(exponent, int) and max(map(abs, bounds(base))) < 2):
        raise Unsupported(f"an exponent may reach {hi}, and the limit is {_GREATEST_EXPONENT}")
    cases = [mul(eq(exponent, n), *[base] * n) for n in range(max(lo, 0), hi + 1)]
    if lo < 0:  # one over a power is 0, unless the base is 1 or -1
        is_odd = ne(divide("mod", exponent, 2), 0)
        cases.append(mul(all_of(lt(exponent, 0), eq(absolute(base), 1)), choose(is_odd, base, 1)))
    return add(*cases)


def _split_constant(term: Term) -> tuple[Term, int]:
    """Return `(rest, k)` such that the term is `rest + k`."""
    if isinstance(term, int):
        return 0, term
    if isinstance(term, Op) and term.name == "add" and isinstance(k := term.args[-1], int):
        return (term.args[0] if len(term.args) == 2 else Op("add", term.args[:-1])), k
    return term, 0


def _relation(name: str, a: Term, b: Term) -> Term:
    """Gather the constants of `a <= b` or `a = b` on one side."""
    (left, j), (right, k) = _split_constant(a), _split_constant(b)
    if left == right:
        return int(j <= k if name == "le" else j == k)
    if right == 0:
        return Op(name, (left, k - j))
    if name == "eq" and j < k:
        return Op(name, (left, add(right, k - j)))
    return Op(name, (add(left, j - k), right) if k else (a, b))


def le(a: Term, b: Term) -> Term:
    """Return `a <= b`."""
    (a_lo, a_hi), (b_lo, b_hi) = bounds(a), bounds(b)
    if a_hi <= b_lo or a_lo > b_hi:
        return int(a_hi <= b_lo)
    return _relation("le", a, b)


def lt(a: Term, b: Term) -> Term:
    """Return `a < b`."""
    return negate(le(b, a))


def eq(a: Term, b: Term) -> Term:
    """Return `a = b`."""
    (a_lo, a_hi), (b_lo, b_hi) = bounds(a), bounds(b)
    if a_lo > b_hi or b_lo > a_hi or a_lo == a_hi == b_lo == b_hi:
        return int(a_lo == a_hi == b_lo == b_hi)
    if isinstance(a, int):
        return eq(b, a)
    if isinstance(b, int):
        if (a_lo, a_hi) == EITHER and (isinstance(a, Var) or is_predicate(a)):
            return a if b else negate(a)
        if isinstance(a, Var) and b not in a.domain:
            return 0
    elif is_predicate(a) and is_predicate(b):
        return 1 if a == b else Op("iff", (a, b))
    return _relation("eq", a, b)


def ne(a: Term, b: Term) -> Term:
    """Return `a != b`."""
    return negate(eq(a, b))


def within(term: Term, lo: Term, hi: Term) -> Term:
    """Return `lo <= term <= hi`."""
    return eq(term, lo) if lo == hi else all_of(le(lo, term), le(term, hi))


def among(term: Term, members: Iterable[Term]) -> Term:
    """Say that the term equals a member, with one test for each run of consecutive constants."""
    listed = list(members)
    runs = Domain.of(member for member in listed if isinstance(member, int)).ranges
    others = [eq(term, member) for member in listed if not isinstance(member, int)]
    return any_of(*[within(term, lo, hi) for lo, hi in runs], *others)


def is_boolean(term: Term) -> bool:
    """Say whether the term can only be 0 or 1."""
    lo, hi = bounds(term)
    return lo >= 0 and hi <= 1


def truth(term: Term) -> Term:
    """Return the term in a form that solvers take as the operand of a logical operator."""
    if isinstance(term, int):
        return int(term != 0)
    if term.name in PREDICATES if isinstance(term, Op) else bounds(term) == EITHER:
        return term
    return ne(term, 0)


def negate(a: Term) -> Term:
    """Return the opposite, with the negation pushed down to the comparisons."""
    match a := truth(a):
        case int():
            return 1 - a
        case Op("not", (inner,)):
            return inner
        case Op("le" | "lt" as name, (left, right)):
            return Op("lt" if name == "le" else "le", (right, left))
        case Op("eq" | "ne" as name, args):
            return Op("ne" if name == "eq" else "eq", args)
        case Op("and" | "or" as name, args):
            return (any_of if name == "and" else all_of)(*map(negate, args))
    return Op("not", (a,))


def all_of(*args: Term) -> Term:
    """Return the conjunction."""
    unknown, constants = split_operands("and", map(truth, args))
    return _joined("and", list(dict.fromkeys(unknown)), 1) if all(constants) else 0


def any_of(*args: Term) -> Term:
    """Return the disjunction."""
    unknown, constants = split_operands("or", map(truth, args))
    return 1 if any(constants) else _joined("or", list(dict.fromkeys(unknown)), 0)


def implies(condition: Term, consequence: Term) -> Term:
    """Return the implication."""
    return truth(consequence) if condition == 1 else any_of(negate(condition), consequence)


def same_truth(a: Term, b: Term) -> Term:
    """Return the equivalence."""
    return eq(truth(a), truth(b))


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """Return `then` when the condition is not 0, and else `otherwise`."""
    condition = truth(condition)
    if isinstance(condition, int) or then == otherwise:
        return then if condition else otherwise
    if isinstance(then, int) and isinstance(otherwise, int):
        return add(mul(condition, then - otherwise), otherwise)
    if (is_predicate(then) or is_predicate(otherwise)) and is_boolean(then) and is_boolean(otherwise):
        return all_of(implies(condition, then), any_of(condition, otherwise))
    return Op("if", (condition, then, otherwise))


CONSTRUCTORS: dict[str, Callable[..., Term]] = {
    "add": add,
    "sub": sub,
    "neg": neg,
    "mul": mul,
    "div": lambda a, b: divide("div", a, b),
    "mod": lambda a, b: divide("mod", a, b),
    "pow": power,
    "sqr": lambda a: mul(a, a),
    "abs": absolute,
    "dist": lambda a, b: absolute(sub(a, b)),
    "min": minimum,
    "max": maximum,
    "le": le,
    "lt": lt,
    "ge": lambda a, b: le(b, a),
    "gt": lambda a, b: lt(b, a),
    "eq": lambda first, *others: all_of(*[eq(first, other) for other in others]),
    "ne": lambda *args: all_of(*[ne(a, b) for a, b in combinations(args, 2)]),
    "set": lambda *members: Op("set", members),
    "in": lambda a, members: among(a, members.args),
    "notin": lambda a, members: negate(among(a, members.args)),
    "not": negate,
    "and": all_of,
    "or": any_of,
    "xor": lambda first, *others: reduce(lambda a, b: negate(same_truth(a, b)), others, truth(first)),
    "iff": lambda first, *others: all_of(*[same_truth(first, other) for other in others]),
    "imp": implies,
    "if": choose,
}
"""The constructor for each XCSP3 operator."""
