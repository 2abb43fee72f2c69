"""Terms as seen from a mode.

Once the mode of a task is known, so are the presences of its intervals and often their lengths. What is left
of a term is a constant, or depends only on the task's start and end. Those get the names of `time_name`.
"""

from collections import defaultdict
from collections.abc import Mapping

from sched_model.building import negate
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.constructs.values import Alias, Holds, Index, Lookup
from sched_model.formulas import formula
from sched_model.names import HORIZON, Field, field_of
from sched_model.walking import names_behind
from schedport_solvers.local.outline.evaluation import NoValue, operands_of, operate
from schedport_solvers.local.outline.parts import END, START, Mode
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.terms import Op, Term, names_in, substitute

UNKNOWN = "?"
"""What no mode tells, such as a time of an absent interval. It mostly folds away, behind a presence."""


def time_name(task: int, side: int) -> str:
    return f"{task}:{side}"


def time_of(term: Term) -> tuple[int, int] | None:
    """Return the task and the side that a `time_name` stands for, and None for any other term."""
    task, colon, side = term.partition(":") if isinstance(term, str) else ("", "", "")
    return (int(task), int(side)) if colon else None


def simplified(draft: Draft, term: Term, known: Mapping[str, Term] | None = None) -> Term:
    """Put in the known values and the definitions that are mere terms, and fold. Raises `NoValue`."""
    if isinstance(term, int):
        return term
    if isinstance(term, str):
        return known[term] if known and term in known else _expanded(draft, term, known)
    name, args = term.name, [simplified(draft, operand, known) for operand in operands_of(term)]
    if len(constants := [arg for arg in args if isinstance(arg, int)]) == len(args):
        return operate(name, constants)
    if name in ("div", "mod", "pow") and not (isinstance(args[1], int) and args[1] > 0):
        raise NoValue  # folding could drop it, and it may rule a solution out wherever it stands
    return _folded(name, args, constants)


def _folded(name: str, args: list[Term], constants: list[int]) -> Term:
    if name == "if" and isinstance(args[0], int):
        return args[1] if args[0] else args[2]
    if name == "mul" and 0 in constants:
        return 0
    if name == "not":
        return negate(args[0])
    if name == "imp":
        name, args = "or", [negate(args[0]), args[1]]
    if name == "in" or name == "notin":
        return Op(name, (args[0], Op("set", tuple(args[1:]))))
    if name == "and" or name == "or":
        if any(isinstance(arg, int) and bool(arg) == (name == "or") for arg in args):
            return int(name == "or")
        args = [arg for arg in args if not isinstance(arg, int)]
        if len(args) == 1 and is_predicate(args[0]):
            return args[0]
    return Op(name, tuple(args))


def _expanded(draft: Draft, name: str, known: Mapping[str, Term] | None) -> Term:
    model = draft.model
    match model.definitions.get(name):
        case Alias(term) | Index(term):
            return simplified(draft, term, known)
        case Holds(TimeLag() | TimeWindow() | Forbidden() as rule):
            return simplified(draft, formula(rule, model), known)
        case Lookup(index, entries) if isinstance(place := simplified(draft, index, known), int):
            if not 0 <= place < len(entries):
                raise NoValue
            return simplified(draft, entries[place], known)
    if name in model.variables and (domain := model.variables[name]).lo == domain.hi:
        return domain.lo
    return model.horizon.time if name == HORIZON else name


def fields_by_task(draft: Draft, term: Term) -> dict[int, list[str]] | None:
    """Return the fields that a term depends on, by task. None if it depends on anything else."""
    found = defaultdict(list)
    definitions = draft.model.definitions
    for name in names_behind([term], definitions):
        if field := field_of(name):
            found[draft.task_of[field[0]]].append(name)
        elif not isinstance(definitions.get(name), Lookup | Alias | Index):
            return None
    return found


