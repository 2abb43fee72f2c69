"""Seeded tiny models in each form that lifting knows. Their numbers are often a little off, to mislead it."""

from itertools import combinations, permutations
from random import Random

from sched_model.constructs.intervals import Interval
from sched_model.model import Model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import parse_term


def terms(*texts):
    return tuple(parse_term(str(text)) for text in texts)


class Shop(Random):
    """Task `i` starts at `starts[i]` and lasts `lengths[i]`, both as text."""

    def __init__(self, seed, count=3, last_start=3):
        super().__init__(seed)
        self.variables, self.constraints, self.intervals = {}, [], []
        self.tasks, self.last_start = range(count), last_start
        self.starts = [self.var(f"s{i}", range(last_start + 1)) for i in self.tasks]
        self.lengths = [self.length() for _ in self.tasks]

    def length(self):
        return self.choice([0, 1, 1, 1, 2, 2])

    def var(self, name, values):
        self.variables[name] = Domain.of(values)
        return name

    def require(self, *texts):
        self.constraints += map(c.Intension, terms(*texts))

    def total(self, names, weights, relation, limit):
        self.constraints.append(c.Sum(terms(*names), terms(*weights), c.Condition(relation, limit)))

    def end(self, i, plus=0):
        return f"add({self.starts[i]},{self.lengths[i]},{plus})"

    def before(self, i, j, gap=0):
        spellings = ["le({0},{1})", "ge({1},{0})", "not(lt({1},{0}))", "gt(sub({1},{0}),-1)"]
        return self.choice(spellings).format(self.end(i, gap), self.starts[j])

    def no_overlap(self, tasks=None):
        columns = ([column[i] for i in tasks or self.tasks] for column in (self.starts, self.lengths))
        self.constraints.append(c.NoOverlap(*(terms(*column) for column in columns), self.random() < 0.5))

    def cumulative(self, heights, capacity, lengths=None, starts=None, relation="le"):
        columns = terms(*starts or self.starts), terms(*lengths or self.lengths), terms(*heights)
        self.constraints.append(c.Cumulative(*columns, c.Condition(relation, capacity)))

    def model(self, objective=None, kind="maximum"):
        parts = terms(*objective or map(self.end, self.tasks))
        goal = Objective(True, kind, parts, (1,) * len(parts))
        return Model(
            self.variables, tuple(self.intervals), constraints=tuple(self.constraints), objective=goal
        )


def precedences(shop):
    shop.no_overlap([0, 1])
    for i, j in shop.sample(list(permutations(shop.tasks, 2)), 2):
        relation = shop.choice(["le", "le", "lt", "eq", "ne"])
        shop.require(f"{relation}({shop.end(i, shop.randint(-3, 1))},s{j})")
    if shop.random() < 0.3:
        shop.constraints.append(c.Ordered(terms("s0", "s2"), shop.choice(["le", "gt"]), terms(shop.length())))
    return shop.model()


def _dates(shop, i, guard=0):
    def limit(relation):
        moment = shop.choice([shop.starts[i], shop.end(i), f"mul(2,{shop.starts[i]})"])
        return f"{relation}({moment},{shop.randint(-1, 5)})"

    options = [limit("le"), limit("ge"), f"or({limit('lt')},{limit('ge')})", limit("ne"), limit("eq")]
    shop.require(f"or({guard},{shop.choice(options)})")


def calendars(shop):
    shop.var("s1", shop.sample(range(shop.choice([0, 0, -3]), 6), 4))
    shop.constraints.append(c.NoOverlap(terms(*shop.starts, 2), terms(*shop.lengths, shop.length())))
    for i in shop.tasks:
        _dates(shop, i)
    return shop.model()


def _pairs(shop, guards=lambda i, j: [], gaps=(0,)):
    for i, j in combinations(shop.tasks, 2):
        orders = shop.before(i, j, shop.choice(gaps)), shop.before(j, i, shop.choice(gaps))
        if shop.random() < 0.9:
            shop.require(f"or({','.join([*guards(i, j), *orders[: shop.choice([1, 2, 2, 2, 2])]])})")


def disjunctions(shop):
    if shop.random() < 0.5:
        shop.no_overlap()
    _pairs(shop, gaps=shop.choice([(0,), (0, 0, 1), (-1, 0, 1)]))
    return shop.model()


