"""From a name of the model to its expression. A name gets one when it is first used."""

from sched_model.constructs.base import Definition
from sched_model.constructs.levels import LevelAt, LevelLimit
from sched_model.constructs.sequences import Disjunctive, Neighbour, SameOrder
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.formulas import first_start, formula, level_at
from sched_model.names import HORIZON, field_of
from sched_model.names import order_of as place_of
from schedport_solvers.cpsat.affine import Affine, constant, truth
from schedport_solvers.cpsat.constraints.connection import element
from schedport_solvers.cpsat.constructs import neighbours
from schedport_solvers.cpsat.constructs.base import Context, described
from schedport_solvers.cpsat.constructs.orders import order_of
from schedport_solvers.cpsat.definedness import preconditions
from schedport_xcsp.errors import Unsupported

# About how many constraints a rule's formula takes for each pair of its intervals.
_FORMULA_COST = 5


def expression_of(out: Context, name: str) -> Affine:
    """Return the value of any name but a variable's. Raises `KeyError` for one that the model lacks."""
    if name in out.model.definitions:
        price = neighbours.price_of(out, name)
        if price is not None and not isinstance(out.model.definitions[name], Index):
            return neighbours.priced(out, price)
        return _defined(out, out.model.definitions[name])
    if field := field_of(name):
        return out.placements[field[0]].field(field[1])
    if place := place_of(name):
        number, wanted, position = place
        sequence = out.model.sequences[number]
        if wanted == "tie":
            return order_of(out, sequence).ties.get(position, constant(0))
        if wanted == "rank":
            return order_of(out, sequence).rank(position)
        return neighbours.position(out, sequence, position, forward=wanted == "next")
    if name == HORIZON:
        return constant(out.model.horizon.time)
    raise KeyError(name)


def post_definitions(out: Context) -> None:
    """Make each definition have a value: its index is in range and no divisor is 0, even if nothing uses it.

    They are bound in order, so that a long chain of them never recurses. A price is left for whoever uses it,
    since the objective can do without its expression.
    """
    seen_lists: set[int] = set()
    for name, definition in out.model.definitions.items():
        is_seen = isinstance(definition, Lookup) and id(definition.entries) in seen_lists
        if isinstance(definition, Lookup):
            seen_lists.add(id(definition.entries))
        operands = [definition.index] if isinstance(definition, Lookup) and is_seen else definition.operands()
        for precondition in preconditions(operands):
            out.encoder.require(precondition)
        price = neighbours.price_of(out, name)
        if price is None or (isinstance(definition, Index) and not price.lies_below(definition.size)):
            out.encoder.value(name)


def _defined(out: Context, definition: Definition) -> Affine:
    sat, encoder = out.sat, out.encoder
    match definition:
        case Alias(term):
            return encoder.value(term)
        case Index(term, size):
            index = sat.simple(encoder.value(term))
            sat.restrict(index, ((0, size - 1),) if size else ())
            return index
        case Lookup(term, entries):
            cells = out.once(("cells", id(entries)), lambda: encoder.simples(entries))
            return element(sat, cells, sat.simple(encoder.value(term)))
        case Holds(rule):
            if isinstance(rule, Disjunctive | SameOrder | LevelLimit):
                out.spend(_FORMULA_COST * len(rule.mentions()) ** 2, f"{described(rule)} inside a formula")
            return truth(encoder.literal(formula(rule, out.model)))
        case FirstStart(intervals, absent):
            latest = max((out.placements[x].window.start[1] for x in intervals), default=0)
            return encoder.value(first_start(intervals, absent, latest, out.model))
        case LevelAt(profile):
            out.spend(
                _FORMULA_COST * len(profile.pieces), "the heights of a cumulative function at intervals"
            )
            return encoder.value(level_at(definition, out.model))
        case Neighbour():
            return neighbours.column(out, definition)
    raise Unsupported(f"the value {type(definition).__name__} has no translation to CP-SAT")
