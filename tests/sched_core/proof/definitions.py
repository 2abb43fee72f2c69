"""What each construct means, on intervals whose values are known. Imports nothing from the product.

A model's text runs with these definitions once for each candidate schedule. Where a meaning leaves something
open (the order of tied intervals, a free height), `Choices` runs the text again for each possibility.
"""

import itertools
import operator
from functools import cache
from math import prod
from typing import NamedTuple

FORBIDDEN = -1
LAST_TIME = 12


class Undefined(Exception):
    """An index is out of range, or a divisor is 0: the schedule is no solution."""


class Task:
    def __init__(self, s=None, e=None, size=None):
        self.p, self.s, self.e, self.size = s is not None, s, e, size
        self.length = e - s if self.p else None

    def __ge__(self, time):
        return not self.p or self.s >= time

    def __gt__(self, time):
        return not self.p or self.s > time

    def __le__(self, time):
        return not self.p or self.e <= time

    def __lt__(self, time):
        return not self.p or self.e < time


def placements(start, end=None, size=None, length=None, optional=False, *, known, **calendar):
    """Yield each value of an interval, by trying all."""

    def allows(bound, value):
        bound = known[bound] if isinstance(bound, str) else bound
        if isinstance(bound, tuple):
            return bound[0] <= value <= bound[1]
        return bound is None or (value in bound if isinstance(bound, range) else value == bound)

    if optional:
        yield Task()
    times = range(LAST_TIME + 1)
    for s in filter(lambda s: allows(start, s), times):
        for e in filter(lambda e: e >= s and allows(end, e) and allows(length, e - s), times):
            for work in filter(lambda work: allows(size, work), times if calendar else [e - s]):
                if does_work(s, e, work, **calendar):
                    yield Task(s, e, work)


def does_work(s, e, size, intensity=None, granularity=1, intensity_rule="shortest"):
    if intensity is None:
        return e - s == size

    def done(until):
        return sum(next((v for at, v in reversed(intensity) if at <= t), 0) for t in range(s, until))

    if intensity_rule == "exact":
        return done(e) == size * granularity
    return done(e) >= size * granularity and (e == s or done(e - 1) < size * granularity)


class Choices:
    """Iterating over it goes through all the ways in which the calls of `pick` can answer."""

    def __iter__(self):
        self.path = []
        while True:
            self.depth, self.orders = 0, {}
            yield
            while self.path and self.path[-1][0] + 1 == self.path[-1][1]:
                self.path.pop()
            if not self.path:
                return
            self.path[-1][0] += 1

    def pick(self, options):
        if self.depth == len(self.path):
            self.path.append([0, len(options)])
        self.depth += 1
        return options[self.path[self.depth - 1][0]]


choices = Choices()


def present(tasks):
    return [x for x in tasks if x.p]


def _reader(field):
    return lambda x, absent_value=0: getattr(x, field) if x.p else absent_value


start_of, end_of, size_of, length_of = map(_reader, ["s", "e", "size", "length"])
start_time, end_time = start_of, end_of


def presence_of(x):
    return int(x.p)


presence_time = presence_of


def _if_both(relation):
    return lambda a, b, d=0: not (a.p and b.p) or relation(a, b, d)


start_at_start = _if_both(lambda a, b, d: b.s == a.s + d)
start_at_end = _if_both(lambda a, b, d: b.s == a.e + d)
end_at_start = _if_both(lambda a, b, d: a.e == b.s + d)
end_at_end = _if_both(lambda a, b, d: b.e == a.e + d)


def _before(first, second):
    def holds(a, b, delay=0, max_delay=None):
        gap = getattr(b, second) - getattr(a, first) if a.p and b.p else None
        return gap is None or (gap >= delay and (max_delay is None or gap <= max_delay))

    return holds


start_before_start, start_before_end = _before("s", "s"), _before("s", "e")
end_before_start, end_before_end = _before("e", "s"), _before("e", "e")
must_overlap = _if_both(lambda a, b, _: a.s < b.e and b.s < a.e)
overlap_at_least = _if_both(lambda a, b, d: min(a.e, b.e) - max(a.s, b.s) >= d)


def _each(value, tasks):
    return value if isinstance(value, list) else [value] * len(tasks)


def chain(tasks, delays=0, max_delay=None):
    return all(map(end_before_start, tasks, tasks[1:], _each(delays, tasks), _each(max_delay, tasks)))


def strict_chain(tasks, delays=0):
    return all(map(start_at_end, tasks, tasks[1:], _each(delays, tasks)))


def synchronize(main, tasks):
    return not main.p or all((x.s, x.e) == (main.s, main.e) for x in present(tasks))


def alternative(main, tasks, cardinality=1):
    return len(present(tasks)) == cardinality * main.p and synchronize(main, tasks)


