"""Seeded tiny instances, aimed at the corners of the translation and at the structure that it rebuilds."""

import random
from itertools import combinations

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import ARITIES, Op, op


class Draft(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.domains, self.constraints = {}, []

    def var(self, values):
        name = f"x{len(self.domains)}"
        self.domains[name] = Domain.of(values)
        return name

    def chance(self, probability):
        return self.random() < probability

    def require(self, formula):
        self.constraints.append(c.Intension(formula))

    def total(self, terms, coefficients, relation, limit):
        self.constraints.append(c.Sum(tuple(terms), tuple(coefficients), c.Condition(relation, limit)))

    def instance(self, objective=None):
        self.shuffle(self.constraints)
        return Instance(self.domains, tuple(self.constraints), objective)


def expression(d, depth, name=None):
    if name is None and (depth == 0 or d.chance(0.2)):
        return d.choice(list(d.domains)) if d.chance(0.75) else d.randint(-2, 3)
    name = name or d.choice(OPERATORS)
    if name in ("in", "notin"):
        members = [expression(d, 0) if d.chance(0.3) else d.randint(-2, 3) for _ in range(d.randint(0, 3))]
        return op(name, expression(d, depth - 1), op("set", *members))
    if name == "pow":
        return op(name, expression(d, 0), expression(d, 0))
    fewest, most = ARITIES[name]
    return op(name, *(expression(d, depth - 1) for _ in range(d.randint(fewest, min(most, 3)))))


OPERATORS = sorted(set(ARITIES) - {"set"})


def formula(operator, seed):
    """The operator as a constraint, as its negation, or as a number, on operands of any sign."""
    d = Draft(f"{operator}{seed}")
    for _ in range(3):
        d.var([0, 1] if d.chance(0.25) else d.sample(range(-3, 4), d.randint(1, 4)))
    term = expression(d, d.randint(1, 3), operator)
    if seed % 3 == 2:
        return d.instance(Objective(d.chance(0.5), "sum", (term,), (1,)))
    d.require(op("not", term) if seed % 3 else term)
    return d.instance()


def wild_resource(seed):
    """Lengths and heights of any sign, shared variables, and every condition."""
    d = Draft(seed)
    pool = [d.var(d.sample(range(d.choice([-2, 0, 0]), 4), d.randint(2, 3))) for _ in range(5)]
    count = d.randint(1, 3)

    def column():
        return tuple(d.choice(pool) if d.chance(0.6) else d.randint(0, 2) for _ in range(count))

    if seed % 3 == 0:
        d.constraints.append(c.NoOverlap(column(), column(), d.chance(0.5)))
    elif seed % 3 == 1:
        axes = d.choice([1, 2, 2, 2, 3])
        sizes = [(1,) * count if d.chance(0.3) else column() for _ in range(axes)]
        corners = zip(*(column() for _ in range(axes)), strict=True)
        d.constraints.append(c.NoOverlapBoxes(tuple(corners), tuple(zip(*sizes, strict=True)), d.chance(0.5)))
    else:
        relation = d.choice(["le", "le", "le", "lt", "ge", "ne", "eq", "in", "notin"])
        limit = Domain.of(d.sample(range(-1, 5), 3)) if "in" in relation else column()[0]
        d.constraints.append(c.Cumulative(column(), column(), column(), c.Condition(relation, limit)))
    return d.instance()


def _activity(d, horizon):
    """Return a start, a length and modes as (flag, duration), tied together in one of the usual ways."""
    start = d.var(range(d.randint(0, 1), horizon))
    durations = [d.choice([0, 1, 1, 2, 2, 3]) for _ in range(d.choice([1, 2, 2, 3]))]
    if len(durations) == 1:
        return start, durations[0], [(d.var([0, 1]) if d.chance(0.2) else 1, durations[0])]
    length = d.var(range(min(durations), max(durations) + 1))
    style = d.choice(["sum", "sum", "element", "table"])
    if style == "sum":
        flags = [d.var([0, 1]) for _ in durations]
        d.total(flags, [1] * len(flags), d.choice(["eq"] * 5 + ["le", "ge"]), 1)
        d.total([*flags, length], [*durations, -1], "eq", d.choice([0] * 6 + [1]))
    else:
        mode = d.var(range(len(durations)))
        flags = [op("eq", mode, number) for number in range(len(durations))]
        element = c.Element(tuple(durations), mode, c.Condition("eq", length))
        d.constraints.append(
            element if style == "element" else c.Extension((mode, length), tuple(enumerate(durations)))
        )
    return start, length, list(zip(flags, durations, strict=True))


def _height(d, modes, heights):
    term = op("add", *(op("mul", flag, height) for (flag, _), height in zip(modes, heights, strict=True)))
    if d.chance(0.4):
        return term
    copy = d.var(range(max(heights) + 1))
    d.require(op("eq", copy, term))
    return copy


def _pairwise(d, tasks):
    setups = d.chance(0.4)
    for (a, a_length, a_flag), (b, b_length, b_flag) in combinations(tasks, 2):
        if a == b or d.chance(0.05):
            continue
        gaps = [d.randint(-1, 2) if setups else 0 for _ in range(2)]
        before = op(d.choice(["le"] * 9 + ["lt"]), op("add", a, a_length, gaps[0]), b)
        after = op("ge", a, op("add", b, b_length, gaps[1]))
        if d.chance(0.5):
            d.require(op("imp", op("and", a_flag, b_flag), op("or", before, after)))
        else:
            d.require(op("or", op("eq", a_flag, 0), before, op("not", b_flag), after))


def _mode_number(modes):
    if isinstance(first := modes[0][0], Op):
        return first.args[0]
    return op("add", *(op("mul", flag, number) for number, (flag, _) in enumerate(modes)))


def _resource(d, activities):
    ways = [(start, duration, flag) for start, _, modes in activities for flag, duration in modes]
    whole = [(start, length, 1) for start, length, _ in activities]
    some = d.sample(ways, min(len(ways), d.randint(2, 4)))
    match d.randrange(9):
        case 0:
            d.constraints.append(c.NoOverlap(*list(zip(*whole, strict=True))[:2], d.chance(0.7)))
        case 1 | 2:
            d.constraints.append(c.Cumulative(*zip(*some, strict=True), c.Condition("le", 1)))
        case 3:
            starts, durations, flags = zip(*ways, strict=True)
            heights = tuple(_height(d, [(flag, 0)], [d.randint(0, 2)]) for flag in flags)
            d.constraints.append(c.Cumulative(starts, durations, heights, c.Condition("le", d.randint(2, 3))))
        case 4:
            starts, lengths, modes = zip(*activities, strict=True)
            heights = tuple(_height(d, own, [d.randint(0, 2) for _ in own]) for own in modes)
            d.constraints.append(c.Cumulative(starts, lengths, heights, c.Condition("le", d.randint(1, 3))))
        case 5:
            _pairwise(d, whole)
        case 6:
            _pairwise(d, some)
        case 7:
            rows = [_mode_number(modes) for _, _, modes in activities]
            corners = tuple((start, row) for (start, _, _), row in zip(activities, rows, strict=True))
            d.constraints.append(c.NoOverlapBoxes(corners, tuple((length, 1) for _, length, _ in activities)))
        case 8:
            machines = [d.var([0, 1]) for _ in whole]
            for ((a, p, _), m), ((b, q, _), n) in combinations(zip(whole, machines, strict=True), 2):
                d.require(
                    op("or", op("ne", m, n), op("le", op("add", a, p), b), op("le", op("add", b, q), a))
                )


def project(seed, size=3, horizon=4):
    """Activities with modes, precedences and resources. Some ties are a little off, to mislead."""
    d = Draft(seed)
    activities = [_activity(d, horizon) for _ in range(size)]
    for (a, length, _), (b, _, _) in combinations(activities, 2):
        if d.chance(0.7 / size):
            d.require(op(d.choice(["le", "le", "eq"]), op("add", a, length, d.choice([0, 0, -1, 1])), b))
    if d.chance(0.3):
        for machine in range(3):
            tasks = [(start, *own[machine][::-1]) for start, _, own in activities if machine < len(own)]
            d.constraints += [c.Cumulative(*zip(*tasks, strict=True), c.Condition("le", 1))] if tasks else []
    for _ in range(d.randint(1, 2)):
        _resource(d, activities)
    ends = tuple(op("add", start, length) for start, length, _ in activities if d.chance(0.9)) or (0,)
    kind = d.choice(["maximum"] * 4 + ["sum"])
    return d.instance(Objective(d.chance(0.9), kind, ends, (1,) * len(ends)))


def shop(seed, jobs=4, machines=3, flexible=False, weighted=False):
    """A job shop, as the scheduling language writes it. The cost is the makespan or a sum of completions."""
    d = Draft(seed)
    horizon, ends, ways = 20 * jobs * machines, [], [[] for _ in range(machines)]
    for _ in range(jobs):
        end = d.randint(0, 5)
        for machine in d.sample(range(machines), machines):
            start = d.var(range(horizon))
            d.require(op("le", end, start))
            options = sorted({machine, d.randrange(machines)} if flexible else {machine})
            durations = [d.randint(1, 19) for _ in options]
            flags, length = [1], durations[0]
            if len(options) > 1:
                flags, length = [d.var([0, 1]) for _ in options], d.var(durations)
                d.total(flags, [1, 1], "eq", 1)
                d.total([*flags, length], [*durations, -1], "eq", 0)
            for option, duration, flag in zip(options, durations, flags, strict=True):
                ways[option].append((start, duration, flag))
            end = op("add", start, length)
        ends.append(end)
    d.constraints += [c.Cumulative(*zip(*tasks, strict=True), c.Condition("le", 1)) for tasks in ways]
    weights = tuple(d.randint(1, 4) if weighted else 1 for _ in ends)
    return d.instance(Objective(True, "sum" if weighted else "maximum", tuple(ends), weights))


def crowded_project(seed, size=10, modes=1):
    """A project with tight resources, in which each mode has its own length and heights."""
    d = Draft(seed)
    starts, rows = [d.var(range(9 * size)) for _ in range(size)], []
    for _ in starts:
        table = tuple((d.randint(1, 9), d.randint(0, 6), d.randint(0, 6)) for _ in range(modes))
        rows.append(tuple(d.var(column) for column in zip(*table, strict=True)))
        d.constraints.append(c.Extension(rows[-1], table))
    lengths, *heights = zip(*rows, strict=True)
    ends = tuple(op("add", start, length) for start, length in zip(starts, lengths, strict=True))
    for a, b in combinations(range(size), 2):
        if d.chance(0.1):
            d.require(op("le", ends[a], starts[b]))
    d.constraints += [
        c.Cumulative(tuple(starts), lengths, column, c.Condition("le", 9)) for column in heights
    ]
    return d.instance(Objective(True, "maximum", ends, (1,) * size))


def tour(seed, size=12):
    """Tasks of one period with due dates, and a cost for each task's successor."""
    d = Draft(seed)
    starts = [d.var(range(i + d.randint(1, 5))) for i in range(size)]
    successors = [d.var(set(range(size + 1)) - {i}) for i in range(size + 1)]
    d.constraints += [c.AllDifferent(tuple(starts)), c.Circuit(tuple(successors))]
    d.require(op("lt", starts[0], starts[1]))
    costs = []
    for start, successor in zip(starts, successors, strict=False):
        following, cost = d.var(range(2 * size + 1)), d.var(range(10))
        row = (*(d.randrange(10) for _ in starts), 0)
        d.constraints.append(c.Element((*starts, 2 * size), successor, c.Condition("eq", following)))
        d.constraints.append(c.Element(row, successor, c.Condition("eq", cost)))
        d.require(op("lt", start, following))
        costs.append(cost)
    return d.instance(Objective(True, "sum", (*starts, *costs), (-1,) * size + (1,) * size))
