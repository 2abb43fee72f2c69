"""Seeded random scheduling models: a flexible shop, with any choice of the language's constructs on top."""

from itertools import pairwise
from random import Random

from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from tests.sched_core.proof.comparison import recorded_model


class Mix:
    """`jobs[j]` are the tasks of a job, and `lines[m]` the intervals that machine `m` may have to run."""

    def __init__(self, seed, constructs, jobs):
        self.random, self.constructs, self.costs = Random(seed), constructs, []
        self.lines = [[] for _ in range(3)]
        self.jobs = [self.job(j) for j in range(jobs)]
        self.tasks = [task for job in self.jobs for task in job]
        self.types = [[self.random.randrange(3) for _ in line] for line in self.lines]
        self.machines = [s.SequenceVar(self.lines[m], types=self.types[m], name=f"m{m}") for m in range(3)]

    def matrix(self, lo, hi):
        return [[self.random.randint(lo, hi) * (a != b) for b in range(3)] for a in range(3)]

    def job(self, j):
        has, random = self.constructs.__contains__, self.random
        is_optional = has("optional") and random.random() < 0.6
        route = [0, 1, 2] if has("shared_order") else random.sample(range(3), 3)
        tasks = []
        for k, machine in enumerate(route):
            size = random.randint(0 if has("instants") else 1, 5)
            size = (size, size + random.randint(0, 30)) if has("open_lengths") else size
            pace = {}
            if has("calendar") and k == 1:
                pace = {"intensity": [(0, 2), (6, 0), (9, 1), (14, 0), (16, 2)], "granularity": 2}
            if has("strides") and k == 1:
                pace |= {random.choice(["start", "end"]): range(1, 400, random.randint(2, 4))}
            if has("modes") and not has("shared_order") and k != 1:
                tasks.append(s.IntervalVar(f"j{j}_{k}", optional=is_optional))
                ways = [s.IntervalVar(f"j{j}_{k}_{m}", size=size, optional=True) for m in range(3)]
                satisfy(s.alternative(tasks[-1], ways, random.choice([1, 1, 2])))
                for line, way in zip(self.lines, ways, strict=True):
                    line.append(way)
                    self.costs.append(random.randint(0, 2) * s.presence_of(way))
            else:
                tasks.append(s.IntervalVar(f"j{j}_{k}", size=size, optional=is_optional, **pace))
                self.lines[machine].append(tasks[-1])
        satisfy([s.end_before_start(a, b) for a, b in pairwise(tasks)])
        if is_optional:
            satisfy(s.all_present_or_all_absent(tasks))
            self.costs.append(-random.randint(0, 40) * s.presence_of(tasks[0]))
        return tasks

    def no_wait(self):
        satisfy([s.end_at_start(job[0], job[1]) for job in self.jobs])
        if "rigid_jobs" in self.constructs:
            satisfy([s.end_at_start(job[1], job[2]) for job in self.jobs])

    def maximal_delays(self):
        satisfy([s.start_before_end(job[2], job[1], -self.random.randint(3, 9)) for job in self.jobs])

    def windows(self):
        satisfy([s.release_date(job[0], self.random.randrange(9)) for job in self.jobs])
        satisfy(s.deadline(self.random.choice(self.jobs)[-1], 80))

    def breaks(self):
        for forbid in (s.forbid_start, s.forbid_end, s.forbid_extent):
            satisfy(
                [forbid(task, [(4, 7), (15, 17), (30, 33)]) for task in self.random.sample(self.tasks, 3)]
            )

    def spans(self):
        wholes = [s.IntervalVar(f"whole{j}", optional=job[0].optional) for j, job in enumerate(self.jobs)]
        satisfy([s.span(whole, job) for whole, job in zip(wholes, self.jobs, strict=True)])
        satisfy(s.end_before_start(wholes[0], wholes[1]), sum(s.pulse(whole, 1) for whole in wholes) <= 2)
        satisfy(s.start_before_start(wholes[1], wholes[2], 2))

    def orders(self):
        """Spans that only follow their members."""
        orders = [s.IntervalVar(f"order{j}", optional=job[0].optional) for j, job in enumerate(self.jobs)]
        satisfy([s.span(order, job) for order, job in zip(orders, self.jobs, strict=True)])
        satisfy(s.release_date(orders[0], 3), s.end_before_start(self.jobs[1][0], orders[2]))
        self.costs += [s.end_of(order) for order in orders[:2]]

    def synchronised(self):
        helpers = [s.IntervalVar(f"help{j}", optional=True) for j in range(len(self.jobs))]
        satisfy(
            [s.synchronize(job[0], [x]) for job, x in zip(self.jobs, helpers, strict=True)],
            s.SeqNoOverlap(helpers),
        )
        self.costs += [-3 * s.presence_of(helper) for helper in helpers]

    def shared_order(self):
        for m in (1, 2):
            satisfy(s.same_sequence(self.machines[m - 1], self.machines[m], self.lines[m - 1], self.lines[m]))

    def adjacency(self):
        satisfy(s.previous(self.machines[0], *self.lines[0][-2:]))

    def setup_crew(self):
        machine, line, lengths = self.machines[1], self.lines[1], s.ElementMatrix(self.matrix(1, 3))
        changes = [
            s.IntervalVar(f"change{i}", size=lengths[kind, s.next_arg(machine, task)])
            for i, (kind, task) in enumerate(zip(self.types[1], line, strict=True))
        ]
        for task, change in zip(line, changes, strict=True):
            satisfy(
                s.end_before_start(task, change), s.end_of(change) <= s.start_of_next(machine, task, 999, 999)
            )
        satisfy(sum(s.pulse(change, 1) for change in changes) <= 1)

    def setups_before(self):
        """Each task has a setup before it, which needs open time. Every second one may not pause."""
        machine, line, sizes = self.machines[2], self.lines[2], s.ElementMatrix(self.matrix(1, 3))
        shifts = {"intensity": [(0, 1), (5, 0), (8, 1)], "granularity": 1}
        for i, (kind, task) in enumerate(zip(self.types[2], line, strict=True)):
            size = sizes[kind, s.prev_arg(machine, task)]
            setup = s.IntervalVar(f"setup{i}", size=size, **shifts, **({"length": size} if i % 2 else {}))
            satisfy(s.end_before_start(setup, task), s.end_of_prev(machine, task, 0, 0) <= s.start_of(setup))

    def resource(self):
        load = sum(s.pulse(task, self.random.randint(0, 3)) for task in self.tasks)
        satisfy(load <= 4, s.always_in(load, (5, 12), 0, 3) if self.random.random() < 0.5 else [])

    def guard(self):
        load = sum(s.pulse(job[2], 1) for job in self.jobs)
        satisfy([s.always_in(load, job[0], 0, 0) for job in self.jobs[:2]])

    def stock(self):
        level = sum(s.step_at_end(job[0], 2) - s.step_at_start(job[2], 2) for job in self.jobs)
        satisfy(s.cumul_range(level, 0, 4))

    def states(self):
        oven = s.StateFunction("oven", transitions=self.matrix(2, 3), initial_state=1)
        for job in self.jobs:
            is_batch = self.random.random() < 0.5
            state = self.random.randrange(3)
            satisfy(s.always_equal(oven, job[0], state, is_start_aligned=is_batch, is_end_aligned=is_batch))
        satisfy(s.always_no_state(oven, self.jobs[0][2]))

    def budget(self):
        ways = self.lines[0]
        limit = sum(2 if way.name.count("_") == 1 else 1 for way in ways)
        satisfy(Sum(2 * s.presence_of(way) for way in ways) <= limit)

    def setup_costs(self):
        price = s.ElementMatrix(self.matrix(0, 6), last_value=2, absent_value=1)
        pairs = zip(self.types[2], self.lines[2], strict=True)
        self.costs += [price[kind, s.next_arg(self.machines[2], task)] for kind, task in pairs]

    def due_dates(self):
        self.costs += [2 * s.expr_max(0, s.end_of(job[-1]) - self.random.randint(5, 20)) for job in self.jobs]

    def earliness(self):
        self.costs += [abs(s.end_of(job[1]) - self.random.randint(5, 20)) for job in self.jobs]

    def stock_costs(self):
        """All work has a deadline, and costs the more the earlier it is. There is no makespan."""
        satisfy([s.deadline(task, 70 + j) for j, job in enumerate(self.jobs) for task in job])
        self.costs += [-2 * s.start_of(job[0]) for job in self.jobs]
        self.costs += [s.earliness(job[2], 65) for job in self.jobs]

    def late_jobs(self):
        self.costs += [5 * (s.end_of(job[-1]) > self.random.randint(5, 20)) for job in self.jobs]


