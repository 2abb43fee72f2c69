"""Linear expressions over CP-SAT's variables, and its literals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

Literal: TypeAlias = int
"""The index of a 0/1 variable, or `~index` for its negation."""

TRUE: Literal = 0  # every model's first variable is fixed to 1
FALSE: Literal = ~TRUE


@dataclass(slots=True, unsafe_hash=True)
class Affine:
    """`constant + sum(weight * variable)`. The pairs are (variable, weight), sorted, and no weight is 0."""

    pairs: tuple[tuple[int, int], ...] = ()
    constant: int = 0

    def __add__(self, other: "Affine | int") -> "Affine":
        if isinstance(other, int):
            return Affine(self.pairs, self.constant + other)
        return weighted_sum(((1, self), (1, other)))

    def __sub__(self, other: "Affine | int") -> "Affine":
        if isinstance(other, int):
            return Affine(self.pairs, self.constant - other)
        return weighted_sum(((1, self), (-1, other)))

    def __mul__(self, factor: int) -> "Affine":
        return weighted_sum(((factor, self),))

    def __neg__(self) -> "Affine":
        return self * -1

    def value(self, solution: Sequence[int]) -> int:
        return self.constant + sum([weight * solution[index] for index, weight in self.pairs])

    def text(self) -> str:
        """Return it as a `LinearExpressionProto`."""
        indices, weights = [pair[0] for pair in self.pairs], [pair[1] for pair in self.pairs]
        return f"{{vars:{indices} coeffs:{weights} offset:{self.constant}}}"


def constant(value: int) -> Affine:
    return Affine((), value)


def variable(index: int) -> Affine:
    return Affine(((index, 1),))


def truth(literal: Literal) -> Affine:
    """Return the expression that is 1 when the literal holds, and else 0."""
    if literal in (TRUE, FALSE):
        return constant(int(literal == TRUE))
    return variable(literal) if literal >= 0 else Affine(((~literal, -1),), 1)


def weighted_sum(parts: Iterable[tuple[int, Affine]], offset: int = 0) -> Affine:
    weights: dict[int, int] = {}
    for factor, part in parts:
        offset += factor * part.constant
        for index, weight in part.pairs:
            weights[index] = weights.get(index, 0) + factor * weight
    return Affine(tuple(sorted([pair for pair in weights.items() if pair[1]])), offset)


def count(literals: Iterable[Literal]) -> Affine:
    return weighted_sum((1, truth(literal)) for literal in literals)


def texts(expressions: Iterable[Affine]) -> str:
    return f"[{','.join(expression.text() for expression in expressions)}]"
