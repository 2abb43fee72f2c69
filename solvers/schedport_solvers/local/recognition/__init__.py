"""Find the scheduling problem in an instance, by the structure of its constraints.

Each constraint is either absorbed, so that every schedule of the problem meets it, or kept in the
remainder, which is evaluated before a solution is printed.
"""

from itertools import pairwise

from schedport_solvers.local.problem import NEVER, TIME_LIMIT, Goal, Mode, Problem, Reach
from schedport_solvers.local.recognition import roles
from schedport_solvers.local.recognition.cases import merge_case_values, merge_order_flags
from schedport_solvers.local.recognition.choices import enumerate_modes
from schedport_solvers.local.recognition.clauses import Clause, Clausifier
from schedport_solvers.local.recognition.cliques import absorb_disjunctions
from schedport_solvers.local.recognition.definitions import eliminate
from schedport_solvers.local.recognition.evaluation import is_total, value_of
from schedport_solvers.local.recognition.model import Model, Remainder
from schedport_solvers.local.recognition.objective import absorb_objective
from schedport_solvers.local.recognition.precedences import cycle_closers, without_shortcuts
from schedport_solvers.local.recognition.pruning import check_ranges, drop_unusable_modes, thin_out_like_modes
from schedport_solvers.local.recognition.resources import absorb_resource, drop_implied_resources
from schedport_solvers.local.recognition.statement import Resource, Statement, restate
from schedport_solvers.local.recognition.successors import note_direct_setups
from schedport_solvers.local.recognition.tasks import Tasks
from schedport_solvers.local.recognition.timing import Timing
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance
from schedport_xcsp.terms import Term, names_in

__all__ = ["Model", "recognise"]

_NOTHING = "it finds no tasks that compete for a machine or a resource"


def recognise(instance: Instance) -> Model:
    """Raises `Unsupported` when there is nothing for the search to work on."""
    if instance.symbolic:
        raise Unsupported("the model has symbolic variables")
    if not all(domain.ranges for domain in instance.variables.values()):
        raise Unsupported("a variable has an empty domain")
    try:
        return _recognise(instance)
    except RecursionError:
        raise Unsupported("variables define each other too deeply") from None


def _recognise(instance: Instance) -> Model:
    statement = restate(instance)
    if statement.objective is not None and not is_total(statement.objective):
        raise Unsupported("the objective is no makespan, nor a sum of completion times or tardiness")
    roles.name_origins(statement)
    merge_order_flags(statement)
    merge_case_values(statement)
    if not (starts := roles.start_names(statement)):
        raise Unsupported(_NOTHING)
    attributes = roles.attribute_names(statement)
    definitions = eliminate(statement, starts, attributes)
    starts = (starts | roles.start_names(statement)) - definitions.keys()
    times = roles.time_names(statement, starts, attributes)
    names = [name for name in statement.domains if name in times]
    roles.read_distinct_times(statement, times)

    clausifier = Clausifier(statement.domains, times.__contains__)
    timed: list[tuple[Term, list[Clause]]] = []
    timeless: list[Term] = []
    for formula in statement.formulas:
        if times.isdisjoint(names_in(formula)):
            timeless.append(formula)
        else:
            timed.append((formula, clausifier.clauses(formula)))
    tasks, shared = _find_tasks(statement, names, [c for _, clauses in timed for c in clauses], timeless)
    problem = Problem(
        [_free_modes(statement.domains[n], table.size) for n, table in zip(names, tasks.choices, strict=True)]
    )
    remainder = Remainder([], _absorb_resources(statement, tasks, problem), statement.has_foreign)
    remainder.formulas = _absorb_formulas(timed, shared, tasks, problem)
    if not (problem.setups or problem.capacities):
        raise Unsupported(_NOTHING)
    drop_implied_resources(problem)
    if statement.objective is None:
        exact = False
        problem.goals = [_makespan(problem)]
    else:
        exact = absorb_objective(statement.objective, tasks, problem, statement.domains)
    thin_out_like_modes(problem)
    drop_unusable_modes(problem, tasks.choices, names)
    problem.arcs = without_shortcuts(problem.arcs)
    check_ranges(problem)
    return Model(instance, problem, names, tasks.choices, definitions, remainder, statement.objective, exact)


def _find_tasks(
    statement: Statement, starts: list[str], clauses: list[Clause], timeless: list[Term]
) -> tuple[Tasks, list[Term]]:
    """Return the tasks with their modes, and the timeless formulas that are no single task's own."""
    task_of = {name: task for task, name in enumerate(starts)}
    tasks = Tasks(task_of, roles.find_owners(statement, task_of, clauses, timeless), [])
    variables: list[list[str]] = [[] for _ in starts]
    for name, task in tasks.owners.items():
        variables[task].append(name)
    formulas: list[list[Term]] = [[] for _ in starts]
    shared: list[Term] = []
    for formula in timeless:
        deciders = tasks.deciders(formula) or frozenset()
        if len(deciders) == 1:
            formulas[min(deciders)].append(formula)
        elif any(names_in(formula)) or not value_of(formula, {}):
            shared.append(formula)
    tasks.choices = [
        enumerate_modes(*own, statement.domains) for own in zip(variables, formulas, strict=True)
    ]
    for name, table in zip(starts, tasks.choices, strict=True):
        if not table.size:
            raise Unsupported(f"it finds no way to carry out the task that starts at {name}")
    return tasks, shared


def _free_modes(starts: Domain, count: int) -> list[Mode]:
    holes = [(before[1] + 1, after[0] - 1) for before, after in pairwise(starts.ranges)]
    latest = min(starts.hi, max(starts.lo, TIME_LIMIT))
    return [Mode(starts.lo, latest, list(holes)) for _ in range(count)]


def _absorb_resources(statement: Statement, tasks: Tasks, problem: Problem) -> list[Resource]:
    left = []
    for resource in statement.resources:
        # The search may use all that a variable capacity could offer.
        capacity = resource.capacity
        most = statement.domains[capacity].hi if isinstance(capacity, str) else capacity
        if resource.redundant or not absorb_resource(resource, most, tasks, problem) or most != capacity:
            left.append(resource)
    return left


def _absorb_formulas(
    timed: list[tuple[Term, list[Clause]]], timeless: list[Term], tasks: Tasks, problem: Problem
) -> list[Term]:
    timing = Timing(tasks, problem)
    left = [formula for formula in timeless if not timing.absorb_budget(formula)]
    unread: list[Clause] = []
    for formula, clauses in timed:
        if refused := [clause for clause in clauses if not timing.absorb_clause(clause, formula)]:
            left.append(formula)
            unread += refused
    closers = cycle_closers([arc for arc, _ in timing.arcs], len(problem.tasks))
    problem.arcs = [arc for index, (arc, _) in enumerate(timing.arcs) if index not in closers]
    absorb_disjunctions(timing.disjunctions, tasks, problem)
    for clause in unread:
        note_direct_setups(clause, tasks, problem)
    return left + [timing.arcs[index][1] for index in sorted(closers)]


def _makespan(problem: Problem) -> Goal:
    """Without an objective, short schedules are the likeliest to meet every limit."""
    spans = [tuple(mode.span for mode in task) for task in problem.tasks]
    return Goal(1, NEVER, tuple(Reach(task, row, (NEVER,) * len(row)) for task, row in enumerate(spans)))
