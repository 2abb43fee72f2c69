"""Choices that make a fair first schedule: a machine for each operation, tours, and shared orders.

CP-SAT's rule of starting the earliest task first builds a schedule without backtracking once these are
made, and gets lost when it has to make them on the way. They are only tried first, so they need not be right.
"""

from collections import defaultdict
from collections.abc import Hashable

from sched_model.constructs.states import StateRule
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal
from schedport_solvers.cpsat.constructs.base import Context
from schedport_solvers.cpsat.constructs.shared_orders import tables_of
from schedport_solvers.cpsat.constructs.successions import circuits
from schedport_solvers.cpsat.dispatching.flow import preferred_orders
from schedport_solvers.cpsat.dispatching.tours import preferred_arcs


def preferred_literals(out: Context, cost: Affine | None) -> list[Literal]:
    """Return literals to make true, in this order, as far as the constraints allow."""
    on_tours = {
        x
        for circuit in circuits(out)
        if len(circuit.orders) > 1
        for order in circuit.orders
        for x in order.sequence.intervals
    }
    modes = _balanced_modes(out, left_out=on_tours | out.survey.budgeted)
    wanted, costs = {TRUE, *modes}, dict(cost.pairs if cost else ())
    orders = [literal for table in tables_of(out) for literal in preferred_orders(table, wanted)]
    lags = {(before, after) for (before, _, after), delay in out.survey.delays.items() if delay >= 0}
    arcs = [arc for circuit in circuits(out) for arc in preferred_arcs(circuit, wanted, costs, lags)]
    return [literal for literal in [*modes, *orders, *arcs] if literal not in (TRUE, FALSE)]


def _machines_of(out: Context) -> dict[int, list[Hashable]]:
    """Return what each interval occupies. A state function counts as a machine."""
    found: dict[int, list[Hashable]] = {x: list(own) for x, own in out.survey.machines_of.items()}
    for rule in out.model.rules(StateRule):
        found.setdefault(rule.interval, []).append(rule.timeline)
    return found


def _balanced_modes(out: Context, left_out: set[int]) -> list[Literal]:
    """Give each mandatory activity the member that would end first, if its machines had nothing but work."""
    machines_of, loads = _machines_of(out), defaultdict[Hashable, int](int)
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
