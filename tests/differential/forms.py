"""Seeded random instances of every constraint and objective form."""

import random
from math import prod

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import op

MOST_ASSIGNMENTS = 600
OPERATIONS = ["neg", "abs", "sqr", "div", "mod", "pow", "dist", "min", "max", "if", "truth"]
OPERATIONS += ["add", "sub", "mul"] * 2
ORDERS = ["lt", "le", "ge", "gt"]
COMPARISONS = [*ORDERS, "eq", "ne"]


def is_long(seed):
    return str(seed).endswith(("3", "7"))


class Dice(random.Random):
    """Draws the parts of one instance. `odd` is the chance of a constant, expression or repeat in a list."""

    def __init__(self, seed, prefix="v"):
        super().__init__(seed)
        self.prefix, self.domains = prefix, {}
        self.odd = self.choice([0, 0, 0.3])
        self.long = is_long(seed)  # solvers have special code for lists of up to four
        self.least = self.choice([0, 0, -2])

    def var(self, lo=None, hi=3):
        lo = self.least if lo is None else lo
        room = MOST_ASSIGNMENTS // prod(domain.size for domain in self.domains.values())
        size = max(
            1, min(room, hi - lo + 1, self.choice([2, 2, 3] if self.long else [1, 2, 2, 3, 3, 3, 4, 4]))
        )
        first = self.randint(lo, hi - size + 1)
        values = self.sample(range(lo, hi + 1), size) if self.random() < 0.3 else range(first, first + size)
        name = f"{self.prefix}{len(self.domains)}"
        self.domains[name] = Domain.of(values)
        return name

    def term(self, lo=None, hi=3):
        lo = self.least if lo is None else lo
        if self.random() >= self.odd:
            return self.var(lo, hi)
        fitting = [name for name, domain in self.domains.items() if lo <= domain.lo and domain.hi <= hi]
        match self.randrange(3):
            case 0 if fitting:
                return self.choice(fitting)
            case 1:
                return op("add", self.var(lo - 1, hi - 1), 1)
        return self.randint(lo, hi)

    def count(self, most=4):
        if self.long and most > 3:
            return self.randint(5, 7)
        return 1 if self.random() < 0.06 else self.randint(2, most)

    def terms(self, n=None, lo=None, hi=3):
        return tuple(self.term(lo, hi) for _ in range(n or self.count()))

    def numbers(self, n, lo=None, hi=3):
        return tuple(self.randint(self.least if lo is None else lo, hi) for _ in range(n))

    def distinct(self, most=2, fewest=0):
        return tuple(self.sample(range(self.least, 4), self.randint(fewest, most)))

    def column(self, n, lo=None, hi=3):
        return self.numbers(n, lo, hi) if self.random() < 0.6 else self.terms(n, lo, hi)

    def scalar(self, lo=None, hi=3):
        return self.column(1, lo, hi)[0]

    def flag(self):
        return self.random() < 0.5

    def condition(self, lo=None, hi=3, usual=None):
        if usual and self.random() < 0.6:
            return c.Condition(usual, self.scalar(lo, hi))
        if self.random() < 0.25:
            ends = self.numbers(2, lo, hi)
            values = Domain.of(ends) if self.flag() else Domain.between(*sorted(ends))
            return c.Condition(self.choice(["in", "notin"]), values)
        return c.Condition(self.choice(COMPARISONS), self.scalar(lo, hi))

    def leaf(self):
        if self.random() < 0.25:
            return self.randint(self.least, 3)
        return self.choice(list(self.domains)) if self.domains and self.random() < 0.2 else self.var()

    def number(self, depth):
        if depth == 0 or self.random() < 0.35:
            return self.leaf()
        name = self.choice(OPERATIONS)
        if name == "truth":
            return self.predicate(depth - 1)
        if name == "if":
            return op("if", self.predicate(depth - 1), self.number(depth - 1), self.number(depth - 1))
        if name == "pow":
            return op(name, self.leaf(), self.leaf())
        arity = 1 if name in ("neg", "abs", "sqr") else 2
        arity += name in ("add", "mul", "min", "max") and self.random() < 0.3
        return op(name, *(self.number(depth - 1) for _ in range(arity)))

    def predicate(self, depth, logical=0.4):
        if depth and self.random() < logical:
            name = self.choice(["not", "and", "or", "or", "xor", "iff", "imp"])
            arity = {"not": 1, "imp": 2}.get(name) or self.choice([2, 2, 3])
            parts = (
                self.var(0, 1) if self.random() < 0.2 else self.predicate(depth - 1) for _ in range(arity)
            )
            return op(name, *parts)
        if self.random() < 0.12:
            return op(self.choice(["in", "notin"]), self.number(depth), op("set", *self.distinct(3, 1)))
        name = self.choice([*COMPARISONS, "eq"])
        arity = 3 if name in ("eq", "ne") and self.random() < 0.1 else 2
        return op(name, *(self.number(depth) for _ in range(arity)))


