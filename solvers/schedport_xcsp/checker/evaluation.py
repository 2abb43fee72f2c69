"""The values of terms and conditions."""

import operator
from collections.abc import Callable
from math import prod

from schedport_xcsp.constraints import Condition
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values
from schedport_xcsp.limits import MAX_POWER_BITS
from schedport_xcsp.terms import Term


class Undefined(ArithmeticError):
    """A term has no value, as after a division by zero. The constraint that holds it is violated."""


def _quotient(a: int, b: int) -> int:
    if b == 0:
        raise Undefined
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        return _quotient(1, base**-exponent) if abs(base) <= 1 else 0
    if (base.bit_length() - 1) * exponent > MAX_POWER_BITS:
        raise Unsupported(f"a power has more than {MAX_POWER_BITS:,} bits")
    return int(base**exponent)


_OPERATORS: dict[str, Callable[..., int]] = {
    "neg": operator.neg,
    "abs": abs,
    "sqr": lambda a: _power(a, 2),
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
    "set": lambda *members: members,  # type: ignore[dict-item]
    "in": lambda a, members: a in members,
    "notin": lambda a, members: a not in members,
}

# Most operations have two operands, and for those the built-in functions are much faster.
_BINARY: dict[str, Callable[[int, int], int]] = _OPERATORS | {
    "add": operator.add,
    "mul": operator.mul,
    "eq": operator.eq,
    "ne": operator.ne,
    "min": min,
    "max": max,
}


def _value(term: Term, values: Values) -> int:
    if isinstance(term, str):
        return values[term]
    if isinstance(term, int):
        return term
    name, args = term
    if len(args) != 2:
        return _OPERATORS[name](*[_value(arg, values) for arg in args])
    a, b = args
    return _BINARY[name](
        values[a] if type(a) is str else a if type(a) is int else _value(a, values),
        values[b] if type(b) is str else b if type(b) is int else _value(b, values),
    )


def evaluate(term: Term, values: Values) -> int:
    """Return the term's value. Raises `Undefined`."""
    return int(_value(term, values))


def evaluate_all(terms: tuple[Term, ...], values: Values) -> list[int]:
    return [values[t] if type(t) is str else t if type(t) is int else evaluate(t, values) for t in terms]


def compare(relation: str, a: int, b: int) -> bool:
    return bool(_BINARY[relation](a, b))


def predicate_of(condition: Condition, values: Values) -> Callable[[int], bool]:
    """Return the condition as a test of one number. Raises `Undefined`, whether or not the test is used."""
    relation, operand = condition
    if isinstance(operand, Domain):
        return lambda value: (value in operand) == (relation == "in")
    limit = evaluate(operand, values)
    return lambda value: compare(relation, value, limit)


def meets(value: int, condition: Condition, values: Values) -> bool:
    return predicate_of(condition, values)(value)
