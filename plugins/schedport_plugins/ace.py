"""ACE, the XCSP3 team's solver. `docs/solvers.md` lists the faults that its passes avoid."""

from collections.abc import Sequence
from pathlib import Path

from schedport.plugin import HarmlessOptions, Job, Parser, SolverInfo, hookimpl
from schedport_plugins.java import INSTALL_HINT, JAVA, JavaParser, java_command, package_file
from schedport_xcsp import constraints as c
from schedport_xcsp import rewrites
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.traversal import used_variables

JAR = package_file("pycsp3", "solvers/ace/ACE-*.jar")


def _is_faulty(constraint: c.Constraint, draft: rewrites.Draft) -> bool:
    match constraint:
        case c.AllDifferent(terms):
            return len(terms) <= 4
        case c.NValues(_, ("eq", int())):
            return True
    return False


PASSES = [
    *rewrites.plain_form(_is_faulty),
    rewrites.refuse_overflow(2**31 - 2, largest_objective=2**53),
    rewrites.refuse_wide_domains(20_000_000),
]

HARMLESS = HarmlessOptions(
    switches=(
        "-seed -t -v -ev -npc "  # the seed, the time limit and what it prints
        "-varh -anti_varh -lc -wt -pm -sing -rr -pr1 -pr2 -pra "  # which variable comes next
        "-valh -anti_valh -sos -rps -warm -bivs_f -bivs_o -bivs_d -bivs_l "  # which value comes first
        "-revh -anti_revh "  # the order of propagation
        "-luby -ras -r_c -r_f -r_m -r_rp -r_rc"  # when it restarts
    )
)


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [
        SolverInfo(
            "ace",
            version=JAR.stem.removeprefix("ACE-") if JAR else None,
            installed=bool(JAR and JAVA),
            install_hint=INSTALL_HINT,
            summary="constraint programming",
            trusted=True,
            takes_bound=True,
            enumerates=True,
        )
    ]


@hookimpl
def schedport_doubtful_options(options: Sequence[str]) -> list[str]:
    return HARMLESS.doubtful(options)


@hookimpl
def schedport_prepare(job: Job) -> Path:
    instance = rewrites.apply_passes(job.instance, PASSES)
    instance = rewrites.mention_variables(instance, every=job.all_solutions)
    if job.start:
        _write_start(job.start, instance, job.folder / "start.txt")
    return rewrites.solver_file(job.instance, job.path, instance, job.folder)


def _write_start(start: Values, instance: Instance, path: Path) -> None:
    known = used_variables(instance)  # ACE drops the others, and then fails on their names
    if pairs := [f"{name}={value}" for name, value in start.items() if name in known]:
        path.write_text(" ".join(pairs), encoding="utf-8")


@hookimpl
def schedport_command(job: Job) -> list[str]:
    options = ["-xe", "-xc=false", "-npc", "-ev", "-jl=0", "-rov=false", f"-seed={job.seed}"]
    if job.bound is not None and job.instance.objective:
        options.append(f"-{'ub' if job.instance.objective.minimize else 'lb'}={job.bound}")
    if (job.folder / "start.txt").exists():
        options.append("-warm=start.txt")
    if job.all_solutions:
        options += ["-s=all", "-riv=false"]
    given = {option.partition("=")[0] for option in job.options}  # ACE refuses an option that it gets twice
    options = [option for option in options if option.partition("=")[0] not in given]
    return [*java_command(job, JAR, "main.Head"), job.path.name, *options, *job.options]


@hookimpl
def schedport_parser(job: Job) -> Parser:
    return JavaParser(end_of_list="d COMPLETE EXPLORATION" if job.all_solutions else None)
