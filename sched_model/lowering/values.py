"""The lowered form of each name: an interval's field, a place in a sequence, or a definition.

look-up       one `element`; also for `a[b[i]]` with a constant `b`
index         a variable whose domain is the range
truth value   the rule's formula
first start   a minimum, in which an absent interval cannot be the least
level         the sum of the pieces that cover the time
"""

from collections.abc import Callable, Sequence
from typing import Any

from sched_model import formulas
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.grouping import Span, Synchronize
from sched_model.constructs.levels import LevelAt
from sched_model.constructs.sequences import Adjacent, Neighbour, SameOrder
from sched_model.constructs.timing import TimeLag, TimeWindow
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.lowering import grouping, sequences, timing
from sched_model.lowering.context import Lowering
from sched_model.lowering.order import Order
from sched_model.lowering.target.algebra import is_boolean, mul, ne
from sched_model.names import HORIZON, field_of, order_of
from schedport_xcsp.terms import Op, Term

# The rules with a smaller formula here than their plain one.
_FORMULAS: dict[type, Callable[[Lowering, Any], Term]] = {
    TimeLag: timing.time_lag,
    TimeWindow: timing.time_window,
    Span: grouping.span,
    Synchronize: grouping.synchronize,
    Adjacent: sequences.adjacent,
    SameOrder: sequences.same_order,
}


def formula(out: Lowering, rule: Rule) -> Term:
    """Return the lowered term that is 1 when the rule holds, and 0 when it does not."""
    own = _FORMULAS.get(type(rule))
    return own(out, rule) if own else out.term(formulas.formula(rule, out.model))


def resolve(out: Lowering, name: str) -> Term:
    """Return the lowered form of any name but that of a variable."""
    if name in out.model.definitions:
        return _defined(out, out.model.definitions[name])
    if field := field_of(name):
        term: Term = getattr(out.places[field[0]], field[1])
        return term
    if name == HORIZON:
        return out.model.horizon.time
    match order_of(name):
        case number, "rank", i:
            sequence = out.model.sequences[number]
            return mul(out.places[sequence.intervals[i]].present, Order.of(out, sequence).rank(i))
        case number, "next", i:
            return Order.of(out, out.model.sequences[number]).successor(i)
        case number, "previous", i:
            return Order.of(out, out.model.sequences[number]).predecessor(i)
    raise KeyError(name)


def _defined(out: Lowering, definition: Definition) -> Term:
    match definition:
        case Lookup() | Neighbour():
            return out.element(*_index_and_entries(out, definition))
        case Index(term, size):
            return out.clamped(out.term(term), 0, size - 1, "index")
        case Holds(rule):
            return formula(out, rule)
        case FirstStart(intervals, absent):
            return out.term(formulas.first_start(intervals, absent, out.end_of_time, out.model))
        case LevelAt():
            return out.term(formulas.level_at(definition, out.model))
        case Alias(term):
            return out.term(term)
    raise TypeError(f"{type(definition).__name__} has no lowering")


def _definition_of(out: Lowering, term: Term) -> Definition | None:
    return out.model.definitions.get(term) if isinstance(term, str) else None


def _index_and_entries(out: Lowering, value: Lookup | Neighbour) -> tuple[Term, Sequence[Term]]:
    if isinstance(value, Neighbour):
        return sequences.neighbour_lookup(out, value)
    entries = out.shared_terms(value.entries)
    inner = _definition_of(out, value.index)
    if isinstance(inner, Index) and inner.size == len(entries):
        inner = _definition_of(out, inner.term)
    if isinstance(inner, Lookup | Neighbour):
        index, positions = _index_and_entries(out, inner)
        if all(isinstance(position, int) for position in positions):
            return index, _composed(out, index, positions, entries)
    return out.clamped(out.term(value.index), 0, len(entries) - 1, "index"), entries


def _composed(out: Lowering, index: Term, positions: Sequence[Term], entries: Sequence[Term]) -> list[Term]:
    """Return the list for `entries[positions[index]]`, which then needs no variable for the inner look-up."""
    composed = []
    for place, position in enumerate(positions):
        assert isinstance(position, int)
        if not 0 <= position < len(entries):
            out.require(ne(index, place))
            position = 0
        composed.append(entries[position])
    return composed


def require_lookup(out: Lowering, formula: Term) -> bool:
    """Post `entries[index] = value`, or a true entry, as one `element`. Return False for other formulas."""
    if isinstance(found := _definition_of(out, formula), Lookup):
        index, entries = _index_and_entries(out, found)
        if all(map(is_boolean, entries)):
            out.require_element(index, entries, 1)
            return True
    if isinstance(formula, Op) and formula.name == "eq" and len(formula.args) == 2:
        for side, value in formula.args, formula.args[::-1]:
            if isinstance(found := _definition_of(out, side), Lookup):
                out.require_element(*_index_and_entries(out, found), out.term(value))
                return True
    return False


def require_values(out: Lowering) -> None:
    """Keep each index in range and each divisor from 0, also in a definition that nothing has asked for."""
    definitions = out.model.definitions
    # A look-up keeps its own index in range, without a variable for it where it can.
    checked = {
        (value.index, len(value.entries)) for value in definitions.values() if isinstance(value, Lookup)
    }
    for name, definition in definitions.items():
        if isinstance(definition, Lookup):
            if name not in out.names:
                _index_and_entries(out, definition)
        elif isinstance(definition, Index):
            if (name, definition.size) not in checked:
                out.term(name)
        else:
            for operand in definition.operands():
                out.term(operand)
