"""The steps of lifting, in their order."""

from sched_model.lifting.assembly import assemble
from sched_model.lifting.cases import merge_cases
from sched_model.lifting.choices import enumerate_modes
from sched_model.lifting.clauses import Clause
from sched_model.lifting.definitions import eliminate
from sched_model.lifting.draft import Draft, stated_at
from sched_model.lifting.lengths import choose_lengths
from sched_model.lifting.lifted import Lifted
from sched_model.lifting.machines import Machines
from sched_model.lifting.owners import find_choices
from sched_model.lifting.readings import Dates, Disjunction, Precedence, Reader, Reading
from sched_model.lifting.resources import add_resource
from sched_model.lifting.restating import restate
from sched_model.lifting.rewriting import budget
from sched_model.lifting.statement import Entry, Fact, Resource, Statement, Table
from sched_model.lifting.tasks import Tasks
from sched_model.lifting.times import Times, find_times
from sched_model.lifting.timing import add_dates, add_precedence
from sched_model.lifting.tours import TourReader
from sched_model.lifting.uses import read_uses
from sched_model.model import Model
from schedport_xcsp.constraints import AllDifferent, Circuit, Intension
from schedport_xcsp.linear import Linear
from schedport_xcsp.terms import Op


def lift_structure(model: Model) -> Lifted | None:
    """Return the lifted model, or None if it would be no better than the original."""
    statement = restate(model)
    merge_cases(statement)
    determined = eliminate(statement)
    times = find_times(statement)
    _read_distinct_times(statement, times)
    tasks = Tasks(statement, times, find_choices(statement, times))

    uses = {resource: read_uses(resource, tasks, statement) for resource in statement.resources}
    reader = Reader(tasks)
    readings = {fact: [reader.read(clause) for clause in clauses] for fact, clauses in times.clauses.items()}
    all_uses = [use for found in uses.values() for use in found or ()]
    all_readings = [reading for found in readings.values() for reading in found if reading]
    choose_lengths(tasks, all_uses, all_readings, statement.objective)

    draft = Draft(statement, tasks)
    machines = Machines(draft)
    for resource, found in uses.items():
        resource.is_lifted = found is not None and add_resource(resource, found, statement, draft, machines)
    for fact, clauses in times.clauses.items():
        fact.is_lifted = _add_fact(fact, clauses, readings[fact], statement, draft, machines)
    _add_tours(statement, times, tasks, draft, machines)
    _add_budgets(statement, times, tasks, draft)

    disjunctives = machines.rules(len(model.sequences))
    if not (model.intervals or disjunctives or any(resource.is_lifted for resource in statement.resources)):
        return None
    lifted = assemble(statement, determined, tasks, draft, disjunctives)
    is_changed = lifted.replaced or lifted.model.constraints != model.constraints
    return lifted if is_changed else None


def _read_distinct_times(statement: Statement, times: Times) -> None:
    """Tasks that all start at different times share a machine for one unit each."""
    for constraint in statement.unread:
        match constraint:
            case AllDifferent(terms, ()) if times.names.issuperset(terms):
                statement.resources.append(Resource([Entry(start, 1) for start in terms], constraint))


def _add_fact(
    fact: Fact,
    clauses: list[Clause],
    readings: list[Reading | None],
    statement: Statement,
    draft: Draft,
    machines: Machines,
) -> bool:
    """State each clause that can be, and say whether all were."""
    if isinstance(readings[0], Precedence) and _are_one_equation(clauses):
        return add_precedence(readings[0], fact, draft, exact=True)
    is_complete = True
    for clause, reading in zip(clauses, readings, strict=True):
        if isinstance(reading, Precedence):
            is_stated = add_precedence(reading, fact, draft)
        elif isinstance(reading, Disjunction):
            is_stated = machines.add_disjunction(reading, fact)
        elif isinstance(reading, Dates):
            is_stated = add_dates(reading, fact, draft)
        else:
            is_stated = reading is not None
        is_complete &= is_stated or _holds_by_bounds(clause, statement)
    return is_complete


def _are_one_equation(clauses: list[Clause]) -> bool:
    """Say whether two clauses have the same guards, and then `form <= 0` and `-form <= 0`."""
    match clauses:
        case [[*guards, Linear(weights, constant)], [*same_guards, Linear() as other]] if (
            guards == same_guards
        ):
            is_guarded_by_time = any(isinstance(guard, Linear) for guard in guards)
            opposite = Linear({part: -weight for part, weight in weights.items()}, -constant)
            return other == opposite and not is_guarded_by_time
    return False


def _holds_by_bounds(clause: Clause, statement: Statement) -> bool:
    def greatest(form: Linear) -> int:
        products = (Op("mul", (part, weight)) for part, weight in form.weights.items())
        return form.constant + sum(statement.range(product)[1] for product in products)

    return any(isinstance(literal, Linear) and greatest(literal) <= 0 for literal in clause)


def _add_tours(statement: Statement, times: Times, tasks: Tasks, draft: Draft, machines: Machines) -> None:
    if statement.model.intervals or tasks.shift:
        return
    reader = TourReader(statement, times, tasks, draft)
    for circuit in statement.model.rules(Circuit):
        if circuit.size is None and circuit.start_index == 0 and (found := reader.read(circuit)):
            tour, gaps = found
            machines.add_tour(tour.intervals, gaps, circuit)


def _add_budgets(statement: Statement, times: Times, tasks: Tasks, draft: Draft) -> None:
    """State the sums over several tasks' modes on presences, and drop what constants make true."""
    for fact in statement.facts:
        if fact.is_lifted or fact in times.clauses:
            continue
        if not fact.names:
            fact.is_lifted = enumerate_modes([], [fact], {}) is not None
        elif not isinstance(fact.content, Table) and (limit := budget(fact.content, tasks)) is not None:
            draft.rules.append(Intension(limit, **stated_at(fact.origins)))
            fact.is_lifted = True
