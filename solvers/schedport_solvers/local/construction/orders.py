"""Fix the order of each machine that other rules depend on, before any task is placed.

Shared orders and adjacencies then hold by construction. Every neighbour is known, so a length that depends on
one is a number, and a lag to one is a plain lag.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from schedport_solvers.local.construction.network import Network
from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import (
    END,
    START,
    Choice,
    Lag,
    NeighbourLength,
    NeighbourOf,
    Outline,
    Point,
)


@dataclass
class FixedOrders:
    lags: list[Lag] = field(default_factory=list)
    frozen: set[int] = field(default_factory=set)
    """The tasks that must keep their planned modes."""
    lengths: dict[int, tuple[NeighbourLength, int]] = field(default_factory=dict)
    floors: list[tuple[Point, int]] = field(default_factory=list)


def fix_orders(
    outline: Outline, network: Network, keys: Sequence[float], modes: Sequence[int]
) -> FixedOrders:
    """Order those machines by the keys, as far as the lags allow."""
    links = [each.neighbour for each in outline.neighbour_lengths] + [
        each.neighbour for each in outline.neighbour_lags
    ]
    machines = {machine for order in outline.shared_orders for machine in order.machines}
    machines |= {each.machine for each in outline.adjacencies} | {link.machine for link in links}
    fixed = FixedOrders()
    if not machines:
        return fixed
    orders: dict[int, list[int]] = {machine: [] for machine in machines}
    for task in _in_order(outline, network, keys, modes):
        if any(seat.machine in machines for mode in outline.tasks[task] for seat in mode.seats):
            fixed.frozen.add(task)
        for seat in outline.tasks[task][modes[task]].seats:
            if seat.machine in machines:
                orders[seat.machine].append(task)
    followers: dict[int, dict[int, int]] = defaultdict(dict)
    for machine, first, second in outline.adjacencies:
        if _is_taken(first, modes) and _is_taken(second, modes):
            followers[machine][first.task] = second.task
    for machine, order in orders.items():
        order[:] = _with_followers(order, followers[machine])
        for earlier, later in pairwise(order):
            fixed.lags.append(Lag(_point(earlier, END, modes), _point(later, START, modes), 0))
    _read_links(outline, modes, orders, fixed)
    return fixed


def _is_taken(choice: Choice, modes: Sequence[int]) -> bool:
    return modes[choice.task] in choice.modes


def _point(task: int, side: int, modes: Sequence[int]) -> Point:
    return Point(task, side, (modes[task],))


def _in_order(outline: Outline, network: Network, keys: Sequence[float], modes: Sequence[int]) -> list[int]:
    """List the tasks. The parts of a job on machines that share an order all stand where its first does."""
    tasks: list[int] = []

    def visit(unit: list[int]) -> bool:
        tasks.extend(sorted(unit, key=lambda task: (keys[task], task)))
        return True

    network.walk(keys, visit)
    partners: list[list[int]] = [[] for _ in tasks]
    for job in (job for order in outline.shared_orders for job in order.jobs):
        if all(_is_taken(part, modes) for part in job):
            for one, other in pairwise([*job, job[0]]):
                partners[one.task].append(other.task)
    places = {task: place for place, task in enumerate(tasks)}
    jobs = [sorted(job, key=places.__getitem__) for job in components(partners)]
    return [task for job in sorted(jobs, key=lambda job: places[job[0]]) for task in job]


def _with_followers(order: list[int], follower_of: dict[int, int]) -> list[int]:
    """Move each task that must come right after another to there."""
    followers = set(follower_of.values())
    result: dict[int, None] = {}
    for head in sorted(order, key=followers.__contains__):
        task: int | None = head
        while task is not None and task not in result:
            result[task] = None
            task = follower_of.get(task)
    return list(result)


def _read_links(
    outline: Outline, modes: Sequence[int], orders: dict[int, list[int]], fixed: FixedOrders
) -> None:
    following = {(machine, a, True): b for machine, order in orders.items() for a, b in pairwise(order)}
    following |= {(machine, b, False): a for (machine, a, _), b in following.items()}

    def task_of(link: NeighbourOf) -> int | None:
        return (
            following.get((link.machine, link.anchor.task, link.forward))
            if _is_taken(link.anchor, modes)
            else None
        )

    for rule in outline.neighbour_lengths:
        subject, link, by_type, boundary, absent, *_ = rule
        fixed.frozen.add(subject.task)
        length = boundary if _is_taken(link.anchor, modes) else absent
        if (other := task_of(link)) is not None:
            length = by_type[dict(outline.tasks[other][modes[other]].seats)[link.machine]]
        if _is_taken(subject, modes):
            fixed.lengths[subject.task] = rule, length
    for point, link, delay, boundary, absent in outline.neighbour_lags:
        other = task_of(link)
        if other is None and not link.forward:
            fixed.floors.append((point, delay + (boundary if _is_taken(link.anchor, modes) else absent)))
        elif other is not None and other != point.task:
            theirs = _point(other, START if link.forward else END, modes)
            fixed.lags.append(Lag(point, theirs, delay) if link.forward else Lag(theirs, point, delay))
