"""Constructors of terms, which simplify as they build.

In a normal term, a constant is the last operand of its `add` or `mul`, the only orderings are `le` and `lt`,
and the operands of logical operators are predicates or 0/1 leaves. A part that restricts the model by its
mere use is never simplified away.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations
from math import prod

from sched_core.errors import ModelError
from sched_core.terms import PREDICATES, Deferred, Op, Term, Var, bounds, is_total, quotient, runs_of


def _flattened(name: str, args: Iterable[Term]) -> tuple[list[Term], list[int]]:
    """Split the operands of an associative operator into the unknown and the constant ones."""
    unknown: list[Term] = []
    constants: list[int] = []
    for arg in args:
        if isinstance(arg, int):
            constants.append(arg)
        elif isinstance(arg, Op) and arg.name == name:
            unknown += arg.args
            if isinstance(last := unknown[-1], int):
                constants.append(last)
                unknown.pop()
        else:
            unknown.append(arg)
    return unknown, constants


def _joined(name: str, args: list[Term], empty: int) -> Term:
    return Op(name, tuple(args)) if len(args) > 1 else args[0] if args else empty


def add(*args: Term) -> Term:
    unknown, constants = _flattened("add", args)
    if total := sum(constants):
        unknown.append(total)
    return _joined("add", unknown, 0)


def neg(a: Term) -> Term:
    if isinstance(a, int):
        return -a
    return a.args[0] if isinstance(a, Op) and a.name == "neg" else Op("neg", (a,))


def sub(a: Term, b: Term) -> Term:
    # A long chain of subtractions stays flat.
    if isinstance(b, int) or a == 0 or (isinstance(a, Op) and (a.name == "add" or a.name == "sub")):
        return add(a, neg(b))
    return 0 if a == b and is_total(a) else Op("sub", (a, b))


def mul(*args: Term) -> Term:
    unknown, constants = _flattened("mul", args)
    factor = prod(constants)
    if factor == 0 and is_total(*unknown):
        return 0
    return _joined("mul", unknown if factor == 1 else [*unknown, factor], 1)


def _extremum(name: str, args: Iterable[Term], pick: Callable[[list[int]], int]) -> Term:
    unknown, constants = _flattened(name, args)
    unknown = list(dict.fromkeys(unknown))
    if constants:
        constant = pick(constants)
        unknown = [t for t in unknown if pick([constant, *bounds(t)]) != constant or not is_total(t)]
        if not any(all(pick([constant, b]) == b for b in bounds(t)) for t in unknown):
            unknown.append(constant)
    return _joined(name, unknown, 0)


def minimum(*args: Term) -> Term:
    return _extremum("min", args, min)


def maximum(*args: Term) -> Term:
    return _extremum("max", args, max)


def absolute(a: Term) -> Term:
    lo, hi = bounds(a)
    if lo >= 0 or hi <= 0:
        return a if lo >= 0 else neg(a)
    return Op("dist", a.args) if isinstance(a, Op) and a.name == "sub" else Op("abs", (a,))


def divide(name: str, a: Term, b: Term) -> Term:
    """Build `div` or `mod`. A divisor that turns out to be 0 leaves the model without solution."""
    if isinstance(a, int) and isinstance(b, int) and b:
        return quotient(a, b) if name == "div" else a - b * quotient(a, b)
    return Op(name, (a, b))


def power(a: Term, exponent: Term) -> Term:
    if not isinstance(exponent, int) or exponent < 0:
        raise ModelError("the exponent of ** must be a constant of 0 or more")
    return mul(*(a for _ in range(exponent)))


def split_constant(term: Term) -> tuple[Term, int]:
    """Return `(rest, k)` such that the term is `rest + k`."""
    if isinstance(term, int):
        return 0, term
    if isinstance(term, Op) and term.name == "add" and isinstance(k := term.args[-1], int):
        return (term.args[0] if len(term.args) == 2 else Op("add", term.args[:-1])), k
    return term, 0


def _relation(name: str, a: Term, b: Term) -> Term:
    """Gather the constants of `a <= b` or `a = b` on one side."""
    (left, j), (right, k) = split_constant(a), split_constant(b)
    if left == right and is_total(left):
        return int(j <= k if name == "le" else j == k)
    if right == 0:
        return Op(name, (left, k - j))
    if name == "eq" and j < k:
        return Op(name, (left, add(right, k - j)))
    return Op(name, (add(left, j - k), right) if k else (a, b))


def le(a: Term, b: Term) -> Term:
    (a_lo, a_hi), (b_lo, b_hi) = bounds(a), bounds(b)
    if (a_hi <= b_lo or a_lo > b_hi) and is_total(a, b):
        return int(a_hi <= b_lo)
    return _relation("le", a, b)


def lt(a: Term, b: Term) -> Term:
    return negate(le(b, a))


def eq(a: Term, b: Term) -> Term:
    (a_lo, a_hi), (b_lo, b_hi) = bounds(a), bounds(b)
    if (a_lo > b_hi or b_lo > a_hi or a_lo == a_hi == b_lo == b_hi) and is_total(a, b):
        return int(a_lo == a_hi == b_lo == b_hi)
    if isinstance(a, int):
        return eq(b, a)
    if isinstance(b, int):
        if (a_lo, a_hi) == (0, 1) and 0 <= b <= 1 and (not isinstance(a, Op) or a.name in PREDICATES):
            return a if b else negate(a)
        if isinstance(a, Var) and a.values is not None and not a.values.count(b):
            return 0
    elif _is_predicate(a) and _is_predicate(b):
        return 1 if a == b and is_total(a) else Op("iff", (a, b))
    return _relation("eq", a, b)


def ne(a: Term, b: Term) -> Term:
    return negate(eq(a, b))


def within(term: Term, lo: Term, hi: Term) -> Term:
    return eq(term, lo) if lo == hi else all_of(le(lo, term), le(term, hi))


def among(term: Term, values: Iterable[int]) -> Term:
    """Say that the term has one of the values, with one test for each run of consecutive ones."""
    return any_of(*(within(term, lo, hi) for lo, hi in runs_of(values)))


def _is_predicate(term: Term) -> bool:
    return isinstance(term, Op) and term.name in PREDICATES


def is_boolean(term: Term) -> bool:
    lo, hi = bounds(term)
    return lo >= 0 and hi <= 1


def truth(term: Term) -> Term:
    """Return the term in a form that solvers take as the operand of a logical operator."""
    if isinstance(term, int):
        return int(term != 0)
    if term.name in PREDICATES if isinstance(term, Op) else bounds(term) == (0, 1):
        return term
    return ne(term, 0)


def negate(a: Term) -> Term:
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
    unknown, constants = _flattened("and", map(truth, args))
    if not all(constants):
        return 0 if is_total(*unknown) else Op("and", (*unknown, 0))
    return _joined("and", list(dict.fromkeys(unknown)), 1)


def any_of(*args: Term) -> Term:
    unknown, constants = _flattened("or", map(truth, args))
    if any(constants):
        return 1 if is_total(*unknown) else Op("or", (*unknown, 1))
    return _joined("or", list(dict.fromkeys(unknown)), 0)


def implies(condition: Term, consequence: Term) -> Term:
    return truth(consequence) if condition == 1 else any_of(negate(condition), consequence)


def same_truth(a: Term, b: Term) -> Term:
    return eq(truth(a), truth(b))


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    condition = truth(condition)
    if (isinstance(condition, int) or then == otherwise) and is_total(condition, then, otherwise):
        return then if condition else otherwise
    if isinstance(then, int) and isinstance(otherwise, int):
        return add(mul(condition, then - otherwise), otherwise)
    if (_is_predicate(then) or _is_predicate(otherwise)) and is_boolean(then) and is_boolean(otherwise):
        return all_of(implies(condition, then), any_of(condition, otherwise))
    return Op("if", (condition, then, otherwise))


def linear(term: Term, factor: int = 1, weights: dict[Term, int] | None = None) -> dict[Term, int]:
    """Return the coefficient of each part that is not a sum. The constant is the coefficient of 1."""
    weights = {} if weights is None else weights
    match term:
        case int():
            weights[1] = weights.get(1, 0) + factor * term
        case Op("add", args):
            for arg in args:
                linear(arg, factor, weights)
        case Op("sub", (a, b)):
            linear(b, -factor, linear(a, factor, weights))
        case Op("neg", (a,)):
            linear(a, -factor, weights)
        case Op("mul", (*factors, int() as k)):
            linear(mul(*factors), factor * k, weights)
        case _:
            weights[term] = weights.get(term, 0) + factor
    return weights


def linear_difference(a: Term, b: Term = 0) -> tuple[dict[Term, int], int]:
    """Return `a - b` as the coefficients that are not 0, and a constant."""
    weights = linear(b, -1, linear(a))
    constant = weights.pop(1, 0)
    return {part: weight for part, weight in weights.items() if weight}, constant


_CONSTRUCTORS: dict[str, Callable[..., Term]] = {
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
    "eq": lambda first, *others: all_of(*(eq(first, other) for other in others)),
    "ne": lambda *args: all_of(*(ne(a, b) for a, b in combinations(args, 2))),
    "not": negate,
    "and": all_of,
    "or": any_of,
    "xor": lambda *args: reduce(lambda a, b: negate(same_truth(a, b)), args),
    "iff": lambda first, *others: all_of(*(same_truth(first, other) for other in others)),
    "imp": implies,
    "if": choose,
}


def build(name: str, *args: Term) -> Term:
    """Apply an XCSP3 operator, given by name."""
    if name not in _CONSTRUCTORS:
        raise ModelError(f"the operator {name} cannot be applied to a scheduling expression")
    return _CONSTRUCTORS[name](*args)


def rewrite(term: Term, replace: Callable[[Var | Deferred], Term]) -> Term:
    """Return the term with its unknown leaves replaced, simplified anew."""
    if isinstance(term, Op):
        return _CONSTRUCTORS[term.name](*[rewrite(arg, replace) for arg in term.args])
    return term if isinstance(term, int) else replace(term)
