"""An instance restated as formulas and resources, the two things that recognition works on."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from schedport_solvers.local.recognition.evaluation import is_total, value_of
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective, Values
from schedport_xcsp.terms import Op, Term, op


class Entry(NamedTuple):
    origin: Term
    length: Term
    height: Term = 1
    lane: Term = 0
    """Entries in different lanes never meet: a lane is one of several like machines."""


class Resource(NamedTuple):
    entries: tuple[Entry, ...]
    capacity: Term = 1
    zero_ignored: bool = True
    redundant: bool = False
    """Tagged so by the modeller. It is then left out of the search, and still checked."""

    def rewritten(self, rewrite: Callable[[Term], Term]) -> "Resource":
        entries = tuple(Entry(*map(rewrite, entry)) for entry in self.entries)
        return self._replace(entries=entries, capacity=rewrite(self.capacity))

    def holds(self, values: Values) -> bool:
        changes: dict[int, Counter[int]] = defaultdict(Counter)
        instants = []
        for entry in self.entries:
            origin, length, height, lane = (value_of(term, values) for term in entry)
            if length < 0:
                return False
            changes[lane][origin] += height
            changes[lane][origin + length] -= height
            instants.append((lane, origin, origin + length))
        neighbours = pairwise(sorted(instants))
        if not self.zero_ignored and any(a[0] == b[0] and a[2] > b[1] for a, b in neighbours):
            return False
        peaks = [max(accumulate(lane[time] for time in sorted(lane))) for lane in changes.values()]
        return max([0, *peaks]) <= value_of(self.capacity, values)


@dataclass
class Statement:
    domains: dict[str, Domain]
    objective: Term | None
    """To be minimised."""
    formulas: list[Term] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)
    has_foreign: bool = False
    """Whether some constraint could not be restated, so that only CP-SAT can vouch for a solution."""


def restate(instance: Instance) -> Statement:
    statement = Statement(dict(instance.variables), _objective(instance.objective))
    for constraint in instance.constraints:
        if resource := _resource(constraint):
            terms = [resource.capacity, *(term for entry in resource.entries for term in entry)]
            if all(map(is_total, terms)):
                statement.resources.append(resource)
                continue
        elif (formulas := _formulas(constraint)) is not None and all(map(is_total, formulas)):
            statement.formulas += _conjuncts(formulas)
            continue
        statement.has_foreign = True
    return statement


def within(term: Term, domain: Domain) -> list[Term]:
    if not domain.ranges:
        return [0]
    holes = [op("or", op("le", term, a[1]), op("ge", term, b[0])) for a, b in pairwise(domain.ranges)]
    return [op("ge", term, domain.lo), op("le", term, domain.hi), *holes]


def weighted_sum(products: Iterable[tuple[Term, Term]]) -> Term:
    return Op("add", tuple(_product(*pair) for pair in products) or (0,))


def _product(coefficient: Term, term: Term) -> Term:
    return term if coefficient == 1 else op("mul", coefficient, term)


def _conjuncts(formulas: Iterable[Term]) -> Iterator[Term]:
    for formula in formulas:
        if isinstance(formula, Op) and formula.name == "and":
            yield from _conjuncts(formula.args)
        else:
            yield formula


def _objective(objective: Objective | None) -> Term | None:
    if objective is None:
        return None
    names = {"sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}
    products = tuple(map(_product, objective.coefficients, objective.terms))
    term = Op(names.get(objective.kind, objective.kind), products)
    return term if objective.minimize else op("neg", term)


def _resource(constraint: c.Constraint) -> Resource | None:
    redundant = any("redundant" in tag for tag in constraint.source.classes)
    match constraint:
        case c.NoOverlap(origins, lengths, zero_ignored):
            return Resource(tuple(map(Entry, origins, lengths)), 1, zero_ignored)
        case c.Cumulative(origins, lengths, heights, ("le" | "lt" as relation, limit)):
            assert not isinstance(limit, Domain)
            capacity = limit if relation == "le" else op("sub", limit, 1)
            return Resource(tuple(map(Entry, origins, lengths, heights)), capacity, redundant=redundant)
        case c.NoOverlapBoxes(origins, lengths) if all(len(box) == 2 for box in origins):
            for lane, time in ((1, 0), (0, 1)):
                if all(sides[lane] == 1 for sides in lengths):
                    boxes = zip(origins, lengths, strict=True)
                    entries = tuple(Entry(at[time], sides[time], 1, at[lane]) for at, sides in boxes)
                    return Resource(entries, zero_ignored=False)
    return None


def _meets(term: Term, condition: c.Condition) -> list[Term]:
    relation, operand = condition
    if not isinstance(operand, Domain):
        return [op(relation, term, operand)]
    inside = within(term, operand)
    return inside if relation == "in" else [op("not", op("and", *inside))]


def _formulas(constraint: c.Constraint) -> list[Term] | None:
    match constraint:
        case c.Intension(predicate):
            return [predicate]
        case c.Ordered(terms, relation, lengths):
            steps = zip(pairwise(terms), lengths, strict=False)
            return [op(relation, op("add", earlier, length), later) for (earlier, later), length in steps]
        case c.Sum(terms, coefficients, condition):
            return _meets(weighted_sum(zip(coefficients, terms, strict=True)), condition)
        case c.Count(terms, values, condition):
            hits = [(1, op("in", term, op("set", *values))) for term in terms]
            return _meets(weighted_sum(hits), condition)
        case c.Extremum(kind, terms, condition) if terms:
            return _meets(Op(kind[:3], terms), condition)
        case c.Element(terms, index, condition, "any", first) if terms and index is not None:
            in_range = within(index, Domain.between(first, first + len(terms) - 1))
            return [*in_range, *_meets(op("element", op("sub", index, first), *terms), condition)]
        case c.MatrixElement(matrix, row, column, condition, top, left) if matrix and matrix[0]:
            width = len(matrix[0])
            index = op("add", op("mul", width, row), column, -width * top - left)
            return [
                *within(row, Domain.between(top, top + len(matrix) - 1)),
                *within(column, Domain.between(left, left + width - 1)),
                *_meets(op("element", index, *(cell for cells in matrix for cell in cells)), condition),
            ]
        case c.Extension(terms, Domain() as domain, positive):
            return _meets(terms[0], c.Condition("in" if positive else "notin", domain))
        case c.Extension(terms, tuple() as rows, positive):
            listed = [Op("row", tuple(op("any") if cell is None else cell for cell in row)) for row in rows]
            table = op("table", Op("row", terms), *listed)
            return [table if positive else op("not", table)]
        case c.ChannelValue(terms, value, first):
            flags = [op("eq", flag, op("eq", value, first + index)) for index, flag in enumerate(terms)]
            return [*within(value, Domain.between(first, first + len(terms) - 1)), *flags]
        case c.Instantiation(terms, numbers):
            return [op("eq", term, number) for term, number in zip(terms, numbers, strict=True)]
        case c.AllDifferent(terms, ()):
            return [Op("distinct", terms)]
    return None
