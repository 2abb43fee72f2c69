"""Turn an earlier result into a checked solution of a model that may have changed since.

The earlier schedule is taken as it is if it still fits. Otherwise a solver gets ever looser versions of the
model: with the same times, with the same order on each resource, and at last asking for the least change.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from sched_model.constructs.grouping import Alternative
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.timing import TimeLag
from sched_model.model import Model
from sched_model.names import field_name
from schedport.compiling.problem import Problem
from schedport.errors import InputError
from schedport.race.derived import race_derived
from schedport.registry import Backend
from schedport.result import Interval, Result
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport_xcsp.constraints import Constraint, Cumulative, Intension, NoOverlap
from schedport_xcsp.instance import Objective, Values
from schedport_xcsp.terms import Term, op

# Each way of adapting the schedule gets this share of the time that is left, within these bounds.
_SHARE, _LEAST_SECONDS, _MOST_SECONDS = 0.15, 3.0, 10.0


@dataclass
class _Earlier:
    """What the earlier result says of this model. `spans` has the present intervals, by number."""

    spans: dict[int, Interval] = field(default_factory=dict)
    presences: dict[str, int] = field(default_factory=dict)
    variables: dict[str, int] = field(default_factory=dict)
    has_intervals: bool = False

    def solution(self) -> dict[str, int]:
        values = self.variables | self.presences
        for x, span in self.spans.items():
            values[field_name(x, "start")], values[field_name(x, "end")] = span.start, span.end
        return values

    @property
    def wanted_variables(self) -> dict[str, int]:
        """With intervals, the user's variables mostly follow from them, and may have to change."""
        return {} if self.has_intervals else self.variables


def adapt(
    earlier: Result, problem: Problem, repairer: Backend, settings: Settings, clock: Clock, scratch: Path
) -> Values | None:
    """Return the solution that keeps most of the earlier schedule, or None when none was found in time.

    Raises `InputError` when the two have no name in common.
    """
    known, model = _matched(earlier, problem), problem.model
    if _keeps_horizon(known, model) and not problem.judge(known.solution()).violation:
        return known.solution()
    if model.horizon.kind == "proved":  # the proof is for the user's model, and not for those derived from it
        model = replace(model, horizon=replace(model.horizon, kind="assumed"))
    for derived in _ever_looser(model, known):
        seconds = min(max(_SHARE * clock.remaining, _LEAST_SECONDS), _MOST_SECONDS, clock.remaining / 2)
        best = race_derived(derived, [repairer], settings, clock.portion(seconds), scratch).ledger.best
        if best is not None or clock.over:
            return None if best is None else dict(best)  # the values alone, with no trace of their race
    return None


def _matched(result: Result, problem: Problem) -> _Earlier:
    model, earlier = problem.model, _Earlier()
    for interval in model.intervals:
        if interval.name not in result.intervals:
            continue
        earlier.has_intervals, span = True, result.intervals[interval.name]
        if interval.optional:
            earlier.presences[field_name(interval.number, "present")] = int(span is not None)
        if span:
            earlier.spans[interval.number] = span
    symbols = {symbol: number for number, symbol in enumerate(model.symbols)}
    for name in filter(result.values.__contains__, problem.own_variables):
        value = result.values[name]
        earlier.variables[name] = value if isinstance(value, int) else symbols.get(value, -1)
    if not (earlier.has_intervals or earlier.variables):
        raise InputError("the result to start from has no interval or variable in common with this model")
    return earlier


def _keeps_horizon(earlier: _Earlier, model: Model) -> bool:
    """The checker ignores an inferred horizon, but no solver could start from a schedule that passes it."""
    late = (x for x, span in earlier.spans.items() if span.end > model.horizon.latest_end(x))
    return not any((window := model.intervals[x].window()) and window.is_open for x in late)


def _ever_looser(model: Model, earlier: _Earlier) -> Iterator[Model]:
    def requiring(constraints: Iterable[Constraint]) -> Model:
        return replace(model, constraints=(*model.constraints, *constraints))

    starts = {field_name(x, "start"): span.start for x, span in earlier.spans.items()}
    yield requiring(_equations(earlier.presences | starts | earlier.wanted_variables))
    if order := [*_same_interval_order(model, earlier), *_same_plain_order(model, earlier.wanted_variables)]:
        yield requiring([*_equations(earlier.presences), *order])
    if shifts := tuple(_shifts(model, earlier)):
        yield replace(model, objective=Objective(True, "sum", shifts, (1,) * len(shifts)))


def _equations(values: Values) -> Iterator[Constraint]:
    return (Intension(op("eq", name, value)) for name, value in values.items())


def _same_interval_order(model: Model, earlier: _Earlier) -> Iterator[Constraint]:
    resources = [rule.sequence.intervals for rule in model.rules(Disjunctive)]
    for profile in {id(rule.profile): rule.profile for rule in model.rules(LevelLimit)}.values():
        resources.append(tuple(profile.intervals()))
    for users in resources:
        in_order = sorted(
            earlier.spans.keys() & users, key=lambda x: (earlier.spans[x].start, earlier.spans[x].end)
        )
        yield from (TimeLag(a, b, "start", "start") for a, b in pairwise(in_order))


def _same_plain_order(model: Model, times: Values) -> Iterator[Constraint]:
    for resource in model.constraints:
        if isinstance(resource, NoOverlap | Cumulative):
            starts = [origin for origin in resource.origins if isinstance(origin, str) and origin in times]
            yield from (Intension(op("le", a, b)) for a, b in pairwise(sorted(starts, key=times.__getitem__)))


def _shifts(model: Model, earlier: _Earlier) -> Iterator[Term]:
    """Yield how far each thing has moved. The members of an alternative move with their main."""
    members = {x for rule in model.rules(Alternative) if rule.main in earlier.spans for x in rule.members}
    for x, span in earlier.spans.items():
        if x not in members:
            interval, shift = model.intervals[x], op("dist", field_name(x, "start"), span.start)
            yield op("if", interval.presence, shift, 0) if interval.optional else shift
    for name, value in (earlier.presences | earlier.wanted_variables).items():
        yield op("dist", name, value)
