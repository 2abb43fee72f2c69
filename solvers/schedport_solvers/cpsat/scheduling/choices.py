"""Modes, read from the model's equations: exactly one literal holds, and it fixes lengths and heights."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from schedport_solvers.cpsat.affine import Affine, Literal, truth, variable, weighted_sum
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import SatModel
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

Choice: TypeAlias = tuple[Literal, ...]
"""Literals of which exactly one holds."""

_MOST_MODES = 32


def post_mode_table(constraint: c.Constraint, sized: set[Term], encoder: Encoder) -> bool:
    """Post a short table or element that fixes one of the `sized` variables as equations, if it is one."""
    rows: Sequence[Sequence[int | None]]
    match constraint:
        case c.Extension(terms, table, True) if not isinstance(table, Domain):
            rows = table
        case c.Element(cells, str(index), c.Condition("eq", str(result)), "any", first):
            terms = (index, result)
            rows = [(i, cell if isinstance(cell, int) else None) for i, cell in enumerate(cells, first)]
        case _:
            return False
    if sized.isdisjoint(terms) or not 0 < len(rows) <= _MOST_MODES or any(None in row for row in rows):
        return False
    model, columns = encoder.model, encoder.values(terms)
    rows = list(dict.fromkeys(rows))
    key = next((i for i in range(len(columns)) if len({row[i] for row in rows}) == len(rows)), None)
    # A column that tells the rows apart lends its literals, so that all tables on one mode variable agree.
    modes = [
        model.new_literal() if key is None else model.holds(columns[key], "eq", row[key] or 0) for row in rows
    ]
    model.exactly_one(modes)
    for position, column in enumerate(columns):
        model.compare(
            column,
            "eq",
            weighted_sum((row[position] or 0, truth(x)) for row, x in zip(rows, modes, strict=True)),
        )
    return True


class Equations:
    """What the equations posted so far say of each variable."""

    def __init__(self, model: SatModel) -> None:
        self._model = model
        self._choices = {literal: choice for choice in reversed(model.choices) for literal in choice}
        self._by_mode: dict[int, dict[Literal, int]] = {}
        self._definitions: dict[int, Affine] = {}
        equations = [fact.expression - fact.lo for fact in model.facts if fact.lo == fact.hi]
        for equation in equations:
            self._read_choice(equation)
        for equation in equations:
            self._read_modes(equation)
            last, weight = equation.pairs[-1]
            if len(equation.pairs) <= 3 and abs(weight) == 1:
                self._definitions.setdefault(last, variable(last) - equation * weight)

    def _is_flag(self, index: int) -> bool:
        return self._model.domains[index] == ((0, 1),)

    def _read_choice(self, equation: Affine) -> None:
        if all(abs(weight) == 1 and self._is_flag(index) for index, weight in equation.pairs):
            for side in (equation, -equation):
                literals = tuple([index if weight > 0 else ~index for index, weight in side.pairs])
                if side.constant == sum(literal < 0 for literal in literals) - 1:
                    for literal in literals:
                        self._choices.setdefault(literal, literals)

    def _read_modes(self, equation: Affine) -> None:
        others = [pair for pair in equation.pairs if self.choice(pair[0]) is self.choice(~pair[0]) is None]
        if len(others) != 1 or abs(others[0][1]) != 1 or len(equation.pairs) < 2:
            return
        ((index, weight),) = others
        definition = variable(index) - equation * weight
        flag = definition.pairs[0][0]
        for choice in (self.choice(flag), self.choice(~flag)):
            if choice and (values := _under_each(definition, choice)):
                self._by_mode.setdefault(index, values)

    def choice(self, literal: Literal) -> Choice | None:
        return self._choices.get(literal)

    def define(self, index: int, values: dict[Literal, int]) -> None:
        self._by_mode[index] = values

    def by_mode(self, expression: Affine) -> dict[Literal, int] | None:
        """Return the value of an expression of one variable in each mode of the choice that fixes it."""
        if len(expression.pairs) != 1:
            return None
        ((index, weight),) = expression.pairs
        if index in self._by_mode:
            return {
                mode: weight * value + expression.constant for mode, value in self._by_mode[index].items()
            }
        choice = self.choice(index) or self.choice(~index)
        return _under_each(expression, choice) if choice else None

    def expanded(self, expression: Affine, most: int) -> Affine:
        """Replace each variable that an equation defines by at most `most` earlier ones."""
        parts = []
        for index, weight in expression.pairs:
            definition = self._definitions.get(index)
            parts.append(
                (weight, definition if definition and len(definition.pairs) <= most else variable(index))
            )
        return weighted_sum(parts, expression.constant)


def _under_each(expression: Affine, choice: Iterable[Literal]) -> dict[Literal, int] | None:
    weights = dict(expression.pairs)
    steps = {x: weights.pop(x, 0) if x >= 0 else -weights.pop(~x, 0) for x in choice}
    base = expression.constant - sum(step for literal, step in steps.items() if literal < 0)
    return None if weights else {literal: base + step for literal, step in steps.items()}
