"""The part of the problem that is arithmetic on start times, and so the same in both variants."""

from typing import Any

from pycsp3 import Maximum, Minimum, Var, VarArray, minimize, satisfy

from schedport_models.cyclic_rcpsp.data import CyclicProject


def minimize_period_then_span(project: CyclicProject, start: list[Any]) -> None:
    """Give each task the iteration that its precedences ask for. The sink's start is the period."""
    n, horizon, period = len(start), project.horizon, start[-1]

    iteration = VarArray(size=n, dom=lambda i: range(n + 1) if i else {0})
    # The source is at 0, and the span is at most the horizon.
    unrolled = VarArray(size=n - 1, dom=range(1 - horizon, horizon))
    first = Var(dom=range(1 - horizon, 1))
    last = Var(dom=range(horizon))
    span = Var(dom=range(1, horizon + 1))

    satisfy(
        [
            iteration[i] + (start[i] + latency > start[j]) <= iteration[j] + distance
            for i, j, latency, distance in project.precedences
            if i != j
        ],
        # A task cannot follow itself within one iteration.
        [
            iteration[i] < 0
            for i, j, latency, distance in project.precedences
            if i == j and latency and not distance
        ],
        Maximum(iteration[:-1]) == iteration[-1],
        [unrolled[i] == start[i] - iteration[i] * period for i in range(n - 1)],
        Minimum(unrolled) == first,
        Maximum(unrolled) == last,
        span == last - first + 1,
        # tag(redundant)
        period >= project.least_period,
    )
    minimize(period * horizon + span)
