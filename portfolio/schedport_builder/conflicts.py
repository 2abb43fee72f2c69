"""Search for a minimal conflict, in the process that holds the model, so that each test is quick."""

import linecache
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from schedport.explaining.explanation import Culprit, Explanation
from schedport.explaining.search import PROGRESS_FILE, conflict_file
from schedport.explaining.shrinking import shrink
from schedport.machine import available_cores
from schedport.outputs import write_file
from schedport.result import Status
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.checker import find_violation
from schedport_xcsp.instance import Instance
from schedport_xcsp.markup import constraint_text
from schedport_xcsp.reader import read_instance
from schedport_xcsp.writer import write_instance

_UNLIMITED_SECONDS = 1e9  # the host ends this process at its own limit


@dataclass(frozen=True)
class Suspects:
    """`restrict` gives the instance with only the culprits at some positions, and its warnings."""

    culprits: list[Culprit]
    restrict: Callable[[list[int]], tuple[Instance, list[str]] | None]
    slips: Sequence[str] = ()


def suspects_of_file(path: Path) -> Suspects:
    instance = replace(read_instance(path), objective=None)
    constraints = instance.constraints
    return Suspects(
        [
            Culprit("constraint", str(path), each.source.line, " ".join(constraint_text(each).split()))
            for each in constraints
        ],
        lambda positions: (replace(instance, constraints=tuple(constraints[i] for i in positions)), []),
    )


def suspects_of_model(folder: Path) -> Suspects:
    from sched_core.premises import Premises

    from sched_core.slips.report import find_slips

    slips = find_slips()
    premises, path = Premises(), folder / "subset.xml"

    def restrict(positions: list[int]) -> tuple[Instance, list[str]] | None:
        if (document := premises.document(positions)) is None:
            return None
        path.write_bytes(document[0])
        return read_instance(path), document[1]

    culprits = [
        Culprit(kind, *origin, text, linecache.getline(*origin).strip(), [x.name for x in intervals])
        for kind, origin, text, intervals, _ in premises.all
    ]
    return Suspects(culprits, restrict, slips)


def search_conflict(suspects: Suspects, folder: Path) -> None:
    """Keep the best explanation so far in the folder, as the host may end this process at any time."""

    def is_infeasible(positions: list[int], seconds: float) -> bool | None:
        restricted = suspects.restrict(positions)
        return restricted and _is_infeasible(restricted[0], seconds)

    def publish(explanation: Explanation) -> None:
        explanation = replace(explanation, warnings=[*suspects.slips, *explanation.warnings])
        write_file(folder / PROGRESS_FILE, explanation.to_json().encode())

    def publish_conflict(positions: list[int], minimal: bool) -> None:
        restricted = suspects.restrict(positions)
        assert restricted is not None
        if not (path := conflict_file(folder, len(positions))).exists():
            write_instance(restricted[0], path)
        conflict = sorted((suspects.culprits[i] for i in positions), key=lambda each: (each.file, each.line))
        publish(Explanation(Status.UNSAT, conflict, minimal, warnings=restricted[1]))

    everything = list(range(len(suspects.culprits)))
    verdict = is_infeasible(everything, _UNLIMITED_SECONDS)
    if not verdict:
        publish(Explanation(Status.ERROR if verdict is None else Status.SAT))
        return
    publish_conflict(everything, minimal=False)
    for core in shrink(len(everything), is_infeasible):
        publish_conflict(*core)


def _is_infeasible(instance: Instance, seconds: float) -> bool | None:
    translation = Translation(instance)
    workers = available_cores() if seconds > 1 else 1
    outcome = Run(Engine(translation), seconds, f"num_workers:{workers} linearization_level:0").solve()
    if outcome.solution is None:
        return True if outcome.complete else None
    return None if find_violation(instance, translation.decode(outcome.solution)) else False
