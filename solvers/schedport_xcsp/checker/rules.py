"""The meaning of each constraint."""

from collections import Counter
from functools import singledispatch
from itertools import accumulate, pairwise

from schedport_xcsp import constraints as c
from schedport_xcsp.checker.evaluation import evaluate, meets
from schedport_xcsp.instance import Values


def _all(terms: c.Terms, values: Values) -> list[int]:
    return [evaluate(term, values) for term in terms]


@singledispatch
def holds(constraint: c.Constraint, values: Values) -> bool:
    raise TypeError(f"no rule checks {type(constraint).__name__}")


@holds.register
def _intension(constraint: c.Intension, values: Values) -> bool:
    return bool(evaluate(constraint.predicate, values))


@holds.register
def _sum(constraint: c.Sum, values: Values) -> bool:
    pairs = zip(_all(constraint.coefficients, values), _all(constraint.terms, values), strict=True)
    return meets(sum(a * x for a, x in pairs), constraint.condition, values)


@holds.register
def _extremum(constraint: c.Extremum, values: Values) -> bool:
    best = min if constraint.kind == "minimum" else max
    return meets(best(_all(constraint.terms, values)), constraint.condition, values)


@holds.register
def _no_overlap(constraint: c.NoOverlap, values: Values) -> bool:
    tasks = zip(_all(constraint.origins, values), _all(constraint.lengths, values), strict=True)
    ordered = sorted(task for task in tasks if task[1] or not constraint.zero_ignored)
    return all(start + length <= following for (start, length), (following, _) in pairwise(ordered))


@holds.register
def _cumulative(constraint: c.Cumulative, values: Values) -> bool:
    columns = [_all(terms, values) for terms in (constraint.origins, constraint.lengths, constraint.heights)]
    changes: Counter[int] = Counter()
    for start, length, height in zip(*columns, strict=True):
        changes[start] += height
        changes[start + length] -= height
    loads = accumulate(changes[time] for time in sorted(changes))
    return all(meets(load, constraint.condition, values) for load in set(loads))
