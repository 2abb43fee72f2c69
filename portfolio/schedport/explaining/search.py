"""The host's side of an explanation: let the builder's process search, then solve its conflict again."""

from dataclasses import replace
from pathlib import Path

from sched_model.storage import load_model
from schedport.compiling.compiler import run_builder
from schedport.compiling.source import ModelSource
from schedport.explaining.explanation import Explanation
from schedport.race.derived import race_derived
from schedport.registry import Registry
from schedport.result import Status
from schedport.session import scratch_folder
from schedport.settings import Settings
from schedport.supervision.clock import Clock, OutOfTime

# The builder's process leaves its best explanation so far here, and that conflict's model beside it.
PROGRESS_FILE = "explanation.json"
_SEARCH_SHARE = 0.8
_VERIFIERS = ("ace", "ortools")


def conflict_file(folder: Path, size: int) -> Path:
    return folder / f"conflict-{size}.json"


def explain(source: ModelSource, settings: Settings, clock: Clock) -> Explanation:
    """Raises `InputError`."""
    with clock.catching_signals(), scratch_folder() as scratch:
        try:
            search = clock.portion(_SEARCH_SHARE * clock.remaining)
            run_builder(source, settings.encoding, scratch, search, goal="explain", products=(PROGRESS_FILE,))
        except OutOfTime:
            if not (scratch / PROGRESS_FILE).exists():
                return Explanation(
                    Status.TIMEOUT, seconds=round(clock.elapsed, 3), interrupted=clock.interrupted
                )
        found = Explanation.from_json((scratch / PROGRESS_FILE).read_text(encoding="utf-8"))
        if found.status is Status.UNSAT and not clock.over:
            found = _verified(found, settings, clock, scratch)
        return replace(found, seconds=round(clock.elapsed, 3), interrupted=clock.interrupted)


def _verified(found: Explanation, settings: Settings, clock: Clock, scratch: Path) -> Explanation:
    model = load_model(conflict_file(scratch, len(found.conflict)))
    registry = Registry()
    race = race_derived(model, [registry.installed(name) for name in _VERIFIERS], settings, clock, scratch)
    if race.ledger.best is not None:
        finder = race.ledger.trace[-1].solver
        return Explanation(Status.ERROR, warnings=[f"CP-SAT reported a conflict, but {finder} satisfies it"])
    return replace(found, verified=race.proved)
