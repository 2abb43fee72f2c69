"""Immutable integer terms, and constructors that simplify as they build.

A term is an int, a `Var`, an `Op`, or a `Deferred` part that waits for the complete model. A lowered term
holds no `Deferred`. Truth values are 0 and 1.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering

Bounds: TypeAlias = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Var:
    """A variable of the XCSP3 instance: the user's own, or one that lowering declared."""

    name: str
    lo: int
    hi: int

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class Op:
    """An XCSP3 operator applied to terms."""

    name: str
    args: tuple[Term, ...]

    def __str__(self) -> str:
        return f"{self.name}({','.join(map(str, self.args))})"


class Deferred(ABC):
    """A term that only the complete model can spell out, such as an interval's start."""

    __slots__ = ()

    @abstractmethod
    def bounds(self) -> Bounds:
        """Return bounds that hold whatever else the model comes to contain."""

    @abstractmethod
    def lower(self, out: Lowering) -> Term:
        """Return an equal lowered term, declaring in `out` whatever that takes."""


Term: TypeAlias = int | Var | Op | Deferred


def bounds(term: Term) -> Bounds:
    if isinstance(term, int):
        return term, term
    if isinstance(term, Var):
        return term.lo, term.hi
    if isinstance(term, Deferred):
        return term.bounds()
    if term.name not in _BOUNDS:
        return 0, 1
    return _BOUNDS[term.name](*map(bounds, term.args))


def _product_bounds(*factors: Bounds) -> Bounds:
    lo = hi = 1
    for factor in factors:
        corners = [a * b for a in (lo, hi) for b in factor]
        lo, hi = min(corners), max(corners)
    return lo, hi


def _abs_bounds(a: Bounds) -> Bounds:
    return max(a[0], -a[1], 0), max(-a[0], a[1])


def _div_bounds(a: Bounds, b: Bounds) -> Bounds:
    divisors = [d for d in (*b, -1, 1) if d != 0 and b[0] <= d <= b[1]] or [1]
    corners = [quotient(n, d) for n in a for d in divisors]
    return min(corners), max(corners)


def _mod_bounds(a: Bounds, b: Bounds) -> Bounds:
    most = max(_abs_bounds(b)[1] - 1, 0)
    return max(min(a[0], 0), -most), min(max(a[1], 0), most)


def _pow_bounds(a: Bounds, b: Bounds) -> Bounds:
    most = max(_abs_bounds(a)[1], 1) ** max(b[1], 0)
    return (0 if a[0] >= 0 else -most), most


_BOUNDS: dict[str, Callable[..., Bounds]] = {
    "add": lambda *args: (sum(a[0] for a in args), sum(a[1] for a in args)),
    "sub": lambda a, b: (a[0] - b[1], a[1] - b[0]),
    "neg": lambda a: (-a[1], -a[0]),
    "mul": _product_bounds,
    "div": _div_bounds,
    "mod": _mod_bounds,
    "pow": _pow_bounds,
    "sqr": lambda a: _product_bounds(_abs_bounds(a), _abs_bounds(a)),
    "abs": _abs_bounds,
    "dist": lambda a, b: _abs_bounds((a[0] - b[1], a[1] - b[0])),
    "min": lambda *args: (min(a[0] for a in args), min(a[1] for a in args)),
    "max": lambda *args: (max(a[0] for a in args), max(a[1] for a in args)),
    "if": lambda _, a, b: (min(a[0], b[0]), max(a[1], b[1])),
}