def span(main, tasks):
    if not (main.p and present(tasks)):
        return not main.p and not present(tasks)
    return (main.s, main.e) == (earliest_start(tasks, 0), latest_end(tasks))


release_date, deadline = operator.ge, operator.le


def time_window(x, earliest, latest):
    return x >= earliest and x <= latest


def forbid_start(x, periods):
    return not x.p or not any(a <= x.s < b for a, b in periods)


def forbid_end(x, periods):
    return not x.p or not any(a < x.e <= b for a, b in periods)


def forbid_extent(x, periods):
    return not x.p or all(x.e <= a or x.s >= b for a, b in periods)


def count_present(tasks):
    return len(present(tasks))


def _counted(test):
    return lambda tasks, k: test(count_present(tasks), k)


at_least_k_present, at_most_k_present, exactly_k_present = map(
    _counted, [operator.ge, operator.le, operator.eq]
)


def presence_implies(a, b):
    return a.p <= b.p


def presence_or_all(*tasks):
    return count_present(tasks) > 0


presence_or = presence_or_all


def presence_xor(a, b):
    return a.p != b.p


def all_present_or_all_absent(tasks):
    return count_present(tasks) in (0, len(tasks))


def every(constraint):
    if not isinstance(constraint, list):
        return constraint
    result = True
    for part in constraint:
        result = result & every(part)
    return result


def if_present_then(x, constraint):
    return every(constraint) if x.p else True


def earliest_start(tasks, absent_value):
    return min((x.s for x in present(tasks)), default=absent_value)


def latest_end(tasks, absent_value=0):
    return max((x.e for x in present(tasks)), default=absent_value)


makespan = latest_end


def span_length(tasks, absent_value=0):
    return latest_end(tasks) - earliest_start(tasks, 0) if present(tasks) else absent_value


def _task(value):
    """A fixed period is a task that is always there. Time begins at 0."""
    if isinstance(value, Task):
        return value
    start, end = (value.start, value.stop) if isinstance(value, range) else value
    return Task(max(start, 0), end)


def overlap_length(a, b, absent_value=0):
    a, b = _task(a), _task(b)
    return len(set(range(a.s, a.e)) & set(range(b.s, b.e))) if a.p and b.p else absent_value


def _by_due_date(cost):
    def total(tasks, due, weight=1):
        tasks = tasks if isinstance(tasks, list) else [tasks]
        dates, weights = _each(due, tasks), _each(weight, tasks)
        ends = [x.e if isinstance(x, Task) else x for x in tasks]
        return sum(w * cost(e, d) for e, d, w in zip(ends, dates, weights, strict=True) if e is not None)

    return total


tardiness = _by_due_date(lambda end, due: len(range(due, end)))
earliness = _by_due_date(lambda end, due: len(range(end, due)))
count_late = _by_due_date(operator.gt)


def piecewise_linear(x, points, slope_before=0, slope_after=0):
    time = x.e if isinstance(x, Task) else x
    if time is None:
        return 0
    if time <= points[0][0]:
        return points[0][1] + slope_before * (time - points[0][0])
    for (t0, c0), (t1, c1) in itertools.pairwise(points):
        if t0 < time <= t1:
            return c0 + (c1 - c0) * (time - t0) // (t1 - t0)
    return points[-1][1] + slope_after * (time - points[-1][0])


def soft(constraints, weight=1):
    return weight * sum(
        not each for each in (constraints if isinstance(constraints, list) else [constraints])
    )


def kpi(name, value):
    return value


class SequenceVar:
    def __init__(self, tasks, types=None, key=None):
        self.tasks, self.key = tasks, key or self
        self.type = dict(zip(tasks, types or range(len(tasks)), strict=True))

    def __getitem__(self, index):
        return element(self.tasks, index)

    @property
    def order(self):
        if self.key not in choices.orders:
            ranked = sorted(present(self.tasks), key=lambda x: (x.s, x.e))
            ties = [list(group) for _, group in itertools.groupby(ranked, lambda x: (x.s, x.e))]
            choices.orders[self.key] = [
                x for tie in ties for x in choices.pick(list(itertools.permutations(tie)))
            ]
        return choices.orders[self.key]


def _sequence(value):
    return value if isinstance(value, SequenceVar) else SequenceVar(value, key=tuple(value))


def SeqNoOverlap(sequence, matrix=None, is_direct=False, zero_ignored=False):
    sequence = _sequence(sequence)
    order, sequence.times = sequence.order, matrix
    for (i, a), (j, b) in itertools.combinations(enumerate(order), 2):
        if zero_ignored and 0 in (a.length, b.length):
            continue
        gap = matrix[sequence.type[a]][sequence.type[b]] if matrix and (j == i + 1 or not is_direct) else 0
        if gap == FORBIDDEN or a.e + gap > b.s:
            return False
    return True


