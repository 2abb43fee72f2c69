"""The values of a model's terms, to test the remainder and to state the objective.

This shares nothing with the checker, which is to catch its faults.
"""

from collections.abc import Callable, Mapping, Sequence
from math import prod

from sched_model.building import any_of, negate, within
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.levels import LevelAt
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.formulas import formula
from sched_model.model import Model
from sched_model.names import HORIZON, Field, field_name, field_of, order_name, order_of
from schedport_xcsp.bounds import combine
from schedport_xcsp.constraints import Condition, Constraint, Extremum, Intension, Sum
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective, Values
from schedport_xcsp.terms import Op, Term

_MOST_INTERVALS_IN_A_FORMULA = 150
"""The formula of a rule may be quadratic in them."""

_PLAIN: dict[str, Callable[[Sequence[int]], int]] = {"add": sum, "mul": prod, "max": max, "min": min}
_AGGREGATES = {"sum": "add", "product": "mul", "maximum": "max", "minimum": "min"}


class NoValue(Exception):
    """A term has no value, or none that can be worked out here."""


def operate(name: str, operands: Sequence[int]) -> int:
    """Apply an operator. A set is spread out: `in` tells whether the first operand is among the others."""
    if name in _PLAIN:
        return _PLAIN[name](operands)
    if name == "in" or name == "notin":
        return int((operands[0] in operands[1:]) == (name == "in"))
    if name == "if":
        return operands[1] if operands[0] else operands[2]
    if (name == "div" or name == "mod") and operands[1] == 0:
        raise NoValue
    if name == "pow" and operands[1] < 0:
        return operate("div", [1, operate("pow", [operands[0], -operands[1]])])
    return combine(name, [(operand, operand) for operand in operands])[0]


def operands_of(term: Op) -> Sequence[Term]:
    """Return the operands as `operate` takes them."""
    last = term.args[-1]
    return (term.args[0], *last.args) if isinstance(last, Op) and last.name == "set" else term.args


def value_of(term: Term, values: Mapping[str, int]) -> int:
    """Raises `NoValue`."""
    if isinstance(term, str):
        return values[term]
    if isinstance(term, int):
        return term
    return operate(term.name, [value_of(operand, values) for operand in operands_of(term)])


def objective_term(objective: Objective) -> Term | None:
    """Return the objective as one term, or None for a count of distinct values."""
    if objective.kind not in _AGGREGATES:
        return None
    products = _products(objective.coefficients, objective.terms)
    return products[0] if len(products) == 1 else Op(_AGGREGATES[objective.kind], products or (0,))


def predicate_of(constraint: Constraint) -> Term | None:
    """Return the term that a constraint stands for, or None for a kind that has no short one."""
    match constraint:
        case Intension(predicate):
            return predicate
        case Sum(terms, coefficients, condition):
            return _compared(Op("add", (*_products(coefficients, terms), 0)), condition)
        case Extremum(kind, terms, condition) if terms:
            return _compared(Op(_AGGREGATES[kind], terms), condition)
    return None


def _compared(term: Term, condition: Condition) -> Term | None:
    operator, operand = condition
    if not isinstance(operand, Domain):
        return Op(operator, (term, operand))
    if not operand.ranges:
        return None
    is_inside = any_of(*(within(term, lo, hi) for lo, hi in operand.ranges))
    return is_inside if operator == "in" else negate(is_inside)


def _products(factors: Sequence[Term], terms: Sequence[Term]) -> tuple[Term, ...]:
    pairs = zip(factors, terms, strict=True)
    return tuple(term if factor == 1 else Op("mul", (factor, term)) for factor, term in pairs)