def order_flags(shop):
    for i, j in combinations(shop.tasks, 2):
        flag = shop.var(f"b{i}{j}", [0, 1])
        if shop.random() < 0.7:
            shop.require(f"imp({flag},{shop.before(i, j)})", f"or(eq({flag},1),{shop.before(j, i)})")
        else:
            shop.require(f"eq({flag},{shop.before(i, j)})", f"or({flag},{shop.before(j, i)})")
    if shop.random() < 0.3:
        shop.require("or(b01,b12)")
    return shop.model()


def _modes(shop):
    """Give each task two modes in one of the usual ways. Return the test and the length of each."""
    modes = []
    for i in shop.tasks:
        lengths = shop.length(), shop.length()
        length = shop.lengths[i] = shop.var(f"d{i}", range(3))
        way = shop.randrange(5)
        if way < 2:
            tests = [shop.var(f"p{i}{k}", [0, 1]) for k in range(2)]
            shop.total(tests, [1, 1], shop.choice(["eq"] * 9 + ["le"]), 1)
        else:
            mode = shop.var(f"m{i}", [0, 1])
            tests = [f"eq({mode},{k})" for k in range(2)]
        if way == 0:
            shop.total([*tests, length], [*lengths, -1], "eq", 0)
        elif way in (1, 2):
            shop.require(*(f"imp({test},eq({length},{d}))" for test, d in zip(tests, lengths, strict=True)))
        elif way == 3:
            shop.constraints.append(c.Element(lengths, mode, c.Condition("eq", length)))
        else:
            shop.constraints.append(c.Extension((mode, length), tuple(enumerate(lengths))))
        modes.append(list(zip(tests, lengths, strict=True)))
    return modes


def flexible_shop(shop):
    modes = _modes(shop)
    for k in range(2):
        tests, lengths = zip(*(own[k] for own in modes), strict=True)
        shop.cumulative(tests, 1, shop.choice([lengths, None, [length + 1 for length in lengths]]))
    shop.require(
        f"or({shop.choice([0, 0, modes[0][0][0], modes[1][1][0]])},{shop.before(0, 1, shop.randint(-2, 0))})"
    )
    _dates(shop, 2, shop.choice([0, modes[2][0][0]]))
    return shop.model()


def setups(shop):
    modes = _modes(shop)
    for k in range(2):
        if shop.random() < 0.5:
            shop.cumulative([own[k][0] for own in modes], 1)
        _pairs(shop, lambda i, j, k=k: [f"not({modes[x][k][0]})" for x in (i, j)], gaps=(0, 0, 1))
    return shop.model()


def machine_variables(shop):
    machines = [shop.var(f"m{i}", shop.sample(range(3), shop.choice([1, 2, 2]))) for i in shop.tasks]
    if shop.random() < 0.5:
        lengths = terms(*(shop.length() for _ in range(3)))
        shop.lengths[0] = shop.var("d0", range(3))
        shop.constraints.append(c.Element(lengths, "m0", c.Condition("eq", "d0")))
    if shop.random() < 0.5:
        _pairs(shop, lambda i, j: [f"ne(m{i},m{j})"], gaps=(0, 0, 0, 1))
    else:
        corners = tuple(map(terms, shop.starts, machines))
        sides = tuple(terms(length, 1) for length in shop.lengths)
        shop.constraints.append(c.NoOverlapBoxes(corners, sides, shop.random() < 0.5))
    return shop.model()


def shared_machine_variable(shop):
    machines = [shop.var("m", [0, 1]), "m", shop.var("n", [0, 1])]
    shop.lengths[1] = shop.var("d", range(3))
    shop.constraints.append(c.Extension(("m", "d"), ((0, shop.length()), (1, shop.length()))))
    sides = tuple(terms(length, 1) for length in shop.lengths)
    shop.constraints.append(c.NoOverlapBoxes(tuple(map(terms, shop.starts, machines)), sides))
    shop.require(f"or(m,{shop.before(1, 0)})", shop.before(0, 1, -3))
    return shop.model()


