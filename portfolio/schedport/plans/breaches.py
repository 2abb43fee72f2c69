"""Every statement that a plan breaks, with its line and its tasks.

The checker is the judge, but it stops at the first fault of a statement, which is all that a race needs. A
planner wants each of them. So a broken no-overlap is put to the checker again pair by pair, a limit stretch
by stretch, and a state function without the tasks that were already blamed.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, groupby

from sched_model.checker import Schedule, intervals, levels, plain_fault, states
from sched_model.checker.values import definition_value, rule_fault
from sched_model.constructs.base import FORBIDDEN, Rule
from sched_model.constructs.grouping import Alternative
from sched_model.constructs.intervals import Interval
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.states import StateRule, StateTimeline
from sched_model.constructs.timing import Forbidden
from sched_model.errors import Origin
from sched_model.model import Model, origin_of
from sched_model.walking import intervals_of
from sched_model.window import INTERVAL_MAX
from sched_model.wording import statement_text, time_words
from schedport.plans.draft import Draft
from schedport.plans.lengths import end_from
from schedport.plans.unknowns import Unknowns
from schedport_xcsp.checker import Undefined
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Values

Fault = tuple[str, list[int]]
"""What is wrong, and the intervals that take part."""


@dataclass(frozen=True)
class Breach:
    """`rows` has the row in the plan's table of each task that has one."""

    file: str
    line: int
    statement: str
    fault: str
    tasks: list[str]
    rows: dict[str, int]

    def __str__(self) -> str:
        return f"{Origin(self.file, self.line)}: {self.fault}" if self.line else self.fault


class _Witness(Schedule):
    """A schedule that notes which intervals the checker shows in its message."""

    def __init__(self, model: Model, values: Values) -> None:
        super().__init__(model, values, definition_value)
        self.culprits: list[int] = []

    def shown(self, interval: int) -> str:
        self.culprits.append(interval)
        return super().shown(interval)

    def fault(self, constraint: Constraint) -> Fault | None:
        self.culprits = []
        try:
            check = rule_fault if isinstance(constraint, Rule) else plain_fault
            text = check(constraint, self)  # type: ignore[arg-type]
        except Undefined as error:
            text = str(error) or "it divides by zero"
        return (text, self.culprits or intervals_of(constraint, self.model)) if text else None


def find_breaches(draft: Draft, values: Values, unknowns: Unknowns) -> list[Breach]:
    """Judge all that does not depend on the unknowns, in the order of the script's lines."""
    schedule = _Witness(unknowns.judgeable_model(), values)
    for name in schedule.model.definitions:  # in order, so that no evaluation goes deep
        with suppress(Undefined, KeyError):
            schedule[name]
    found = [*_of_declarations(draft, schedule), *_of_constraints(draft, schedule)]
    for timeline in schedule.model.timelines:
        found += _of_timeline(timeline, draft, schedule)
    distinct = {repr(breach): breach for breach in found}
    return sorted(distinct.values(), key=lambda breach: (breach.file, breach.line))


def breach(draft: Draft, origin: Origin, statement: str, fault: str, culprits: Iterable[int]) -> Breach:
    structure = draft.structure
    tasks = list(dict.fromkeys(structure.roots[draft.model.setups.get(x, x)] for x in culprits))
    rows = {structure.name(x): draft.row_numbers[x] for x in tasks if x in draft.row_numbers}
    return Breach(origin.file, origin.line, statement, fault, list(map(structure.name, tasks)), rows)


def declaration_breach(draft: Draft, x: int, fault: str) -> Breach:
    interval = draft.model.intervals[x]
    return breach(draft, interval.origin, f"IntervalVar({interval.name})", f"{interval.name!r} {fault}", [x])


def _of_declarations(draft: Draft, schedule: _Witness) -> Iterator[Breach]:
    model = schedule.model
    for name, domain in model.variables.items():
        if name in schedule and schedule[name] not in domain:
            fault = f"{name} = {schedule[name]} is outside its domain, {domain}"
            yield breach(draft, Origin(), name, fault, [])
    for x, fault in draft.faults.items():
        yield declaration_breach(draft, x, fault + _right_end(model.intervals[x], schedule))
    for x, fault in draft.misplaced.items():
        rules = draft.structure.alternatives.get(x)
        found = declaration_breach(draft, x, fault)
        if rules:  # the choice of resources is stated there
            found = breach(draft, origin_of(rules[0]), statement_text(rules[0], model), found.fault, [x])
        yield found
    for interval in model.intervals:
        try:
            problem = intervals.fault(interval, schedule)
        except Undefined as error:
            problem = f"has an expression without a value: {error}"
        if problem:
            yield declaration_breach(draft, interval.number, problem + _right_end(interval, schedule))


