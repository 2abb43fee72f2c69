"""Judge a solution by what the user stated, construct by construct.

Each check follows its construct's definition on known values, in about n log n. None shares logic with the
analysis, the lowering or a solver, so a fault in one of those shows as a refused solution.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import compress

from sched_model.checker import intervals, states
from sched_model.checker.schedule import Schedule
from sched_model.checker.values import definition_value, rule_fault
from sched_model.constructs.base import Rule
from sched_model.constructs.states import StateRule
from sched_model.model import Model, origin_of
from sched_model.unrolling import reaching
from sched_model.walking import names_behind, operands_of
from sched_model.wording import statement_text, term_words
from schedport_xcsp import checker as plain
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Values

__all__ = [
    "Schedule",
    "find_violation",
    "goal_values",
    "kpi_values",
    "objective_value",
    "plain_fault",
    "read_schedule",
    "violations",
]

_MOST_VALUES_SHOWN = 12


def read_schedule(model: Model, values: Values) -> Schedule:
    """Return the solution as a mapping that also knows each name which follows from it."""
    schedule = Schedule(model, values, definition_value)
    schedule.model = reaching(model, max(compress(schedule.ends, schedule.present), default=0))
    return schedule


def find_violation(model: Model, values: Values) -> str | None:
    """Describe the first thing that the solution breaks, or return None when it is valid."""
    if model.is_plain:
        return plain.find_violation(model.plain_part(), values)
    return next(violations(read_schedule(model, values)), None)


def objective_value(model: Model, values: Values) -> int | None:
    """Return the objective of a valid solution, or None for a model without one."""
    if model.objective is None:
        return None
    known = values if isinstance(values, Schedule) else read_schedule(model, values)
    return plain.objective_value(model.objective, known)


def goal_values(schedule: Schedule) -> list[int]:
    """Return the value of each goal in a valid solution, by rank."""
    return [plain.objective_value(goal, schedule) for goal in schedule.model.goals]


def kpi_values(schedule: Schedule) -> dict[str, int]:
    """Return the value of each KPI in a valid solution, but not of one that divides by 0, for example."""
    model, values = schedule.model, {}
    if model.kpi_definitions:
        widened = replace(model, definitions={**model.definitions, **model.kpi_definitions})
        schedule = read_schedule(widened, schedule.given)
    for name, term in model.kpis.items():
        with suppress(plain.Undefined, KeyError):  # the latter for a height that no constraint has chosen
            values[name] = schedule.value(term)
    return values


def violations(schedule: Schedule) -> Iterator[str]:
    """Yield each thing that the solution breaks."""
    model = schedule.model
    if missing := [*schedule.missing, *(name for name in model.variables if name not in schedule)]:
        yield f"{term_words(missing[0], model)} has no value"
        return
    for name, domain in model.variables.items():
        if schedule[name] not in domain:
            yield f"{name} = {schedule[name]} is outside its domain, {domain}"
    try:
        yield from _broken_statements(schedule)
    except plain.Undefined as error:
        yield str(error) or "an expression divides by zero"


def _broken_statements(schedule: Schedule) -> Iterator[str]:
    model = schedule.model
    for name in model.definitions:  # in order, so that no evaluation goes deep
        schedule[name]
    for interval in model.intervals:
        if fault := intervals.fault(interval, schedule):
            yield f"the interval {interval.name!r} at {interval.origin} {fault}"
    for constraint in model.constraints:
        if isinstance(constraint, StateRule):
            continue
        fault = (
            rule_fault(constraint, schedule)
            if isinstance(constraint, Rule)
            else plain_fault(constraint, schedule)
        )
        if fault:
            yield f"{statement_text(constraint, model)} at {origin_of(constraint)} is violated: {fault}"
    yield from states.faults(schedule)
    goal_values(schedule)


def plain_fault(constraint: Constraint, schedule: Schedule) -> str | None:
    """Check an XCSP3 constraint."""
    if plain.holds(constraint, schedule):
        return None
    names = list(names_behind(operands_of(constraint), {}))[:_MOST_VALUES_SHOWN]
    return (
        ", ".join(f"{term_words(name, schedule.model)} = {schedule[name]}" for name in names) or "it is false"
    )
