"""The tables that list runs."""

from collections.abc import Callable, Sequence

from schedport.campaign.record import Record
from schedport.report.contradictions import Contradiction
from schedport.report.measures import distance, primal_integral
from schedport.report.study import Study, cost, group
from schedport.report.table import Cell, Table, number, percent
from schedport.result import Status

# A solver that declines a model, while another in its portfolio takes it, has not failed.
_FAULTS = (Status.ERROR, Status.MEMOUT, Status.WRONG)
_WHICH = ["Family", "Instance", "Variant", "Solver", "Seeds"]
_STORED = (
    *("family", "instance", "variant", "encoding", "solver", "seed", "time_limit", "cores", "memory_limit"),
    *("status", "objective", "bound", "sense", "seconds", "solve_seconds", "cpu_seconds", "peak_memory_mb"),
    *("variable_count", "constraint_count", "message", "host", "finished_at", "id"),
)


def _findings(study: Study, findings: Sequence[tuple[Record, str]]) -> list[list[Cell]]:
    """Return a row for each finding, where one that several seeds share stands once."""

    def key(finding: tuple[Record, str]) -> tuple[str, str, str | None, str, str]:
        run, text = finding
        return run.family, run.instance, run.variant or None, study.solver_label(run), text

    return [
        [*names[:-1], ", ".join(str(run.seed) for run, _ in members), " ".join(names[-1].split())]
        for names, members in group(findings, key).items()
    ]


def contradiction_table(study: Study, contradictions: Sequence[Contradiction]) -> Table:
    return Table(
        "contradictions",
        "Contradictions",
        "These answers cannot all be right: a solver, a model or a published value is wrong. "
        "The other tables count each run as it was recorded.",
        [*_WHICH, "Contradiction"],
        _findings(study, [(each.run, each.text) for each in contradictions]),
        alert=True,
    )


def improvement_table(study: Study, contradictions: Sequence[Contradiction]) -> Table:
    doubtful = {each.run.id for each in contradictions}
    findings = [
        (run, f"{run.objective}, against {cost(run, published)}")
        for run in study.runs
        if run.objective is not None
        and (published := study.published_cost(run)) is not None
        and cost(run, run.objective) < published
        and run.id not in doubtful
    ]
    note = "Checked solutions that beat the best published one, and respect the published bound."
    return Table(
        "improvements", "Better than best known", note, [*_WHICH, "Objective"], _findings(study, findings)
    )


def failure_table(study: Study) -> Table:
    findings = [
        (run, f"{run.status}: {run.message}" if run.solved else str(run.message))
        for run in study.runs
        if run.status is Status.ERROR or any(each["status"] in _FAULTS for each in run.solvers)
    ]
    note = "Runs that failed, and runs in which a solver did. Those without an answer count as unsolved."
    return Table("failures", "Failures", note, [*_WHICH, "Cause"], _findings(study, findings))


def run_table(study: Study, contradictions: Sequence[Contradiction]) -> Table:
    """Return a row for each run, the contradicted ones first."""
    against = group(contradictions, lambda each: each.run.id)
    derived: dict[str, Callable[[Record], Cell]] = {
        "distance_percent": lambda run: percent(distance(study, run)),
        "primal_integral": lambda run: number(primal_integral(study, run), ".3f"),
        "known_lower": lambda run: study.known(run).lower,
        "known_upper": lambda run: study.known(run).upper,
        "contradiction": lambda run: "; ".join(each.text for each in against.get(run.id, [])) or None,
        "versions": lambda run: ", ".join(f"{name} {each}" for name, each in run.versions.items() if each),
    }
    rows = [
        [*(getattr(run, name) for name in _STORED), *(measure(run) for measure in derived.values())]
        for run in sorted(study.runs, key=lambda run: run.id not in against)
    ]
    return Table("runs", "Runs", "Each run as it was recorded.", [*_STORED, *derived], rows)
