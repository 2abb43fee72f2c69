"""Alternatives, spans and synchronised intervals."""

from sched_model.checker.schedule import Schedule
from sched_model.constructs.grouping import Alternative, Grouping, Span
from sched_model.wording import span_words


def _present_members(rule: Grouping, schedule: Schedule) -> list[int]:
    return [x for x in rule.members if schedule.present[x]]


def synchronize(rule: Grouping, schedule: Schedule) -> str | None:
    if not schedule.present[rule.main]:
        return None
    place = schedule.starts[rule.main], schedule.ends[rule.main]
    for x in _present_members(rule, schedule):
        if (schedule.starts[x], schedule.ends[x]) != place:
            return f"{schedule.shown(rule.main)}, but {schedule.shown(x)}"
    return None


def alternative(rule: Alternative, schedule: Schedule) -> str | None:
    count = len(_present_members(rule, schedule))
    if count != rule.cardinality * schedule.present[rule.main]:
        return f"{schedule.shown(rule.main)} has {count} of its members present"
    return synchronize(rule, schedule)


def span(rule: Span, schedule: Schedule) -> str | None:
    members = _present_members(rule, schedule)
    if bool(members) != schedule.present[rule.main]:
        return f"{schedule.shown(rule.main)} has {len(members)} of its members present"
    if not members:
        return None
    first, last = min(schedule.starts[x] for x in members), max(schedule.ends[x] for x in members)
    if (first, last) == (schedule.starts[rule.main], schedule.ends[rule.main]):
        return None
    return f"{schedule.shown(rule.main)}, but its members run {span_words(first, last, schedule.model)}"