def extension(d):
    terms = d.terms(d.count(3))
    if len(terms) == 1:
        return c.Extension(terms, Domain.of(d.distinct(3, 1)), d.flag())
    stars = d.choice([0, 0, 0.25])
    rows = [
        tuple(None if d.random() < stars else value for value in d.numbers(len(terms)))
        for _ in range(d.choice([0, 1, 4, 8, 12, 20, 30]))
    ]
    return c.Extension(terms, tuple(rows), d.random() < 0.6)


def regular(d):
    moves = [(a, value, d.choice("pqr")) for a in "pqr" for value in range(d.least, 4) if d.random() < 0.8]
    moves += [(d.choice("pqr"), d.randint(0, 3), d.choice("pqr")) for _ in range(d.choice([0, 0, 3]))]
    states = sorted({move[2] for move in moves})
    return c.Regular(d.terms(), tuple(dict.fromkeys(moves)), moves[0][0], tuple(states[: d.randint(1, 2)]))


def mdd(d):
    terms, moves, layer = d.terms(), [], ["root"]
    for depth in range(len(terms)):
        targets = ["end"] if depth == len(terms) - 1 else [f"a{depth}", f"b{depth}"]
        added = [(node, value, d.choice(targets)) for node in layer for value in d.distinct(4, 2)]
        moves, layer = moves + added, sorted({move[2] for move in added})
    return c.Mdd(terms, tuple(moves))


def lists(d):
    width = d.count(3)
    return tuple(d.terms(width, hi=2) for _ in range(d.randint(2, 3)))


def different_lists(d):
    rows = lists(d)
    return c.AllDifferentLists(rows, tuple(d.numbers(len(rows[0]), hi=2) for _ in range(d.choice([0, 0, 1]))))


def ordered(d):
    terms = d.terms(d.randint(2, 3), hi=5)
    lengths = d.column(len(terms) - 1, hi=2) if d.flag() else (0,) * (len(terms) - 1)
    return c.Ordered(terms, d.choice(ORDERS), lengths)


def weighted_sum(d):
    terms = d.terms()
    if d.random() < 0.2:
        terms = tuple(d.number(1) for _ in terms)
    return c.Sum(terms, d.column(len(terms)) if d.flag() else (1,) * len(terms), d.condition(hi=8))


def cardinality(d):
    terms = d.terms()
    values = d.distinct(3, 1) if d.random() < 0.8 else d.terms(2)
    ranges = tuple(Domain.between(*sorted(d.numbers(2, 0))) for _ in values)
    return c.Cardinality(terms, values, ranges if d.random() < 0.3 else d.column(len(values), 0, 2), d.flag())


def start(d):
    return d.choice([0, 0, 0, 1])


def rank(d):
    return d.choice(["any", "any", "any", "first", "last"])


def extreme(d):
    return d.choice(["minimum", "maximum"])


