"""Solve an instance with a CP-SAT model written for its family, and print the outcome as JSON.

These are the textbook models, with native intervals and default parameters. `seconds` is the solver's own
time, without start-up, reading or building.
"""

import json
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Callable
from importlib import import_module
from itertools import pairwise, permutations
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExprT

from schedport_models.jobshop.data import JobShop
from schedport_models.jobshop_setup.data import SetupShop
from schedport_models.mrcpsp.data import MultiModeProject
from schedport_models.openshop.data import OpenShop
from schedport_models.test_scheduling.data import Laboratory


def fixed_task(model: CpModel, duration: int, horizon: int) -> IntervalVar:
    return model.new_fixed_size_interval_var(model.new_int_var(0, horizon - duration, ""), duration, "")


def one_of(model: CpModel, count: int) -> list[IntVar]:
    chosen = [model.new_bool_var("") for _ in range(count)]
    model.add_exactly_one(chosen)
    return chosen


def selected(model: CpModel, chosen: list[IntVar], values: list[int]) -> IntVar:
    result = model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
    model.add(result == cp_model.LinearExpr.weighted_sum(chosen, values))
    return result


def flexible_task(model: CpModel, chosen: list[IntVar], durations: list[int], horizon: int) -> IntervalVar:
    start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
    return model.new_interval_var(start, selected(model, chosen, durations), end, "")


def minimize_makespan(model: CpModel, ends: list[LinearExprT], horizon: int) -> None:
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)


def flowshop(model: CpModel, shop: JobShop) -> None:
    horizon = sum(step.duration for job in shop.jobs for step in job.operations)
    jobs = [[fixed_task(model, step.duration, horizon) for step in job.operations] for job in shop.jobs]
    for tasks in jobs:
        for earlier, later in pairwise(tasks):
            model.add(earlier.end_expr() <= later.start_expr())
    for tasks_on_machine in zip(*jobs, strict=True):
        model.add_no_overlap(tasks_on_machine)
    minimize_makespan(model, [tasks[-1].end_expr() for tasks in jobs], horizon)


def openshop(model: CpModel, shop: OpenShop) -> None:
    horizon = sum(map(sum, shop.durations))
    jobs = [[fixed_task(model, duration, horizon) for duration in row] for row in shop.durations]
    for tasks in [*jobs, *zip(*jobs, strict=True)]:
        model.add_no_overlap(tasks)
    minimize_makespan(model, [task.end_expr() for tasks in jobs for task in tasks], horizon)


def mrcpsp(model: CpModel, project: MultiModeProject) -> None:
    horizon = sum(max(mode.duration for mode in modes) for modes in project.modes)
    activities = [(one_of(model, len(modes)), modes) for modes in project.modes]
    tasks = [
        flexible_task(model, chosen, [m.duration for m in modes], horizon) for chosen, modes in activities
    ]
    for task, successors in zip(tasks, project.successors, strict=True):
        for j in successors:
            model.add(task.end_expr() <= tasks[j].start_expr())
    for r, capacity in enumerate(project.capacities):
        demands = [selected(model, chosen, [m.demands[r] for m in modes]) for chosen, modes in activities]
        model.add_cumulative(tasks, demands, capacity)
    for r, budget in enumerate(project.budgets):
        uses = [
            x * m.consumptions[r] for chosen, modes in activities for x, m in zip(chosen, modes, strict=True)
        ]
        model.add(sum(uses) <= budget)
    last = [task for task, successors in zip(tasks, project.successors, strict=True) if not successors]
    minimize_makespan(model, [task.end_expr() for task in last], horizon)


def test_scheduling(model: CpModel, lab: Laboratory) -> None:
    horizon = sum(test.duration for test in lab.tests)
    tasks = [fixed_task(model, test.duration, horizon) for test in lab.tests]
    users: dict[tuple[str, str], list[IntervalVar]] = defaultdict(list)
    for task, test in zip(tasks, lab.tests, strict=True):
        for machine, used in zip(test.machines, one_of(model, len(test.machines)), strict=True):
            way = model.new_optional_fixed_size_interval_var(task.start_expr(), test.duration, used, "")
            users["machine", machine].append(way)
        for resource in test.resources:
            users["resource", resource].append(task)
    for held in users.values():
        model.add_no_overlap(held)
    model.add_cumulative(tasks, [1] * len(tasks), len(lab.machines))
    minimize_makespan(model, [task.end_expr() for task in tasks], horizon)


def jobshop_setup(model: CpModel, shop: SetupShop) -> None:
    longest_setup = max((setup for matrix in shop.setups for row in matrix for setup in row), default=0)
    horizon = shop.longest_work + longest_setup * len(shop.operations)
    machines: list[list[tuple[IntervalVar, IntVar]]] = [[] for _ in range(shop.machines)]
    ends = []
    for job in shop.jobs:
        tasks = []
        for options in job:
            chosen = one_of(model, len(options))
            tasks.append(flexible_task(model, chosen, [option.duration for option in options], horizon))
            for (machine, duration), used in zip(options, chosen, strict=True):
                way = model.new_optional_fixed_size_interval_var(tasks[-1].start_expr(), duration, used, "")
                machines[machine].append((way, used))
        for earlier, later in pairwise(tasks):
            model.add(earlier.end_expr() <= later.start_expr())
        ends.append(tasks[-1].end_expr())
    for ways, setups in zip(machines, shop.setups, strict=True):
        model.add_no_overlap([way for way, _ in ways])
        sequence(model, ways, setups)
    minimize_makespan(model, ends, horizon)


def sequence(model: CpModel, ways: list[tuple[IntervalVar, IntVar]], setups: list[list[int]]) -> None:
    """Chain the machine's tasks in a circuit through a depot, which loops when the machine is idle."""
    depot, idle = len(ways), model.new_bool_var("")
    arcs: list[tuple[int, int, Any]] = [(depot, depot, idle)]
    for a, (_, used) in enumerate(ways):
        arcs += [(depot, a, model.new_bool_var("")), (a, depot, model.new_bool_var("")), (a, a, ~used)]
        model.add_implication(idle, ~used)
    for a, b in permutations(range(len(ways)), 2):
        follows = model.new_bool_var("")
        arcs.append((a, b, follows))
        model.add(ways[a][0].end_expr() + setups[a][b] <= ways[b][0].start_expr()).only_enforce_if(follows)
    model.add_circuit(arcs)


MODELS: dict[str, Callable[[CpModel, Any], None]] = {
    "flowshop": flowshop,
    "openshop": openshop,
    "mrcpsp": mrcpsp,
    "test_scheduling": test_scheduling,
    "jobshop_setup": jobshop_setup,
}
STATUSES = {cp_model.OPTIMAL: "OPTIMUM", cp_model.FEASIBLE: "SAT", cp_model.INFEASIBLE: "UNSAT"}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=MODELS)
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--workers", type=int, required=True)
    args = parser.parse_args()
    model, solver = CpModel(), cp_model.CpSolver()
    MODELS[args.family](model, import_module(f"schedport_models.{args.family}.data").read(args.file))
    solver.parameters.max_time_in_seconds = args.time_limit
    solver.parameters.num_workers = args.workers
    status = STATUSES.get(solver.solve(model), "TIMEOUT")
    objective = round(solver.objective_value) if status in ("OPTIMUM", "SAT") else None
    print(json.dumps({"status": status, "objective": objective, "seconds": solver.wall_time}))


if __name__ == "__main__":
    main()