class Evaluation(dict[str, int]):
    """The values of a solution, and on demand those that follow from them."""

    def __init__(self, model: Model, values: Values) -> None:
        super().__init__(values)
        self._model = model
        self._places: dict[int, tuple[list[int], dict[int, int]]] = {}
        self._lists: dict[int, list[int]] = {}

    def objective(self) -> int | None:
        """Return the objective, or None without one. Raises `NoValue`, also for any other definition."""
        for name in self._model.definitions:  # in order, so that no evaluation goes deep
            self[name]
        if (objective := self._model.objective) is None:
            return None
        if (term := objective_term(objective)) is not None:
            return value_of(term, self)
        return len({value_of(each, self) for each in _products(objective.coefficients, objective.terms)})

    def meets(self, constraint: Constraint) -> bool:
        """Whether the constraint holds. Raises `NoValue` when that cannot be told."""
        if (predicate := predicate_of(constraint)) is not None:
            return value_of(predicate, self) != 0
        if not isinstance(constraint, Rule) or len(constraint.mentions()) > _MOST_INTERVALS_IN_A_FORMULA:
            raise NoValue
        for operand in constraint.operands():  # a formula may leave one out, but each needs a value
            value_of(operand, self)
        return value_of(formula(constraint, self._model), self) != 0

    def __missing__(self, name: str) -> int:
        if name in self._model.definitions:
            value = self._defined(self._model.definitions[name])
        elif field := field_of(name):
            value = self._field(*field)
        elif place := order_of(name):
            sequence, wanted, position = place
            if wanted == "rank":
                value = self._order(sequence)[1].get(position, 0)
            else:
                value = 0 if wanted == "tie" else self._neighbour(sequence, position, wanted == "next")
        elif name == HORIZON:
            value = self._model.horizon.time
        else:
            raise NoValue
        self[name] = value
        return value

    def _field(self, number: int, field: Field) -> int:
        interval = self._model.intervals[number]
        if field == "present":
            return int(not interval.optional)
        if field == "length" or (field == "size" and interval.intensity is None):
            return self[field_name(number, "end")] - self[field_name(number, "start")]
        return interval.size[0] if field == "size" and not interval.has_own_size else 0

    def _is_present(self, number: int) -> bool:
        return self[field_name(number, "present")] != 0

    def _order(self, sequence: int) -> tuple[list[int], dict[int, int]]:
        """Return the positions of the present members, first to last, and the rank of each."""
        if sequence not in self._places:
            keys = [
                (
                    self[field_name(x, "start")],
                    self[field_name(x, "end")],
                    self[order_name(sequence, "tie", i)],
                    i,
                )
                for i, x in enumerate(self._model.sequences[sequence].intervals)
                if self._is_present(x)
            ]
            order = [key[-1] for key in sorted(keys)]
            self._places[sequence] = order, {position: rank for rank, position in enumerate(order)}
        return self._places[sequence]

    def _neighbour(self, sequence: int, position: int, forward: bool) -> int:
        order, ranks = self._order(sequence)
        if position not in ranks:
            return position
        rank = ranks[position] + (1 if forward else -1)
        return order[rank] if 0 <= rank < len(order) else len(self._model.sequences[sequence].intervals)

    def _defined(self, definition: Definition) -> int:
        match definition:
            case Alias(term):
                return value_of(term, self)
            case Index(term, size):
                return _within(value_of(term, self), size)
            case Lookup(index, entries):
                if id(entries) not in self._lists:
                    self._lists[id(entries)] = [
                        x if isinstance(x, int) else value_of(x, self) for x in entries
                    ]
                return self._lists[id(entries)][_within(value_of(index, self), len(entries))]
            case Holds(rule):
                return int(self.meets(rule))
            case FirstStart(intervals, absent):
                starts = [self[field_name(x, "start")] for x in intervals if self._is_present(x)]
                return min(starts, default=value_of(absent, self))
            case Neighbour():
                return self._column(definition)
            case LevelAt():
                return self._level(definition)
        raise NoValue

    def _column(self, wanted: Neighbour) -> int:
        sequence = wanted.sequence
        other = self._neighbour(sequence.number, wanted.position, wanted.forward)
        stand_ins = {
            wanted.position: value_of(wanted.absent, self),
            len(sequence.intervals): value_of(wanted.boundary, self),
        }
        if other in stand_ins:
            return stand_ins[other]
        if wanted.column == "type":
            return sequence.types[other]
        return self[field_name(sequence.intervals[other], wanted.column)]

    def _level(self, wanted: LevelAt) -> int:
        now, level, absent = self[field_name(wanted.interval, wanted.side)], 0, value_of(wanted.absent, self)
        for kind, number, term, time in wanted.profile.pieces:
            height = value_of(term, self)
            if number is None:
                level += height * (time <= now)
            elif self._is_present(number):
                has_begun, has_ended = (self[field_name(number, side)] <= now for side in ("start", "end"))
                counts = {"pulse": has_begun and not has_ended, "start": has_begun, "end": has_ended}
                level += height * counts[kind]
        return level if self._is_present(wanted.interval) else absent


def _within(index: int, size: int) -> int:
    if not 0 <= index < size:
        raise NoValue
    return index
