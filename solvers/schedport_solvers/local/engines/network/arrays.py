"""The points of an outline in the arrays of the kernels, and solutions to and from them."""

from collections.abc import Sequence
from itertools import accumulate, pairwise, product
from typing import Any

import numpy as np

from schedport_solvers.local.engines.network.points import Node, Points
from schedport_solvers.local.engines.network.spans import shrink_spans
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.network import layout
from schedport_solvers.local.kernels.network.layout import HEAD, TAIL, Network, Plan
from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import FOREVER, NONE, Machine, Solution
from schedport_solvers.local.outline.pricing import machine_orders

_DISTANT_ARCS_PER_SEAT = 32


def records(kind: np.dtype[Any], rows: Sequence[dict[str, int]]) -> Array:
    """Return an array of records. The rows name the same fields, and the other fields are 0."""
    array = np.zeros(len(rows), kind)
    for name in rows[0] if rows else ():
        array[name] = [row[name] for row in rows]
    return array.view(np.recarray)


def blank(kind: np.dtype[Any], *shape: int) -> Array:
    """Return records of zeros. As a `recarray`, they also work in kernels that are not compiled."""
    return np.zeros(shape, kind).view(np.recarray)


def priced_nodes(nodes: Sequence[Node]) -> tuple[Array, Array]:
    """Return the records of the nodes, and of the terms of their costs."""
    firsts = accumulate((len(node.terms) for node in nodes), initial=0)
    rows = [
        {"first_term": first, "end_term": end, "ideal": _ideal_time(node)}
        for node, (first, end) in zip(nodes, pairwise(firsts), strict=True)
    ]
    terms = [term._asdict() for node in nodes for term in node.terms]
    return records(layout.NODE, rows), records(layout.TERM, terms)


def _ideal_time(node: Node) -> int:
    bends = (min(max(term.due, node.release), node.deadline) for term in node.terms)
    return min(sorted({node.release, *bends}), key=lambda time: sum(term.at(time) for term in node.terms))


