"""Immutable integer terms and their bounds. `algebra` builds them.

A term is an int, a `Var`, an `Op`, or a `Deferred` part that waits for the complete model. A lowered term
holds no `Deferred`. Truth values are 0 and 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering
    from sched_core.lowering.horizon import Horizon
    from sched_core.lowering.solution import Solution
    from sched_core.variables.interval import IntervalVar

Bounds: TypeAlias = tuple[int, int]

# Dicts, because PyCSP3 makes `in` slow on tuples, lists and sets.
PREDICATES = dict.fromkeys(["le", "lt", "eq", "ne", "not", "and", "or", "xor", "iff"])


class Var:
    """A variable of the XCSP3 instance: the user's own, or one that lowering declared.

    There is one object for each, so that comparing and hashing are quick.
    """

    __slots__ = ("hi", "lo", "name", "values")

    def __init__(self, name: str, lo: int, hi: int, values: Sequence[int] | None = None) -> None:
        self.name, self.lo, self.hi = name, lo, hi
        self.values = values  # sorted; given only for a domain with holes

    def __repr__(self) -> str:
        return self.name


class Op:
    """An XCSP3 operator applied to terms."""

    __slots__ = ("_bounds", "_hash", "args", "name")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, args: tuple[Term, ...]) -> None:
        self.name, self.args = name, args
        self._bounds: Bounds | None = None
        self._hash: int | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Op) and self.name == other.name and self.args == other.args

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((self.name, self.args))
        return self._hash

    def __repr__(self) -> str:
        return f"{self.name}({','.join(map(str, self.args))})"

    def bounds(self) -> Bounds:
        if self._bounds is None:
            self._bounds = (
                (0, 1) if self.name in PREDICATES else _BOUNDS[self.name]([*map(bounds, self.args)])
            )
        return self._bounds


class Deferred:
    """A term that only the complete model can spell out, such as an interval's start."""

    __slots__ = ()

    def is_total(self) -> bool:
        """Say whether it has a value in every assignment. An index that may leave its range has not."""
        return is_total(*self.operands(), *self.options())

    def bounds(self) -> Bounds:
        """Return bounds that hold whatever else the model comes to contain."""
        ranges = [bounds(option) for option in self.options()]
        return min(lo for lo, _ in ranges), max(hi for _, hi in ranges)

    def lower(self, out: Lowering) -> Term:
        """Return an equal lowered term, declaring in `out` whatever that takes."""
        raise NotImplementedError

    def solved(self, solution: Solution) -> Term:
        """Return the value in a solution of a model that does not hold this term."""
        return self.lower(solution)

    def options(self) -> Sequence[Term]:
        """Return the terms of which this one is a choice, if it is one."""
        return ()

    def operands(self) -> Sequence[Term]:
        """Return the other terms that it depends on."""
        return ()

    def mentions(self) -> Sequence[IntervalVar]:
        """Return the intervals that it depends on, other than through its options and operands."""
        return ()

    def survey(self, horizon: Horizon) -> None:
        """Reserve the time that keeps its value, or its choice, when a schedule is compressed."""


Term: TypeAlias = int | Var | Op | Deferred


def bounds(term: Term) -> Bounds:
    if isinstance(term, int):
        return term, term
    return (term.lo, term.hi) if isinstance(term, Var) else term.bounds()


def parts(term: Term) -> Iterator[Term]:
    """Yield the term and all that it is made of."""
    stack = [term]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, Op):
            stack.extend(reversed(part.args))
        elif isinstance(part, Deferred):
            stack.extend(reversed([*part.operands(), *part.options()]))


def is_total(*terms: Term) -> bool:
    """Say whether the terms have a value in every assignment, so that dropping them changes nothing."""
    for term in terms:
        if isinstance(term, Op):
            if not is_total(*term.args):
                return False
        elif isinstance(term, Deferred) and not term.is_total():
            return False
    return True


def intervals_in(term: Term) -> list[IntervalVar]:
    return list({x: None for part in parts(term) if isinstance(part, Deferred) for x in part.mentions()})


def runs_of(values: Iterable[int]) -> list[Bounds]:
    """Return the ranges of consecutive values that make up these."""
    runs: list[Bounds] = []
    for value in sorted(dict.fromkeys(values)):
        runs.append((runs.pop()[0] if runs and runs[-1][1] == value - 1 else value, value))
    return runs


def quotient(a: int, b: int) -> int:
    """Divide toward zero, as XCSP3 does."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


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


def _sum_bounds(*args: Bounds) -> Bounds:
    return sum([lo for lo, _ in args]), sum([hi for _, hi in args])


def _sub_bounds(a: Bounds, b: Bounds) -> Bounds:
    return a[0] - b[1], a[1] - b[0]


_BOUNDS: dict[str, Callable[[list[Bounds]], Bounds]] = {
    "add": lambda args: _sum_bounds(*args),
    "sub": lambda args: _sub_bounds(*args),
    "neg": lambda args: _sub_bounds((0, 0), *args),
    "mul": lambda args: _product_bounds(*args),
    "div": lambda args: _div_bounds(*args),
    "mod": lambda args: _mod_bounds(*args),
    "abs": lambda args: _abs_bounds(*args),
    "dist": lambda args: _abs_bounds(_sub_bounds(*args)),
    "min": lambda args: (min(lo for lo, _ in args), min(hi for _, hi in args)),
    "max": lambda args: (max(lo for lo, _ in args), max(hi for _, hi in args)),
    "if": lambda args: (min(lo for lo, _ in args[1:]), max(hi for _, hi in args[1:])),
}
