"""CoSoCo. It prints its solution only when it ends or gets TERM."""

from importlib.metadata import version

from schedport.plugin import Job, SolverInfo, hookimpl
from schedport_plugins.java import package_file

BINARY = package_file("cosoco_bin", "cosoco")


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    release = version("cosoco") if BINARY else None
    hint = "Run `pip install cosoco`."
    return [SolverInfo("cosoco", release, bool(BINARY), hint, "constraint programming", trusted=True)]


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return [str(BINARY), str(job.path), "-model=2", "-colors=0", *job.options]