ADDED = [
    *("no_wait", "maximal_delays", "windows", "breaks", "spans", "synchronised", "shared_order", "adjacency"),
    *("orders", "setup_crew", "setups_before", "resource", "guard", "stock", "states", "budget"),
    *("setup_costs", "due_dates", "earliness", "late_jobs"),
]
CONSTRUCTS = [
    *ADDED,
    "optional",
    "modes",
    "instants",
    "open_lengths",
    "calendar",
    "setups",
    "direct_setups",
    "strides",
]


def mixed_model(seed, constructs, jobs=4):
    """Return the model of a shop with these constructs."""
    s.clear()
    mix = Mix(seed, constructs, jobs)
    for machine in mix.machines:
        setups = mix.matrix(0, 9) if {"setups", "direct_setups"} & {*constructs} else None
        satisfy(s.SeqNoOverlap(machine, setups, is_direct="direct_setups" in constructs))
    for name in ADDED:
        if name in constructs:
            getattr(mix, name)()
    if "stock_costs" in constructs:
        mix.stock_costs()
    else:
        mix.costs.insert(0, s.makespan(mix.tasks))
    minimize(Sum(mix.costs))
    return recorded_model()


def some_constructs(seed):
    random = Random(seed)
    return random.sample(CONSTRUCTS, random.randint(2, 6))
