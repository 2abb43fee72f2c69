"""Which member of a sequence comes right after which: a circuit, with a literal for each possible arc.

The circuit starts and ends at a depot, an absent member loops on itself, and an arc enforces the order of its
two ends.

Vehicles and parallel lines are sequences that share out the same activities through alternatives. They get
one circuit between them, with a node for each activity and a depot for each sequence, and so need no more
arcs than one of them would. The tour goes from a depot through that sequence's members to the next depot.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

from sched_model.constructs.sequences import Sequence
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, constant
from schedport_solvers.cpsat.constructs.base import Context
from schedport_solvers.cpsat.constructs.leads import Condition, Lead, lead
from schedport_solvers.cpsat.constructs.orders import Order, order_of


class Options(NamedTuple):
    """When the member is present, exactly one of these literals holds.

    `neighbours` is by position, and `boundary` says that there is none. If `is_shared`, then a literal of
    `neighbours` can also hold while the member's activity is on another sequence.
    """

    neighbours: dict[int, Literal]
    boundary: Literal
    is_shared: bool


def circuit_of(out: Context, sequence: Sequence) -> "Circuit":
    """Return the circuit that holds the sequence, and build it if it is not there yet."""
    twins = out.once("twins", lambda: _twins(out)).get(sequence.number, [order_of(out, sequence)])
    return out.once(("circuit", twins[0].sequence.number), lambda: Circuit(out, twins))


def circuits(out: Context) -> list["Circuit"]:
    """Return the circuits that have been built."""
    return out.once("circuits", list)


def _twins(out: Context) -> dict[int, list[Order]]:
    """Group the machines that have the same activities, with the same types and the same transitions."""
    groups: dict[Hashable, list[Order]] = defaultdict(list)
    for sequence in {rule.sequence.number: rule.sequence for rule in out.survey.machines}.values():
        order = order_of(out, sequence)
        mains = [(out.sole_main(sequence.intervals[i]), sequence.types[i]) for i in order.possible]
        shared = {main: kind for main, kind in mains if main is not None}
        is_one_each = len(shared) == sum(main is not None for main, _ in mains)
        if shared and is_one_each and order.machines and len(order.instants) < 2:
            matrices = frozenset(id(rule.transitions) for rule in order.machines)
            groups[frozenset(shared.items()), matrices].append(order)
    found: dict[int, list[Order]] = {}
    for group in groups.values():
        members = [x for order in group for x in order.sequence.intervals]
        if len(set(members)) == len(members):
            found |= {order.sequence.number: group for order in group}
    return found


class Circuit:
    """The first nodes are the depots, one for each of `orders`. A lane is a position in that list."""

    def __init__(self, out: Context, orders: list[Order]) -> None:
        self._out, self.orders = out, orders
        self._lanes = {order.sequence.number: lane for lane, order in enumerate(orders)}
        self._nodes: list[dict[int, int]] = [{} for _ in orders]
        """For each lane, the node of each position."""
        self._places: dict[int, dict[int, int]] = defaultdict(dict)
        """For each node but the depots, its position in each of its lanes."""
        self._number_nodes()
        self._leaving: dict[int, dict[int, Literal]] = defaultdict(dict)
        self._entering: dict[int, dict[int, Literal]] = defaultdict(dict)
        successors = {node: self._successors(node) for node in self._places}  # this may refuse the model
        for node, conditions in successors.items():
            literals = out.sat.new_literals(len(conditions))
            out.leads.enforce(literals, conditions.values())
            for head, literal in zip(conditions, literals, strict=True):
                self._leaving[node][head] = self._entering[head][node] = literal
        if len(orders) > 1:
            self._keep_lanes()
        self._close()
        circuits(out).append(self)

    def node(self, sequence: Sequence, position: int) -> int | None:
        """Return a member's node, or None if it is never present."""
        return self._nodes[self._lanes[sequence.number]].get(position)

    def lane_count(self, node: int) -> int:
        """Return how many sequences have a member at this node."""
        return len(self._places[node])

    def options(self, sequence: Sequence, position: int, forward: bool) -> Options:
        """Return what can come right after a member, or else right before it."""
        lane, node = self._lanes[sequence.number], self.node(sequence, position)
        if node is None:
            return Options({}, FALSE, is_shared=False)
        arcs = self._leaving[node] if forward else self._entering[node]
        neighbours = {i: arcs[other] for i, other in self._nodes[lane].items() if other in arcs}
        depot = self._next_depot(lane) if forward else lane
        return Options(neighbours, arcs.get(depot, FALSE), self.lane_count(node) > 1)

    def arc(self, sequence: Sequence, tail: int | None, head: int | None) -> Literal:
        """Return the literal of the arc between two positions, where None is the depot."""
        lane = self._lanes[sequence.number]
        leaving = self._leaving[lane if tail is None else self._nodes[lane][tail]]
        return leaving.get(self._next_depot(lane) if head is None else self._nodes[lane][head], FALSE)

    def arcs(self) -> list[Literal]:
        """Return the literal of every arc but the loops."""
        return [arc for leaving in self._leaving.values() for arc in leaving.values()]

    def _next_depot(self, lane: int) -> int:
        return (lane + 1) % len(self.orders)

    def _number_nodes(self) -> None:
        numbers: dict[Hashable, int] = {}
        for lane, order in enumerate(self.orders):
            for i in order.possible:
                main = self._out.sole_main(order.sequence.intervals[i]) if len(self.orders) > 1 else None
                node = numbers.setdefault(
                    (lane, i) if main is None else main, len(self.orders) + len(numbers)
                )
                self._nodes[lane][i], self._places[node][lane] = node, i

    def _successors(self, node: int) -> dict[int, tuple[Lead, ...]]:
        """Return the nodes that can follow this one, each with what its arc enforces."""
        found: dict[int, Condition] = {}
        places = self._places[node]
        for lane, i in places.items():
            order = self.orders[lane]
            for j, head in self._nodes[lane].items():
                if head not in found and head != node:
                    is_shared = len(places) > 1 and len(self._places[head]) > 1
                    found[head] = (
                        self._between_mains(order, i, j) if is_shared else order.condition(i, j, True)
                    )
        possible = {head: condition for head, condition in found.items() if condition is not None}
        self._out.spend(len(possible), self.orders[0].name)
        return possible

    def _between_mains(self, order: Order, i: int, j: int) -> Condition:
        """An arc that several lanes share can rely only on what holds in all of them."""
        out, members = self._out, order.sequence.intervals
        first, second = (out.placements[out.survey.main_of[members[k]]] for k in (i, j))
        return lead(first.closing(), order.gap(i, j, neighbours=True), second.opening())

    def _keep_lanes(self) -> None:
        """Both ends of an arc are in the same lane."""
        sat, lane_of = self._out.sat, dict[int, Affine]()
        for node, places in self._places.items():
            lane_of[node] = sat.new_between(min(places), max(places))
            for lane, i in places.items():
                sat.compare(lane_of[node], "eq", constant(lane), self.orders[lane].members[i].guards)
        for node, arcs in self._leaving.items():
            for head, literal in arcs.items():
                sat.compare(lane_of[node], "eq", lane_of[head], (literal,))

    def _close(self) -> None:
        """Add the arcs of the depots and the loops, and post the circuit."""
        sat = self._out.sat
        for lane, order in enumerate(self.orders):
            self._join_depots(lane, order)
        arcs = [(node, head, arc) for node, leaving in self._leaving.items() for head, arc in leaving.items()]
        for node, places in self._places.items():
            used = sat.any_of(self.orders[lane].members[i].present for lane, i in places.items())
            arcs.append((node, node, ~used))
        sat.circuit(arcs)

    def _join_depots(self, lane: int, order: Order) -> None:
        sat, following = self._out.sat, self._next_depot(lane)
        self._leaving[lane][following] = sat.all_of(~order.members[i].present for i in order.possible)
        # A member that starts after a mandatory one has to cannot be the first, and likewise for the last.
        mandatory = [member.window.start for member in order.members if member.present == TRUE]
        for_first = min((latest for _, latest in mandatory), default=None)
        for_last = max((earliest for earliest, _ in mandatory), default=None)
        for i, node in self._nodes[lane].items():
            member = order.members[i]
            if for_first is None or member.window.start[0] <= for_first:
                self._leaving[lane][node] = self._entering[node][lane] = first = sat.new_literal()
                sat.clause([member.present], (first,))
            if for_last is None or member.window.start[1] >= for_last:
                self._leaving[node][following] = last = sat.new_literal()
                sat.clause([member.present], (last,))
