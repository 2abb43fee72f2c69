"""Seeded random scheduling models, in the many ways in which XCSP3 can state the same thing."""

from itertools import combinations
from random import Random

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import parse_term

OBJECTIVES = ["makespan", "bounding", "defined", "completion", "tardiness", "slack", "maximise"]


def terms(*texts):
    return tuple(parse_term(str(text)) for text in texts)


class Draft:
    """Task `i` starts at `s{i}` and lasts `lengths[i]`."""

    def __init__(self, seed, count=6, scale=1):
        self.random, self.scale = Random(seed), scale
        self.horizon = 12 * count * scale
        self.variables, self.constraints = {}, []
        self.tasks = range(count)
        self.starts = [self.var(f"s{i}", 0, self.horizon) for i in self.tasks]
        self.lengths = [self.length() for _ in self.tasks]

    def length(self):
        return self.random.choice([0, 1, 2, 3, 4, 5, 6, 7]) * self.scale

    def var(self, name, lo, hi):
        self.variables[name] = Domain.between(lo, hi)
        return name

    def require(self, text):
        self.constraints.append(c.Intension(parse_term(text)))

    def end(self, i, plus=0):
        return f"add(s{i},{self.lengths[i]},{plus})"

    def sum(self, names, weights, relation, limit):
        self.constraints.append(c.Sum(terms(*names), terms(*weights), c.Condition(relation, limit)))

    def no_overlap(self, tasks, zero_ignored=False):
        columns = [self.starts[i] for i in tasks], [self.lengths[i] for i in tasks]
        self.constraints.append(c.NoOverlap(terms(*columns[0]), terms(*columns[1]), zero_ignored))

    def cumulative(self, heights, capacity):
        columns = terms(*self.starts), terms(*self.lengths), terms(*heights)
        self.constraints.append(c.Cumulative(*columns, c.Condition("le", capacity)))

    def apart(self, i, j, unless=(), gaps=(0, 0)):
        orders = f"le({self.end(i, gaps[0])},s{j})", f"ge(s{i},{self.end(j, gaps[1])})"
        self.require(f"or({','.join([*unless, *orders])})")

    def precedences(self, share=0.2, delays=(0,)):
        for i, j in combinations(self.tasks, 2):
            if self.random.random() < share:
                self.require(f"le({self.end(i, self.random.choice(delays))},s{j})")

    def windows(self):
        for i in self.random.sample(self.tasks, 2):
            self.require(f"ge(s{i},{self.random.randrange(8)})")
        for i in self.random.sample(self.tasks, 2):
            self.require(f"le({self.end(i)},{self.random.randrange(4, 18) + 2 * i})")

    def presences(self, count):
        """Give each task modes as 0/1 variables, with a length that a sum defines."""
        flags = [[self.var(f"p{i}_{k}", 0, 1) for k in range(count)] for i in self.tasks]
        for i, row in enumerate(flags):
            self.lengths[i] = self.var(f"d{i}", 0, 7 * self.scale)
            self.sum(row, [1] * count, "eq", 1)
            self.sum([*row, f"d{i}"], [*(self.length() for _ in row), -1], "eq", 0)
        return flags

    def finish(self, objective="makespan"):
        ends = [self.end(i) for i in self.tasks]
        weights = [1] * len(ends)
        if objective in ("completion", "tardiness", "slack", "maximise"):
            weights = [self.random.randint(1, 4) for _ in ends]
        if objective == "bounding":
            for end in ends:
                self.require(f"le({end},{self.var('z', 0, 2 * self.horizon)})")
            ends, weights = ["z"], [1]
        elif objective == "defined":
            names = [self.var(f"e{i}", 0, self.horizon) for i in self.tasks]
            for name, end in zip(names, ends, strict=True):
                self.require(f"eq({name},{end})")
            total = c.Condition("eq", self.var("z", 0, self.horizon))
            self.constraints.append(c.Extremum("maximum", terms(*names), total))
            ends, weights = ["z"], [1]
        elif objective == "tardiness":
            ends = [f"max(0,sub({end},{self.random.randrange(12)}))" for end in ends]
        elif objective == "slack":
            for i, end in enumerate(ends):
                self.require(
                    f"ge({self.var(f't{i}', 0, self.horizon)},sub({end},{self.random.randrange(12)}))"
                )
            ends = [f"t{i}" for i in self.tasks]
        elif objective == "maximise":
            weights = [-weight for weight in weights]
        kind = "maximum" if objective == "makespan" else "sum"
        goal = Objective(objective != "maximise", kind, terms(*ends), terms(*weights))
        return Instance(self.variables, tuple(self.constraints), goal if objective else None)


