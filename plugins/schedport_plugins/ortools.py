"""OR-Tools CP-SAT, through our own translation of XCSP3."""

from importlib.metadata import PackageNotFoundError, version

from schedport.plugin import Job, SolverInfo, hookimpl
from schedport_plugins.program import program_command


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    try:
        release = version("ortools")
    except PackageNotFoundError:
        release = None
    return [
        SolverInfo(
            "ortools",
            release,
            installed=release is not None,
            install_hint="Run `pip install ortools`.",
            summary="CP-SAT: clause learning with native intervals",
            trusted=True,
            parallel=True,
            takes_bound=True,
            follows_best=True,
        )
    ]


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return program_command("schedport_solvers.cpsat", job)
