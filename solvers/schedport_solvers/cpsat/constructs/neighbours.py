"""Values of the member that comes next, and costs that depend on its type.

A cost such as `matrix[i, next_arg(route, x)]` needs no variable for the type and no `element`: it is a
weighted sum of the arcs that leave `x`, which is the form that CP-SAT's LP bounds well.
"""

from collections import defaultdict
from collections.abc import Hashable
from collections.abc import Sequence as Items
from typing import NamedTuple

from sched_model.constructs.base import Definition
from sched_model.constructs.sequences import Neighbour, Sequence
from sched_model.constructs.values import Alias, Index, Lookup
from schedport_solvers.cpsat.affine import FALSE, Affine, constant, truth, weighted_sum
from schedport_solvers.cpsat.constructs.base import Context
from schedport_solvers.cpsat.constructs.orders import order_of
from schedport_solvers.cpsat.constructs.successions import circuit_of
from schedport_solvers.cpsat.model import Guards
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Term


class Price(NamedTuple):
    """A constant for each neighbour of a member, by position, for having none, and for being absent."""

    sequence: Sequence
    position: int
    forward: bool
    by_position: Items[int]
    boundary: int
    absent: int

    def lies_below(self, size: int) -> bool:
        """Say whether every value is within `0 .. size - 1`."""
        values = (*self.by_position, self.boundary, self.absent)
        return min(values) >= 0 and max(values) < size


def price_of(out: Context, term: Term) -> Price | None:
    """Return the term as a `Price`, if it names a neighbour's type, or a look-up by it that is in range."""
    if not (isinstance(term, str) and term in out.model.definitions):
        return None
    return out.once(("price", term), lambda: _as_price(out, out.model.definitions[term]))


def _as_price(out: Context, definition: Definition) -> Price | None:
    match definition:
        case Neighbour(sequence, position, forward, "type", int(boundary), int(absent)):
            return Price(sequence, position, forward, sequence.types, boundary, absent)
        case Alias(inner) | Index(inner):
            return price_of(out, inner)
        case Lookup():
            return _looked_up(out, definition)
    return None


def _looked_up(out: Context, lookup: Lookup) -> Price | None:
    weights, offset = linear_form(lookup.index)
    if len(weights) != 1:
        return None
    ((part, weight),) = weights.items()
    if (inner := price_of(out, part)) is None:
        return None
    indices = [weight * value + offset for value in (*inner.by_position, inner.boundary, inner.absent)]
    if min(indices) < 0 or max(indices) >= len(lookup.entries):
        return None
    entries = [entry for index in indices if isinstance(entry := lookup.entries[index], int)]
    if len(entries) < len(indices):
        return None
    return inner._replace(by_position=entries[:-2], boundary=entries[-2], absent=entries[-1])


def priced(out: Context, price: Price) -> Affine:
    """Return the value of a price."""
    options = circuit_of(out, price.sequence).options(price.sequence, price.position, price.forward)
    present = order_of(out, price.sequence).members[price.position].present
    parts = [(price.by_position[i], truth(arc)) for i, arc in options.neighbours.items()]
    paid = weighted_sum([*parts, (price.boundary, truth(options.boundary))])
    if options.is_shared:
        return out.sat.choice(present, out.sat.simple(paid), constant(price.absent))
    return paid + truth(~present) * price.absent


def total(out: Context, weights: dict[Term, int]) -> Affine:
    """Return a weighted sum of terms, in which the prices of one activity on parallel sequences are joined.

    Each of those alone is a product of an arc and a presence. But where all the sequences put the same price
    on an arc, the arc costs that whichever of them takes it.
    """
    parts: list[tuple[int, Affine]] = []
    groups: dict[Hashable, list[tuple[int, Term, Price]]] = defaultdict(list)
    for term, weight in weights.items():
        if (price := price_of(out, term)) is None:
            parts.append((weight, out.encoder.value(term)))
            continue
        circuit = circuit_of(out, price.sequence)
        groups[circuit, circuit.node(price.sequence, price.position), price.forward].append(
            (weight, term, price)
        )
    for group in groups.values():
        joined = _joined(out, [(weight, price) for weight, _, price in group])
        parts += joined if joined is not None else [(w, out.encoder.value(term)) for w, term, _ in group]
    return weighted_sum(parts)


def _joined(out: Context, prices: list[tuple[int, Price]]) -> list[tuple[int, Affine]] | None:
    """The prices belong to one node. Return their sum, or None unless its sequences agree on each arc."""
    sequence, position, forward = prices[0][1][:3]
    circuit = circuit_of(out, sequence)
    node = circuit.node(sequence, position)
    by_sequence: dict[Sequence, list[tuple[int, Price]]] = defaultdict(list)
    for weight, price in prices:
        by_sequence[price.sequence].append((weight, price))
    if node is None or len(by_sequence) < circuit.lane_count(node):
        return None
    parts, costs = [], dict[int, int]()
    for sequence, own in by_sequence.items():
        position = own[0][1].position
        options, member = (
            circuit.options(sequence, position, forward),
            order_of(out, sequence).members[position],
        )
        own_costs = dict.fromkeys(options.neighbours.values(), 0)
        for weight, price in own:
            for i, arc in options.neighbours.items():
                own_costs[arc] += weight * price.by_position[i]
            parts.append((weight * price.boundary, truth(options.boundary)))
            parts.append((weight * price.absent, truth(~member.present)))
        if any(costs.setdefault(arc, cost) != cost for arc, cost in own_costs.items()):
            return None
    return parts + [(cost, truth(arc)) for arc, cost in costs.items()]


def position(out: Context, sequence: Sequence, own: int, forward: bool) -> Affine:
    """Return a neighbour's position, as `sched_model.names` defines it."""
    count = len(sequence.intervals)
    return out.sat.simple(priced(out, Price(sequence, own, forward, range(count), count, own)))


def column(out: Context, value: Neighbour) -> Affine:
    """Return a neighbour's column: a variable, which each arc ties to the member that it leads to."""
    sat, sequence = out.sat, value.sequence
    order = order_of(out, sequence)
    options = circuit_of(out, sequence).options(sequence, value.position, value.forward)
    out.spend(len(options.neighbours), order.name)
    present = order.members[value.position].present
    guards = (present,) if options.is_shared else ()
    cases: list[tuple[Guards, Affine]] = [
        ((options.boundary,), out.encoder.value(value.boundary)),
        ((~present,), out.encoder.value(value.absent)),
    ]
    for i, arc in options.neighbours.items():
        reached = (
            constant(sequence.types[i]) if value.column == "type" else order.members[i].field(value.column)
        )
        cases.append(((arc, *guards), reached))
    cases = [(when, reached) for when, reached in cases if FALSE not in when]
    result = sat.new_variable(Domain.from_ranges(sat.bounds(reached) for _, reached in cases).ranges)
    for when, reached in cases:
        sat.compare(result, "eq", reached, when)
    return result