def element(d):
    if d.random() < 0.15:
        return c.Element(d.terms(), None, d.condition(usual="eq"))
    return c.Element(d.column(d.count()), d.term(), d.condition(usual="eq"), rank(d), start(d))


def matrix_element(d):
    row, column, condition = d.term(hi=2), d.term(hi=2), d.condition(usual="eq")
    cells = d.column(6)
    return c.MatrixElement((cells[:3], cells[3:]), row, column, condition, start(d), start(d))


def places(d, n, count, first):
    """Terms that can mostly take each of `count` positions, so that permutations exist."""
    terms = d.terms(n, first - (d.random() < 0.2), first + count - (d.random() < 0.8))
    for term in terms:
        if term in d.domains and count <= 4 and d.random() < (0.9 if n < 4 else 0.6) and len(d.domains) < 7:
            d.domains[term] = Domain.between(first, first + count - 1)
    if count > 4:  # plant one cycle through all
        for position, term in enumerate(terms, 1):
            if term in d.domains:
                d.domains[term] = Domain.of([first + position % count, *list(d.domains[term])[1:]])
    return terms


def channel(d):
    n, first_start = d.count(3), start(d)
    if d.random() < 0.3:
        terms = places(d, n, n, first_start)
        return c.Channel(terms, terms, first_start, first_start)
    m, second_start = d.randint(n, 3), start(d)
    return c.Channel(places(d, n, m, second_start), places(d, m, n, first_start), first_start, second_start)


def no_overlap(d):
    n = d.count()
    return c.NoOverlap(d.terms(n, hi=3 * n), d.column(n, d.choice([0, 1])), d.random() < 0.7)


def boxes(d):
    n, dimensions = d.randint(2, 3), d.choice([2, 2, 3])
    lengths = d.column(n * dimensions, d.choice([0, 1]))
    origins = tuple(d.terms(dimensions) for _ in range(n))
    return c.NoOverlapBoxes(origins, tuple(lengths[i::n] for i in range(n)), d.random() < 0.7)


def cumulative(d):
    n, condition = d.count(), d.condition(0, 4, usual="le")
    heights = d.column(n, d.choice([0, 0, 1, 1, -1]))
    return c.Cumulative(d.terms(n, hi=2 * n), d.column(n, d.choice([0, 1])), heights, condition)


def bin_packing(d):
    bins = places(d, d.count(), 3, 0)
    sizes = d.numbers(len(bins), d.choice([0, 1]))
    if d.flag():
        return c.BinPacking(bins, sizes, d.condition(0, 5, usual="le"))
    operator = d.choice(["le", "eq"])
    return c.BinPacking(bins, sizes, None, tuple(c.Condition(operator, term) for term in d.column(3, 0, 4)))


def circuit(d):
    n, first = d.count(), start(d)
    return c.Circuit(places(d, n, n, first), d.scalar(0, 4) if d.random() < 0.3 else None, first)


def instantiation(d):
    terms = tuple(d.var() for _ in range(d.count()))
    return c.Instantiation(
        terms, tuple(d.choice([*d.domains[name], d.domains[name].lo, 2]) for name in terms)
    )


def scheduling_formula(d):
    """The shapes that the scheduling language and the family models lower to."""

    def time():
        return d.var(0, 5)

    def end():
        return op("add", time(), d.scalar(0, 3))

    def absent():
        return d.choice([lambda p: op("eq", p, 0), lambda p: op("not", p)])(d.var(0, 1))

    shapes = [
        lambda: op(d.choice(["le", "eq"]), end(), d.choice([time, end])()),
        lambda: op("or", absent(), op(d.choice(["le", "eq"]), end(), time())),
        lambda: op("or", absent(), absent(), op("le", end(), time()), op("le", end(), time())),
        lambda: op(
            "or", op("le", op("add", x := time(), 2), y := time()), op("le", op("add", y, d.scalar(0)), x)
        ),
        lambda: op("eq", time(), op("mul", d.var(0, 1), d.scalar(0, 3))),
        lambda: op("eq", time(), op("max", end(), op("if", d.var(0, 1), end(), 0))),
        lambda: op("eq", time(), op("max", 0, op("sub", end(), 3))),
        lambda: op("imp", op("eq", time(), time()), op("le", end(), time())),
        lambda: op("iff", d.var(0, 1), op("le", end(), time())),
        lambda: op("eq", d.var(0, 1), op("and", op("le", time(), 2), op("lt", 2, end()))),
        lambda: op("eq", op("add", d.var(0, 1), d.var(0, 1), d.var(0, 1)), d.scalar(0, 1)),
    ]
    return c.Intension(d.choice(shapes)())


