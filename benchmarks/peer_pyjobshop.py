"""Solve a job shop, flexible job shop or RCPSP file with PyJobShop, and print the outcome as JSON."""

import json
from argparse import ArgumentParser
from importlib import import_module
from itertools import pairwise
from pathlib import Path

from pyjobshop import Model, SolveStatus

from schedport_models.flexible_jobshop.data import FlexibleShop, Option
from schedport_models.jobshop.data import JobShop
from schedport_models.rcpsp.data import Project


def shop_model(shop: FlexibleShop) -> Model:
    model = Model()
    machines = [model.add_machine() for _ in range(shop.machines)]
    for operations in shop.jobs:
        job = model.add_job()
        tasks = [model.add_task(job) for _ in operations]
        for task, options in zip(tasks, operations, strict=True):
            for machine, duration in options:
                model.add_mode(task, machines[machine], duration)
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
    return model


def project_model(project: Project) -> Model:
    model = Model()
    resources = [model.add_renewable(capacity) for capacity in project.capacities]
    tasks = [model.add_task() for _ in project.durations]
    for i, task in enumerate(tasks):
        model.add_mode(task, resources, project.durations[i], project.demands[i])
        for j in project.successors[i]:
            model.add_end_before_start(task, tasks[j])
    return model


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=["jobshop", "flexible_jobshop", "rcpsp"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--workers", type=int, required=True)
    args = parser.parse_args()
    data = import_module(f"schedport_models.{args.family}.data").read(args.file)
    if isinstance(data, JobShop):
        data = FlexibleShop(
            data.machines, [[[Option(*step)] for step in job.operations] for job in data.jobs]
        )
    model = project_model(data) if isinstance(data, Project) else shop_model(data)
    result = model.solve(time_limit=args.time_limit, num_workers=args.workers, display=False)
    status = {SolveStatus.OPTIMAL: "OPTIMUM", SolveStatus.FEASIBLE: "SAT"}.get(result.status, "TIMEOUT")
    objective = None if status == "TIMEOUT" else round(result.objective)
    print(json.dumps({"status": status, "objective": objective, "seconds": result.runtime}))


if __name__ == "__main__":
    main()
