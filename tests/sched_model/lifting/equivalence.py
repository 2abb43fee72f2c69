"""List all solutions of a small model with the checker, and compare a model with its lifted form."""

from sched_model.checker import find_violation, objective_value, read_schedule
from sched_model.checker.values import rule_fault
from sched_model.constructs.base import Part, Rule
from sched_model.constructs.grouping import Alternative, Synchronize
from sched_model.lifting import lift
from sched_model.names import field_name
from sched_model.walking import intervals_of, names_behind, operands_of
from schedport_xcsp.checker import Undefined, holds
from schedport_xcsp.constraints import Circuit, Element, Extension


def _scope(constraint, model):
    """Return the variables and the numbers of the intervals that a constraint depends on."""
    names = names_behind(operands_of(constraint), model.definitions)
    return [*intervals_of(constraint, model), *(name for name in names if name in model.variables)]


def _placements(interval, values, main):
    """A member can only be where its main is. Trying no other place keeps the search small."""
    start, end, present = (field_name(interval.number, field) for field in ("start", "end", "present"))
    if interval.optional:
        yield {present: 0, start: 0, end: 0}
    if main is not None:
        places = [(values[field_name(main, "start")], values[field_name(main, "end")])]
    else:
        starts, sizes = (range(lo, hi + 1) for lo, hi in (interval.start, interval.size))
        places = [(first, first + size) for first in starts for size in sizes]
    for first, last in places:
        yield {start: first, end: last} | ({present: 1} if interval.optional else {})


def _all_hold(constraints, model, values):
    known = values if model.is_plain else read_schedule(model, values)
    try:
        return all(
            rule_fault(each, known) is None if isinstance(each, Rule) else holds(each, known)
            for each in constraints
        )
    except Undefined:
        return False


def _search_order(model, scopes):
    """Complete the tables first, and then whichever constraint lacks the fewest values."""
    order = dict.fromkeys(range(len(model.intervals)))

    def cost(pair):
        return not isinstance(pair[0], Extension | Element | Circuit), len(set(pair[1]) - order.keys())

    pending = list(scopes)
    while pending:
        pending.sort(key=cost)
        order |= dict.fromkeys(pending.pop(0)[1])
    return list(order | dict.fromkeys(model.variables))


def solutions(model):
    """Yield every solution, with the times of an absent interval at 0."""
    scopes = [(constraint, _scope(constraint, model)) for constraint in model.constraints]
    order = _search_order(model, scopes)
    ready = {unit: [] for unit in order}
    for constraint, scope in scopes:
        ready[max(scope, key=order.index, default=order[0])].append(constraint)
    groupings = [*model.rules(Alternative), *model.rules(Synchronize)]
    mains = {member: rule.main for rule in groupings for member in rule.members}

    def search(depth, values):
        if depth == len(order):
            if find_violation(model, values) is None:
                yield values
            return
        unit = order[depth]
        if isinstance(unit, int):
            options = _placements(model.intervals[unit], values, mains.get(unit))
        else:
            options = ({unit: value} for value in model.variables[unit])
        for option in options:
            extended = values | option
            if not ready[unit] or _all_hold(ready[unit], model, extended):
                yield from search(depth + 1, extended)

    return search(0, {})


def _table(model, found, as_stated=dict):
    return sorted((sorted(as_stated(values).items()), objective_value(model, values)) for values in found)


def assert_equivalent(model):
    """Show that the solutions correspond one to one. Return the lifted model, and how many they are."""
    lifted = lift(model)
    if lifted.model is model:
        return model, None
    assert lifted.model.intervals[: len(model.intervals)] == model.intervals
    stated = list(solutions(model))
    assert _table(lifted.model, solutions(lifted.model), lifted.stated) == _table(model, stated)
    for values in stated[:: 1 + len(stated) // 40]:
        assert find_violation(lifted.model, lifted.lifted(values)) is None
        assert lifted.stated(lifted.lifted(values)) == values
    return lifted.model, len(stated)


def left_over(model):
    """Return the plain constraints that speak of more than presences."""
    plain = (each for each in model.constraints if not isinstance(each, Part))
    return [
        each
        for each in plain
        if not all(name.endswith(".present") for name in names_behind(operands_of(each), {}))
    ]
