"""Our own local search. It finds good schedules fast, and proves nothing."""

from importlib.metadata import version
from importlib.util import find_spec

from schedport.plugin import Job, SolverInfo, hookimpl
from schedport_plugins.program import program_command


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [
        SolverInfo(
            "local",
            version("schedport"),
            installed=find_spec("numba") is not None,
            install_hint="Run `pip install numba`.",
            summary="local search for scheduling models",
            proves=False,
            parallel=True,
            follows_best=True,
            takes_model=True,
        )
    ]


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return program_command("schedport_solvers.local", job)
