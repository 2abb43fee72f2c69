"""The horizon of a model that does not give one, and the proof that it keeps an optimal schedule.

Take any schedule, and compress it: delete each unit of time that lies after the last date of the model, and
is neither taken up by an interval's length nor by a lag reserved after a start or an end. Starts and ends
keep their order and never move later, and the result ends by `last date + lengths + lags`: that is the
horizon. It is proved when this compression can break no constraint and can worsen no goal.

A weekly calendar has no last date. `calendar_horizon` has the argument for a model with one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from sched_model.analysis.advancing import Advancing
from sched_model.analysis.calendar_horizon import CalendarWork
from sched_model.analysis.compression import FALL, RISE, STAY, Compression
from sched_model.analysis.reserves import Reserves
from sched_model.analysis.survey import Survey
from sched_model.building import eq, implies
from sched_model.constructs.base import Rule
from sched_model.errors import Origin
from sched_model.model import Horizon, Model, origin_of
from sched_model.names import HORIZON, field_name
from sched_model.unrolling import always_open, calendars_of, furthest_time, unrolled
from sched_model.walking import intervals_behind, names_behind
from sched_model.window import INTERVAL_MAX, UNBOUNDED, Window
from sched_model.wording import time_words
from schedport_xcsp.constraints import Intension
from schedport_xcsp.terms import Op, Term
from schedport_xcsp.traversal import terms_of


class _Use(NamedTuple):
    """Something that the model states, and the way in which its value may change."""

    subject: Rule | Term
    way: int
    origin: Origin


def with_horizon(model: Model) -> Model:
    """Return the model with its horizon worked out, and its calendars written out that far.

    A `given` horizon keeps its time.
    """
    if calendars := [calendar for own in calendars_of(model).values() for calendar in own]:
        if any(calendar.week for calendar in calendars):
            return _with_weekly_horizon(model)
        model = unrolled(model, INTERVAL_MAX)
    survey = Survey(replace(model, horizon=Horizon()))
    if model.horizon.kind == "given":
        return replace(
            model, horizon=replace(model.horizon, later_ends=_later_ends(survey, model.horizon.time))
        )
    return replace(model, horizon=_inferred(survey))


def _declared_end(window: Window | None) -> int:
    """Return the time until which an interval's own bounds ask for room, or 0 if it has none."""
    if window is None:
        return 0
    latest = window.start[1] + window.length[0] if window.is_open else window.end[1]
    return latest if latest < INTERVAL_MAX else 0


def _later_ends(survey: Survey, time: int) -> dict[int, int]:
    """A declared bound is never cut, so a main, its members and any span share the room that one asks for."""
    windows = [interval.window() for interval in survey.model.intervals]
    asked = {x: end for x, window in enumerate(windows) if (end := _declared_end(window)) > time}
    ends = asked | dict.fromkeys(survey.spans if asked else (), max(asked.values(), default=0))
    for x, end in list(ends.items()):
        for main in survey.mains_above(x):
            ends[main] = max(ends.get(main, 0), end)
    for x in survey.main_of:
        if above := [asked[main] for main in survey.mains_above(x) if main in asked]:
            ends[x] = max(ends.get(x, 0), *above)
    return {x: end for x, end in sorted(ends.items()) if (window := windows[x]) and window.is_open}


def _inferred(survey: Survey) -> Horizon:
    model, unbounded = survey.model, survey.open_intervals()
    last_declared = _last_declared(survey)
    if not unbounded:
        return Horizon("unneeded", last_declared)
    reserves = Reserves(survey)
    doubts = _doubts(survey, reserves, Compression(survey, reserves), _uses(model))
    time = max(reserves.total(), last_declared)
    if time < INTERVAL_MAX and not doubts:
        return Horizon("proved", time)
    return _assumed(survey, min(time, INTERVAL_MAX - 1), doubts if time < INTERVAL_MAX else [])


def _last_declared(survey: Survey) -> int:
    return max((_declared_end(survey.stated_window(x.number)) for x in survey.model.intervals), default=0)


def _assumed(survey: Survey, time: int, doubts: list[Origin]) -> Horizon:
    model, unbounded = survey.model, survey.open_intervals()
    cause = f"what is stated at {doubts[0]}" if doubts else "the whole of the work"
    subject = f"{model.intervals[unbounded[0]].name!r} and the like an" if unbounded else "the tasks a nearer"
    doubt = (
        f"proved only for schedules that end by {time_words(time, model)}, an assumed horizon: {cause} may "
        f"need more time. Give {subject} upper bound, or call set_horizon()."
    )
    return Horizon("assumed", time, doubt=doubt)


