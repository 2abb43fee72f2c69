"""Work out the values that a plan does not hold, such as the user's own variables.

The plan's intervals are fixed, and CP-SAT gets only the statements that depend on an open value. It gives
those values their best, by the model's goals. If it finds that there are none, it looks for the values that
break the fewest statements, so that the checker blames those that are to blame.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from sched_model.analysis.horizon import with_horizon
from sched_model.building import add, eq, implies, ne
from sched_model.checker import intervals, read_schedule
from sched_model.constructs.base import Rule
from sched_model.constructs.grouping import Grouping
from sched_model.constructs.intervals import Interval
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.states import StateRule
from sched_model.constructs.values import Holds
from sched_model.model import Horizon, Model
from sched_model.names import field_name
from sched_model.walking import operands_of, without_unused_definitions
from schedport.plans.draft import Draft
from schedport.plans.unknowns import Unknowns
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective, Values
from schedport_xcsp.terms import Term

Solver = Callable[[Model], Values | None]
"""Returns the best solution, or None if it is proved that there is none."""


def complete(draft: Draft, lost: Unknowns, solve: Solver) -> dict[str, int]:
    """Return a value for every name. `lost` has the intervals that must be present and are not."""
    model = lost.judgeable_model()
    values = {name: domain.lo for name, domain in model.variables.items()} | draft.solution()
    unknowns = Unknowns.of(draft)
    partly_known = {*_tied_members(draft), *(x for x in draft.spans if _has_hidden_size(model.intervals[x]))}
    unknowns = replace(unknowns, intervals=unknowns.intervals | partly_known)
    open_model = _open_part(model, draft, unknowns, values)
    if open_model is None:
        return values
    for attempt in _ever_softer(open_model, _pins(model, draft)):
        if (found := solve(attempt)) is not None:
            return values | dict(found)
    return values


def _tied_members(draft: Draft) -> Iterator[int]:
    """Members of a sequence with the same times have an order that no table can show."""
    machines = {rule.sequence.number for rule in draft.model.rules(Disjunctive)}
    spans = draft.spans
    for sequence in draft.model.sequences:
        places = {x: spans[x] for x in sequence.intervals if x in spans}
        counts = Counter(places.values())
        for x, place in places.items():
            # On a machine, a tie of some length is an overlap in either order.
            if counts[place] > 1 and (place.start == place.end or sequence.number not in machines):
                yield x


def _has_hidden_size(interval: Interval) -> bool:
    """Where one step of time does more than one unit of work, several sizes end at the same time."""
    intensity = interval.intensity
    if intensity is None or not interval.has_own_size:
        return False
    return any(rate > intensity.granularity for _, rate in intensity.steps)


def _open_part(model: Model, draft: Draft, unknowns: Unknowns, values: Values) -> Model | None:
    """Return the model with the plan's values fixed, or None if nothing depends on the other values."""
    affected = [each for each in model.constraints if unknowns.affect(each)]
    # The rules on one state function only have a meaning together.
    timelines = {each.timeline.number for each in affected if isinstance(each, StateRule)}
    constraints: list[Constraint] = [each for each in affected if not isinstance(each, StateRule)]
    constraints += [rule for rule in model.rules(StateRule) if rule.timeline.number in timelines]
    for interval in (interval for interval in model.intervals if interval.number in draft.places):
        for field, term in interval.ties:
            own = field_name(interval.number, field)
            if unknowns.affect_terms([own, term]):
                constraints.append(Intension(implies(interval.presence, eq(own, term))))
    goal_terms = [term for goal in model.goals for term in operands_of(goal)]
    if not (constraints or unknowns.intervals or unknowns.affect_terms(goal_terms)):
        return None
    given = {name: Domain.between(value, value) for name, value in draft.variables.items()}
    schedule = read_schedule(model, values)

    def fixed(interval: Interval) -> Interval:
        if interval.number not in draft.places:
            return interval
        plain = Interval(interval.number, interval.name, optional=interval.optional)
        if (place := draft.places[interval.number]) is None:
            return replace(plain, start=(0, 0), end=(0, 0))
        is_sound = intervals.fault(replace(interval, ties=()), schedule) is None
        declared = replace(interval, ties=()) if is_sound else plain
        return replace(declared, start=(place.start, place.start), end=(place.end, place.end))

    return replace(
        model,
        variables={**model.variables, **given},
        intervals=tuple(map(fixed, model.intervals)),
        constraints=tuple(constraints),
    )


def _pins(model: Model, draft: Draft) -> list[Constraint]:
    optional = (x for x in draft.places if model.intervals[x].optional)
    return [Intension(eq(field_name(x, "present"), int(draft.places[x] is not None))) for x in optional]


def _ever_softer(model: Model, pins: list[Constraint]) -> Iterator[Model]:
    def ready(model: Model, hard: list[Constraint]) -> Model:
        model = without_unused_definitions(replace(model, constraints=(*pins, *hard)))
        return with_horizon(model if model.horizon.kind == "given" else replace(model, horizon=Horizon()))

    yield ready(model, list(model.constraints))
    definitions, truths, hard = dict(model.definitions), list[Term](), list[Constraint]()
    for position, constraint in enumerate(model.constraints):
        if isinstance(constraint, Intension):
            truths.append(ne(constraint.predicate, 0))
        elif isinstance(constraint, Rule) and not isinstance(constraint, StateRule | Grouping):
            definitions[name := f"@holds{position}"] = Holds(constraint)
            truths.append(name)
        else:  # it has no truth value, or it only says what a member or a span is
            hard.append(constraint)
    most_truths = Objective(False, "sum", (add(*truths),), (1,))
    soft = replace(model.with_goals([most_truths]), definitions=definitions)
    yield ready(soft, hard)
    if hard:
        yield ready(soft, [each for each in hard if isinstance(each, Grouping)])
