"""From XCSP3's many constraints to the few shapes of a `Statement`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from sched_model.constructs.base import Rule
from sched_model.lifting.statement import Entry, Fact, LookUp, Resource, Statement, Table, within
from sched_model.model import Model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Op, Term, op
from schedport_xcsp.traversal import terms_of

_MOST_CELLS = 512
"""A look-up that can reach more cells than this is no choice of a mode."""
_MOST_VARIABLE_CELLS = 16
"""The same for cells that are variables, each of which costs a formula."""

_AGGREGATES = {"sum": "add", "maximum": "max", "minimum": "min"}


def restate(model: Model) -> Statement:
    """Return the plain constraints of a model as facts and resources."""
    statement = Statement(model)
    for circuit in model.rules(c.Circuit):
        statement.successors.update(
            x for x in circuit.successors if isinstance(x, str) and x in model.variables
        )
    for constraint in model.constraints:
        if isinstance(constraint, Rule):
            continue
        if (statement.successors and _note_look_up(constraint, statement)) or not _add(constraint, statement):
            statement.unread.append(constraint)
    if model.objective and statement.readable_names(terms_of(model.objective)) is not None:
        statement.objective = _objective_term(model.objective)
    return statement


def _note_look_up(constraint: c.Constraint, statement: Statement) -> bool:
    match constraint:
        case c.Element(cells, str(index), ("eq", str(result)), "any", 0) if index in statement.successors:
            is_new = result not in statement.look_ups and result not in statement.successors
            if is_new and result in statement.model.variables and statement.readable_names(cells) is not None:
                statement.look_ups[result] = LookUp(index, cells, constraint)
                return True
    return False


def _add(constraint: c.Constraint, statement: Statement) -> bool:
    if isinstance(constraint, c.Intension):  # by far the most common, so it is walked only once
        formulas: list[Term] | None = [constraint.predicate]
    elif statement.readable_names(terms_of(constraint)) is None:
        return False
    elif resource := _resource(constraint, statement):
        statement.resources.append(resource)
        return True
    elif table := _table(constraint, statement):
        statement.facts.append(Fact(table, set(table.names), (constraint,)))
        return True
    else:
        formulas = _formulas(constraint, statement)
    if formulas is None:
        return False
    facts = []
    for formula in _conjuncts(formulas):
        if (names := statement.readable_names([formula])) is None:
            return False
        facts.append(Fact(formula, names, (constraint,)))
    statement.facts += facts
    return True


def _conjuncts(formulas: Iterable[Term]) -> Iterator[Term]:
    for formula in formulas:
        if isinstance(formula, Op) and formula.name == "and":
            yield from _conjuncts(formula.args)
        else:
            yield formula


def _products(coefficients: Sequence[Term], terms: Sequence[Term]) -> tuple[Term, ...]:
    pairs = zip(coefficients, terms, strict=True)
    return tuple([term if coefficient == 1 else op("mul", coefficient, term) for coefficient, term in pairs])


def _objective_term(objective: Objective) -> Term | None:
    if objective.kind not in _AGGREGATES or not objective.terms:
        return None
    products = _products(objective.coefficients, objective.terms)
    return Op(_AGGREGATES[objective.kind], products) if len(products) > 1 else products[0]


def _resource(constraint: c.Constraint, statement: Statement) -> Resource | None:
    match constraint:
        case c.NoOverlap(origins, lengths, zero_ignored):
            return Resource(list(map(Entry, origins, lengths)), constraint, zero_ignored=zero_ignored)
        case c.Cumulative(origins, lengths, heights, condition):
            return Resource(list(map(Entry, origins, lengths, heights)), constraint, condition)
        case c.NoOverlapBoxes(corners) if corners and len(corners[0]) == 2:
            return _lanes(constraint, statement)
    return None


def _lanes(boxes: c.NoOverlapBoxes, statement: Statement) -> Resource | None:
    """An axis on which every box measures 1 numbers the machines. If both do, it is the shorter one."""
    flat = [axis for axis in (1, 0) if all(statement.range(sides[axis]) == (1, 1) for sides in boxes.lengths)]
    if not flat:
        return None
    lane = min(flat, key=lambda axis: max(statement.range(corner[axis])[1] for corner in boxes.origins))
    pairs = zip(boxes.origins, boxes.lengths, strict=True)
    entries = [Entry(corner[1 - lane], sides[1 - lane], 1, corner[lane]) for corner, sides in pairs]
    return Resource(entries, boxes, zero_ignored=boxes.zero_ignored)


def _cells(
    constraint: c.Constraint, statement: Statement
) -> tuple[c.Terms, dict[tuple[int, ...], Term]] | None:
    """Return the indices of a look-up, and the cell for each of their values that is in range."""
    match constraint:
        case c.Element(terms, index, _, "any", first) if index is not None:
            positions = _positions(index, first, len(terms), statement)
            if len(positions) <= _MOST_CELLS:
                return (index,), {(i,): terms[i - first] for i in positions}
        case c.MatrixElement(matrix, row, column, _, top, left) if len(set(map(len, matrix))) == 1:
            rows = _positions(row, top, len(matrix), statement)
            columns = _positions(column, left, len(matrix[0]), statement)
            if len(rows) * len(columns) <= _MOST_CELLS:
                return (row, column), {(i, j): matrix[i - top][j - left] for i, j in product(rows, columns)}
    return None


def _positions(index: Term, first: int, count: int, statement: Statement) -> range:
    lo, hi = statement.range(index)
    return range(max(lo, first), min(hi + 1, first + count))


def _table(constraint: c.Constraint, statement: Statement) -> Table | None:
    """Read a table on variables, or a look-up in constants that gives a variable its value."""
    rows: tuple[tuple[int | None, ...], ...]
    match constraint:
        case c.Extension(terms, tuple() as rows, positive):
            pass
        case c.Element(condition=("eq", str(result))) | c.MatrixElement(condition=("eq", str(result))):
            if (found := _cells(constraint, statement)) is None:
                return None
            indices, cells = found
            terms, positive = (*indices, result), True
            rows = tuple((*at, cell) for at, cell in cells.items() if isinstance(cell, int))
            if len(rows) < len(cells):
                return None
        case _:
            return None
    names = tuple(term for term in terms if isinstance(term, str) and term in statement.model.variables)
    return Table(names, rows, positive) if len(set(names)) == len(terms) else None


def _meets(term: Term, condition: c.Condition) -> list[Term]:
    relation, operand = condition
    if not isinstance(operand, Domain):
        return [op(relation, term, operand)]
    inside = within(term, operand)
    return inside if relation == "in" else [op("not", op("and", *inside))]


def _formulas(constraint: c.Constraint, statement: Statement) -> list[Term] | None:
    match constraint:
        case c.Ordered(terms, relation, lengths):
            steps = zip(pairwise(terms), lengths, strict=False)
            return [op(relation, op("add", earlier, length), later) for (earlier, later), length in steps]
        case c.Sum(terms, coefficients, condition) if terms:
            return _meets(Op("add", _products(coefficients, terms)), condition)
        case c.Count(terms, (value,), condition) if terms:
            return _meets(op("add", *[op("eq", term, value) for term in terms]), condition)
        case c.Count(terms, values, condition) if terms:
            return _meets(op("add", *[op("in", term, Op("set", values)) for term in terms]), condition)
        case c.Extremum(kind, terms, condition):
            return _meets(Op(_AGGREGATES[kind], terms), condition)
        case c.Extension(terms, Domain() as domain, positive):
            return _meets(terms[0], c.Condition("in" if positive else "notin", domain))
        case c.ChannelValue(terms, value, first) if terms:
            flags = [op("eq", op("eq", flag, 1), op("eq", value, i)) for i, flag in enumerate(terms, first)]
            return [*within(value, Domain.between(first, first + len(terms) - 1)), *flags]
        case c.Instantiation(terms, numbers):
            return [op("eq", term, number) for term, number in zip(terms, numbers, strict=True)]
        case c.Element(condition=condition) | c.MatrixElement(condition=condition):
            found = _cells(constraint, statement)
            if found and 0 < len(found[1]) <= _MOST_VARIABLE_CELLS:
                return _look_up(*found, condition)
    return None


def _look_up(indices: c.Terms, cells: dict[tuple[int, ...], Term], condition: c.Condition) -> list[Term]:
    formulas: list[Term] = []
    for index, first, last in zip(indices, min(cells), max(cells), strict=True):
        formulas += within(index, Domain.between(first, last))
    for at, cell in cells.items():
        tests = [op("eq", index, value) for index, value in zip(indices, at, strict=True)]
        chosen = tests[0] if len(tests) == 1 else op("and", *tests)
        formulas += [op("imp", chosen, asked) for asked in _meets(cell, condition)]
    return formulas