def total_setup_cost(sequence, costs):
    return sum(costs[sequence.type[a]][sequence.type[b]] for a, b in itertools.pairwise(sequence.order))


def total_setup_time(sequence, times=None):
    return total_setup_cost(sequence, [[max(gap, 0) for gap in row] for row in times or sequence.times])


no_overlap_pairwise = disjunctive = SeqNoOverlap
TransitionMatrix = list


def first(sequence, x):
    return not x.p or all(x.s <= y.s for y in present(_sequence(sequence).tasks))


def last(sequence, x):
    return not x.p or all(x.e >= y.e for y in present(_sequence(sequence).tasks))


def before(_, a, b):
    return end_before_start(a, b)


def previous(sequence, a, b):
    return not (a.p and b.p) or (a.e <= b.s and (a, b) in itertools.pairwise(_sequence(sequence).order))


def _ranks(one, two, left, right):
    one, two = _sequence(one), _sequence(two)
    pairs = list(zip(left, right, strict=True)) if left else [(x, x) for x in one.tasks if x in two.tasks]
    return pairs, [(one.order.index(a), two.order.index(b)) for a, b in pairs if a.p and b.p]


def same_sequence(one, two, left=None, right=None):
    pairs, ranks = _ranks(one, two, left, right)
    return all(a.p == b.p for a, b in pairs) and all(i == j for i, j in ranks)


def same_common_subsequence(one, two, left=None, right=None):
    ranks = _ranks(one, two, left, right)[1]
    return sorted(ranks) == sorted(ranks, key=lambda pair: pair[1])


class Default(int):
    """The 0 of a boundary value that was not given. It stands for a column of an ElementMatrix."""


AT_BOUNDARY, WHEN_ABSENT = Default(0), Default(0)


def _neighbour(field, step):
    def value(sequence, x, boundary=AT_BOUNDARY, absent=WHEN_ABSENT):
        sequence = _sequence(sequence)
        if not x.p:
            return absent
        rank = sequence.order.index(x) + step
        if not 0 <= rank < len(sequence.order):
            return boundary
        other = sequence.order[rank]
        return sequence.type[other] if field == "type" else getattr(other, field)

    return value


_FIELDS = ["type", "s", "e", "size", "length"]
next_arg, start_of_next, end_of_next, size_of_next, length_of_next = (_neighbour(f, 1) for f in _FIELDS)
prev_arg, start_of_prev, end_of_prev, size_of_prev, length_of_prev = (_neighbour(f, -1) for f in _FIELDS)
type_of_next, type_of_prev = next_arg, prev_arg


def element(items, index):
    if not 0 <= index < len(items):
        raise Undefined
    return items[index]


def element2d(matrix, row, column):
    return element(element(matrix, row), column)


class ElementArray(NamedTuple):
    data: list

    def __getitem__(self, index):
        return element(tuple.__getitem__(self, 0), index)


cp_array = ElementArray


class ElementMatrix:
    def __init__(self, matrix, last_value=0, absent_value=0):
        lasts = last_value if isinstance(last_value, list) else [last_value] * len(matrix)
        self.rows = [[*row, at_end, absent_value] for row, at_end in zip(matrix, lasts, strict=True)]

    def __getitem__(self, index):
        row, column = element(self.rows, index[0]), index[1]
        return (
            row[-2] if column is AT_BOUNDARY else row[-1] if column is WHEN_ABSENT else element(row, column)
        )


class CumulFunction:
    """The value at each time, up to one after which nothing changes."""

    def __init__(self, parts=(), levels=None):
        self.levels = levels or [sum(part.levels[t] for part in parts) for t in range(LAST_TIME + 1)]

    def __add__(self, other):
        return CumulFunction([self, other]) if other != 0 else self

    __radd__ = __add__

    def __neg__(self):
        return CumulFunction(levels=[-level for level in self.levels])

    def __sub__(self, other):
        return self + -other

    def __le__(self, limit):
        return max(self.levels) <= limit

    def __lt__(self, limit):
        return max(self.levels) < limit

    def __ge__(self, limit):
        return min(self.levels) >= limit

    def __gt__(self, limit):
        return min(self.levels) > limit


def _shape(counts):
    def function(x, height=None, height_min=None, height_max=None):
        if isinstance(x, int):
            x, height = (x, height), height_min
        x = _task(x)
        if height is None or isinstance(height, tuple):
            lo, hi = height or (height_min, height_max)
            height = choices.pick(range(lo, hi + 1))
        return CumulFunction(levels=[height if x.p and counts(x, t) else 0 for t in range(LAST_TIME + 1)])

    return function


pulse = _shape(lambda x, t: x.s <= t < x.e)
step_at_start = _shape(lambda x, t: x.s <= t)
step_at_end = _shape(lambda x, t: x.e <= t)