def large_numbers(d):
    """Small domains far from zero, and large coefficients, up to and past the solvers' limits."""
    scale, n = d.choice([10**4, 10**6, 2**25, 2**27, 2**28, 2**29, 10**10, 10**11]), d.randint(2, 3)
    names = tuple(d.var(0, 4) for _ in range(n))
    if d.random() < 0.3:
        weights = tuple(scale * d.choice([-1, 1]) + d.randint(0, 2) for _ in names)
        total = sum(weight * d.domains[name].lo for name, weight in zip(names, weights, strict=True))
        return c.Sum(names, weights, c.Condition(d.choice(COMPARISONS), total + d.choice([0, scale])))
    if d.random() < 0.2:
        return c.Cumulative(names, d.numbers(n, 1), (scale,) * n, c.Condition("le", scale * d.randint(1, 2)))
    for name in names:
        d.domains[name] = Domain.of(value + scale * 2 for value in d.domains[name])
    x, y = names[:2]
    return d.choice(
        [
            c.NoOverlap(names, d.numbers(n, 1)),
            c.Cumulative(names, d.numbers(n, 1), (1,) * n, c.Condition("le", 1)),
            c.Intension(op("or", op("le", op("add", x, 2), y), op("le", op("add", y, 1), x))),
            c.Intension(op("eq", op("dist", x, y), 1)),
            c.Intension(op("gt", op("add", x, y), scale * 4 + 3)),
            c.Extremum("maximum", names[1:], c.Condition("eq", x)),
        ]
    )


CONSTRAINTS = {
    "comparison": lambda d: c.Intension(d.predicate(1, logical=0)),
    "logic": lambda d: c.Intension(d.predicate(d.choice([1, 1, 2]), logical=1)),
    "nested": lambda d: c.Intension(d.predicate(2)),
    "scheduling": scheduling_formula,
    "extension": extension,
    "regular": regular,
    "mdd": mdd,
    "allDifferent": lambda d: c.AllDifferent(
        d.terms(hi=8 if d.long else 3), d.distinct() if d.flag() else ()
    ),
    "allDifferentLists": different_lists,
    "allEqual": lambda d: c.AllEqual(d.terms(), d.distinct() if d.flag() else ()),
    "ordered": ordered,
    "lex": lambda d: c.Lex(lists(d), d.choice(ORDERS)),
    "precedence": lambda d: c.Precedence(d.terms(), d.distinct(3, 1), d.random() < 0.3),
    "sum": weighted_sum,
    "count": lambda d: c.Count(d.terms(), d.column(d.choice([1, 1, 2])), d.condition(0)),
    "nValues": lambda d: c.NValues(d.terms(), d.condition(0), d.distinct() if d.random() < 0.3 else ()),
    "cardinality": cardinality,
    "extremum": lambda d: c.Extremum(extreme(d), d.terms(), d.condition()),
    "extremumArg": lambda d: c.ExtremumArg(
        extreme(d), d.terms(), d.condition(0, usual="eq"), rank(d), start(d)
    ),
    "element": element,
    "matrixElement": matrix_element,
    "channel": channel,
    "channelValue": lambda d: c.ChannelValue(d.terms(lo=0, hi=1), d.term(), start(d)),
    "noOverlap": no_overlap,
    "boxes": boxes,
    "cumulative": cumulative,
    "binPacking": bin_packing,
    "circuit": circuit,
    "instantiation": instantiation,
}
OBJECTIVES = ["expression", "large", "sum", "product", "minimum", "maximum", "nValues"]
FORMS = [
    *CONSTRAINTS,
    "mixed",
    "large",
    "large budget",
    "gapped count",
    *(f"objective {kind}" for kind in OBJECTIVES),
]