def job_shop(draft):
    draft.no_overlap(draft.tasks[::2], zero_ignored=draft.random.random() < 0.5)
    draft.no_overlap(draft.tasks[1::2])
    draft.precedences(0.3, delays=(0, 0, 2, -1, -6))


def job_shop_with_windows(draft):
    job_shop(draft)
    draft.windows()


def pairwise_shop(draft):
    for i, j in combinations(draft.tasks, 2):
        if (i - j) % 2 == 0:
            draft.apart(i, j)
    draft.precedences()


def order_flags(draft):
    for i, j in combinations(draft.tasks[:4], 2):
        flag = draft.var(f"b{i}_{j}", 0, 1)
        draft.require(f"imp({flag},le({draft.end(i)},s{j}))")
        draft.require(f"imp(eq({flag},0),le({draft.end(j)},s{i}))")
    draft.precedences()


def flow_shop(draft):
    draft.lengths = [length + 1 for length in draft.lengths]
    for stage in range(2):
        draft.no_overlap(draft.tasks[stage::2])
    for i in draft.tasks[::2]:
        draft.constraints.append(c.Ordered(terms(f"s{i}", f"s{i + 1}"), "le", terms(draft.lengths[i])))


def open_shop(draft):
    for i in draft.tasks[::2]:
        draft.no_overlap([i, i + 1])
    draft.no_overlap(draft.tasks[::2])
    draft.no_overlap(draft.tasks[1::2])


def flexible_shop(draft):
    flags = draft.presences(2)
    for machine in range(2):
        draft.cumulative([row[machine] for row in flags], 1)
    draft.precedences(delays=(0, 0, 1, -2))
    return flags


def flexible_shop_with_windows(draft):
    flexible_shop(draft)
    draft.windows()


def setups(draft):
    """The gaps obey the triangle inequality in about half of the models."""
    flags, gaps = flexible_shop(draft), draft.random.choice([(2, 4), (0, 9)])
    for machine in range(2):
        for i, j in combinations(draft.tasks, 2):
            unless = [f"not({flags[task][machine]})" for task in (i, j)]
            draft.apart(i, j, unless, [draft.random.randint(*gaps) for _ in range(2)])


def machine_variables(draft):
    for i in draft.tasks:
        options = terms(draft.length(), draft.length())
        draft.lengths[i] = draft.var(f"d{i}", 0, 7)
        draft.constraints.append(c.Element(options, draft.var(f"m{i}", 0, 1), c.Condition("eq", f"d{i}")))
    for i, j in combinations(draft.tasks, 2):
        draft.apart(i, j, [f"ne(m{i},m{j})"])
    draft.precedences()


def boxes_and_a_shared_tool(draft):
    draft.lengths = [length + 1 for length in draft.lengths]
    origins = tuple(terms(f"s{i}", draft.var(f"m{i}", i % 2, 2)) for i in draft.tasks)
    draft.constraints.append(c.NoOverlapBoxes(origins, tuple((length, 1) for length in draft.lengths)))
    draft.no_overlap(draft.tasks[:3])
    draft.cumulative([1 for _ in draft.tasks], 3)


