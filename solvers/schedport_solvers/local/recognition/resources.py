"""Resource constraints as machines, which hold one task at a time, and as cumulative resources."""

from collections import defaultdict
from itertools import compress
from typing import TypeAlias

from schedport_solvers.local.problem import Load, Problem
from schedport_solvers.local.recognition.evaluation import value_of
from schedport_solvers.local.recognition.statement import Resource
from schedport_solvers.local.recognition.tasks import Tasks
from schedport_xcsp.terms import Term

Users: TypeAlias = dict[tuple[int, int], Load]
"""The load of each task and mode."""


def absorb_resource(resource: Resource, capacity: Term, tasks: Tasks, problem: Problem) -> bool:
    """Add the entries that are understood to the problem, and tell whether all were."""
    if tasks.deciders(capacity) != frozenset() or (limit := value_of(capacity, {})) < 0:
        return False
    lanes: dict[int, Users] = defaultdict(dict)
    complete = True
    for origin, *attributes in resource.entries:
        task = tasks.task_of.get(origin) if isinstance(origin, str) else None
        if task is None or not all(tasks.is_attribute(term, task) for term in attributes):
            complete = False
            continue
        lengths, heights, lane = map(tasks.choices[task].column, attributes)
        if not isinstance(attributes[0], int) and min(lengths) < 0:
            return False
        for mode in compress(range(len(heights)), heights):
            if heights[mode] < 0 or lengths[mode] < 0:
                return False
            if lengths[mode] or not resource.zero_ignored:
                _add_load(lanes[lane[mode]], (task, mode), Load(lengths[mode], heights[mode]))
    for users in lanes.values():
        _add_resource(users, limit, problem)
    return complete


def _add_load(users: Users, key: tuple[int, int], load: Load) -> None:
    """Two loads of one task begin together. To keep both up for the longer time is safe."""
    if other := users.get(key):
        both = load.length and other.length
        load = Load(max(load.length, other.length), load.height + other.height if both else 1)
    users[key] = load


def _add_resource(users: Users, capacity: int, problem: Problem) -> None:
    lowest: dict[int, int] = {}
    highest: dict[int, int] = {}
    for (task, mode), load in list(users.items()):
        if load.height > capacity:
            problem.tasks[task][mode].forbid()
            del users[task, mode]
        else:
            lowest[task] = min(lowest.get(task, capacity), load.height)
            highest[task] = max(highest.get(task, 0), load.height)
    if sum(highest.values()) <= capacity:
        return
    if sum(sorted(lowest.values())[:2]) > capacity:
        for (task, mode), load in users.items():
            problem.tasks[task][mode].machines[len(problem.setups)] = load.length
        problem.setups.append({})
    else:
        for (task, mode), load in users.items():
            problem.tasks[task][mode].loads[len(problem.capacities)] = load
        problem.capacities.append(capacity)


def drop_implied_resources(problem: Problem) -> None:
    """Drop each cumulative resource that cannot overflow, because its users share too few machines."""
    modes = [mode for task in problem.tasks for mode in task]
    for resource, capacity in enumerate(problem.capacities):
        users = [mode for mode in modes if resource in mode.loads]
        peaks: dict[int | None, int] = defaultdict(int)
        for mode in users:
            length, height = mode.loads[resource]
            machine = next((machine for machine, held in mode.machines.items() if held >= length), None)
            peaks[machine] = max(peaks[machine], height)
        if None not in peaks and sum(peaks.values()) <= capacity:
            for mode in users:
                del mode.loads[resource]