def views_of(draft: Draft, task: int, names: list[str]) -> list[tuple[dict[str, Term], tuple[int, ...]]]:
    """Group the modes of a task by what they make of some of its fields."""
    fields = [field for field in map(field_of, names) if field]
    groups = defaultdict(list)
    for index, mode in enumerate(draft.outline.tasks[task]):
        groups[tuple(_field_in_mode(draft, *field, task, mode) for field in fields)].append(index)
    return [(dict(zip(names, terms, strict=True)), tuple(modes)) for terms, modes in groups.items()]


def _field_in_mode(draft: Draft, number: int, field: Field, task: int, mode: Mode) -> Term:
    interval = draft.model.intervals[number]
    if field == "present":
        return int(number in mode.intervals)
    if field == "size" and interval.intensity and not interval.has_own_size:
        return interval.size[0]
    if number not in mode.intervals or (field == "size" and interval.intensity):
        return UNKNOWN
    if field == "start" or field == "end":
        return time_name(task, START if field == "start" else END)
    if mode.length[0] == mode.length[1]:
        return mode.length[0]
    return Op("sub", (time_name(task, END), time_name(task, START)))


def seen_in(draft: Draft, term: Term, view: Mapping[str, Term]) -> Term:
    """Return a term that has only the names of times. Raises `NoValue`."""
    result = simplified(draft, term, view)
    if not all(map(time_of, names_in(result))):
        raise NoValue
    return result


def by_start(term: Term, task: int, length: int) -> Term:
    """Return a term on the times of a task of fixed length as one on its start alone."""
    end = Op("add", (time_name(task, START), length))
    return substitute(term, lambda name: end if name == time_name(task, END) else name)


def period_overlapped(term: Term, task: int) -> tuple[int, int] | None:
    """Return the period, if the term is the `overlap_length` of the task and a fixed period."""
    match term:
        case Op("max", (Op("sub", (Op("min", (end, int(until))), Op("max", (start, int(since))))), 0)):
            if (start, end) == (time_name(task, START), time_name(task, END)) and since < until:
                return since, until
    return None


def value_in_mode(draft: Draft, term: Term, task: int, mode: Mode) -> int | None:
    """Return the value of a term, if the mode of this task alone decides it."""
    fields = fields_by_task(draft, term)
    if fields is None or set(fields) - {task}:
        return None
    named = [(name, field_of(name)) for name in fields.get(task, [])]
    try:
        value = simplified(draft, term, {n: _field_in_mode(draft, *f, task, mode) for n, f in named if f})
    except NoValue:
        return None
    return value if isinstance(value, int) else None


def values_by_mode(draft: Draft, term: Term) -> tuple[int, list[int]] | None:
    """Return a task and the term's value in each of its modes, if these alone decide it."""
    if isinstance(term, str) and (field := field_of(term)) and field[1] == "present":
        task = draft.task_of[field[0]]
        return task, [int(field[0] in mode.intervals) for mode in draft.outline.tasks[task]]
    fields = fields_by_task(draft, term)
    if fields is None or len(fields) != 1:
        return None
    ((task, names),) = fields.items()
    values = [0] * len(draft.outline.tasks[task])
    for view, modes in views_of(draft, task, names):
        try:
            value = simplified(draft, term, view)
        except NoValue:
            return None
        if not isinstance(value, int):
            return None
        for mode in modes:
            values[mode] = value
    return task, values


def neighbour_behind(draft: Draft, term: Term) -> tuple[str, Neighbour] | None:
    """Return the one neighbour's type that a term depends on, if its sequence is a machine."""
    definitions = draft.model.definitions
    names = [
        n for n in names_behind([term], definitions) if not isinstance(definitions.get(n), Lookup | Index)
    ]
    found = definitions.get(names[0]) if len(names) == 1 else None
    if not (
        isinstance(found, Neighbour) and found.column == "type" and found.sequence.number in draft.machine_of
    ):
        return None
    return (names[0], found) if isinstance(found.boundary, int) and isinstance(found.absent, int) else None
