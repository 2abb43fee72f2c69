"""See through the variables that an equation determines: constants, copies, ends, makespans and totals.

Each is replaced by its term in all other facts. That is sound whether the variable then becomes an alias, or
stays with its equation.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import compress
from typing import NamedTuple

from sched_model.building import add, mul
from sched_model.lifting.statement import Entry, Fact, Statement, Table, within
from schedport_xcsp.constraints import Condition, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import Linear, linear_form
from schedport_xcsp.terms import Op, Term, names_in, substitute

_MOST_DEPTH = 24
_MOST_GROWTH = 8
_MOST_COPIES = 32
"""A term of more names than this is not copied into more facts than this."""


@dataclass
class Determined:
    """A variable's term, in which no determined variable is left.

    `domain` are the facts that keep the term in the variable's domain, each with a constraint of its own.
    """

    term: Term
    equation: Fact | None
    domain: list[Fact]


class _Equation(NamedTuple):
    fact: Fact
    term: Term


def eliminate(statement: Statement) -> dict[str, Determined]:
    """Rewrite the statement without the variables that are returned."""
    starts, variables = statement.starts(), statement.model.variables
    found = {
        name: Determined(domain.lo, None, [])
        for name, domain in variables.items()
        if domain.lo == domain.hi and name not in starts
    }
    _add_solved(_equations(statement, starts, set(found)), found, statement)
    if not found:
        return found
    equations = {each.equation for each in found.values()}
    statement.facts = [fact for fact in statement.facts if fact not in equations]
    for name, each in found.items():
        each.domain = _domain_facts(name, each.term, statement)
        statement.facts += each.domain
    _replace_all(statement, found)
    return found


def _equations(statement: Statement, starts: set[str], constants: set[str]) -> dict[str, _Equation]:
    """Solve each equation for one variable at most. The later steps need the starts and attributes."""
    attributes = statement.attributes()
    kept = starts | constants | attributes
    solved: dict[str, _Equation] = {}
    for fact in statement.facts:
        match fact.content:
            case Op("eq", (str(copy), str(start))) if (
                copy != start and starts >= {copy, start} and copy not in attributes
            ):
                solved.setdefault(copy, _Equation(fact, start))
            case Op("eq", (left, right)) if not kept >= fact.names:
                form = linear_form(left, minus=right)
                free = [
                    name for name in _isolable(form, statement) if name not in kept and name not in solved
                ]
                if free:
                    name = max(free, key=lambda name: _likelihood(name, (left, right), form, statement))
                    sign = -form.weights.pop(name)
                    parts = [mul(part, sign * weight) for part, weight in form.weights.items()]
                    solved[name] = _Equation(fact, add(*parts, sign * form.constant))
    return solved


def _isolable(form: Linear, statement: Statement) -> list[str]:
    variables = statement.model.variables
    nested = {name for part in form.weights if isinstance(part, Op) for name in names_in(part)}
    names = [part for part, weight in form.weights.items() if isinstance(part, str) and abs(weight) == 1]
    # A flag in a longer sum is one of several choices, not a result.
    is_short = len(form.weights) <= 2
    return [x for x in names if x in variables and x not in nested and (is_short or variables[x].size > 2)]


def _likelihood(name: str, sides: tuple[Term, Term], form: Linear, statement: Statement) -> tuple[int, ...]:
    """Of `e = s + 3`, the result is `e`: it stands alone on its side, and is the sum of the others."""
    sign = form.weights[name]
    is_sum = sum(weight * sign > 0 for weight in (*form.weights.values(), form.constant)) == 1
    return name in sides, is_sum, statement.model.variables[name].size


def _add_solved(solved: dict[str, _Equation], found: dict[str, Determined], statement: Statement) -> None:
    """Take the equations in the order of their dependence, but for those on a cycle and those too costly."""
    if not solved:
        return
    uses = Counter(name for fact in statement.facts for name in fact.names if name in solved)
    # Terms that build on each other can double at each step, so large ones share one allowance.
    allowance = _MOST_GROWTH * sum(len(each.fact.names) for each in solved.values())
    sizes: dict[str, int] = {}
    depths: dict[str, int] = {}
    for name in _in_order(solved):
        fact, term = solved[name]
        used = list(names_in(term))
        size = sum(sizes.get(other, 1) for other in used)
        depth = 1 + max((depths.get(other, 0) for other in used), default=0)
        excess = max(size - _MOST_GROWTH * len(used), 0)
        if excess <= allowance and depth <= _MOST_DEPTH and min(size, uses[name]) <= _MOST_COPIES:
            allowance -= excess
            sizes[name], depths[name] = size, depth
            found[name] = Determined(_replaced(term, found), fact, [])


def _in_order(solved: dict[str, _Equation]) -> list[str]:
    needs = {name: sorted((each.fact.names - {name}) & solved.keys()) for name, each in solved.items()}
    sorter = TopologicalSorter(needs)
    with suppress(CycleError):  # it still gives every name that waits for no cycle
        sorter.prepare()
    order: list[str] = []
    while ready := sorter.get_ready():
        order += ready
        sorter.done(*ready)
    return order


def _domain_facts(name: str, term: Term, statement: Statement) -> list[Fact]:
    domain, (lo, hi) = statement.model.variables[name], statement.range(term)
    at_least, at_most, *holes = within(name, domain)
    needed = [*([at_least] if lo < domain.lo else []), *([at_most] if hi > domain.hi else []), *holes]
    return [statement.fact(formula, Intension(formula)) for formula in needed]


def _replaced(term: Term, found: dict[str, Determined]) -> Term:
    return substitute(term, lambda name: found[name].term if name in found else name)


def _replace_all(statement: Statement, found: dict[str, Determined]) -> None:
    for fact in statement.facts:
        if found.keys().isdisjoint(fact.names):
            continue
        if isinstance(fact.content, Table):
            fact.content = _without_constants(fact.content, found)
            fact.names = set(fact.content.names)
        else:
            fact.content = _replaced(fact.content, found)
            fact.names = set(names_in(fact.content))
    for resource in statement.resources:
        resource.entries = [Entry(*[_replaced(term, found) for term in entry]) for entry in resource.entries]
        if resource.condition and not isinstance(limit := resource.condition.operand, Domain):
            resource.condition = Condition(resource.condition.operator, _replaced(limit, found))
    for name, look_up in statement.look_ups.items():
        cells = tuple(
            [found[cell].term if isinstance(cell, str) and cell in found else cell for cell in look_up.cells]
        )
        statement.look_ups[name] = look_up._replace(cells=cells)
    if statement.objective is not None:
        statement.objective = _replaced(statement.objective, found)


def _without_constants(table: Table, found: dict[str, Determined]) -> Table:
    """Drop the columns of constants, which are the only determined variables that a table can have."""
    terms = [found[name].term if name in found else name for name in table.names]
    free = [not isinstance(term, int) for term in terms]
    rows = (
        tuple(compress(row, free))
        for row in table.rows
        if all(is_free or cell in (None, term) for is_free, cell, term in zip(free, row, terms, strict=True))
    )
    return Table(tuple(compress(table.names, free)), tuple(rows), table.positive)