def quotient(a: int, b: int) -> int:
    """Divide toward zero, as XCSP3 does."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def leaves(term: Term) -> Iterator[Term]:
    if isinstance(term, Op):
        for arg in term.args:
            yield from leaves(arg)
    else:
        yield term


def _flattened(name: str, args: Iterable[Term]) -> tuple[list[Term], list[int]]:
    """Split the operands of an associative operator into the unknown and the constant ones."""
    flat = [
        part for arg in args for part in (arg.args if isinstance(arg, Op) and arg.name == name else [arg])
    ]
    return [t for t in flat if not isinstance(t, int)], [t for t in flat if isinstance(t, int)]


def _joined(name: str, args: list[Term], empty: int) -> Term:
    return Op(name, tuple(args)) if len(args) > 1 else args[0] if args else empty


def add(*args: Term) -> Term:
    unknown, constants = _flattened("add", args)
    return _joined("add", [*unknown, sum(constants)] if sum(constants) else unknown, 0)


def sub(a: Term, b: Term) -> Term:
    return add(a, -b) if isinstance(b, int) else Op("sub", (a, b))


def mul(*args: Term) -> Term:
    unknown, constants = _flattened("mul", args)
    factor = prod(constants)
    return _joined("mul", unknown if factor == 1 else [*unknown, factor], 1) if factor else 0


def minimum(*args: Term) -> Term:
    unknown, constants = _flattened("min", args)
    return _joined("min", [*dict.fromkeys(unknown), *sorted(constants)[:1]], 0)


def maximum(*args: Term) -> Term:
    unknown, constants = _flattened("max", args)
    return _joined("max", [*dict.fromkeys(unknown), *sorted(constants)[-1:]], 0)


def le(a: Term, b: Term) -> Term:
    (a_lo, a_hi), (b_lo, b_hi) = bounds(a), bounds(b)
    return 1 if a_hi <= b_lo or a == b else 0 if a_lo > b_hi else Op("le", (a, b))


def lt(a: Term, b: Term) -> Term:
    return negate(le(b, a))


def eq(a: Term, b: Term) -> Term:
    (a_lo, a_hi), (b_lo, b_hi) = bounds(a), bounds(b)
    if a == b or a_lo == a_hi == b_lo == b_hi:
        return 1
    return 0 if a_lo > b_hi or b_lo > a_hi else Op("eq", (a, b))


def within(term: Term, lo: Term, hi: Term) -> Term:
    return all_of(le(lo, term), le(term, hi))


def negate(a: Term) -> Term:
    match a:
        case int():
            return int(not a)
        case Op("not", (inner,)):
            return inner
        case Op("le" | "lt" as name, (left, right)):
            return Op("lt" if name == "le" else "le", (right, left))
        case Op("eq" | "ne" as name, (_, _) as args):
            return Op("ne" if name == "eq" else "eq", args)
    return Op("not", (a,))


def all_of(*args: Term) -> Term:
    unknown, constants = _flattened("and", args)
    return _joined("and", list(dict.fromkeys(unknown)), 1) if all(constants) else 0


def any_of(*args: Term) -> Term:
    unknown, constants = _flattened("or", args)
    return 1 if any(constants) else _joined("or", list(dict.fromkeys(unknown)), 0)


def implies(condition: Term, consequence: Term) -> Term:
    conditions, constants = _flattened("and", [condition])
    return any_of(*map(negate, [*conditions, *constants]), consequence)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, int):
        return then if condition else otherwise
    return then if then == otherwise else Op("if", (condition, then, otherwise))


_CONSTRUCTORS: dict[str, Callable[..., Term]] = {
    "add": add,
    "sub": sub,
    "neg": lambda a: -a if isinstance(a, int) else Op("neg", (a,)),
    "mul": mul,
    "min": minimum,
    "max": maximum,
    "le": le,
    "lt": lt,
    "ge": lambda a, b: le(b, a),
    "gt": lambda a, b: lt(b, a),
    "eq": lambda first, *others: all_of(*(eq(first, other) for other in others)),
    "not": negate,
    "and": all_of,
    "or": any_of,
    "imp": implies,
    "if": choose,
}

_CONSTANT_FOLDS: dict[str, Callable[..., int]] = {
    "abs": abs,
    "sqr": lambda a: a * a,
    "dist": lambda a, b: abs(a - b),
    "div": quotient,
    "mod": lambda a, b: a - b * quotient(a, b),
    "pow": pow,
    "ne": lambda *args: len(set(args)) == len(args),
    "xor": lambda *args: sum(args) % 2,
    "iff": lambda *args: len(set(args)) == 1,
}


def build(name: str, *args: Term) -> Term:
    """Apply an XCSP3 operator, given by name."""
    if name in _CONSTRUCTORS:
        return _CONSTRUCTORS[name](*args)
    if name in _CONSTANT_FOLDS and all(isinstance(arg, int) for arg in args):
        return int(_CONSTANT_FOLDS[name](*args))
    match name, args:
        case "in" | "notin", (element, Op("set", members)):
            found = any_of(*(eq(element, member) for member in members))
            return found if name == "in" else negate(found)
    return Op(name, args)


def rewrite(term: Term, replace: Callable[[Var | Deferred], Term]) -> Term:
    """Return the term with its unknown leaves replaced, simplified anew."""
    if isinstance(term, Op):
        return build(term.name, *[rewrite(arg, replace) for arg in term.args])
    return term if isinstance(term, int) else replace(term)