def step_at(time, height):
    return step_at_start(Task(time, time), height)


def cumul_range(f, lo, hi):
    return f >= lo and f <= hi


def SeqCumulative(tasks, heights, capacity):
    return CumulFunction(list(map(pulse, tasks, heights))) <= capacity


def height_at_start(x, f, absent_value=0):
    return f.levels[x.s] if x.p else absent_value


def height_at_end(x, f, absent_value=0):
    return f.levels[x.e] if x.p else absent_value


def always_in(f, during, lo, hi, **aligned):
    if isinstance(f, StateFunction):
        return _state_rule(f, during, "in" if f.key[0] is None else "one", lo, hi, **aligned)
    x = during if isinstance(during, Task) else Task(*during)
    return not x.p or all(lo <= f.levels[t] <= hi for t in range(x.s, x.e))


class Histories:
    """A set of the ways in which the state function may go, as a bit mask. A model has one such function."""

    def __init__(self, mask):
        self.mask = mask

    def __bool__(self):
        return self.mask != 0

    def __and__(self, other):
        return Histories(self.mask & other.mask) if isinstance(other, Histories) else other and self

    def __or__(self, other):
        return Histories(self.mask | other.mask) if isinstance(other, Histories) else bool(other) or self

    __rand__, __ror__ = __and__, __or__


LAST_STATE_TIME = 6


class StateFunction:
    def __init__(self, name, transitions=None, initial_state=None, states=None):
        gaps = transitions and tuple(map(tuple, transitions))
        self.key = gaps, initial_state, tuple(states or range(len(gaps) if gaps else 3))


@cache
def _histories(gaps, initial, states):
    """Return every series of segments `(start, end, state)`."""

    def continued(done):
        yield done
        for start in range(done[-1][1] if done else 0, LAST_STATE_TIME):
            for state in states:
                needed = [(end, gaps[old][state]) for _, end, old in done if gaps]
                if all(gap != FORBIDDEN and end + gap <= start for end, gap in needed):
                    for end in range(start + 1, LAST_STATE_TIME + 1):
                        yield from continued((*done, (start, end, state)))

    openings = [()] if initial is None else [((-1, end, initial),) for end in range(LAST_STATE_TIME + 1)]
    return [history for opening in openings for history in continued(opening)]


@cache
def _fitting(key, s, e, kind, lo, hi, at_start, at_end):
    assert e <= LAST_STATE_TIME

    def fits(history):
        met = [(a, b, state) for a, b, state in history if a < e and s < b]
        if kind == "none":
            return not met
        covered = sum(min(b, e) - max(a, s) for a, b, _ in met) == e - s
        if not covered or (kind == "one" and len(met) > 1) or not all(lo <= state <= hi for *_, state in met):
            return False
        return (not at_start or met[0][0] == s) and (not at_end or met[-1][1] == e)

    return int("".join("01"[fits(history)] for history in _histories(*key)), 2)


def _state_rule(f, x, kind, lo=0, hi=99, is_start_aligned=False, is_end_aligned=False):
    x = _task(x)
    if not x.p or x.length == 0:
        return True
    return Histories(_fitting(f.key, x.s, x.e, kind, lo, hi, is_start_aligned, is_end_aligned))


def always_equal(f, x, value, *aligned):
    return _state_rule(f, x, "one", value, value, *aligned)


def requires_state(x, f, value):
    return always_equal(f, x, value)


def always_constant(f, x, *aligned):
    return _state_rule(f, x, "one", 0, 99, *aligned)


def always_no_state(f, x):
    return _state_rule(f, x, "none")


def sets_state(x, f, old, new):
    x = _task(x)
    if not x.p:
        return True
    asked = old is not None and (x.s > 0 or f.key[1] is not None)
    earlier = always_equal(f, Task(x.s - 1, x.s), old) if asked else True
    return earlier & always_no_state(f, x) & always_equal(f, Task(x.e, x.e + 1), new)


# PyCSP3's own functions, and the operators that Python's integers read differently.
Sum, Maximum, Minimum, expr_max, expr_min = sum, max, min, max, min


def div(a, b):
    if b == 0:
        raise Undefined
    return int(a / b)


def mod(a, b):
    return a - b * div(a, b)


def Not(a):
    return not a


def If(test, Then, Else=True):
    return every(Then) if test else Else


def ift(test, then, otherwise):
    return then if test else otherwise


def iff(a, b):
    return bool(a) == bool(b)


def AllDifferent(terms):
    return len(set(terms)) == len(terms)


def Increasing(terms):
    return terms == sorted(terms)


def Count(terms, value):
    return terms.count(value)


def Table(scope, supports):
    return tuple(scope) in supports


def dot(terms, coefficients):
    return sum(map(prod, zip(terms, coefficients, strict=True)))
