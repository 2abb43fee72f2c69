"""Turn an earlier plan into a checked solution of a model that may have changed since.

The earlier schedule is taken as it is if it still fits. Otherwise a solver gets ever looser versions of the
model: with the same times, with the same order on each resource, and at last asking for the least change.
A run that has the goal to stay close will mend the details itself. It gets the first schedule that is found,
and begins with the planner's own repair: keep the order, and push work later.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from sched_model.constructs.grouping import Alternative
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.timing import TimeLag, TimeWindow
from sched_model.model import Model
from sched_model.names import field_name
from schedport.plans.draft import Draft
from schedport.plans.holding import is_elastic
from schedport.race.derived import race_derived
from schedport.race.race import Race
from schedport.registry import Backend
from schedport_xcsp.constraints import Constraint, Cumulative, Intension, NoOverlap
from schedport_xcsp.instance import Objective, Values
from schedport_xcsp.terms import Term, op

# Each way of adapting the schedule gets this share of the time that is left, within these bounds.
_SHARE, _LEAST_SECONDS, _MOST_SECONDS = 0.15, 3.0, 10.0


def adapt(earlier: Draft, race: Race, repairers: Sequence[Backend], hastily: bool) -> Values | None:
    """Return the solution that keeps most of the earlier schedule, or None when none was found in time.

    `race` is the run's own, which has not begun. It may be done `hastily` if that has the goal to stay close.
    """
    earlier = replace(earlier, places=dict(earlier.places))
    earlier.derive_summaries()
    model, solution, clock = race.problem.model, earlier.solution(), race.clock
    is_whole = len(earlier.places) == len(model.intervals) or not earlier.row_numbers
    if is_whole and not race.problem.judge(solution).violation:
        return solution
    if model.horizon.kind == "proved":  # the proof is for the user's model, and not for those derived from it
        model = replace(model, horizon=replace(model.horizon, kind="assumed"))
    for derived in _ever_looser(model, earlier, hastily):
        seconds = min(max(_SHARE * clock.remaining, _LEAST_SECONDS), _MOST_SECONDS, clock.remaining / 2)
        step = clock.portion(seconds)
        best = race_derived(derived, repairers, race.settings, step, race.scratch, hastily).ledger.best
        if best is not None or clock.over:
            return None if best is None else dict(best)  # the values alone, with no trace of their race
    return None


def _ever_looser(model: Model, earlier: Draft, hastily: bool) -> Iterator[Model]:
    def requiring(*groups: Iterable[Constraint]) -> Model:
        return replace(
            model, constraints=tuple(chain(model.constraints, _equations(earlier.presences), *groups))
        )

    spans, variables = earlier.spans, _wanted_variables(earlier)
    order = [*_same_interval_order(model, earlier), *_same_plain_order(model, variables)]
    if hastily:  # then even a first schedule, with every task as early as it can be, is near the plan
        tasks = filter(spans.__contains__, earlier.structure.tasks)
        yield requiring(order, (TimeWindow(x, earliest=spans[x].start) for x in tasks))
    else:
        starts = {field_name(x, "start"): span.start for x, span in spans.items()}
        elastic = [x for x in earlier.structure.tasks if x in spans and is_elastic(earlier, x)]
        if ends := {field_name(x, "end"): spans[x].end for x in elastic}:
            yield requiring(_equations(starts | ends))
        yield requiring(_equations(starts | variables))
    if order:
        yield requiring(order)
    if shifts := tuple(_shifts(model, earlier)):
        yield model.with_goals([Objective(True, "sum", shifts, (1,) * len(shifts))])


def _wanted_variables(earlier: Draft) -> dict[str, int]:
    """With intervals, the user's variables mostly follow from them, and may have to change."""
    return {} if earlier.places else earlier.variables


def _equations(values: Values) -> Iterator[Constraint]:
    return (Intension(op("eq", name, value)) for name, value in values.items())


def _same_interval_order(model: Model, earlier: Draft) -> Iterator[Constraint]:
    resources = [rule.sequence.intervals for rule in model.rules(Disjunctive)]
    for profile in {id(rule.profile): rule.profile for rule in model.rules(LevelLimit)}.values():
        resources.append(tuple(profile.intervals()))
    spans = earlier.spans
    for users in resources:
        in_order = sorted(spans.keys() & users, key=lambda x: (spans[x].start, spans[x].end))
        yield from (TimeLag(a, b, "start", "start") for a, b in pairwise(in_order))


def _same_plain_order(model: Model, times: Values) -> Iterator[Constraint]:
    for resource in model.constraints:
        if isinstance(resource, NoOverlap | Cumulative):
            starts = [origin for origin in resource.origins if isinstance(origin, str) and origin in times]
            yield from (Intension(op("le", a, b)) for a, b in pairwise(sorted(starts, key=times.__getitem__)))


def _shifts(model: Model, earlier: Draft) -> Iterator[Term]:
    """Yield how far each thing has moved. The members of an alternative move with their main."""
    spans = earlier.spans
    members = {x for rule in model.rules(Alternative) if rule.main in spans for x in rule.members}
    for x, span in spans.items():
        if x not in members:
            interval, shift = model.intervals[x], op("dist", field_name(x, "start"), span.start)
            yield op("if", interval.presence, shift, 0) if interval.optional else shift
    for name, value in (earlier.presences | _wanted_variables(earlier)).items():
        yield op("dist", name, value)
