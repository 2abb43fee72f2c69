"""Search for a minimal conflict, in the process that holds the model, so that each test is quick."""

from dataclasses import replace
from pathlib import Path

from sched_model.checker import find_violation
from sched_model.model import Model
from sched_model.storage import save_model
from schedport.explaining.explanation import Explanation
from schedport.explaining.premises import Premises
from schedport.explaining.search import PROGRESS_FILE, conflict_file
from schedport.explaining.shrinking import shrink
from schedport.machine import available_cores
from schedport.outputs import write_file
from schedport.result import Status
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.errors import Unsupported

_UNLIMITED_SECONDS = 1e9  # the host ends this process at its own limit


def search_conflict(premises: Premises, folder: Path) -> None:
    """Keep the best explanation so far in the folder, as the host may end this process at any time."""

    def is_infeasible(positions: list[int], seconds: float) -> bool | None:
        try:
            return _is_infeasible(premises.subset(positions).model, seconds)
        except Unsupported:  # without some bound, the model has grown too large
            return None

    def publish(explanation: Explanation) -> None:
        explanation = replace(explanation, warnings=[*premises.model.warnings, *explanation.warnings])
        write_file(folder / PROGRESS_FILE, explanation.to_json().encode())

    def publish_conflict(positions: list[int], minimal: bool) -> None:
        subset = premises.subset(positions)
        if not (path := conflict_file(folder, len(positions))).exists():
            save_model(subset.model, path)
        conflict = sorted(map(premises.culprit, positions), key=lambda each: (each.file, each.line))
        publish(Explanation(Status.UNSAT, conflict, minimal, warnings=subset.warnings))

    everything = list(range(len(premises.all)))
    verdict = _is_infeasible(premises.subset(everything).model, _UNLIMITED_SECONDS)
    if not verdict:
        publish(Explanation(Status.ERROR if verdict is None else Status.SAT))
        return
    publish_conflict(everything, minimal=False)
    for core in shrink(len(everything), is_infeasible):
        publish_conflict(*core)


def _is_infeasible(model: Model, seconds: float) -> bool | None:
    translation = Translation(model)
    workers = available_cores() if seconds > 1 else 1
    outcome = Run(Engine(translation), seconds, f"num_workers:{workers} linearization_level:0").solve()
    if outcome.solution is None:
        return True if outcome.complete else None
    return None if find_violation(model, translation.decode(outcome.solution)) else False