def _with_weekly_horizon(model: Model) -> Model:
    """Write the calendars out as far as the user's limits, or else as far as the work needs."""
    survey, horizon = Survey(replace(always_open(model), horizon=Horizon())), model.horizon
    is_given, last_stated = horizon.kind == "given", _last_declared(survey)
    if is_given:
        horizon = replace(horizon, later_ends=_later_ends(survey, horizon.time), doubt="")
        last_stated = max(last_stated, horizon.time)
    is_near = last_stated < furthest_time(model)
    if is_near and (is_given or not survey.open_intervals()):
        horizon = horizon if is_given else Horizon("unneeded", last_stated)
        return unrolled(replace(model, horizon=horizon), last_stated + 1)
    needed = _inferred_on_calendars(survey, at_least=last_stated if is_near else 0)
    horizon = replace(horizon, doubt=needed.doubt) if is_given else needed
    return unrolled(replace(model, horizon=horizon), needed.time + 1)


def _inferred_on_calendars(survey: Survey, at_least: int) -> Horizon:
    reserves = Reserves(survey)
    advancing = Advancing(survey, reserves)
    uses = [*_uses(survey.model), *_limited_lengths(survey.model, advancing.stretched)]
    doubts = _doubts(survey, reserves, advancing, uses)
    work = CalendarWork(survey, reserves)
    doubts += work.doubts
    if not doubts and (time := work.end(advancing.links_starts)) is not None:
        return Horizon("proved", max(time, at_least))
    return _assumed(survey, max(work.generous_end(), at_least), doubts)


def _limited_lengths(model: Model, stretched: set[int]) -> Iterator[_Use]:
    """A length that changes with the pauses could leave its declared range."""
    for interval in map(model.intervals.__getitem__, sorted(stretched)):
        limits = {"length": interval.length} | ({} if interval.intensity else {"size": interval.size})
        has_stride = any(stride.field in limits for stride in interval.strides)
        if has_stride or any(limit != UNBOUNDED for limit in limits.values()):
            yield _Use(field_name(interval.number, "length"), STAY, interval.origin)


def _doubts(
    survey: Survey, reserves: Reserves, compression: Compression, uses: Iterable[_Use]
) -> list[Origin]:
    """Reserve time for all that the model states, and return where that is not shown to be enough."""
    doubts = []
    for interval in survey.model.intervals:
        for field in (stride.field for stride in interval.strides if stride.field in ("start", "end")):
            reserves.date(getattr(interval, field)[1])
    for subject, way, origin in uses:
        is_kept = (
            compression.keeps_rule(subject, way)
            if isinstance(subject, Rule)
            else compression.keeps(subject, way)
        )
        if not (is_kept or _pin(subject, survey, reserves)):
            doubts.append(origin)
            # There is no proof, but the constants in it hint at the time that it needs.
            for constant in _constants(_terms(subject), survey.model):
                reserves.date(abs(constant) if abs(constant) < INTERVAL_MAX else 0)
    return doubts


def _uses(model: Model) -> Iterator[_Use]:
    for constraint in model.constraints:
        origin = origin_of(constraint)
        if isinstance(constraint, Rule):
            yield _Use(constraint, RISE, origin)
        elif isinstance(constraint, Intension):
            yield _Use(constraint.predicate, RISE, origin)
        else:
            yield from (_Use(term, STAY, origin) for term in terms_of(constraint))
    for goal in model.goals:
        is_one_term = goal.kind == "sum" and goal.coefficients == (1,)
        way = STAY if not is_one_term else FALL if goal.minimize else RISE
        yield from (_Use(term, way, model.objective_origin) for term in terms_of(goal))
    for interval in model.intervals:
        for field, term in interval.ties:
            tie = implies(interval.presence, eq(field_name(interval.number, field), term))
            yield _Use(tie, RISE, interval.origin)
        if interval.intensity:
            yield _Use(field_name(interval.number, "size"), STAY, interval.origin)


def _terms(subject: Rule | Term) -> Iterable[Term]:
    return subject.operands() if isinstance(subject, Rule) else [subject]


def _pin(subject: Rule | Term, survey: Survey, reserves: Reserves) -> bool:
    """Keep all the time in which the subject's intervals can lie. Return False if one has no upper bound."""
    own = subject.mentions() if isinstance(subject, Rule) else ()
    windows = map(survey.stated_window, [*own, *intervals_behind(_terms(subject), survey.model)])
    latest = max((window.end[1] for window in windows if window), default=0)
    if latest == INTERVAL_MAX or HORIZON in names_behind(_terms(subject), survey.model.definitions):
        return False
    reserves.date(latest)
    return True


def _constants(terms: Iterable[Term], model: Model) -> Iterator[int]:
    pending = list(terms)
    for name in names_behind(pending, model.definitions):
        if name in model.definitions:
            pending += model.definitions[name].operands()
    while pending:
        term = pending.pop()
        if isinstance(term, int):
            yield term
        elif isinstance(term, Op):
            pending += term.args
