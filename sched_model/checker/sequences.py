"""No-overlap, and the constraints and values on the order of a sequence."""

from itertools import pairwise

from sched_model.checker.schedule import Schedule
from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder
from sched_model.wording import duration_words


def disjunctive(rule: Disjunctive, schedule: Schedule) -> str | None:
    members, starts, ends = rule.sequence.intervals, schedule.starts, schedule.ends
    order = counted = schedule.order(rule.sequence)
    if rule.zero_ignored:
        counted = [i for i in order if starts[members[i]] < ends[members[i]]]
    for i, j in pairwise(counted):
        if ends[members[i]] > starts[members[j]]:
            return f"{schedule.shown(members[i])} overlaps {schedule.shown(members[j])}"
    if rule.transitions is None:
        return None
    if not rule.direct:
        return _any_transition(rule, rule.transitions, counted, schedule)
    is_counted = set(counted)
    neighbours = ((i, j) for i, j in pairwise(order) if i in is_counted and j in is_counted)
    return next(filter(None, (_transition(rule, i, j, schedule) for i, j in neighbours)), None)


def _transition(rule: Disjunctive, i: int, j: int, schedule: Schedule) -> str | None:
    a, b, gap = rule.sequence.intervals[i], rule.sequence.intervals[j], rule.gap(i, j)
    if gap == FORBIDDEN:
        return f"{schedule.shown(b)} may not follow {schedule.shown(a)}"
    if schedule.ends[a] + gap > schedule.starts[b]:
        needed = duration_words(gap, schedule.model)
        return f"{schedule.shown(a)} and {schedule.shown(b)} need a transition of {needed}"
    return None


def _any_transition(rule: Disjunctive, matrix: Matrix, order: list[int], schedule: Schedule) -> str | None:
    """Of the earlier members of one type only the latest matters, and only within the longest transition."""
    members, types = rule.sequence.intervals, rule.sequence.types
    least, longest = schedule.once(
        ("gaps", id(matrix)), lambda: (min(map(min, matrix)), max(map(max, matrix)))
    )
    latest_of_type: dict[int, int] = {}
    for j in order:
        for i in reversed(latest_of_type.values()):
            if least != FORBIDDEN and schedule.ends[members[i]] + longest <= schedule.starts[members[j]]:
                break
            if fault := _transition(rule, i, j, schedule):
                return fault
        latest_of_type.pop(types[j], None)  # so that the dict stays in the order of time
        latest_of_type[types[j]] = j
    return None


def adjacent(rule: Adjacent, schedule: Schedule) -> str | None:
    a, b = rule.sequence.intervals[rule.first], rule.sequence.intervals[rule.second]
    if not (schedule.present[a] and schedule.present[b]):
        return None
    comes_next = schedule.neighbour(rule.sequence, rule.first, forward=True) == rule.second
    if comes_next and schedule.ends[a] <= schedule.starts[b]:
        return None
    return f"{schedule.shown(b)} does not come right after {schedule.shown(a)}"


def same_order(rule: SameOrder, schedule: Schedule) -> str | None:
    in_one, in_two = schedule.ranks(rule.one), schedule.ranks(rule.two)
    for i, j in rule.pairs if rule.same_rank else ():
        if in_one.get(i) != in_two.get(j):
            a, b = rule.one.intervals[i], rule.two.intervals[j]
            return f"{schedule.shown(a)} and {schedule.shown(b)} do not have the same rank"
    ranked = sorted((in_one[i], in_two[j], i) for i, j in rule.pairs if i in in_one and j in in_two)
    for (_, earlier, i), (_, later, k) in pairwise(ranked):
        if earlier > later:
            a, b = rule.one.intervals[i], rule.one.intervals[k]
            return f"{schedule.shown(a)} comes before {schedule.shown(b)}, but their partners do not"
    return None


def neighbour(value: Neighbour, schedule: Schedule) -> int:
    boundary, absent = schedule.value(value.boundary), schedule.value(value.absent)
    sequence = value.sequence
    other = schedule.neighbour(sequence, value.position, value.forward)
    if other == value.position:
        return absent
    if other == len(sequence.intervals):
        return boundary
    if value.column == "type":
        return sequence.types[other]
    return schedule.field(sequence.intervals[other], value.column)