class Arrays:
    """It holds a network without modes or orders, of which each search takes a copy."""

    def __init__(self, points: Points) -> None:
        self.points, self.outline = points, points.outline
        tasks, machines = self.outline.tasks, len(self.outline.machines)
        self._first_modes = list(accumulate(map(len, tasks), initial=0))
        self._modes = [(task, mode) for task, modes in enumerate(tasks) for mode in modes]
        self._first_seats = list(accumulate((len(mode.seats) for _, mode in self._modes), initial=machines))
        self._seat_tasks = [NONE] * machines + [task for task, mode in self._modes for _ in mode.seats]
        self._jobs = self._find_jobs()
        self.kin = np.array([task for job in self._jobs for task in job], np.int64)
        self._empty = self._network()
        successors: list[list[int]] = [[] for _ in points.nodes]
        for source, target in points.arcs:
            successors[source].append(target)
        self._arc_order = np.array([node for group in components(successors) for node in group])

    def _find_jobs(self) -> list[list[int]]:
        """A job is a group of tasks that lags, spans or ties connect."""
        outline = self.outline
        pairs = [(lag.before.task, lag.after.task) for lag in outline.lags]
        pairs += [(span.main.task, member.task) for span in outline.spans for member in span.members]
        pairs += [(one.task, two.task) for group in outline.ties for one, two in pairwise(group)]
        neighbours: list[list[int]] = [[] for _ in outline.tasks]
        for one, two in pairs:
            neighbours[one].append(two)
            neighbours[two].append(one)
        return components(neighbours)

    def _network(self) -> Network:
        """Arcs are numbered in this order: those of seats, switched ones, permanent ones, distant setups."""
        points = self.points
        table, seats = self._seats()
        switches, first_permanent = self._switches(first_arc=max(1, len(seats)))
        first_distant = first_permanent + len(points.arcs)
        spare_arcs = _DISTANT_ARCS_PER_SEAT * len(seats) if seats["reach"].any() else 0
        nodes, terms = priced_nodes(points.nodes)
        status = {
            "machines": len(self.outline.machines),
            "has_earliness": int(terms["early"].any()),
            "first_distant": first_distant,
            "end_distant": first_distant,
        }
        bounds, arcs = self._permanent_arcs(first_permanent, first_distant + spare_arcs)
        return Network(
            bounds=bounds,
            arcs=arcs,
            nodes=nodes,
            terms=terms,
            tasks=self._tasks(),
            modes=self._mode_records(switches),
            switches=records(layout.SWITCH, [row for rows in switches for row in rows]),
            seats=seats,
            table=table,
            priced=np.flatnonzero(nodes["first_term"] < nodes["end_term"]),
            order=np.zeros(len(nodes), np.uint32),
            queue=np.zeros(8 * len(nodes), np.uint32),
            status=records(layout.STATUS, [status]),
        )

    def _permanent_arcs(self, first_arc: int, arc_count: int) -> tuple[Array, Array]:
        nodes = self.points.nodes
        bounds, arcs = np.zeros((2, len(nodes)), layout.BOUND), np.zeros((2, arc_count), layout.ARC)
        bounds["floor"] = [node.release for node in nodes], [-node.deadline for node in nodes]
        for side in HEAD, TAIL:
            firsts = [0] * len(nodes)
            for arc, (ends, weight) in enumerate(self.points.arcs.items(), first_arc):
                arcs[side, arc] = weight, 0, ends[1 - side], firsts[ends[side]]
                firsts[ends[side]] = arc
            bounds["first_arc"][side] = firsts
        return bounds.view(np.recarray), arcs.view(np.recarray)

    def _tasks(self) -> Array:
        tasks = blank(layout.TASK, len(self.outline.tasks))
        tasks["first_mode"], tasks["end_mode"] = self._first_modes[:-1], self._first_modes[1:]
        tasks["start"], tasks["mode"] = [start.node for start, _ in self.points.places], NONE
        sizes = [len(job) for job in self._jobs]
        tasks["end_kin"][self.kin] = np.repeat(np.cumsum(sizes), sizes)
        tasks["first_kin"][self.kin] = np.repeat(np.cumsum(sizes) - sizes, sizes)
        return tasks

    def _mode_records(self, switches: list[list[dict[str, int]]]) -> Array:
        modes = blank(layout.MODE, len(self._modes))
        firsts = list(accumulate(map(len, switches), initial=0))
        modes["first_seat"], modes["end_seat"] = self._first_seats[:-1], self._first_seats[1:]
        modes["first_switch"], modes["end_switch"] = firsts[:-1], firsts[1:]
        modes["cost"] = [mode.cost for _, mode in self._modes]
        return modes

    def _switches(self, first_arc: int) -> tuple[list[list[dict[str, int]]], int]:
        """Return the switches of each mode, and the next free arc. An arc of two modes is listed by both."""
        switches: list[list[dict[str, int]]] = [[] for _ in self._modes]
        number = first_arc
        for arc, choices in self.points.switched:
            tasks = choices[0].task, choices[-1].task
            for taken in product(*(choice.modes for choice in choices)):
                modes = self._first_modes[tasks[0]] + taken[0], self._first_modes[tasks[1]] + taken[-1]
                for own in range(1 if modes[0] == modes[1] else 2):
                    partner = {"task": tasks[1 - own], "mode": modes[1 - own]}
                    switches[modes[own]].append({"arc": number, **arc._asdict(), **partner})
                number += 1
        return switches, number

    def _seats(self) -> tuple[Array, Array]:
        """Return the table of setups and prices, and the seats. Type 0 is that of a ring's closing seat."""
        outline = self.outline
        table = _Table(
            outline.matrices, 2 + max((s.type for _, m in self._modes for s in m.seats), default=0)
        )
        rows = [
            table.seat(number, machine, NONE) | _seat_times((0, FOREVER), (0, 0), 0)
            for number, machine in enumerate(outline.machines)
        ]
        for task, mode in self._modes:
            times = _seat_times(*self.points.places[task], mode.length[0])
            rows += [table.seat(m, outline.machines[m], kind) | times for m, kind in mode.seats]
        seats = records(layout.SEAT, rows)
        seats["before"] = seats["after"] = np.arange(len(seats))
        for number, machine in enumerate(outline.machines):
            if machine.setups != NONE and not machine.is_direct:
                seats["reach"][number] = max(map(max, outline.matrices[machine.setups]))
        return np.concatenate(table.parts), seats

    def fresh_network(self, times: Array | None = None) -> Network:
        """Return a network without modes or orders. Its nodes are sorted by `times`, or else by the arcs."""
        net = Network(*(array if array is self._empty.table else array.copy() for array in self._empty))
        order = self._arc_order
        net.order[:] = order if times is None else order[np.argsort(times[order], kind="stable")]
        net.nodes["rank"][net.order] = np.arange(len(order))
        return net

    def blank_plan(self) -> Plan:
        net = self._empty
        return Plan(*(np.zeros(len(array), np.int64) for array in (net.tasks, net.seats, net.nodes)))

    def plan_of(self, solution: Solution) -> Plan:
        """Return the modes and orders of a solution. Nodes that are no task's come last in time."""
        plan = self.blank_plan()
        plan.modes[:] = np.add(self._first_modes[:-1], solution.modes)
        plan.times[1:] = FOREVER
        for places, *times in zip(self.points.places, solution.starts, solution.ends, strict=True):
            for (node, offset), time in zip(places, times, strict=True):
                plan.times[node] = time - offset
        for machine, visits in enumerate(machine_orders(self.outline, solution)):
            ring = [machine, *(self._seat_of(plan.modes[visit.task], machine) for visit in visits)]
            plan.afters[ring] = [*ring[1:], machine]
        return plan

    def _seat_of(self, mode: int, machine: int) -> int:
        machines = [seat.machine for seat in self._modes[mode][1].seats]
        return self._first_seats[mode] + machines.index(machine)

    def solution_of(self, plan: Plan) -> Solution:
        times, afters = plan.times.tolist(), plan.afters.tolist()
        starts = [times[start.node] + start.offset for start, _ in self.points.places]
        ends = [times[end.node] + end.offset for _, end in self.points.places]
        shrink_spans(self.outline, starts, ends)
        ranks = [0] * len(starts)
        for machine in range(len(self.outline.machines)):
            seat, rank = afters[machine], 0
            while seat != machine:
                ranks[self._seat_tasks[seat]] = rank
                seat, rank = afters[seat], rank + 1
        return Solution(starts, ends, (plan.modes - self._first_modes[:-1]).tolist(), ranks)


