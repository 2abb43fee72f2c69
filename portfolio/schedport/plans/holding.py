"""Hold a model to an earlier plan: freeze the work that has begun, and keep the rest close.

Both are stated with what every solver knows: bounds on a start, presences, and a sum of distances.
"""

from collections.abc import Iterator
from dataclasses import replace

from sched_model.analysis.horizon import with_horizon
from sched_model.building import choose, eq, le
from sched_model.constructs.timing import TimeWindow
from sched_model.model import Model
from sched_model.names import field_name
from sched_model.unrolling import reaching
from sched_model.window import INTERVAL_MAX
from sched_model.wording import time_words
from schedport.errors import InputError
from schedport.plans.draft import Draft
from schedport.plans.lengths import end_from
from schedport_xcsp.constraints import Constraint, Intension, Source
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Term, op

_FREEZE = Source(tag="freeze_before")
_INFERRED = ("proved", "assumed")


def frozen_tasks(draft: Draft, time: int) -> list[int]:
    spans = draft.spans
    return [x for x in draft.structure.tasks if x in spans and spans[x].start < time]


def frozen(draft: Draft, time: int) -> Model:
    """Pin the tasks that start before the time. No other may start before it, since that time has passed."""
    model, begun = draft.model, frozen_tasks(draft, time)
    constraints = [pin for x in begun for pin in _pins(draft, x)]
    for x in sorted(set(draft.structure.tasks) - set(begun)):
        interval = model.intervals[x]
        window = interval.window()
        # A breakdown that is declared with its own dates is a fact, and no decision.
        is_fact = not interval.optional and window is not None and window.start[0] == window.start[1]
        if time > 0 and not is_fact:
            constraints.append(TimeWindow(x, earliest=time, source=_FREEZE))
    constraints += _setups_to_come(draft, time, set(begun))
    model = replace(model, constraints=(*model.constraints, *constraints))
    return with_horizon(model)


def _setups_to_come(draft: Draft, time: int, begun: set[int]) -> Iterator[Constraint]:
    """No setup is done in the past, unless the plan did it then. A table does not tell that it did."""
    for setup, member in draft.model.setups.items():
        span = draft.places.get(setup)
        has_begun = span is not None and span.start < min(span.end, time)
        if draft.structure.roots[member] not in begun:
            yield TimeWindow(setup, earliest=span.start if span and has_begun else time, source=_FREEZE)


def _pins(draft: Draft, task: int) -> Iterator[Constraint]:
    """The end is left to the model where that tells it, so a task may pause for a breakdown."""
    model, span, name = draft.model, draft.places[task], draft.structure.name(task)
    assert span is not None
    if span.start < 0:
        advice = "Move the origin back, or take finished work out of the model"
        raise InputError(f"{name!r} starts before the origin, {time_words(0, model)}. {advice}")
    if task in draft.misplaced:
        raise InputError(f"{name!r} cannot be frozen: it {draft.misplaced[task]}")
    family = draft.structure.family[task]
    for x in family:
        if x in draft.places and model.intervals[x].optional:
            yield Intension(eq(field_name(x, "present"), int(draft.places[x] is not None)), source=_FREEZE)
    yield TimeWindow(task, earliest=span.start, source=_FREEZE)
    yield Intension(le(field_name(task, "start"), span.start), source=_FREEZE)
    if is_elastic(draft, task):
        yield Intension(eq(field_name(task, "end"), span.end), source=_FREEZE)


def is_elastic(draft: Draft, task: int) -> bool:
    """Whether the task's length is a choice of the plan."""
    family = draft.structure.family[task]
    chosen = [draft.model.intervals[x] for x in family if draft.places.get(x, True)]
    return end_from(chosen, 0) is None and not any(interval.ties for interval in chosen)


def staying_close(model: Model, draft: Draft, rank: int) -> Model:
    """Add the goal of the least total change to the earlier plan. The first goal has the rank 1."""
    terms = tuple(_changes(draft))
    if not terms:
        return model
    goals = list(model.goals)
    goals.insert(rank - 1, Objective(True, "sum", terms, (1,) * len(terms)))
    return model.with_goals(goals)


def passes_horizon(draft: Draft) -> bool:
    """The checker ignores an inferred horizon, but no solver could start from a plan that passes it."""
    horizon = draft.model.horizon
    return horizon.kind in _INFERRED and any(span.end > horizon.time for span in draft.spans.values())


def with_room_for(model: Model, draft: Draft) -> Model:
    """Put off an inferred horizon, so that all the work also fits behind the plan."""
    horizon = model.horizon
    if horizon.kind not in _INFERRED:
        return model
    planned = max([0, *(span.end for span in draft.spans.values())])
    time = min(horizon.time + planned, INTERVAL_MAX - 1)
    later_ends = {x: end for x, end in horizon.later_ends.items() if end > time}
    return reaching(replace(model, horizon=replace(horizon, time=time, later_ends=later_ends)), time)


def _changes(draft: Draft) -> Iterator[Term]:
    """A change of resource counts as a shift by a task's mean length, and dropping a task as the longest."""
    model, structure, spans = draft.model, draft.structure, draft.spans
    scheduled = [spans[x] for x in structure.tasks if x in spans]
    usual = max(1, sum(span.end - span.start for span in scheduled) // max(1, len(scheduled)))
    longest = max([usual, *(span.end for span in scheduled)])
    for task in filter(draft.places.__contains__, structure.tasks):
        presence = model.intervals[task].presence
        if task not in spans:
            yield from [choose(presence, usual, 0)] if presence != 1 else []
            continue
        shift: Term = op("dist", field_name(task, "start"), spans[task].start)
        yield shift if presence == 1 else choose(presence, shift, longest)
        if is_elastic(draft, task):
            stretch = op("dist", field_name(task, "end"), spans[task].end)
            yield stretch if presence == 1 else choose(presence, stretch, 0)
        for x in structure.family[task]:
            if x != task and x in spans and model.intervals[x].optional:
                yield choose(model.intervals[x].presence, 0, usual)
