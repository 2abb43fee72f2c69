"""Pumpkin, through our own translation of XCSP3."""

from collections.abc import Sequence

from schedport.plugin import HarmlessOptions, Job, SolverInfo, hookimpl
from schedport_plugins.program import installed_version, program_command

HARMLESS = HarmlessOptions(with_value="--time-limit --cores --seed")


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    release = installed_version("pumpkin-solver")
    return [
        SolverInfo(
            "pumpkin",
            release,
            installed=release is not None,
            install_hint="Run `pip install pumpkin-solver`, or install schedport with its extra `pumpkin`.",
            summary="lazy clause generation",
            trusted=True,
            takes_bound=True,
        )
    ]


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return program_command("schedport_solvers.pumpkin", job)
