"""CoSoCo. It prints its solution only as it ends or gets TERM.

`docs/solvers.md` lists the faults that its passes avoid.
"""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from schedport.plugin import HarmlessOptions, Job, SolverInfo, hookimpl
from schedport_plugins.java import package_file
from schedport_xcsp import constraints as c
from schedport_xcsp import rewrites
from schedport_xcsp.traversal import variables_of

BINARY = package_file("cosoco_bin", "cosoco")


def _is_faulty(constraint: c.Constraint, draft: rewrites.Draft) -> bool:
    match constraint:
        case c.Cumulative(_, lengths, _, (_, capacity)):
            return not (rewrites.is_constant(lengths) or isinstance(capacity, int))
        case c.Extremum():
            return any(len(draft.domains[name].ranges) > 1 for name in variables_of(constraint))
    return isinstance(constraint, c.NoOverlapBoxes)


PASSES = [
    rewrites.rows_as_machines,
    *rewrites.plain_form(_is_faulty),
    rewrites.decompose(_is_faulty),  # again, for the extrema that stand for `min` and `max` in formulas
    rewrites.shallow_formulas,
    rewrites.mention_variables,
    rewrites.refuse_overflow(2**31 - 2, largest_objective=2**53),
    rewrites.refuse_wide_domains(20_000_000),
]

HARMLESS = HarmlessOptions(
    switches=(
        "-verb -options -checksolutions "  # what it prints and checks
        "-var -val -robin -rr -lc -bs -stick -rw -lazyvar "  # the order of the search
        "-restarts -nr -nogoods"  # when it restarts, and what it keeps
    )
)


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [
        SolverInfo(
            "cosoco",
            version=version("cosoco") if BINARY else None,
            installed=bool(BINARY),
            install_hint="Run `pip install cosoco`.",
            summary="constraint programming",
            trusted=True,
            takes_bound=True,
        )
    ]


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_prepare(job: Job) -> Path:
    instance = rewrites.apply_passes(rewrites.with_bound(job.instance, job.bound), PASSES)
    return rewrites.solver_file(job.instance, job.path, instance, job.folder)


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return [str(BINARY), job.path.name, "-model=2", "-colors=0", *job.options]
