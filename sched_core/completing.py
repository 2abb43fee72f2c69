"""From the recording and the posted constraints to a complete `Model`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sched_core.calendars.following import refuse_work_without_opening, with_calendars
from sched_core.errors import ModelError, Origin
from sched_core.recording import current
from sched_model.analysis.horizon import with_horizon
from sched_model.constructs.intervals import Interval
from sched_model.constructs.states import StateRule
from sched_model.constructs.values import Alias, Holds
from sched_model.model import Model, origin_of
from sched_model.walking import names_behind, operands_of, stated_terms
from sched_model.window import Window
from sched_model.wording import statement_text, time_words
from schedport_xcsp.constraints import Constraint, Intension, Source
from schedport_xcsp.terms import Op, Term


class Posted(NamedTuple):
    """A constraint as the user posted it. `label` is the function that made it, if that is one of ours."""

    term: Term
    origin: Origin
    label: str = ""


def constraints_of(posted: Posted, around: Source) -> Iterator[Constraint]:
    """Yield a constraint for each part of a conjunction. `around` has the user's tags and comment."""
    definitions, term = current().definitions, posted.term
    is_annotated = bool(around.classes or around.note)
    for part in term.args if isinstance(term, Op) and term.name == "and" else [term]:
        definition = definitions.get(part) if isinstance(part, str) else None
        if isinstance(definition, Holds):
            rule = definition.rule
            if is_annotated and not isinstance(
                rule, StateRule
            ):  # `Solved` knows a state rule by its identity
                rule = replace(rule, source=rule.source._replace(classes=around.classes, note=around.note))
            yield rule
        elif part != 1:
            source = around._replace(line=posted.origin.line, tag=posted.label)
            yield Intension(part, source=source, file=posted.origin.file)


def completed(stated: Model) -> Model:
    """Add the recording to a model that has the constraints, the objective and the user's variables."""
    recording = current()
    model = replace(
        stated,
        intervals=tuple(recording.intervals),
        sequences=tuple(recording.sequences),
        timelines=tuple(recording.timelines),
        objective_origin=recording.journal.objective_origin or Origin(),
        horizon=recording.horizon,
        timescale=recording.timescale,
        setups=dict(recording.setups),
        encoding=recording.encoding,
        later_goals=recording.later_goals,
        kpis=dict(recording.kpis),
        due_dates=dict(recording.due_dates),
    )
    # What was built but never posted stays out, or its indices would still have to be in range.
    used = names_behind(stated_terms(model), recording.definitions)
    reported = names_behind(model.kpis.values(), recording.definitions).keys() - used
    model = replace(
        model,
        definitions={name: value for name, value in recording.definitions.items() if name in used},
        kpi_definitions={name: value for name, value in recording.definitions.items() if name in reported},
    )
    added = {name: recording.variables[name] for name in recording.helpers if name in used}
    model = replace(model, variables={**model.variables, **added}, helpers=model.helpers.union(added))
    model = with_horizon(with_calendars(_with_state_conditions(model)))
    _refuse_what_cannot_fit(model)
    refuse_work_without_opening(model)
    return model


def _with_state_conditions(model: Model) -> Model:
    """Give each state rule that stands in a formula a variable, which says that it is asked for."""
    nested = {
        name: definition.rule
        for name, definition in model.definitions.items()
        if isinstance(definition, Holds) and isinstance(definition.rule, StateRule)
    }
    if not nested:
        return model
    for term, origin in _doubtful_terms(model):
        for name in filter(nested.__contains__, names_behind([term], model.definitions)):
            raise ModelError(
                f"{origin}: {statement_text(nested[name], model)} cannot be negated or used as a value; "
                "post it, or make it the consequence of if_present_then or If"
            )
    recording = current()
    switches = {
        name: recording.once(("holds", name), lambda: recording.new_helper("holds", 0, 1)) for name in nested
    }
    return replace(
        model,
        variables={
            **model.variables,
            **{switch: recording.variables[switch] for switch in switches.values()},
        },
        helpers=model.helpers.union(switches.values()),
        definitions={**model.definitions, **{name: Alias(switch) for name, switch in switches.items()}},
        constraints=(
            *model.constraints,
            *(replace(nested[name], condition=switches[name]) for name in nested),
        ),
    )


def _doubtful_terms(model: Model) -> Iterator[tuple[Term, Origin]]:
    """Yield the terms that may gain from a state rule in them being false."""
    for constraint in model.constraints:
        if isinstance(constraint, Intension):
            terms = list(_doubtful_parts(constraint.predicate, True, model))
        else:
            terms = list(operands_of(constraint))
        yield from ((term, origin_of(constraint)) for term in terms)
    for interval in model.intervals:
        yield from ((tie.term, interval.origin) for tie in interval.ties)
    for goal in model.goals:
        yield from ((term, model.objective_origin) for term in operands_of(goal))


def _doubtful_parts(term: Term, is_wanted: bool, model: Model) -> Iterator[Term]:
    match term:
        case Op("and" | "or", parts):
            for part in parts:
                yield from _doubtful_parts(part, is_wanted, model)
        case Op("not", (part,)):
            yield from _doubtful_parts(part, not is_wanted, model)
        case str(name) if is_wanted and isinstance(definition := model.definitions.get(name), Holds):
            yield from definition.operands()
        case _:
            yield term


def _refuse_what_cannot_fit(model: Model) -> None:
    """A mandatory interval with no room is an error that names it, where a solver would just say UNSAT."""
    for interval, declared in zip(model.intervals, current().windows, strict=True):
        if interval.optional or declared is None:
            continue
        window: Window | None = declared
        if declared.is_open and model.horizon.kind == "given":
            window = declared.within(Window(end=(0, model.horizon.latest_end(interval.number))))
        if window is None:
            limit = f"the horizon {time_words(model.horizon.time, model)}"
        elif not _has_time_to_work(interval, window):
            limit = f"its bounds with its {'calendar' if interval.pauses else 'intensity'}"
        else:
            continue
        raise ModelError(
            f"{interval.origin}: IntervalVar({interval.name!r}) is mandatory but cannot fit within {limit}"
        )


def _has_time_to_work(interval: Interval, window: Window) -> bool:
    if interval.intensity is None or window.is_open:
        return True
    steps, first, last = interval.intensity.steps, window.start[0], window.end[1]
    changes = [*(time for time, _ in steps[1:]), last]
    work = sum(
        rate * max(min(until, last) - max(time, first), 0)
        for (time, rate), until in zip(steps, changes, strict=True)
    )
    return work >= interval.size[0] * interval.intensity.granularity