def _seat_times(start: tuple[int, int], end: tuple[int, int], length: int) -> dict[str, int]:
    return {
        "start": start[0],
        "start_offset": start[1],
        "end": end[0],
        "end_offset": end[1],
        "length": length,
    }


class _Table:
    """All matrices in one array, each with a first row and column for the ends of a machine's order."""

    def __init__(self, matrices: Sequence[Sequence[Sequence[int]]], width: int) -> None:
        self._matrices = matrices
        self.parts = [np.zeros(width, np.int64)]
        """The first is the row of a machine without a matrix."""
        self._offsets: dict[tuple[int, bool, int], int] = {}

    def seat(self, number: int, machine: Machine, kind: int) -> dict[str, int]:
        setups = self._row((machine.setups, False, NONE), kind, machine)
        prices = self._row((machine.costs, True, number), kind, machine)
        return {"machine": number, "type": kind + 1, "setups": setups, "prices": prices}

    def _row(self, key: tuple[int, bool, int], kind: int, machine: Machine) -> int:
        """Machines share a matrix of setups, but each has its own prices for being first and last."""
        matrix, is_price, _ = key
        if matrix == NONE:
            return 0
        if key not in self._offsets:
            framed = np.pad(np.array(self._matrices[matrix], np.int64), (1, 0))
            if is_price:
                framed[0, 1:], framed[1:, 0] = machine.first_costs, machine.last_costs
            self._offsets[key] = sum(map(len, self.parts))
            self.parts.append(framed.ravel())
        return self._offsets[key] + (kind + 1) * (len(self._matrices[matrix]) + 1)
