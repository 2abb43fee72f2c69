"""Every solution of a tiny instance, by backtracking with the checker."""

from schedport_xcsp.checker import Undefined, find_violation, holds, objective_value
from schedport_xcsp.traversal import variables_of


def all_solutions(instance):
    names = list(instance.variables)
    due = {name: [] for name in names}
    for constraint in instance.constraints:
        due[max(variables_of(constraint), key=names.index, default=names[0])].append(constraint)
    values = {}

    def consistent(name):
        try:
            return all(holds(constraint, values) for constraint in due[name])
        except Undefined:
            return False

    def extend(depth):
        if depth == len(names):
            if not (instance.objective and find_violation(instance, values)):
                yield dict(values)
            return
        for value in instance.variables[names[depth]]:
            values[names[depth]] = value
            if consistent(names[depth]):
                yield from extend(depth + 1)

    return list(extend(0))


def optimum(goal, solutions):
    best = min if goal.minimize else max
    return best((objective_value(goal, values) for values in solutions), default=None)