def _with_objective(d, kind):
    if kind == "expression":
        goal = Objective(d.flag(), "sum", (d.number(2) if d.random() < 0.8 else d.var(),), (1,))
    elif kind == "large":
        terms, scale = d.terms(), d.choice([10**6, 2**26, 2**28, 2**30, 10**10, 10**11])
        goal = Objective(
            d.flag(), "sum", terms, tuple(scale * d.choice([-1, 1]) + d.randint(0, 2) for _ in terms)
        )
    else:
        terms = d.terms() if d.random() < 0.7 else tuple(d.number(1) for _ in range(d.count(3)))
        goal = Objective(d.flag(), kind, terms, d.column(len(terms)) if d.flag() else (1,) * len(terms))
    names = [d.var(), *d.domains]
    link = c.Intension(op(d.choice(["ne", "le"]), names[0], op("add", d.choice(names[1:]), 1)))
    return Instance(d.domains, (link,), goal)


def _large_budget(d):
    """Projects, each done in one of a few ways or not at all, with unrelated prices of up to 10^11.

    Unlike those of `large_numbers`, these coefficients have no common scale for a presolve to divide out.
    """
    projects = [[f"{d.prefix}{p}_{way}" for way in range(d.randint(2, 3))] for p in range(d.randint(2, 4))]
    ways = tuple(way for project in projects for way in project)
    constraints = [
        c.Sum(tuple(project), (1,) * len(project), c.Condition(d.choice(["le", "le", "eq"]), 1))
        for project in projects
    ]
    for _ in range(d.choice([1, 1, 2])):
        dearest = 10 ** d.randint(7, 11)
        prices = tuple(d.randint(dearest // 3, dearest) for _ in ways)
        budget = int(dearest * len(projects) * d.uniform(0.4, 0.8))
        constraints.append(c.Sum(ways, prices, c.Condition(d.choice(["le", "le", "le", "ge"]), budget)))
    gains = d.numbers(len(ways), 1, d.choice([9, 9, 10**11]))
    goal = Objective(d.random() < 0.2, "sum", ways, gains)
    return Instance(dict.fromkeys(ways, Domain.between(0, 1)), tuple(constraints), goal)


def _gapped_count(d):
    """Choices with costs, and a count that must avoid a range: "a shift has nobody or at least three"."""
    names = tuple(f"{d.prefix}{i}" for i in range(d.randint(4, 5)))
    domains = {name: Domain.of([1, *d.sample([0, 2, 3], d.randint(1, 2))]) for name in names}
    gap = Domain.between(1, d.randint(2, len(names) - 2))
    goal = Objective(d.flag(), "sum", names, d.numbers(len(names), -3, 5))
    return Instance(domains, (c.Count(names, (1,), c.Condition("notin", gap)),), goal)


def random_instance(form, seed, prefix="v"):
    """Return an instance with a constraint of the form and no objective, or an objective of the form."""
    d = Dice(f"{form} {seed}", prefix)
    if form.startswith("objective"):
        return _with_objective(d, form.split()[1])
    if form == "large budget":
        return _large_budget(d)
    if form == "gapped count":
        return _gapped_count(d)
    if form == "large":
        return Instance(d.domains, (large_numbers(d),))
    constraints = []
    for name in d.sample(sorted(CONSTRAINTS), 2) if form == "mixed" else [form]:
        constraints.append(CONSTRAINTS[name](d))
        d.odd = 0.9  # so that the next one shares variables
    if not d.domains:
        d.var()
    return Instance(d.domains, tuple(constraints))
