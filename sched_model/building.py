"""Constructors of terms that keep what was stated.

They fold constants and keep sums flat, but drop no operand for what its bounds imply: the checker is to judge
the user's own formula, and an index or a divisor restricts the model even where its value does not matter.
"""

from collections.abc import Callable, Iterable
from math import prod

from schedport_xcsp.bounds import combine
from schedport_xcsp.terms import Op, Term

_OPPOSITES = {"le": "gt", "lt": "ge", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}


def apply(operator: str, *args: Term) -> Term:
    """Apply an XCSP3 operator other than `in` and `notin`."""
    if operator in _FLAT:
        return _FLAT[operator](*args)
    constants = [(arg, arg) for arg in args if isinstance(arg, int)]
    divides_by_zero = (operator == "div" or operator == "mod") and args[1] == 0
    if len(constants) < len(args) or divides_by_zero:
        return Op(operator, args)
    lo, hi = combine(operator, constants)
    return lo if lo == hi else Op(operator, args)


def split_operands(operator: str, args: Iterable[Term]) -> tuple[list[Term], list[int]]:
    """Return the unknown and the constant operands of an associative operator, nested ones included."""
    unknown: list[Term] = []
    constants: list[int] = []
    for arg in args:
        if isinstance(arg, int):
            constants.append(arg)
        elif isinstance(arg, Op) and arg.name == operator:
            unknown += arg.args
            if isinstance(last := unknown[-1], int):  # a constant always stands last
                constants.append(last)
                unknown.pop()
        else:
            unknown.append(arg)
    return unknown, constants


def _joined(operator: str, unknown: list[Term], constant: int, neutral: int | None) -> Term:
    operands = unknown if constant == neutral and unknown else [*unknown, constant]
    return Op(operator, tuple(operands)) if len(operands) > 1 else operands[0]


def add(*args: Term) -> Term:
    """Return the sum."""
    unknown, constants = split_operands("add", args)
    return _joined("add", unknown, sum(constants), neutral=0)


def mul(*args: Term) -> Term:
    """Return the product."""
    unknown, constants = split_operands("mul", args)
    return _joined("mul", unknown, prod(constants), neutral=1)


def neg(a: Term) -> Term:
    """Return `-a`."""
    if isinstance(a, int):
        return -a
    return a.args[0] if isinstance(a, Op) and a.name == "neg" else Op("neg", (a,))


def sub(a: Term, b: Term) -> Term:
    """Return `a - b`. A long chain of subtractions stays flat."""
    if isinstance(b, int) or a == 0 or (isinstance(a, Op) and (a.name == "add" or a.name == "sub")):
        return add(a, neg(b))
    return Op("sub", (a, b))


def maximum(*args: Term) -> Term:
    """Return the greatest, or 0 of none."""
    unknown, constants = split_operands("max", args)
    return _joined("max", unknown, max(constants, default=0), neutral=None if constants else 0)


def minimum(*args: Term) -> Term:
    """Return the least, or 0 of none."""
    unknown, constants = split_operands("min", args)
    return _joined("min", unknown, min(constants, default=0), neutral=None if constants else 0)


def all_of(*truths: Term) -> Term:
    """Return the conjunction of terms that are each 0 or 1."""
    unknown, constants = split_operands("and", truths)
    return _joined("and", unknown, int(all(constants)), neutral=1)


def any_of(*truths: Term) -> Term:
    """Return the disjunction of terms that are each 0 or 1."""
    unknown, constants = split_operands("or", truths)
    return _joined("or", unknown, int(any(constants)), neutral=0)


def negate(truth: Term) -> Term:
    """Return 1 when the term is 0, and 0 otherwise."""
    if isinstance(truth, int):
        return int(not truth)
    if isinstance(truth, Op) and truth.name in _OPPOSITES and len(truth.args) == 2:
        return Op(_OPPOSITES[truth.name], truth.args)
    return Op("not", (truth,))


def implies(condition: Term, consequence: Term) -> Term:
    """Return the implication between two terms that are each 0 or 1."""
    return any_of(negate(condition), consequence)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """Return `then` when the condition is not 0, and else `otherwise`."""
    if isinstance(condition, int):
        taken, dropped = (then, otherwise) if condition else (otherwise, then)
        if isinstance(dropped, int):
            return taken
    return Op("if", (condition, then, otherwise))


def le(a: Term, b: Term) -> Term:
    """Return `a <= b`."""
    return apply("le", a, b)


def lt(a: Term, b: Term) -> Term:
    """Return `a < b`."""
    return apply("lt", a, b)


def eq(a: Term, b: Term) -> Term:
    """Return `a = b`."""
    return apply("eq", a, b)


def ne(a: Term, b: Term) -> Term:
    """Return `a != b`."""
    return apply("ne", a, b)


def within(term: Term, lo: Term, hi: Term) -> Term:
    """Return `lo <= term <= hi`."""
    return eq(term, lo) if lo == hi else all_of(le(lo, term), le(term, hi))


_FLAT: dict[str, Callable[..., Term]] = {
    "add": add,
    "mul": mul,
    "neg": neg,
    "sub": sub,
    "max": maximum,
    "min": minimum,
    "and": all_of,
    "or": any_of,
    "not": negate,
    "imp": implies,
    "if": choose,
}
