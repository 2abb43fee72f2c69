"""Check a plan against a model: complete it, and then let the checker judge it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from sched_model import checker
from sched_model.errors import Origin
from sched_model.model import Model
from sched_model.storage import load_model
from sched_model.wording import time_words
from schedport.compiling.compiler import compile_model, run_builder
from schedport.compiling.problem import MODEL_FILE
from schedport.compiling.source import ModelSource
from schedport.errors import InputError
from schedport.plans.breaches import Breach, breach, declaration_breach, find_breaches
from schedport.plans.completing import Solver, complete
from schedport.plans.draft import Draft
from schedport.plans.drafting import Plan
from schedport.plans.from_table import some_of
from schedport.plans.unknowns import Unknowns
from schedport.plans.verdict import Verdict
from schedport.race.derived import race_derived
from schedport.registry import Registry
from schedport.settings import Settings
from schedport.supervision.clock import Clock, OutOfTime
from schedport.tasks.listing import list_tasks
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.instance import Values


def check_plan(source: ModelSource, plan: Plan, settings: Settings, clock: Clock, scratch: Path) -> Verdict:
    """Raises `InputError`."""
    try:
        model = build_traced(source, clock, scratch)
    except OutOfTime:
        return Verdict(None, warnings=["time ran out before the model was built"])
    except (FormatError, Unsupported) as error:
        raise InputError(str(error)) from None
    warnings: list[str] = []

    def solve(derived: Model) -> Values | None:
        race = race_derived(derived, [Registry().installed("ortools")], settings, clock, scratch)
        if race.ledger.best is None and not race.proved:
            messages = (entrant.report().message for entrant in race.entrants)
            raise OutOfTime(next(filter(None, messages), "time ran out"))
        if race.ledger.best is not None and derived.objective and not race.proved:
            warnings.append("the values that the plan does not hold are the best that were found in time")
        return race.ledger.best

    verdict = judge_plan(model, plan, solve)
    return replace(verdict, warnings=[*verdict.warnings, *warnings])


def build_traced(source: ModelSource, clock: Clock, scratch: Path) -> Model:
    if source.kind not in ("script", "family"):
        return compile_model(source, None, scratch, clock).model
    run_builder(source, None, scratch, clock, goal="trace", products=(MODEL_FILE,))
    return load_model(scratch / MODEL_FILE)


def judge_plan(model: Model, plan: Plan, solve: Solver) -> Verdict:
    """`solve` is only called if the plan leaves values open that matter. Raises `InputError`."""
    draft = plan.draft(model)
    if draft.unknown:
        raise InputError(some_of(list(draft.unknown_tasks())))
    if not (draft.rows or draft.places or draft.variables):
        raise InputError(f"{plan.place}: it holds no schedule")
    broken = list(_leave_out_unplaced(draft, draft.structure.tasks))
    draft.derive_summaries()
    lost = _lost(draft)
    warnings = [*model.warnings, *plan.warnings]

    try:
        values = complete(draft, lost, solve)
    except OutOfTime as cause:
        broken += _breaches_of_known_values(draft)
        warnings.append(f"the statements on values that the plan does not hold were not judged: {cause}")
        return Verdict(False if broken else None, _in_order(broken), warnings=warnings)
    broken += find_breaches(draft, values, lost)
    # The last word is that of the checker as every run uses it.
    if not broken and (violation := checker.find_violation(model, values)):
        broken.append(breach(draft, Origin(), "", violation, []))
    if broken:
        return Verdict(False, _in_order(broken), warnings=warnings)
    unscheduled = [row.task for row in list_tasks(model, values) if row.start is None]
    schedule = checker.read_schedule(model, values)
    return Verdict(
        True, [], checker.goal_values(schedule), checker.kpi_values(schedule), unscheduled, warnings
    )


def evident_breaches(draft: Draft) -> list[Breach]:
    """Return what the tasks that the plan lists break, as far as that shows without a solver."""
    draft = replace(draft, places=dict(draft.places))
    broken = list(_leave_out_unplaced(draft, draft.rows))
    draft.derive_summaries()
    return _in_order([*broken, *_breaches_of_known_values(draft)])


def _breaches_of_known_values(draft: Draft) -> list[Breach]:
    unknowns = Unknowns.of(draft)
    unknowns = replace(unknowns, intervals=unknowns.intervals | _lost(draft).intervals)
    return find_breaches(draft, draft.solution(), unknowns)


def _leave_out_unplaced(draft: Draft, tasks: Iterable[int]) -> Iterator[Breach]:
    """Make each task without a usable place absent, and yield a breach where that is not allowed."""
    model, structure = draft.model, draft.structure
    for x in tasks:
        place = draft.places.get(x)
        if place and place.start >= 0:
            continue
        draft.places |= dict.fromkeys(structure.family[x])
        if place:
            origin = time_words(0, model)
            yield declaration_breach(draft, x, f"starts at {time_words(place.start, model)}, before {origin}")
        elif not model.intervals[x].optional:
            lack = "no start" if x in draft.rows else "no row"
            yield declaration_breach(draft, x, f"must be scheduled, but has {lack} in the plan")


def _lost(draft: Draft) -> Unknowns:
    """Return the intervals that are only absent through a fault. What depends on them cannot be judged."""
    model = draft.model
    missing = {x for x, place in draft.places.items() if place is None and not model.intervals[x].optional}
    too_early = {x for x, row in draft.rows.items() if row.start is not None and row.start < 0}
    return Unknowns(model, frozenset(missing | too_early))


def _in_order(broken: list[Breach]) -> list[Breach]:
    return sorted(broken, key=lambda each: (each.file, each.line))
