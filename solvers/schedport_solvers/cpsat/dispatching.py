"""Choices that make a fair first schedule: a machine for each operation, and a tour for each circuit.

CP-SAT's rule of starting the earliest task first builds a schedule without backtracking once these are
made, and gets lost when it has to make them on the way. They are only tried first, so they need not be right.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from schedport_solvers.cpsat.affine import FALSE, TRUE, Literal
from schedport_solvers.cpsat.constructs.base import Context
from schedport_solvers.cpsat.constructs.orders import Order
from schedport_solvers.cpsat.constructs.successions import Circuit, circuits

# How much it counts against a stop that it could also be served later, next to the time until it is served.
_SLACK_WEIGHT = 0.1


def preferred_literals(out: Context) -> list[Literal]:
    """Return literals to make true, in this order, as far as the constraints allow."""
    on_tours = {
        x
        for circuit in circuits(out)
        if len(circuit.orders) > 1
        for order in circuit.orders
        for x in order.sequence.intervals
    }
    modes = _balanced_modes(out, left_out=on_tours | out.survey.budgeted)
    arcs = [arc for circuit in circuits(out) for arc in _tours(circuit, {TRUE, *modes})]
    return [literal for literal in [*modes, *arcs] if literal not in (TRUE, FALSE)]


def _balanced_modes(out: Context, left_out: set[int]) -> list[Literal]:
    """Give each mandatory activity the member that would end first, if its machines had nothing but work."""
    machines_of, loads = out.survey.machines_of, defaultdict[int, int](int)
    chosen: dict[Literal, None] = {}

    def finish(x: int) -> tuple[bool, int]:
        placed, busy = out.placements[x], max(loads[machine] for machine in machines_of[x])
        # Its own length counts twice, since a slow member also delays all that follow it.
        return placed.present not in chosen, busy + 2 * placed.window.length[0]

    for main, rule in out.survey.alternatives.items():
        members = [x for x in rule.members if out.placements[x].present != FALSE]
        is_free = left_out.isdisjoint(members) and all(machines_of.get(x) for x in members)
        if is_free and out.placements[main].present == TRUE:
            for x in sorted(members, key=finish)[: rule.cardinality]:
                chosen[out.placements[x].present] = None
                for machine in machines_of[x]:
                    loads[machine] += out.placements[x].window.length[0]
    return list(chosen)


def _tours(circuit: Circuit, wanted: set[Literal]) -> list[Literal]:
    """Fill one sequence after another. The arcs back to the depots come last, and then all other arcs."""
    is_shared = len(circuit.orders) > 1
    members = [order.members[i] for order in circuit.orders for i in order.possible]
    has_deadlines = len({member.window.end[1] for member in members}) > 1
    served: set[int | None] = set()
    arcs, closings = [], []
    for lane, order in enumerate(circuit.orders):
        nodes = {i: circuit.node(order.sequence, i) for i in order.possible}
        waiting = {
            i for i in nodes if nodes[i] not in served and (is_shared or order.members[i].present in wanted)
        }
        # Deadlines end a tour by themselves. Without them, each sequence takes an even share.
        share = len(waiting) if has_deadlines else -(-len(waiting) // (len(circuit.orders) - lane))
        stops = list(islice(_nearest_first(circuit, order, waiting), share))
        served.update(nodes[i] for i, _ in stops)
        arcs += [arc for _, arc in stops]
        closings += [circuit.options(order.sequence, i, forward=True).boundary for i, _ in stops[-1:]]
    return [*arcs, *closings, *circuit.arcs()]


def _nearest_first(circuit: Circuit, order: Order, waiting: set[int]) -> Iterator[tuple[int, Literal]]:
    """Yield in turn the member that is nearest and most urgent, with the arc that leads to it."""
    sequence, last, now = order.sequence, None, 0
    arcs = {i: circuit.first_arc(sequence, i) for i in waiting}
    while True:
        offers = []
        for i in waiting:
            earliest, latest = order.members[i].window.start
            gap = 0 if last is None else order.gap(last, i, neighbours=True)
            begin = max(earliest, now + gap)
            if arcs.get(i, FALSE) != FALSE and begin <= latest:
                offers.append((begin + gap + _SLACK_WEIGHT * (latest - begin), begin, i))
        if not offers:
            return
        _, begin, last = min(offers)
        yield last, arcs[last]
        waiting = waiting - {last}
        now = begin + order.members[last].window.length[0]
        arcs = circuit.options(sequence, last, forward=True).neighbours
