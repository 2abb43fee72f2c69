"""A run that starts from an earlier plan: what it adds to the model, its first solution, and its summary."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from pathlib import Path

from sched_model.model import Model
from sched_model.storage import save_model
from sched_model.wording import time_words
from schedport.compiling.problem import Problem
from schedport.errors import InputError, inside
from schedport.plans import holding
from schedport.plans.changes import changes_from
from schedport.plans.checking import evident_breaches
from schedport.plans.drafting import Plan
from schedport.plans.repairing import adapt
from schedport.plans.times import typed_time
from schedport.race.race import Race
from schedport.registry import Registry
from schedport.result import Result, Status
from schedport.tasks.listing import list_tasks
from schedport_xcsp.instance import Values

_MOST_CAUSES = 3


@dataclass(frozen=True)
class Replan:
    """What the user asked for."""

    plan: Plan
    freeze_before: str | int | date | None = None
    stay_close: bool | int = False
    """The rank of that goal, or True for the last."""

    @property
    def table_file(self) -> str | None:
        return None if isinstance(self.plan.content, Result) else self.plan.place

    def against(self, problem: Problem, scratch: Path) -> "Replanning":
        """Raises `InputError`."""
        return Replanning(self, problem, scratch)


class Replanning:
    """`problem` is the one to solve, with the frozen work and the goal of staying close."""

    def __init__(self, request: Replan, problem: Problem, scratch: Path) -> None:
        self._request, model = request, problem.model
        self._draft = draft = request.plan.draft(model)
        if not (draft.places or draft.variables):
            strangers = "".join(f"\n{complaint}" for complaint in islice(draft.unknown_tasks(), 1))
            raise InputError(
                f"{request.plan.place} has no interval or variable in common with this model{strangers}"
            )
        self._repairs: list[str] = []
        self._freeze_time: int | None = None
        self._frozen: set[str] = set()
        self.problem = problem
        if (held := self._held(model)) is not model:
            save_model(held, path := scratch / "replanned.json")
            self.problem = Problem(path, held)

    def _held(self, model: Model) -> Model:
        """Return the model that the options ask for."""
        request, draft = self._request, self._draft
        if (request.freeze_before is not None or request.stay_close) and not draft.rows:
            raise InputError("--freeze-before and --stay-close need a plan and a model with intervals")
        if request.freeze_before is not None:
            with inside("--freeze-before"):
                self._freeze_time = typed_time(request.freeze_before, model.timescale)
                model = holding.frozen(draft, self._freeze_time)
            self._frozen = set(map(draft.structure.name, holding.frozen_tasks(draft, self._freeze_time)))
        if request.stay_close:
            rank = len(model.goals) + 1 if request.stay_close is True else request.stay_close
            model = holding.staying_close(model, draft, rank)
        if request.stay_close or holding.passes_horizon(draft):
            model = holding.with_room_for(model, draft)
        return model

    def start(self, race: Race, registry: Registry) -> list[str]:
        """Put the earlier plan, adapted to this model, into the ledger. Return any warnings."""
        if race.settings.all:
            raise InputError("--all lists every solution, so it takes no --start-from")
        draft, plan = self._draft, self._request.plan
        is_table = self._request.table_file is not None
        warnings = list(plan.warnings)
        if is_table and draft.unknown:  # last week's finished orders may be many, so one warning covers them
            others = len(draft.unknown) - 1
            rows = f"This row and {others} more are" if others else "The row is"
            warnings.append(f"{next(draft.unknown_tasks())} {rows} ignored")
        # CP-SAT can tell that a repair is impossible, and the local search is quicker on a large plan.
        names = ["ortools", *(["local"] if "local" in race.settings.solvers else [])]
        values = adapt(draft, race, list(map(registry.installed, names)), bool(self._request.stay_close))
        if values is None:
            self._repairs = list(map(str, evident_breaches(draft)))
            afresh = "the earlier schedule could not be adapted to this model, so the search started afresh"
            return [*warnings, afresh]
        race.ledger.submit("start-from", values, race.clock.elapsed)
        self._repairs = self._reasons_for(values)
        if self._repairs and is_table:
            warnings.append(f"{plan.place} did not fit the model, and had to be repaired")
        return warnings

    def _reasons_for(self, values: Values) -> list[str]:
        """Say why the first solution differs from the plan."""
        draft = self._draft
        if not draft.rows:
            is_kept = all(values[name] == value for name, value in draft.variables.items())
            return [] if is_kept else ["its values do not fit the model"]
        if not changes_from(draft, list_tasks(draft.model, values)).moved:
            return []
        reasons = list(map(str, evident_breaches(draft)))
        if reasons or self._request.stay_close:  # a hasty repair may move work that could have stayed
            return reasons
        return ["its tasks could not all keep their times beside the rest of the model"]

    def finish(self, result: Result) -> Result:
        """Add what moved, or else why a frozen model has no solution."""
        if result.status is Status.UNSAT and self._freeze_time is not None:
            return replace(result, warnings=[*result.warnings, self._frozen_unsat(self._freeze_time)])
        if result.status not in (Status.SAT, Status.OPTIMUM):
            return result
        changes = changes_from(self._draft, result.tasks)
        return replace(result, changes=replace(changes, repairs=self._repairs, frozen=len(self._frozen)))

    def _frozen_unsat(self, time: int) -> str:
        """A statement that frozen tasks alone break is a sure cause."""
        claim = f"UNSAT is for the model with the work before {time_words(time, self._draft.model)} frozen"
        breaches = evident_breaches(self._draft)
        causes = [each for each in breaches if each.tasks and self._frozen.issuperset(each.tasks)]
        return "; ".join([claim, *map(str, causes[:_MOST_CAUSES])])