def budgets(shop):
    for i in shop.tasks:
        shop.lengths[i] = shop.var(f"d{i}", range(3))
        names = f"d{i}", shop.var(f"h{i}", range(3)), shop.var(f"c{i}", range(3))
        rows = tuple((shop.length(), shop.randrange(3), shop.randrange(3 + k)) for k in range(2))
        shop.constraints.append(c.Extension(names, rows))
    shop.cumulative(["h0", "h1", "h2"], 2)
    shop.total(["c0", "c1", "c2"], [1, 2, 1], shop.choice(["le", "ge", "eq"]), shop.randint(2, 5))
    shop.require(f"eq({shop.var('cost', range(shop.randint(3, 6)))},add(c0,c1,h2))")
    return shop.model([f"max({shop.end(0)},{shop.end(1)})", "cost"], "sum")


def numbered_modes(shop):
    lengths, needs = ([shop.length() for _ in range(6)] for _ in range(2))
    used = [shop.var(f"u{k}", [0, 1]) for k in range(6)]
    for i in shop.tasks:
        mode = shop.var(f"m{i}", [2 * i, 2 * i + 1])
        shop.lengths[i] = shop.var(f"d{i}", range(3))
        shop.constraints += [
            c.Element(terms(*used), mode, c.Condition("eq", 1)),
            c.Element(terms(*lengths), mode, c.Condition("eq", f"d{i}")),
            c.Element(terms(*needs), mode, c.Condition("eq", shop.var(f"h{i}", range(3)))),
        ]
        shop.require(f"eq(add(u{2 * i},u{2 * i + 1}),1)")
    shop.cumulative(["h0", "h1", "h2"], 2)
    return shop.model()


def determined_variables(shop):
    for i in shop.tasks:
        end = shop.var(f"e{i}", shop.sample(range(6), 5))
        shop.require(shop.choice([f"eq({end},{shop.end(i)})", f"eq(sub({end},s{i}),{shop.lengths[i]})"]))
    for i, j in combinations(shop.tasks, 2):
        shop.require(f"or(le(e{i},s{j}),le(e{j},s{i}))")
    makespan = c.Condition("eq", shop.var("z", range(shop.randint(0, 4), shop.randint(5, 6))))
    shop.constraints.append(c.Extremum("maximum", terms("e0", "e1", "e2"), makespan))
    return shop.model(["z"])


def bounding_variables(shop):
    shop.no_overlap([0, 1])
    shop.var("z", range(shop.choice([0, 0, -1]), 5))
    shop.require(*(f"ge(z,{shop.end(i, shop.randint(-2, 0))})" for i in shop.tasks))
    return shop.model(["z", "max(0,sub(s0,2))"], "sum")


def optional_tasks(shop):
    shop.cumulative([shop.var("p", [0, 1]), 1, 1], 1, starts=[shop.var("own", range(4)), "s1", "s2"])
    shop.require(f"imp({shop.choice(['p', 'p', 'p', 'not(p)'])},eq(own,s0))")
    shop.var("z", range(6))
    shop.require(f"or(not(p),eq(z,{shop.end(0)}))", "or(p,eq(z,4))")
    shop.require(f"le(if(p,{shop.end(0)},0),{shop.choice(['s1', 3])})")
    return shop.model(["z"])


def workers(shop):
    flags = [shop.var(f"w{k}", [0, 1]) for k in range(4)]
    shop.total(flags, [1] * 4, "ge", 3)
    for flag in flags:
        height = shop.choice([flag, flag, f"mul({flag},2)", f"sub(1,{flag})"])
        shop.cumulative([height, shop.randrange(2), shop.choice([0, 0, 1])], shop.choice([1, 1, 2]))
    return shop.model()


def free_lengths(shop):
    shop.lengths[0] = shop.var("d", shop.choice([range(3), range(1, 4), (0, 1, 3)]))
    shop.lengths[1] = shop.choice(["d", 1, 1, "add(d,1)"])
    if shop.random() < 0.5:
        shop.no_overlap()
    else:
        shop.cumulative([1, shop.choice([1, 2]), 1], shop.choice([1, 2]))
    _dates(shop, 0)
    _pairs(shop, gaps=(0, 0, 1)) if shop.random() < 0.4 else shop.require(shop.before(0, 2, -1))
    return shop.model()


