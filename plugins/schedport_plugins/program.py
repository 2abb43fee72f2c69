"""The command line of a solver program of ours, as `schedport_solvers.program` reads it."""

import sys

from schedport.plugin import Job
from schedport_xcsp.solutions import solution_text


def program_command(module: str, job: Job) -> list[str]:
    start = None
    if job.start is not None:
        start = job.folder / "start.xml"
        start.write_text(solution_text(job.start), encoding="utf-8")
    options = {
        "time-limit": job.time_limit,
        "cores": job.cores,
        "seed": job.seed,
        "start": start,
        "bound": job.bound,
        "best-file": job.best_file,
        "cores-file": job.cores_file,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    return [sys.executable, "-P", "-m", module, str(job.path), *flags, *job.options]
