"""The plain form of global constraints.

A list holds variables, or else only constants where XCSP3 allows them. No variable occurs twice in a
constraint. Positions count from 0, and a variable that holds a position can hold nothing else. A condition
compares with a constant or a variable, and the domains do not decide it.
"""

from collections.abc import Iterable
from dataclasses import replace

from schedport_xcsp import constraints as c
from schedport_xcsp.bounds import EITHER, Bounds, combine
from schedport_xcsp.domains import Domain
from schedport_xcsp.rewrites.draft import Draft, any_of, constraint_pass, meets
from schedport_xcsp.rewrites.linear import linear_span, weighted_variables
from schedport_xcsp.terms import Op, Term, op


class _Operands:
    """Hands out the operands of one constraint, and copies a variable that it has handed out before."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._used: set[str] = set()

    def variable(self, term: Term, within: Bounds | None = None) -> str:
        name = self._draft.variable(term, within)
        if name in self._used:
            name = self._draft.copy(name)
        self._used.add(name)
        return name

    def variables(self, terms: Iterable[Term]) -> c.Terms:
        return tuple(map(self.variable, terms))

    def position(self, term: Term, first: int, count: int) -> str:
        return self.variable(op("sub", term, first) if first else term, (0, count - 1))

    def scalar(self, term: Term) -> Term:
        return term if isinstance(term, int) else self.variable(term)

    def column(self, terms: c.Terms) -> c.Terms:
        return terms if all(isinstance(term, int) for term in terms) else self.variables(terms)

    def grid(self, rows: tuple[c.Terms, ...]) -> tuple[c.Terms, ...]:
        constant = all(isinstance(term, int) for row in rows for term in row)
        return rows if constant else tuple(map(self.variables, rows))

    def result(self, condition: c.Condition, span: Bounds, ordering: bool = True) -> c.Condition:
        """Return a condition on a value in the span: `eq` or, with `ordering`, `le` or `ge` a constant."""
        match condition:
            case ("lt", int(limit)):
                condition = c.Condition("le", limit - 1)
            case ("gt", int(limit)):
                condition = c.Condition("ge", limit + 1)
        match condition:
            case ("eq", str() | Op() as term):
                return c.Condition("eq", self.variable(term))
            case ("eq", int(limit)) if span[0] <= limit <= span[1] and span[0] < span[1]:
                return condition
            case ("le" | "ge" as order, int(limit)) if (
                ordering and combine(order, [span, (limit, limit)]) == EITHER
            ):
                return condition
        value = self._draft.fresh(span)
        self._draft.require(meets(value, condition))
        return c.Condition("eq", value)


def post_plain(draft: Draft, constraint: c.Constraint) -> None:
    """Post the constraint in the plain form."""
    if isinstance(constraint, c.Intension):
        draft.post(constraint)
    elif isinstance(constraint, c.Sum):
        _post_sum(draft, constraint)
    else:
        draft.post(_plain(constraint, _Operands(draft), draft))


plain_operands = constraint_pass(post_plain)


def _post_sum(draft: Draft, constraint: c.Sum) -> None:
    operator, operand = constraint.condition
    products = list(zip(constraint.coefficients, constraint.terms, strict=True))
    if isinstance(operand, Domain) and operator == "in" and len(operand.ranges) == 1:
        for side in (c.Condition("ge", operand.lo), c.Condition("le", operand.hi)):
            _post_sum(draft, replace(constraint, condition=side))
        return
    weights, constant = weighted_variables(draft, products)
    if isinstance(operand, Domain):
        lo, hi = linear_span(draft, weights)
        total = draft.fresh((lo + constant, hi + constant))
        draft.require(meets(total, constraint.condition))
        operator, operand = "eq", total
    limit: Term = operand
    if constant or not isinstance(operand, str) or operand in weights:
        weights, constant = weighted_variables(draft, [*products, (-1, operand)])
        limit = -constant
    outcome = combine(operator, [linear_span(draft, weights), draft.span(limit)])
    if outcome != EITHER:
        draft.require(outcome[0])
    elif len(weights) < 2:
        scaled = [name if weight == 1 else op("mul", name, weight) for name, weight in weights.items()]
        draft.require(op(operator, (*scaled, 0)[0], limit))
    else:
        draft.post(c.Sum(tuple(weights), tuple(weights.values()), c.Condition(operator, limit)))


def _hull(draft: Draft, terms: Iterable[Term]) -> Bounds:
    spans = list(map(draft.span, terms))
    return min(lo for lo, _ in spans), max(hi for _, hi in spans)


def _plain(old: c.Constraint, take: _Operands, draft: Draft) -> c.Constraint:
    match old:
        case c.Extension() | c.AllDifferent():
            return replace(old, terms=take.variables(old.terms))
        case c.Lex():
            return replace(old, lists=tuple(map(take.variables, old.lists)))
        case c.Count():
            terms, values = take.variables(old.terms), tuple(dict.fromkeys(old.values))
            return c.Count(terms, values, take.result(old.condition, (0, len(terms))))
        case c.NValues():
            return c.NValues(take.variables(old.terms), take.result(old.condition, (1, len(old.terms))))
        case c.Extremum():
            terms, span = take.variables(old.terms), draft.span(op(old.kind[:3], *old.terms))
            return c.Extremum(old.kind, terms, take.result(old.condition, span))
        case c.Element() if old.index is not None:
            terms, index = take.column(old.terms), take.position(old.index, old.start_index, len(old.terms))
            return c.Element(terms, index, take.result(old.condition, _hull(draft, terms), ordering=False))
        case c.NoOverlap():
            return c.NoOverlap(take.variables(old.origins), take.column(old.lengths))
        case c.NoOverlapBoxes():
            return c.NoOverlapBoxes(tuple(map(take.variables, old.origins)), take.grid(old.lengths))
        case c.Cumulative() if not isinstance(old.condition.operand, Domain):
            origins, lengths, heights = (
                take.variables(old.origins),
                *map(take.column, (old.lengths, old.heights)),
            )
            return c.Cumulative(
                origins, lengths, heights, c.Condition("le", take.scalar(old.condition.operand))
            )
        case c.Circuit():
            return _plain_circuit(old, take, draft)
    raise TypeError(f"this {type(old).__name__} has no plain form, and should have been decomposed")


def _plain_circuit(old: c.Circuit, take: _Operands, draft: Draft) -> c.Circuit:
    successors = tuple(take.position(term, old.start_index, len(old.successors)) for term in old.successors)
    visited = tuple(draft.simplified(op("ne", term, node)) for node, term in enumerate(successors))
    draft.require(any_of(*visited))  # Choco would accept a circuit of self-loops alone
    if old.size is not None:
        _post_sum(draft, c.Sum(visited, (1,) * len(visited), c.Condition("eq", old.size)))
    return c.Circuit(successors)
