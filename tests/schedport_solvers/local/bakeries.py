"""Seeded random models of work before and after batches in ovens."""

from itertools import pairwise
from random import Random

from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from tests.sched_core.proof.comparison import recorded_model

EXTRAS = [
    *("optional", "own_ends", "open_lengths", "open_states", "initial_state", "two_capacities", "loader"),
    *("maximal_waits", "packing", "second_bake", "shifts", "setups", "windows", "orders", "budget"),
]


class Bakery:
    """Each job is prepared on one of two machines, and baked in one of two ovens."""

    def __init__(self, seed, extras, jobs):
        s.clear()
        self.random, self.has, self.costs = Random(seed), set(extras).__contains__, []
        transitions = [[self.random.randint(2, 4) * (a != b) for b in range(3)] for a in range(3)]
        initial = 1 if self.has("initial_state") else None
        self.ovens = [s.StateFunction(f"oven{o}", transitions, initial_state=initial) for o in range(2)]
        self.machines, self.trays, self.loaded = [[], []], [[], []], []
        ends = [self.job(f"job{j}") for j in range(jobs)]
        self.resources()
        weighted = [
            self.random.randint(1, 3) * s.expr_max(0, s.end_of(x) - self.random.randint(0, 9)) for x in ends
        ]
        minimize(Sum(self.costs + (weighted if seed % 3 else [s.makespan(ends)])))

    def job(self, name):
        has, random = self.has, self.random
        optional = has("optional") and random.random() < 0.6
        steps = [self.work(f"{name}_prepare", optional), self.bake(f"{name}_bake", optional)]
        steps += [self.work(f"{name}_pack", optional)] if has("packing") else []
        steps += (
            [self.bake(f"{name}_again", optional)] if has("second_bake") and random.random() < 0.4 else []
        )
        satisfy(s.chain(steps))
        if has("maximal_waits"):
            satisfy([s.start_before_end(b, a, -random.randint(1, 6)) for a, b in pairwise(steps)])
        if optional:
            satisfy(s.all_present_or_all_absent(steps))
            self.costs.append(-random.randint(0, 40) * s.presence_of(steps[0]))
        if has("windows"):
            satisfy(s.release_date(steps[0], random.randrange(9)))
            satisfy(s.deadline(steps[-1], random.randint(15, 40)) if optional else [])
        if not has("orders"):
            return steps[-1]
        order = s.IntervalVar(name, optional=optional)
        satisfy(s.span(order, steps))
        return order

    def work(self, name, optional):
        pace = {"intensity": [(0, 1), (6, 0), (9, 1)], "granularity": 1} if self.has("shifts") else {}
        ways = [
            s.IntervalVar(f"{name}{m}", size=self.random.randint(1, 4), optional=True, **pace)
            for m in range(2)
        ]
        task = s.IntervalVar(name, optional=optional)
        satisfy(s.alternative(task, ways))
        for machine, way in zip(self.machines, ways, strict=True):
            machine.append(way)
        return task

    def bake(self, name, optional):
        has, random = self.has, self.random
        recipe = random.randrange(2)
        size = random.randint(3, 6) if has("own_ends") or has("open_lengths") else 4 + recipe
        size = (size, 8) if has("open_lengths") else size
        aligned = {"is_start_aligned": True, "is_end_aligned": not has("own_ends") or random.random() < 0.3}
        task = s.IntervalVar(name, optional=optional)
        ways = [s.IntervalVar(f"{name}{o}", size=size, optional=True) for o in range(2)]
        satisfy(s.alternative(task, ways))
        for oven, trays, way in zip(self.ovens, self.trays, ways, strict=True):
            if has("open_states") and random.random() < 0.5:
                satisfy(s.always_constant(oven, way, **aligned))
            else:
                satisfy(s.always_equal(oven, way, recipe, **aligned))
            satisfy(s.forbid_extent(way, [(12, 14)]) if has("shifts") else [])
            trays.append(way)
        self.loaded += [task] if has("loader") and random.random() < 0.4 else []
        return task

    def resources(self):
        has, random = self.has, self.random
        for number, ways in enumerate(self.machines):
            setups = [[random.randint(0, 5) * (a != b) for b in range(3)] for a in range(3)]
            machine = s.SequenceVar(ways, types=[random.randrange(3) for _ in ways], name=f"m{number}")
            satisfy(s.SeqNoOverlap(machine, setups if has("setups") else None))
        for capacity, trays in enumerate(self.trays * (1 + has("two_capacities")), 3):
            satisfy(sum(s.pulse(tray, random.randint(1, 3)) for tray in trays) <= capacity)
        satisfy(s.SeqNoOverlap(self.loaded) if self.loaded else [])
        if has("budget"):
            satisfy(Sum(s.presence_of(tray) for tray in self.trays[1]) <= len(self.trays[1]) // 2)


def bakery(seed, extras, jobs):
    Bakery(seed, extras, jobs)
    return recorded_model()
