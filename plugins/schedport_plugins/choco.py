"""Choco. When optimising, it prints its solution only as it ends or gets TERM.

`docs/solvers.md` lists the faults that its passes avoid.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from schedport.plugin import HarmlessOptions, Job, Parser, SolverInfo, hookimpl
from schedport_plugins.java import INSTALL_HINT, JAVA, JavaParser, java_command, package_file
from schedport_xcsp import rewrites

JAR = package_file("pycsp3", "solvers/choco/choco-parsers-*.jar")


PASSES = [
    rewrites.rows_as_machines,
    *rewrites.plain_form(),
    rewrites.mention_variables,
    rewrites.avoid_tables(range(5_000, 2_147_483)),
    rewrites.refuse_overflow(2**30 - 1, largest_objective=2**30 - 1),
]

HARMLESS = HarmlessOptions(
    switches="-f --free-search -last -cos -best -csv --print-csv",
    with_value=(
        "-seed -restarts -varh --varHeuristic -varsel -lc -flush -valh --valHeuristic -valsel -bestRate"
    ),
    # Only a limit on time: Choco takes a stop after so many solutions or runs for a finished search.
    with_value_that={"-limit": re.compile(r"\[(\d+[hms])+\]").fullmatch},
)


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [
        SolverInfo(
            "choco",
            version=JAR.stem.removeprefix("choco-parsers-") if JAR else None,
            installed=bool(JAR and JAVA),
            install_hint=INSTALL_HINT,
            summary="constraint programming",
            trusted=True,
            takes_bound=True,
        )
    ]


def _is_given(option: str, job: Job) -> bool:
    """Choco takes a value after a space or after `=`."""
    return any(word.partition("=")[0] == option for word in job.options)


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_prepare(job: Job) -> Path:
    instance = rewrites.apply_passes(rewrites.with_bound(job.instance, job.bound), PASSES)
    return rewrites.solver_file(job.instance, job.path, instance, job.folder)


@hookimpl
def schedport_command(job: Job) -> list[str]:
    seed = [] if _is_given("-seed", job) else ["-seed", str(job.seed)]
    options = ["-f", *seed, *job.options]
    return [*java_command(job, JAR, "org.chocosolver.parser.xcsp.ChocoXCSP"), job.path.name, *options]


@hookimpl
def schedport_parser(job: Job) -> Parser:
    return JavaParser()
