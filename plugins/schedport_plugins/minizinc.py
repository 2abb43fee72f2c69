"""MiniZinc: `minizinc` runs its default solver, and `minizinc:NAME` any that it has."""

import shutil
from collections.abc import Sequence

from schedport.plugin import HarmlessOptions, Job, SolverInfo, hookimpl
from schedport_plugins.minizinc_catalogue import Solver, installed_solvers
from schedport_plugins.program import program_command

_HINT = "Run `apt install minizinc`, or put the MiniZinc bundle from https://www.minizinc.org on the PATH."
_WIDE_INTEGERS = ("cp-sat", "com.google.ortools.sat", "com.google.or-tools")

# Whatever adds to the model (a file, -D) or goes straight to the solver (--fzn-flags) can narrow it.
HARMLESS = HarmlessOptions(
    switches="-f --free-search -s --statistics -v --verbose -i --intermediate -O0 -O1 --no-optimize",
    with_value="--time-limit --cores --seed -p --parallel -r --random-seed -t --solver-time-limit",
)


def _offered() -> dict[str, Solver]:
    program = shutil.which("minizinc")
    solvers = sorted(installed_solvers(program) if program else [], key=lambda solver: not solver.is_default)
    offered = {"minizinc": solvers[0]} if solvers else {}
    for solver in solvers:
        short = f"minizinc:{solver.id.rpartition('.')[2].lower()}"
        taken = short in offered and offered[short].id != solver.id
        offered.setdefault(f"minizinc:{solver.id}" if taken else short, solver)
    return offered


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    infos = [
        SolverInfo(
            name,
            solver.version,
            install_hint=_HINT,
            summary=f"{solver.name}, through MiniZinc",
            parallel=solver.parallel,
            takes_bound=True,
        )
        for name, solver in _offered().items()
    ]
    return infos or [SolverInfo("minizinc", None, False, _HINT, "MiniZinc's default solver")]


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_command(job: Job) -> list[str]:
    solver = _offered()[job.solver]
    ours = [f"--solver={solver.id}", f"--scratch={job.folder}"]
    if solver.id in _WIDE_INTEGERS:
        ours.append("--wide-integers")
    return program_command("schedport_solvers.minizinc", job, ours)