def odd_resources(shop):
    starts = [
        shop.choice([f"s{i}", f"s{i}", f"add(s{i},{shop.randint(-1, 1)})", "s0", 1]) for i in shop.tasks
    ]
    heights = [shop.choice([1, 1, 2, -1, shop.var("h", range(3))]) for _ in shop.tasks]
    capacity = shop.choice([1, 2, 0, "h"])
    shop.cumulative(
        heights, capacity, starts=starts, relation=shop.choice(["le", "le", "lt", "ge", "gt", "ne"])
    )
    shop.lengths = [shop.length() for _ in shop.tasks]
    shop.no_overlap([0, 1])
    if shop.random() < 0.4:
        shop.constraints.append(c.AllDifferent(terms("s0", "s1")))
    if shop.random() < 0.3:
        shop.require(shop.choice(["eq(s0,s1)", "eq(s2,s1)", "or(le(s0,s1),div(s0,s2))"]))
    return shop.model()


def raw_constraints(shop):
    """Plain constraints on intervals that the model has, as the language records them."""
    shop.variables = {}
    for i in shop.tasks:
        shortest = shop.length()
        size = shortest, shortest + (shop.random() < 0.3)
        shop.intervals.append(Interval(i, f"task {i}", (0, 3), size=size, optional=shop.random() < 0.3))

    def moment(i, side=None):
        name = f"t{i}.{side or shop.choice(['start', 'end'])}"
        return f"if(t{i}.present,{name},0)" if shop.intervals[i].optional else name

    def guards(*tasks):
        return "".join(
            f"not(t{i}.present)," for i in tasks if shop.intervals[i].optional and shop.random() < 0.8
        )

    relation = shop.choice(["le", "le", "eq", "gt"])
    shop.require(f"or({guards(0, 1)}{relation}({moment(1)},add({moment(0)},{shop.randint(-1, 3)})))")
    shop.require(f"or({guards(2)}{shop.choice(['le', 'ge', 'ne'])}({moment(2)},2))")
    orders = (
        f"le(add({moment(i, 'end')},{shop.randrange(2)}),{moment(j, 'start')})" for i, j in ((1, 2), (2, 1))
    )
    shop.require(f"or({guards(1, 2)}{','.join(orders)})")
    shop.require(f"{shop.choice(['eq', 'ge'])}({shop.var('z', range(5))},max({moment(0)},{moment(2)}))")
    return shop.model(["z"])


def circuits(shop):
    lengths = shop.lengths = [shop.choice([0, *[1] * 9, 2]) for _ in shop.tasks]
    shop.starts = [shop.var(f"s{i}", range(5)) for i in shop.tasks]
    present = [shop.choice([1, f"p{i}"]) for i in shop.tasks]
    shop.cumulative([flag if flag == 1 else shop.var(flag, [0, 1]) for flag in present], 1)
    following = [shop.var(f"n{i}", set(range(4)) - {i if present[i] == 1 else -1}) for i in shop.tasks]
    first = shop.var("first", range(shop.choice([2, 3, 4, 4, 4, 4])))
    shop.constraints.append(c.Circuit(terms(*following, *shop.choice([[], [4]]), first)))
    is_listed = shop.random() < 0.5
    for i, successor in enumerate(following):
        gaps = [shop.choice([-1, *[0, 1] * 15]) for _ in range(4)]
        if present[i] != 1 and shop.random() < 0.95:
            shop.require(f"eq({present[i]},ne({successor},{i}))")
        if is_listed:
            shop.require(
                *(f"or(ne({successor},{j}),{shop.before(i, j, gaps[j])})" for j in shop.tasks if j != i)
            )
            continue
        cells = {f"gap{i}": gaps, f"then{i}": [*shop.starts, shop.choice([4, 7, 7])]}
        for name, values in ((f"gap{i}", range(-1, 2)), (f"then{i}", range(shop.choice([0] * 9 + [1]), 8))):
            shop.constraints.append(
                c.Element(terms(*cells[name]), successor, c.Condition("eq", shop.var(name, values)))
            )
        unless = shop.choice([0, *[f"not({present[i]})"] * 9])
        shop.require(f"or({unless},le(add(s{i},{lengths[i]},gap{i}),then{i}))")
    return shop.model([*map(shop.end, shop.tasks), "n0", "first"], "sum")


FORMS = [
    precedences, calendars, disjunctions, order_flags, flexible_shop, setups, machine_variables,
    shared_machine_variable, budgets, numbered_modes, determined_variables, bounding_variables,
    optional_tasks, workers, free_lengths, odd_resources, raw_constraints, circuits,
]  # fmt: skip
SMALL_FORMS = [
    precedences, calendars, disjunctions, machine_variables, free_lengths, odd_resources, optional_tasks,
    bounding_variables,
]  # fmt: skip
