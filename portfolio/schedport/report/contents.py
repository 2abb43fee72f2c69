"""What a report holds, and in which order."""

from collections.abc import Iterable, Sequence

from schedport.errors import InputError, unknown
from schedport.report.contradictions import find_contradictions
from schedport.report.formulation_tables import formulation_tables
from schedport.report.pairs import PAPER_VARIANTS, find_pairs
from schedport.report.run_tables import contradiction_table, failure_table, improvement_table, run_table
from schedport.report.solver_tables import solver_tables
from schedport.report.study import Study
from schedport.report.table import Report
from schedport.result import Status

PAIRED_TABLES = ("formulations", "agreement", "disagreements", "speedups")
TABLES = (
    *("contradictions", "improvements", *PAIRED_TABLES),
    *("distances", "solvers", "contributions", "failures", "runs"),
)


def build_report(
    study: Study, title: str, names: Sequence[str] = (), variants: tuple[str, str] = PAPER_VARIANTS
) -> Report:
    """Hold the named tables, or else all that have rows but `runs`. Contradictions are never left out."""
    for name in names:
        if name not in TABLES:
            raise unknown("table", name, TABLES)
    contradictions, pairs = find_contradictions(study.snapshot), find_pairs(study, variants)
    if not pairs and (variants != PAPER_VARIANTS or set(names) & set(PAIRED_TABLES)):
        raise InputError(
            f"no instance was run as {variants[0]!r} and {variants[1]!r} with one solver, seed and limit"
        )
    tables = [
        contradiction_table(study, contradictions),
        improvement_table(study, contradictions),
        *(formulation_tables(pairs, variants) if pairs else []),
        *solver_tables(study),
        failure_table(study),
        *([run_table(study, contradictions)] if "runs" in names else []),
    ]
    shown = [each for each in tables if each.name in names or (each.rows and (each.alert or not names))]
    return Report(title, _summary(study, bool(contradictions)), shown)


def _listed(values: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, values))) or "none"


def _summary(study: Study, contradicted: bool) -> list[str]:
    runs, snapshot = study.runs, study.snapshot
    hosts = {run.host for run in runs if run.host}
    limits = _listed(f"{limit:g} s" for limit in sorted(run.time_limit for run in runs))
    versions = sorted(f"{name} {each}" for run in runs for name, each in run.versions.items() if each)
    bounded = sum(
        known.infeasible or (known.lower, known.upper) != (None, None)
        for known in (study.known(members[0]) for members in study.instances.values())
    )
    lines = [
        f"Runs: {len(runs)}. Instances: {len(study.instances)}, of which {bounded} with published bounds. "
        f"Families: {len({run.family for run in runs})}. Seeds: {len({run.seed for run in runs})}. "
        f"Time limit: {limits}. Hosts: {len(hosts)}.",
        f"Versions: {_listed(versions)}.",
    ]
    if not contradicted:
        lines.append("No run contradicts another, or a published bound.")
    if failed := sum(run.status is Status.ERROR for run in runs):
        lines.append(f"Runs that failed, and count as unsolved at their time limit: {failed}.")
    if snapshot.unfinished:
        lines.append(f"The campaign is not finished. Runs left to do: {snapshot.unfinished}.")
    if snapshot.superseded:
        lines.append(
            f"Runs left out, as their model, data or solver has changed since: {snapshot.superseded}."
        )
    return lines
