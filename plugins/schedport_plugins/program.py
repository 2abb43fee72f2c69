"""A solver program of ours: its library, and its command line as `schedport_solvers.program` reads it."""

import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version

from schedport.plugin import Job
from schedport_xcsp.solutions import solution_text


def installed_version(distribution: str) -> str | None:
    """Return a library's version without importing it, or None when it is not installed."""
    try:
        return version(distribution)
    except PackageNotFoundError:
        return None


def program_command(module: str, job: Job, own_options: Sequence[str] = ()) -> list[str]:
    """The config's options come last, so that they win over the plugin's own."""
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
    return [sys.executable, "-P", "-m", module, str(job.path), *flags, *own_options, *job.options]
