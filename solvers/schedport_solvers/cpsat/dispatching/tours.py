"""A first tour for each sequence of a circuit, by cheapest insertion within the windows and the time lags.

The most urgent activity goes first, to the place where it adds the least cost and transition time.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from schedport_solvers.cpsat.affine import FALSE, TRUE, Literal
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.constructs.orders import Order
from schedport_solvers.cpsat.constructs.successions import Circuit

Stop = int | None
"""A position in the sequence, or None for the depot."""

Lags = set[tuple[int, int]]
"""Pairs of intervals, of which the second cannot start before the first."""


class _Tour:
    """`_ready` has the earliest end of each stop, and `_due` its latest start."""

    def __init__(self, circuit: Circuit, order: Order, costs: Mapping[Literal, int], lags: Lags) -> None:
        self._circuit, self.order, self._costs, self._lags = circuit, order, costs, lags
        self._stops: list[Stop] = [None, None]
        self._ready, self._due = [0, 0], [NEVER, NEVER]

    @property
    def end(self) -> int:
        return self._ready[-2]

    def arcs(self) -> list[Literal]:
        return [self._arc(tail, head) for tail, head in pairwise(self._stops)]

    def _arc(self, tail: Stop, head: Stop) -> Literal:
        return self._circuit.arc(self.order.sequence, tail, head)

    def _gap(self, tail: Stop, head: Stop) -> int:
        return 0 if tail is None or head is None else self.order.gap(tail, head, neighbours=True)

    def _cost(self, tail: Stop, head: Stop) -> int:
        return self._costs.get(self._arc(tail, head), 0) + self._gap(tail, head)

    def offers(self, new: int) -> Iterator[tuple[int, int]]:
        """Yield the added cost and the place of each insertion that keeps all windows."""
        window = self.order.members[new].window
        places = self._places_within_lags(new)
        for place, (tail, head) in enumerate(pairwise(self._stops), 1):
            if place not in places:
                continue
            begin = max(window.start[0], self._ready[place - 1] + self._gap(tail, new))
            if (
                begin <= window.start[1]
                and begin + window.length[0] + self._gap(new, head) <= self._due[place]
            ):
                yield self._cost(tail, new) + self._cost(new, head) - self._cost(tail, head), place

    def _places_within_lags(self, new: int) -> range:
        """Return the places that keep the lags between the new stop and those of the tour."""
        members, first, last = self.order.sequence.intervals, 1, len(self._stops) - 1
        for place, stop in enumerate(self._stops if self._lags else ()):
            if stop is not None and (members[stop], members[new]) in self._lags:
                first = place + 1
            elif stop is not None and (members[new], members[stop]) in self._lags:
                last = min(last, place)
        return range(first, last + 1)

    def insert(self, new: int, place: int) -> None:
        stops = self._stops
        stops.insert(place, new)
        self._ready, self._due = [0] * len(stops), [NEVER] * len(stops)
        windows = [(k, self.order.members[stop].window) for k, stop in enumerate(stops) if stop is not None]
        for k, window in windows:
            begin = max(window.start[0], self._ready[k - 1] + self._gap(stops[k - 1], stops[k]))
            self._ready[k] = begin + window.length[0]
        for k, window in reversed(windows):
            latest_end = self._due[k + 1] - self._gap(stops[k], stops[k + 1])
            self._due[k] = min(window.start[1], latest_end - window.length[0])


def preferred_arcs(
    circuit: Circuit, wanted: set[Literal], costs: Mapping[Literal, int], lags: Lags
) -> list[Literal]:
    """Return the arcs of the tours, and then all others, for where a constraint that they ignore breaks them.

    A sequence with a circuit of its own is given only the members whose presence is `wanted`.
    """
    tours = [_Tour(circuit, order, costs, lags) for order in circuit.orders]
    seats: dict[int | None, list[tuple[_Tour, int]]] = defaultdict(list)
    for tour in tours:
        for i in tour.order.possible:
            if len(tours) > 1 or tour.order.members[i].present in wanted:
                seats[circuit.node(tour.order.sequence, i)].append((tour, i))
    members = {node: own[0][0].order.members[own[0][1]] for node, own in seats.items()}
    # Deadlines spread the work over the sequences by themselves. Without them, a long tour has to cost.
    has_deadlines = len({member.window.end[1] for member in members.values()}) > 1
    for node in sorted(
        seats, key=lambda node: (members[node].present != TRUE, members[node].window.start[1])
    ):
        offers = [
            (cost + (0 if has_deadlines else tour.end), seat, place)
            for seat, (tour, i) in enumerate(seats[node])
            for cost, place in tour.offers(i)
        ]
        if offers:
            _, seat, place = min(offers)
            tour, i = seats[node][seat]
            tour.insert(i, place)
    arcs = [tour.arcs() for tour in tours]
    # The arcs back to the depots wait, so that a piece which breaks off a tour can still find a sequence.
    ordered = [arc for own in arcs for arc in own[:-1]] + [own[-1] for own in arcs if len(own) > 1]
    return [arc for arc in [*ordered, *circuit.arcs()] if arc != FALSE]
