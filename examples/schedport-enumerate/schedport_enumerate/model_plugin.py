"""The hooks of a solver that takes the scheduling model, and not its XCSP3."""

import sys
from math import prod

from schedport.plugin import Job, SolverInfo, Unsupported, hookimpl


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [SolverInfo("enumerate-schedules", version="1.0", takes_model=True)]


@hookimpl
def schedport_prepare(job: Job) -> None:
    assert job.model is not None
    assignments = prod(domain.size for domain in job.model.variables.values())
    tasks = len(job.model.intervals)
    if assignments * (job.model.horizon.time + 1) ** tasks > 100_000:
        raise Unsupported("there are too many schedules to try")
    if any(interval.has_own_size for interval in job.model.intervals):
        raise Unsupported("it does not choose sizes under an intensity")


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return [sys.executable, "-m", "schedport_enumerate.schedules", str(job.path)]
