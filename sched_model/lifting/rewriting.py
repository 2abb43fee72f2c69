"""Terms on the ends and presences of the new intervals: the objective, budgets, and determined variables."""

from collections import defaultdict

from sched_model.building import add, mul
from sched_model.lifting.choices import Choice, weighted_column
from sched_model.lifting.clauses import ORDERS
from sched_model.lifting.draft import over_presences
from sched_model.lifting.tasks import Task, Tasks
from sched_model.names import Side, field_name
from schedport_xcsp.linear import Linear, linear_form
from schedport_xcsp.terms import Op, Term


def rewritten(term: Term, tasks: Tasks) -> Term:
    """Return a term of the same value, without the variables of starts and modes."""
    if isinstance(term, Op) and term.name == "set":
        return Op("set", tuple([rewritten(arg, tasks) for arg in term.args]))
    parts, constant = _rewritten_sum(linear_form(term), tasks)
    return add(*parts, constant)


def budget(formula: Term, tasks: Tasks) -> Term | None:
    """Return a comparison of values that modes decide as one of weighted presences with a constant."""
    if not (isinstance(formula, Op) and formula.name in (*ORDERS, "eq") and len(formula.args) == 2):
        return None
    form = linear_form(*formula.args)
    if not form.weights or not all(_new_choice(part, tasks) for part in form.weights):
        return None
    parts, constant = _rewritten_sum(form, tasks)
    return Op(formula.name, (add(*parts), -constant))


def _new_choice(term: Term, tasks: Tasks) -> Choice | None:
    choice = tasks.decider(term)
    return choice if choice and choice.presences else None


def _rewritten_sum(form: Linear, tasks: Tasks) -> tuple[list[Term], int]:
    starts: dict[Task, int] = {}
    decided: dict[Choice, list[tuple[Term, int]]] = defaultdict(list)
    others: dict[Term, int] = {}
    for part, weight in form.weights.items():
        if part in tasks.moment_of and not (task := tasks.moment_of[part][0]).is_given:
            starts[task] = weight
        elif choice := _new_choice(part, tasks):
            decided[choice].append((part, weight))
        else:
            others[part] = weight
    columns = {choice: weighted_column(choice, each) for choice, each in decided.items()}
    parts: list[Term] = []
    constant = form.constant
    for task, weight in starts.items():
        side: Side = "start"
        if task.stretch is not None and others.get(task.stretch) == weight:
            side = "end"
            del others[task.stretch]
        elif task.lengths is not None and (min(task.lengths) == max(task.lengths) or task.choice in columns):
            side = "end"
            constant -= _take_length(task, weight, columns)
        parts.append(mul(field_name(task.main, side), weight))
        constant -= weight * tasks.shift
    for choice, column in columns.items():
        weighted, least = over_presences(choice, column)
        parts += weighted
        constant += least
    for part, weight in others.items():
        inner = (
            Op(part.name, tuple([rewritten(arg, tasks) for arg in part.args]))
            if isinstance(part, Op)
            else part
        )
        parts.append(mul(inner, weight))
    return parts, constant


def _take_length(task: Task, weight: int, columns: dict[Choice, list[int]]) -> int:
    """Subtract the task's length from its column, or without one, return it as a constant."""
    assert task.lengths is not None
    if task.choice not in columns:
        return weight * task.lengths[0]
    pairs = zip(columns[task.choice], task.lengths, strict=True)
    columns[task.choice] = [value - weight * length for value, length in pairs]
    return 0
