"""The meaning of each constraint. Every rule evaluates all its terms, so that none hides an undefined one."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, combinations, pairwise
from operator import mul
from typing import Any, TypeVar

from schedport_xcsp import constraints as c
from schedport_xcsp.checker.evaluation import compare, evaluate, evaluate_all, meets, predicate_of
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Values

Rule = TypeVar("Rule", bound=Callable[[Any, Values], bool])

RULES: dict[type, Callable[[Any, Values], bool]] = {}


def holds(constraint: c.Constraint, values: Values) -> bool:
    """Say whether the values satisfy the constraint. Raises `Undefined` for a term without a value."""
    return RULES[type(constraint)](constraint, values)


def _rule(function: Rule) -> Rule:
    RULES[function.__annotations__["constraint"]] = function
    return function


def _rows(rows: Iterable[c.Terms], values: Values) -> list[tuple[int, ...]]:
    return [tuple(evaluate_all(row, values)) for row in rows]


def _distinct(items: Sequence[object]) -> bool:
    return len(set(items)) == len(items)


def _ranked(positions: list[int], rank: c.Rank) -> list[int]:
    return {"any": positions, "first": positions[:1], "last": positions[-1:]}[rank]


@_rule
def _intension(constraint: c.Intension, values: Values) -> bool:
    return evaluate(constraint.predicate, values) != 0


@_rule
def _extension(constraint: c.Extension, values: Values) -> bool:
    taken, rows = tuple(evaluate_all(constraint.terms, values)), constraint.rows
    if isinstance(rows, Domain):
        return (taken[0] in rows) == constraint.positive
    listed = taken in rows or any(
        all(cell is None or cell == value for cell, value in zip(row, taken, strict=True))
        for row in rows
        if None in row
    )
    return listed == constraint.positive


def _reached(start: str, transitions: tuple[c.Transition, ...], word: list[int]) -> set[str]:
    following: dict[tuple[str, int], list[str]] = {}
    for state, value, target in transitions:
        following.setdefault((state, value), []).append(target)
    states = {start}
    for value in word:
        states = {target for state in states for target in following.get((state, value), ())}
    return states


@_rule
def _regular(constraint: c.Regular, values: Values) -> bool:
    word = evaluate_all(constraint.terms, values)
    return not _reached(constraint.start, constraint.transitions, word).isdisjoint(constraint.finals)


@_rule
def _mdd(constraint: c.Mdd, values: Values) -> bool:
    word = evaluate_all(constraint.terms, values)
    sources = {source for source, _, _ in constraint.transitions}
    roots = sources - {target for _, _, target in constraint.transitions}
    return any(_reached(root, constraint.transitions, word) - sources for root in roots)


@_rule
def _all_different(constraint: c.AllDifferent, values: Values) -> bool:
    return _distinct([v for v in evaluate_all(constraint.terms, values) if v not in constraint.excepted])


@_rule
def _all_different_lists(constraint: c.AllDifferentLists, values: Values) -> bool:
    return _distinct([row for row in _rows(constraint.lists, values) if row not in constraint.excepted])


@_rule
def _all_equal(constraint: c.AllEqual, values: Values) -> bool:
    return len(set(evaluate_all(constraint.terms, values)).difference(constraint.excepted)) <= 1


@_rule
def _ordered(constraint: c.Ordered, values: Values) -> bool:
    taken, lengths = _rows((constraint.terms, constraint.lengths), values)
    steps = zip(pairwise(taken), lengths, strict=False)
    return all(compare(constraint.operator, a + length, b) for (a, b), length in steps)


@_rule
def _lex(constraint: c.Lex, values: Values) -> bool:
    signs = [(a > b) - (a < b) for a, b in pairwise(_rows(constraint.lists, values))]
    return all(compare(constraint.operator, sign, 0) for sign in signs)


@_rule
def _precedence(constraint: c.Precedence, values: Values) -> bool:
    wanted = set(constraint.values)
    seen = tuple(dict.fromkeys(v for v in evaluate_all(constraint.terms, values) if v in wanted))
    return seen == (constraint.values if constraint.covered else constraint.values[: len(seen)])


@_rule
def _sum(constraint: c.Sum, values: Values) -> bool:
    products = map(mul, evaluate_all(constraint.coefficients, values), evaluate_all(constraint.terms, values))
    return meets(sum(products), constraint.condition, values)


@_rule
def _count(constraint: c.Count, values: Values) -> bool:
    wanted = set(evaluate_all(constraint.values, values))
    count = sum(value in wanted for value in evaluate_all(constraint.terms, values))
    return meets(count, constraint.condition, values)


@_rule
def _n_values(constraint: c.NValues, values: Values) -> bool:
    taken = set(evaluate_all(constraint.terms, values)).difference(constraint.excepted)
    return meets(len(taken), constraint.condition, values)


@_rule
def _cardinality(constraint: c.Cardinality, values: Values) -> bool:
    counts = Counter(evaluate_all(constraint.terms, values))
    wanted = evaluate_all(constraint.values, values)
    met = [
        counts[value] in occurs if isinstance(occurs, Domain) else counts[value] == evaluate(occurs, values)
        for value, occurs in zip(wanted, constraint.occurs, strict=True)
    ]
    return all(met) and (not constraint.closed or set(counts) <= set(wanted))


@_rule
def _extremum(constraint: c.Extremum, values: Values) -> bool:
    best = min if constraint.kind == "minimum" else max
    return meets(best(evaluate_all(constraint.terms, values)), constraint.condition, values)


@_rule
def _extremum_arg(constraint: c.ExtremumArg, values: Values) -> bool:
    taken = evaluate_all(constraint.terms, values)
    best = min(taken) if constraint.kind == "minimum" else max(taken)
    positions = [i for i, value in enumerate(taken, constraint.start_index) if value == best]
    return any(map(predicate_of(constraint.condition, values), _ranked(positions, constraint.rank)))


@_rule
def _element(constraint: c.Element, values: Values) -> bool:
    accepts, taken = predicate_of(constraint.condition, values), evaluate_all(constraint.terms, values)
    if constraint.index is None:
        return any(map(accepts, taken))
    index = evaluate(constraint.index, values) - constraint.start_index
    if constraint.rank == "any":
        return 0 <= index < len(taken) and accepts(taken[index])
    return index in _ranked([i for i, value in enumerate(taken) if accepts(value)], constraint.rank)


@_rule
def _matrix_element(constraint: c.MatrixElement, values: Values) -> bool:
    accepts, rows = predicate_of(constraint.condition, values), _rows(constraint.matrix, values)
    i = evaluate(constraint.row, values) - constraint.start_row
    j = evaluate(constraint.column, values) - constraint.start_column
    return 0 <= i < len(rows) and 0 <= j < len(rows[i]) and accepts(rows[i][j])


@_rule
def _channel(constraint: c.Channel, values: Values) -> bool:
    first, second = _rows((constraint.first, constraint.second), values)
    back = dict(enumerate(second, constraint.second_start))
    return all(back.get(j) == i for i, j in enumerate(first, constraint.first_start))


@_rule
def _channel_value(constraint: c.ChannelValue, values: Values) -> bool:
    flags = enumerate(evaluate_all(constraint.terms, values), constraint.start_index)
    return [i for i, flag in flags if flag == 1] == [evaluate(constraint.value, values)]


@_rule
def _no_overlap(constraint: c.NoOverlap, values: Values) -> bool:
    tasks = zip(*_rows((constraint.origins, constraint.lengths), values), strict=True)
    ordered = sorted(task for task in tasks if task[1] or not constraint.zero_ignored)
    # Neighbours decide it, unless a length is negative.
    pairs = combinations(ordered, 2) if any(length < 0 for _, length in ordered) else pairwise(ordered)
    return all(a + a_length <= b or b + b_length <= a for (a, a_length), (b, b_length) in pairs)


@_rule
def _no_overlap_boxes(constraint: c.NoOverlapBoxes, values: Values) -> bool:
    boxes = [
        [(origin, origin + length) for origin, length in zip(origins, lengths, strict=True)]
        for origins, lengths in zip(
            _rows(constraint.origins, values), _rows(constraint.lengths, values), strict=True
        )
        if all(lengths) or not constraint.zero_ignored
    ]
    return all(
        any(a_end <= b or b_end <= a for (a, a_end), (b, b_end) in zip(one, other, strict=True))
        for one, other in combinations(boxes, 2)
    )


@_rule
def _cumulative(constraint: c.Cumulative, values: Values) -> bool:
    columns = _rows((constraint.origins, constraint.lengths, constraint.heights), values)
    changes: dict[int, int] = {}
    for start, length, height in zip(*columns, strict=True):
        if length > 0:
            changes[start] = changes.get(start, 0) + height
            changes[start + length] = changes.get(start + length, 0) - height
    loads = set(accumulate((changes[time] for time in sorted(changes)), initial=0))
    return all(map(predicate_of(constraint.condition, values), loads))


@_rule
def _bin_packing(constraint: c.BinPacking, values: Values) -> bool:
    loads: Counter[int] = Counter()
    for number, size in zip(evaluate_all(constraint.bins, values), constraint.sizes, strict=True):
        loads[number] += size
    met = [meets(loads[number], condition, values) for number, condition in enumerate(constraint.conditions)]
    if constraint.condition is not None:
        met += map(predicate_of(constraint.condition, values), loads.values())
    return all(met)


@_rule
def _circuit(constraint: c.Circuit, values: Values) -> bool:
    successors = enumerate(evaluate_all(constraint.successors, values), constraint.start_index)
    arcs = {node: successor for node, successor in successors if successor != node}
    size = len(arcs) if constraint.size is None else evaluate(constraint.size, values)
    if not arcs or size != len(arcs):
        return False
    start = node = next(iter(arcs))
    while node in arcs:
        node = arcs.pop(node)
    return node == start and not arcs


@_rule
def _instantiation(constraint: c.Instantiation, values: Values) -> bool:
    return tuple(evaluate_all(constraint.terms, values)) == constraint.values