def _right_end(interval: Interval, schedule: Schedule) -> str:
    """Whoever moves a start seldom works out the new end."""
    end = end_from([interval], schedule.starts[interval.number])
    if end is None or end == schedule.ends[interval.number]:
        return ""
    return f"; from this start it ends at {time_words(end, schedule.model)}"


def _of_constraints(draft: Draft, schedule: _Witness) -> Iterator[Breach]:
    for constraint in schedule.model.constraints:
        is_reported = isinstance(constraint, Alternative) and constraint.main in draft.misplaced
        if is_reported or isinstance(constraint, StateRule) or not (first := schedule.fault(constraint)):
            continue
        faults: list[Fault] = []
        if isinstance(constraint, Disjunctive):
            faults = list(_clashes(constraint, schedule))
        elif isinstance(constraint, LevelLimit):
            faults = list(_overloads(constraint, schedule))
        statement = statement_text(constraint, schedule.model)
        for text, culprits in faults or [first]:
            # These statements are long lists, of tasks or of periods, and the fault says enough.
            fault = (
                text
                if isinstance(constraint, Disjunctive | LevelLimit | Forbidden)
                else f"{statement} fails: {text}"
            )
            yield breach(draft, origin_of(constraint), statement, fault, culprits)


# The checker remembers the order of a sequence by its number, so each pair needs a number of its own.
_pair_numbers = count(-1, -1)


def _clashes(rule: Disjunctive, schedule: _Witness) -> Iterator[Fault]:
    sequence, order = rule.sequence, schedule.order(rule.sequence)
    gaps = [gap for row in rule.transitions or () for gap in row]
    reach = 0 if rule.direct else INTERVAL_MAX if FORBIDDEN in gaps else max(gaps, default=0)
    for rank, i in enumerate(order):
        for distance, j in enumerate(order[rank + 1 :]):
            a, b = sequence.intervals[i], sequence.intervals[j]
            if distance and schedule.ends[a] + reach <= schedule.starts[b]:
                break
            types = sequence.types[i], sequence.types[j]
            pair = replace(sequence, number=next(_pair_numbers), intervals=(a, b), types=types)
            if fault := schedule.fault(replace(rule, sequence=pair)):
                yield fault


def _overloads(rule: LevelLimit, schedule: _Witness) -> Iterator[Fault]:
    """Yield a fault for each unbroken stretch of time in which the level is outside its limits."""
    since, until = rule.period or (0, INTERVAL_MAX)
    if rule.during is not None:
        since, until = schedule.starts[rule.during], schedule.ends[rule.during]
    with suppress(Undefined):
        changes, _ = levels.levels(rule.profile, schedule)
        times = [since, *(time for time in changes if since < time < until)]
        faults = {time: schedule.fault(replace(rule, period=(time, time + 1), during=None)) for time in times}
        for is_broken, stretch in groupby(times, key=lambda time: faults[time] is not None):
            moments = list(stretch)
            if is_broken and (first := faults[moments[0]]):
                watched = [] if rule.during is None else [rule.during]
                yield first[0], [*watched, *(x for time in moments for x in _acting(rule, time, schedule))]


def _acting(rule: LevelLimit, time: int, schedule: Schedule) -> Iterator[int]:
    """Yield the intervals whose pulse covers the time, or whose step comes at it."""
    for kind, x, *_ in rule.profile.pieces:
        if x is not None and schedule.present[x]:
            start, end = schedule.starts[x], schedule.ends[x]
            if start <= time < end if kind == "pulse" else time == (end if kind == "end" else start):
                yield x


def _of_timeline(timeline: StateTimeline, draft: Draft, schedule: _Witness) -> Iterator[Breach]:
    model = schedule.model
    rules = [rule for rule in model.rules(StateRule) if rule.timeline.number == timeline.number]
    rules = [rule for rule in rules if schedule.present[rule.interval] and schedule.value(rule.condition)]
    while True:
        try:
            states.segments(timeline, _Witness(replace(model, constraints=tuple(rules)), schedule.given))
            return
        except states.NoSegments as error:
            time, cause = error.time, error.words(model)
        near = [r for r in rules if schedule.starts[r.interval] - 1 <= time <= schedule.ends[r.interval]]
        near = near or rules
        earlier = [rule for rule in rules if schedule.ends[rule.interval] < time]
        # A transition that does not fit is also the fault of the task before it.
        before = [max(earlier, key=lambda rule: schedule.ends[rule.interval])] if earlier else []
        blamed = [*(before if "transition" in cause else []), *near]
        culprits = list(dict.fromkeys(rule.interval for rule in blamed))
        fault = f"{timeline.name!r}: {cause}, with {', '.join(map(schedule.shown, culprits))}"
        for origin, rule in {origin_of(rule): rule for rule in blamed}.items():
            yield breach(draft, origin, statement_text(rule, model), fault, culprits)
        if not near:
            return
        rules = [rule for rule in rules if not any(rule is other for other in near)]
