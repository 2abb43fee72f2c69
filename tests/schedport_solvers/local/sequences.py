"""Seeded random models of routes and of lines, with any choice of the constructs that their engines take."""

from itertools import pairwise
from random import Random

from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from sched_model.constructs.base import FORBIDDEN
from tests.sched_core.proof.comparison import recorded_model

SHARED = [
    *("choice", "optional", "instants", "open_lengths", "releases", "deadlines", "closed", "calendar"),
    *("setups", "direct_setups", "forbidden_setups", "succession_costs"),
    *("makespan", "tardiness", "late_jobs", "starts", "lateness", "horizon"),
]
ROUTE_CONSTRUCTS = [*SHARED, "budgets", "outsourcing", "depots", "first_and_last", "quota"]
LINE_CONSTRUCTS = [*SHARED, "delays", "overlaps", "no_wait", "maximal_delays", "blocking"]
_TYPES = 4
_PACE = [(0, 2), (6, 0), (9, 1), (14, 0), (16, 2)]


class _Builder:
    def __init__(self, seed, constructs):
        s.clear()
        self.random, self.has, self.costs = Random(seed), constructs.__contains__, []

    def size(self):
        size = self.random.randint(0 if self.has("instants") else 1, 2 if self.has("instants") else 6)
        if self.has("calendar") and self.random.random() < 0.5:
            return {"size": size, "intensity": _PACE, "granularity": 2}
        return {"size": (size, size + 3) if self.has("open_lengths") else size}

    def matrix(self, lo, hi):
        return [[self.random.randint(lo, hi) for _ in range(_TYPES)] for _ in range(_TYPES)]

    def machine(self, name, tasks):
        types = [self.random.randrange(_TYPES) for _ in tasks]
        machine, setups = s.SequenceVar(tasks, types=types, name=name), None
        if any(map(self.has, ["setups", "direct_setups", "forbidden_setups"])):
            setups = self.matrix(0, 9)
            if self.has("forbidden_setups"):
                setups[0][1] = setups[2][0] = FORBIDDEN
        satisfy(s.SeqNoOverlap(machine, setups, is_direct=self.has("direct_setups")))
        if self.has("succession_costs"):
            price = s.ElementMatrix(self.matrix(-2, 9), last_value=[3, 0, 7, 1], absent_value=1)
            self.costs += [price[kind, s.next_arg(machine, x)] for kind, x in zip(types, tasks, strict=True)]
        return machine

    def job(self, first, last):
        """Add the rules and the costs of a job that begins and ends with these tasks."""
        has, random = self.has, self.random
        if first.optional:
            self.costs.append(-random.randint(0, 25) * s.presence_of(first))
        if has("releases"):
            satisfy(s.release_date(first, random.randrange(15)))
        if has("deadlines"):
            satisfy(s.deadline(last, random.randint(20, 60)))
        if has("horizon"):
            satisfy(s.deadline(last, 150))
        if has("closed"):
            satisfy(s.forbid_start(first, [(3, 7), (15, 17), (30, 33)]))
        if has("tardiness"):
            self.costs.append(random.randint(1, 3) * s.expr_max(0, s.end_of(last) - random.randint(3, 20)))
        if has("late_jobs"):
            self.costs.append(random.randint(1, 9) * (s.end_of(last) > random.randint(3, 20)))
        if has("starts"):
            self.costs.append(s.start_of(first))

    def is_optional(self):
        return self.has("optional") and self.random.random() < 0.6

    def model(self, last_tasks):
        if self.has("lateness"):
            self.costs.append(s.expr_max(*[s.end_of(x) - self.random.randint(20, 50) for x in last_tasks]))
        if self.has("makespan") or not self.costs:
            self.costs.append(2 * s.makespan(last_tasks))
        minimize(Sum(self.costs))
        return recorded_model()


def route_model(seed, constructs, tasks=6):
    """Return a model of tasks on two machines, which nothing links."""
    builder = _Builder(seed, constructs)
    has, random, rows, mains = builder.has, builder.random, [[], []], []
    for j in range(tasks):
        mains.append(s.IntervalVar(f"t{j}", optional=builder.is_optional()))
        machines = [0, 1] if has("choice") else [j % 2]
        ways = [s.IntervalVar(f"t{j}_{m}", optional=True, **builder.size()) for m in machines]
        for machine, way in zip(machines, ways, strict=True):
            rows[machine].append(way)
        if has("outsourcing"):
            ways.append(s.IntervalVar(f"t{j}_away", optional=True, size=random.randint(5, 20)))
            builder.costs.append(random.randint(1, 9) * s.presence_of(ways[-1]))
        satisfy(s.alternative(mains[-1], ways))
        builder.job(mains[-1], mains[-1])
    for m, row in enumerate(rows):
        if has("budgets"):
            satisfy(Sum(random.randint(1, 4) * s.presence_of(way) for way in row) <= 2 * tasks - 2)
        depot = [s.IntervalVar(f"depot{m}", start=0, size=0)] if has("depots") else []
        ends = [s.IntervalVar(f"{name}{m}", size=m) for name in ("out", "home") if has("first_and_last")]
        machine = builder.machine(f"m{m}", [*depot, *row, *ends])
        satisfy([s.first(machine, ends[0]), s.last(machine, ends[1])] if ends else [])
    if has("quota"):
        satisfy(Sum(s.presence_of(task) for task in mains) >= tasks - 1)
    return builder.model(mains)


def line_model(seed, constructs, jobs=5, stages=3):
    """Return a model of jobs that pass one line, or with `choice` one of two."""
    builder = _Builder(seed, constructs)
    lines, last_tasks = [[] for _ in range(2 if builder.has("choice") else 1)], []
    for j in range(jobs):
        is_optional = builder.is_optional()
        tasks = [s.IntervalVar(f"j{j}_{k}", optional=is_optional) for k in range(stages)]
        for f, line in enumerate(lines):
            line.append(
                [s.IntervalVar(f"j{j}_{k}_{f}", optional=True, **_stage(builder)) for k in range(stages)]
            )
        satisfy([s.alternative(task, [line[j][k] for line in lines]) for k, task in enumerate(tasks)])
        satisfy([_link(builder, a, b) for a, b in pairwise(tasks)])
        builder.job(tasks[0], tasks[-1])
        last_tasks.append(tasks[-1])
    for f, line in enumerate(lines):
        columns = [list(column) for column in zip(*line, strict=True)]
        machines = [builder.machine(f"m{f}_{k}", column) for k, column in enumerate(columns)]
        for a, b in pairwise(range(stages)[:: builder.random.choice([1, -1])]):
            satisfy(s.same_sequence(machines[a], machines[b], columns[a], columns[b]))
    return builder.model(last_tasks)


def _stage(builder):
    return {"size": (builder.random.randint(1, 6), 200)} if builder.has("blocking") else builder.size()


def _link(builder, a, b):
    has, random = builder.has, builder.random
    delay = random.randint(0, 4) if has("delays") else 0
    if has("no_wait") or has("blocking"):
        return s.end_at_start(a, b, delay)
    least = s.start_before_start(a, b, 1) if has("overlaps") else s.end_before_start(a, b, delay)
    return [least, s.start_before_end(b, a, -delay - 2)] if has("maximal_delays") else least
