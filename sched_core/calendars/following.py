"""From the calendars that intervals follow to the typed model.

A task that pauses gets an `Intensity`, and a `Forbidden` rule that makes it start in open time. One that must
fit in an opening gets a `Forbidden` rule on its extent. Both only name their calendars here:
`sched_model.unrolling` writes them out once the horizon is known.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from sched_core.errors import ModelError
from sched_core.recording import CalendarUse, current
from sched_model.constructs.grouping import Alternative
from sched_model.constructs.intervals import Intensity, Interval, Tie
from sched_model.constructs.timing import Forbidden
from sched_model.model import Model
from sched_model.names import field_name
from sched_model.walking import names_behind, stated_terms
from sched_model.window import INTERVAL_MAX, UNBOUNDED, Window
from sched_model.wording import duration_words, time_words
from schedport_xcsp.bounds import meet
from schedport_xcsp.constraints import Source

_FULL_PACE = Intensity(((0, 1),))


def pausing(interval: Interval, uses: list[CalendarUse]) -> Interval:
    """Return the interval with its size as open time, if it pauses for any of these calendars."""
    own = interval.intensity or _FULL_PACE
    calendars = tuple(dict.fromkeys([*own.calendars, *(use.calendar for use in uses if use.pauses)]))
    if calendars == own.calendars:
        return interval
    pace = own.pace or own.steps
    intensity = Intensity(pace, own.granularity, own.exact, calendars, pace)
    return replace(interval if interval.intensity else _with_size_as_work(interval), intensity=intensity)


def _with_size_as_work(interval: Interval) -> Interval:
    """Part the size from the length. A length that the user gave also stands for a missing size."""
    recording = current()
    if interval.number not in recording.stated_lengths:
        return replace(interval, length=UNBOUNDED)
    if interval.size != UNBOUNDED:
        return interval
    ties = [Tie("size", term) for field, term in interval.ties if field == "length"]
    return replace(interval, size=interval.length, ties=(*interval.ties, *ties))


def with_calendars(model: Model) -> Model:
    """Add the calendars of the recording to the model."""
    uses = {x: list(own) for x, own in current().calendar_uses.items()}
    if not uses:
        return model
    intervals = list(model.intervals)
    alternatives = _outermost_first(model.rules(Alternative))
    stretched = _pausing_or_above(alternatives, uses)
    if stretched & {rule.main for rule in alternatives}:
        _refuse_sizes_of_mains(model, stretched & {rule.main for rule in alternatives})
    for rule in alternatives:
        _hand_down(rule, intervals, uses, rule.main in stretched)
    intervals = [pausing(interval, uses.get(interval.number, [])) for interval in intervals]
    for interval in intervals:
        if interval is not model.intervals[interval.number]:
            refuse_stale_bounds(interval)
    rules = [rule for x, own in uses.items() for rule in _rules(intervals[x], own, x in model.setups)]
    return replace(model, intervals=tuple(intervals), constraints=(*model.constraints, *rules))


def _outermost_first(alternatives: list[Alternative]) -> list[Alternative]:
    main_of = {member: rule.main for rule in alternatives for member in rule.members}

    def depth(rule: Alternative) -> int:
        above = {x := rule.main}
        while x in main_of and (x := main_of[x]) not in above:
            above.add(x)
        return len(above)

    return sorted(alternatives, key=depth)


def _pausing_or_above(alternatives: list[Alternative], uses: dict[int, list[CalendarUse]]) -> set[int]:
    """Return the intervals that may pause: by a calendar of their own, of their main, or of a member."""
    found = {x for x, own in uses.items() if any(use.pauses for use in own)}
    for rule in alternatives:
        found.update(rule.members if rule.main in found else ())
    for rule in reversed(alternatives):
        if not found.isdisjoint(rule.members):
            found.add(rule.main)
    return found


def _hand_down(
    rule: Alternative, intervals: list[Interval], uses: dict[int, list[CalendarUse]], may_pause: bool
) -> None:
    """The chosen member does main's work, so it gets main's calendars and size."""
    main, inherited = intervals[rule.main], uses.pop(rule.main, [])
    for x in rule.members if inherited else ():
        uses[x] = [*uses.get(x, []), *inherited]
    own = main.intensity
    if not may_pause or (own and own != replace(_FULL_PACE, calendars=own.calendars, pace=_FULL_PACE.steps)):
        return
    size_ties = tuple(tie for tie in main.ties if tie.field == "size")
    size_strides = tuple(stride for stride in main.strides if stride.field == "size")
    for x in rule.members:
        member = intervals[x]
        ties, strides = member.ties + size_ties, member.strides + size_strides
        intervals[x] = replace(member, size=meet(member.size, main.size), ties=ties, strides=strides)
    intervals[rule.main] = replace(
        main,
        size=UNBOUNDED,
        length=main.length if rule.main in current().stated_lengths else UNBOUNDED,
        intensity=None,
        ties=tuple(tie for tie in main.ties if tie.field != "size"),
        strides=tuple(stride for stride in main.strides if stride.field != "size"),
    )


def _refuse_sizes_of_mains(model: Model, mains: set[int]) -> None:
    """Such a main has no size of its own any more, so `size_of` would count the pauses."""
    used = names_behind([*stated_terms(model), *model.kpis.values()], current().definitions)
    for x in sorted(mains):
        if field_name(x, "size") in used:
            main = model.intervals[x]
            raise ModelError(
                f"{main.origin}: {main.name!r} is done by members that pause for a calendar, and only "
                "they have a size; for size_of, add up theirs, or write length_of to include the pauses"
            )


def refuse_stale_bounds(interval: Interval) -> None:
    """Refuse to let an interval pause when an expression was built on a length that it would then exceed."""
    window = interval.window()
    for field in Window._fields:
        relied_on = current().ranges.asked.get((interval.number, field))
        if window and relied_on and getattr(window, field)[1] > relied_on[1]:
            raise ModelError(
                f"{interval.origin}: the {field} of {interval.name!r} was used in an expression before a "
                "calendar let it pause; give calendar= to this IntervalVar itself"
            )


def _rules(interval: Interval, uses: list[CalendarUse], is_setup: bool) -> Iterator[Forbidden]:
    """Work of no length may stand at closing time too. A setup can be empty, so it may begin in a pause."""
    is_instant = interval.size[1] == 0
    kinds: dict[Literal["start", "extent"], list[CalendarUse]] = {
        "start": [use for use in uses if use.pauses and not (is_instant or is_setup)],
        "extent": [use for use in uses if not use.pauses or (is_instant and not is_setup)],
    }
    for what, own in kinds.items():
        if own:
            calendars, (file, line) = tuple(dict.fromkeys(use.calendar for use in own)), own[0].origin
            yield Forbidden(
                interval.number, what, (), calendars, source=Source(line, tag="calendar"), file=file
            )


def refuse_work_without_opening(model: Model) -> None:
    """A mandatory task that no opening can hold is an error that names it, where a solver would say UNSAT."""
    longest_openings: dict[int, int] = {}
    for rule in (rule for rule in model.rules(Forbidden) if rule.calendars):
        interval = model.intervals[rule.interval]
        if id(rule.periods) not in longest_openings:
            between = pairwise([(0, 0), *rule.periods, (INTERVAL_MAX, INTERVAL_MAX)])
            longest_openings[id(rule.periods)] = max(opens[0] - closes[1] for closes, opens in between)
        longest, window = longest_openings[id(rule.periods)], interval.window()
        if interval.optional or window is None:
            continue
        if window.length[0] > longest and (rule.what == "extent" or longest == 0):
            names = " and ".join(repr(calendar.name) for calendar in rule.calendars)
            needs = f"{interval.origin}: {interval.name!r} needs {duration_words(window.length[0], model)}"
            within = (
                f" before {time_words(model.horizon.time, model)}" if model.horizon.kind == "given" else ""
            )
            if longest == 0:
                raise ModelError(f"{needs}, but there is no time{within} that is open in {names}")
            raise ModelError(
                f"{needs} without a pause, but no opening of {names}{within} is longer than "
                f"{duration_words(longest, model)}; give it pauses=True, or split it"
            )
