"""The values of terms and conditions."""

import operator
from collections.abc import Callable
from math import prod

from schedport_xcsp.constraints import Condition
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Op, Term


class Undefined(ArithmeticError):
    """A term has no value, as after a division by zero. The constraint that holds it is violated."""


def _quotient(a: int, b: int) -> int:
    if b == 0:
        raise Undefined
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise Undefined
    return int(base**exponent)


_OPERATORS: dict[str, Callable[..., int]] = {
    "neg": operator.neg,
    "abs": abs,
    "sqr": lambda a: a * a,
    "add": lambda *args: sum(args),
    "sub": operator.sub,
    "mul": lambda *args: prod(args),
    "div": _quotient,
    "mod": lambda a, b: a - b * _quotient(a, b),
    "pow": _power,
    "dist": lambda a, b: abs(a - b),
    "min": lambda *args: min(args),
    "max": lambda *args: max(args),
    "lt": operator.lt,
    "le": operator.le,
    "ge": operator.ge,
    "gt": operator.gt,
    "eq": lambda *args: len(set(args)) == 1,
    "ne": lambda *args: len(set(args)) == len(args),
    "not": operator.not_,
    "and": lambda *args: all(args),
    "or": lambda *args: any(args),
    "xor": lambda *args: sum(map(bool, args)) % 2,
    "iff": lambda *args: all(args) or not any(args),
    "imp": lambda a, b: not a or bool(b),
    "if": lambda test, then, otherwise: then if test else otherwise,
}


def evaluate(term: Term, values: Values) -> int:
    if isinstance(term, str):
        return values[term]
    if isinstance(term, int):
        return term
    name, args = term
    if name in ("in", "notin") and isinstance(args[1], Op):
        members = [evaluate(member, values) for member in args[1].args]
        return int((evaluate(args[0], values) in members) == (name == "in"))
    return int(_OPERATORS[name](*[evaluate(arg, values) for arg in args]))


def meets(value: int, condition: Condition, values: Values) -> bool:
    if isinstance(condition.operand, Domain):
        return (value in condition.operand) == (condition.operator == "in")
    return bool(_OPERATORS[condition.operator](value, evaluate(condition.operand, values)))
