"""From a rule to its check, and from a definition to its value."""

from collections.abc import Callable
from typing import Any

from sched_model.checker import grouping, levels, sequences, timing
from sched_model.checker.schedule import Schedule
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.levels import LevelAt, LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from schedport_xcsp.checker import Undefined


class OutOfRange(Undefined):
    """An index lies outside its list."""


CHECKS: dict[type, Callable[[Any, Schedule], str | None]] = {
    TimeLag: timing.time_lag,
    TimeWindow: timing.time_window,
    Forbidden: timing.forbidden,
    Alternative: grouping.alternative,
    Span: grouping.span,
    Synchronize: grouping.synchronize,
    Disjunctive: sequences.disjunctive,
    Adjacent: sequences.adjacent,
    SameOrder: sequences.same_order,
    LevelLimit: levels.level_limit,
}


def rule_fault(rule: Rule, schedule: Schedule) -> str | None:
    """Say how the schedule breaks a rule, or return None. State rules are judged together instead."""
    return CHECKS[type(rule)](rule, schedule)


def _in_range(index: int, size: int) -> int:
    if not 0 <= index < size:
        raise OutOfRange(f"the index {index} is outside 0..{size - 1}")
    return index


def _lookup(value: Lookup, schedule: Schedule) -> int:
    # Every entry needs a value, not only the chosen one. A list that look-ups share is evaluated once.
    entries = schedule.once(
        ("entries", id(value.entries)),
        lambda: [entry if isinstance(entry, int) else schedule.value(entry) for entry in value.entries],
    )
    return entries[_in_range(schedule.value(value.index), len(entries))]


def _first_start(value: FirstStart, schedule: Schedule) -> int:
    starts = [schedule.starts[x] for x in value.intervals if schedule.present[x]]
    return min(starts, default=schedule.value(value.absent))


_VALUES: dict[type, Callable[[Any, Schedule], int]] = {
    Lookup: _lookup,
    Index: lambda value, schedule: _in_range(schedule.value(value.term), value.size),
    Holds: lambda value, schedule: int(rule_fault(value.rule, schedule) is None),
    FirstStart: _first_start,
    Alias: lambda value, schedule: schedule.value(value.term),
    Neighbour: sequences.neighbour,
    LevelAt: levels.level_at,
}


def definition_value(definition: Definition, schedule: Schedule) -> int:
    """Return the value of a definition. Raises `Undefined`."""
    return _VALUES[type(definition)](definition, schedule)
