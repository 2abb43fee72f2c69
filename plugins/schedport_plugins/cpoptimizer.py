"""IBM CP Optimizer, through our own translation of the model."""

import os
import shutil
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from schedport.plugin import HarmlessOptions, Job, SolverInfo, hookimpl
from schedport_plugins.program import installed_version, program_command

_HINT = (
    "Run `pip install docplex cplex` for the free edition, or install schedport with its extra "
    "`cpoptimizer`. For your own installation, run `pip install docplex`, and put its program on the PATH."
)
_STEERING = (
    "Workers RandomSeed TimeLimit SearchType Presolve TemporalRelaxation DynamicProbing "
    "FailureDirectedSearch FailureDirectedSearchEmphasis RestartFailLimit RestartGrowthFactor"
)


def _only_steers(parameter: str) -> bool:
    name = parameter.partition("=")[0]
    return name in _STEERING.split() or name.endswith("InferenceLevel")


HARMLESS = HarmlessOptions(
    with_value="--time-limit --cores --seed --start --program", with_value_that={"--parameter": _only_steers}
)


def _free_edition() -> Path | None:
    """Return the program of the `cplex` wheel, which pip puts among the scripts, on the PATH or not."""
    try:
        path = Path(str(distribution("cplex").locate_file("../../../bin/cpoptimizer"))).resolve()
    except PackageNotFoundError:
        return None
    return path if path.is_file() else None


def find_program() -> Path | None:
    """Return the user's own CP Optimizer if the PATH has one, and else the free edition."""
    free = _free_edition()
    for folder in os.get_exec_path():
        found = shutil.which("cpoptimizer", path=folder)
        if found and Path(found).resolve() != free:
            return Path(found).resolve()
    return free


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    interface = installed_version("docplex")
    program = find_program() if interface else None
    # Only running it would tell the version of the user's own installation.
    release = installed_version("cplex") if program == _free_edition() else f"docplex {interface}"
    return [
        SolverInfo(
            "cpoptimizer",
            release if program else None,
            installed=program is not None,
            install_hint=_HINT,
            summary="IBM CP Optimizer: native intervals and sequences",
            trusted=True,
            parallel=True,
            takes_bound=True,
            takes_model=True,
        )
    ]


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return program_command("schedport_solvers.cpoptimizer", job, [f"--program={find_program()}"])
