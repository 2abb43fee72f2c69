"""OR-Tools CP-SAT, through our own translation of the model."""

from collections.abc import Sequence

from schedport.plugin import HarmlessOptions, Job, SolverInfo, hookimpl
from schedport_plugins.ortools_parameters import are_harmless
from schedport_plugins.program import installed_version, program_command

HARMLESS = HarmlessOptions(
    switches="--lns --no-lns --log",
    with_value="--time-limit --cores --seed --start",
    with_value_that={"--parameters": are_harmless},
)


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    release = installed_version("ortools")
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
            enumerates=True,
            takes_model=True,
        )
    ]


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_command(job: Job) -> list[str]:
    command = program_command("schedport_solvers.cpsat", job)
    if job.all_solutions:
        command.append("--all")
    if job.all_solutions and job.distinct_on:
        terms = job.folder / "distinct-on.txt"  # too many for a command line
        terms.write_text("\n".join(job.distinct_on), encoding="utf-8")
        command.append(f"--distinct-on={terms}")
    return command