def own_starts(draft):
    """Each alternative has a start of its own, tied to the task's when it is chosen."""
    flags = draft.presences(2)
    for machine in range(2):
        starts = [draft.var(f"o{i}_{machine}", 0, draft.horizon) for i in draft.tasks]
        for i in draft.tasks:
            draft.require(f"imp({flags[i][machine]},eq({starts[i]},s{i}))")
        columns = terms(*starts), terms(*draft.lengths), terms(*(row[machine] for row in flags))
        draft.constraints.append(c.Cumulative(*columns, c.Condition("le", 1)))
    draft.precedences()


def project(draft):
    for _ in range(2):
        draft.cumulative([draft.random.randint(0, 4) for _ in draft.tasks], 5)
    draft.precedences(delays=(0, 0, 3, -2))


def project_with_wide_resources(draft):
    for _ in range(3):
        draft.cumulative([draft.random.randint(0, 4) * 2**26 for _ in draft.tasks], 5 * 2**26)
    draft.windows()


def table_modes(draft):
    for i in draft.tasks:
        draft.lengths[i] = draft.var(f"d{i}", 0, 7)
        names = draft.var(f"m{i}", 0, 2), f"d{i}", draft.var(f"h{i}", 0, 6), draft.var(f"c{i}", 0, 5)
        rows = [
            (m, draft.length(), draft.random.randint(1, 6 - m), draft.random.randint(0, 5)) for m in range(3)
        ]
        draft.constraints.append(c.Extension(names, tuple(rows)))
    draft.cumulative([f"h{i}" for i in draft.tasks], 5)
    draft.sum([f"c{i}" for i in draft.tasks], [1 for _ in draft.tasks], "le", draft.random.randint(6, 16))
    draft.precedences()


def presence_modes(draft):
    flags = draft.presences(3)
    for i, row in enumerate(flags):
        draft.sum([*row, draft.var(f"h{i}", 0, 4)], [*(draft.random.randint(1, 4) for _ in row), -1], "eq", 0)
    draft.cumulative([f"h{i}" for i in draft.tasks], 5)
    every = [flag for row in flags for flag in row]
    for _ in range(2):
        draft.sum(every, [draft.random.randint(0, 5) for _ in every], "le", draft.random.randint(10, 16))
    draft.precedences()


def calendar(draft):
    """A fixed stop of the machine, a closed period for one task, and a hole in a domain."""
    origins, lengths = terms(*draft.starts[:4], 9), terms(*draft.lengths[:4], 3)
    draft.constraints.append(c.NoOverlap(origins, lengths, False))
    draft.require(f"or(le({draft.end(0)},3),ge(s0,6))")
    draft.variables["s1"] = Domain.from_ranges([(0, 1), (5, draft.horizon)])
    draft.precedences()


def optional_tasks(draft):
    flags = [draft.var(f"p{i}", 0, 1) for i in draft.tasks]
    draft.cumulative(flags, 1)
    draft.sum(flags, [1 for _ in flags], "ge", 4)
    draft.require(f"imp(and(p0,p1),le({draft.end(0)},s1))")


def side_constraints(draft):
    """More than the search knows of: a maximal delay, a parity, and a global that it cannot even evaluate."""
    job_shop(draft)
    draft.require(f"eq({draft.end(0)},s5)")
    draft.require("eq(mod(s2,2),1)")
    if draft.random.random() < 0.5:
        draft.constraints.append(c.NValues(terms("s1", "s3", draft.var("x", 0, 9)), c.Condition("eq", 2)))


KINDS = [
    job_shop, job_shop_with_windows, pairwise_shop, order_flags, flow_shop, open_shop, flexible_shop,
    flexible_shop_with_windows, setups, machine_variables, boxes_and_a_shared_tool, own_starts, project,
    project_with_wide_resources, table_modes, presence_modes, calendar, optional_tasks,
]  # fmt: skip


def random_model(kind, seed, objective="makespan", **size):
    draft = Draft(seed, **size)
    kind(draft)
    return draft.finish(objective)
