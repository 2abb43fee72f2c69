"""Quick bounds on a problem. They steer the search, and are never printed as proofs."""

from collections import defaultdict

from schedport_solvers.local.engines.evolution.problem import NEVER, Problem


def heads(problem: Problem) -> list[int]:
    """The earliest start of each task."""
    earliest = [min(mode.release for mode in task) for task in problem.tasks]
    for task in problem.order_by(earliest):
        for arc in problem.outgoing[task]:
            earliest[arc.after] = max(earliest[arc.after], earliest[task] + arc.least_lag)
    return earliest


def finishes(problem: Problem) -> list[list[int]]:
    """For each task and mode, how long after its start the goals count it as finished."""
    rows = [[NEVER] * len(task) for task in problem.tasks]
    for goal in problem.goals:
        for task, offsets in goal.reaches:
            rows[task] = list(map(max, rows[task], offsets))
    return rows


def tails(problem: Problem) -> list[list[int]]:
    """For each mode of each task, the least distance from its start to the latest of the goals."""
    rest = finishes(problem)
    for task in reversed(problem.order_by([0] * len(rest))):
        for arc in problem.incoming[task]:
            onward = min(map(sum, zip(arc.entering, rest[task], strict=True)))
            known = zip(rest[arc.before], arc.leaving, strict=True)
            rest[arc.before] = [max(tail, lag + onward) for tail, lag in known]
    return rest


def latest_starts(problem: Problem) -> list[int]:
    latest = [max(mode.latest for mode in task) for task in problem.tasks]
    for task in reversed(problem.order_by(latest)):
        for arc in problem.incoming[task]:
            latest[arc.before] = min(latest[arc.before], latest[task] - arc.least_lag)
    return latest


def lower_bound(problem: Problem) -> int:
    """No schedule costs less, by the longest paths and, for a lone goal, the work on each resource."""
    earliest = heads(problem)
    bound = problem.constant + sum(min(mode.cost for mode in task) for task in problem.tasks)
    for goal in problem.goals:
        ends = [earliest[task] + min(offsets) for task, offsets in goal.reaches]
        if len(problem.goals) == 1:
            ends += _work_bounds(problem, earliest)
        bound += goal.weight * max([goal.floor, *ends])
    return bound


def _work_bounds(problem: Problem, earliest: list[int]) -> list[int]:
    """A resource opens with its first task, does all the work that cannot avoid it, and leaves a tail."""
    machines = len(problem.setups)
    capacities = [*[1] * machines, *problem.capacities, machines]
    demands: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for task, head, rest in zip(problem.tasks, earliest, tails(problem), strict=True):
        works = [
            dict.fromkeys(mode.machines, mode.span)
            | {machines + resource: mode.span * height for resource, height in mode.loads.items()}
            | {len(capacities) - 1: mode.span * len(mode.machines)}
            for mode in task
        ]
        tail = min(distance - mode.span for distance, mode in zip(rest, task, strict=True))
        for resource in works[0]:
            if work := min(each.get(resource, 0) for each in works):
                demands[resource].append((head, work, tail))
    bounds = []
    for resource, rows in demands.items():
        opening, work_done, closing = zip(*rows, strict=True)
        bounds.append(min(opening) - (-sum(work_done) // capacities[resource]) + min(closing))
    return bounds
