"""Setups that are tasks, which the ripple engine folds into its machines."""

import os
from random import Random

import pytest
from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.ripple.search import RippleEngine
from tests.sched_core.proof.comparison import recorded_model
from tests.schedport_solvers.local.support import assert_nearly_all_optima, search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
EXTRAS = [
    *("crew", "two_crews", "teams", "modes", "optional", "pauses", "unbroken", "trailing", "first_setup"),
    *("no_matrix", "twin", "some_only", "instants"),
]


class Shop:
    """Jobs of two tasks on three machines. The first two machines have changeovers."""

    def __init__(self, seed, extras, jobs):
        s.clear()
        self.random, self.has, self.costs = Random(seed), set(extras).__contains__, []
        self.lines = [[] for _ in range(3)]
        self.lasts = [self.job(j) for j in range(jobs)]
        self.changeovers = [self.machine(number) for number in range(2)]
        satisfy(s.SeqNoOverlap(self.lines[2]))
        together = [[*self.changeovers[0], *self.changeovers[1]]] if self.has("crew") else []
        crews = self.changeovers if self.has("two_crews") else together
        for served in crews:
            size = self.random.randint(2, 3) if self.has("teams") else 1
            satisfy(sum(s.pulse(each, self.random.randint(1, size)) for each in served) <= size)
        late = [s.tardiness(last, self.random.randint(3, 12)) for last in self.lasts]
        minimize(Sum(self.costs + (late if seed % 2 else [s.makespan(self.lasts)])))

    def job(self, j):
        random, tasks = self.random, []
        optional = self.has("optional") and random.random() < 0.5
        for k, own in enumerate([j % 2, (j + 1) % 3]):
            size = random.randint(0 if self.has("instants") and own == 2 else 1, 4)
            tasks.append(s.IntervalVar(f"j{j}_{k}", size=size, optional=optional))
            if self.has("modes") and size:
                ways = [s.IntervalVar(f"j{j}_{k}_{m}", size=size, optional=True) for m in range(2)]
                satisfy(s.alternative(tasks[-1], ways))
                for machine, way in zip([own, (own + 1) % 3], ways, strict=True):
                    self.lines[machine].append(way)
            else:
                self.lines[own].append(tasks[-1])
        satisfy(s.chain(tasks), s.all_present_or_all_absent(tasks) if optional else [])
        self.costs += [-random.randint(0, 9) * s.presence_of(tasks[0])] if optional else []
        return tasks[-1]

    def machine(self, number):
        has, random, line = self.has, self.random, self.lines[number]
        types = [random.randrange(3) for _ in line]
        matrix = [[random.randint(1, 4) * (a != b) for b in range(3)] for a in range(3)]
        machine = s.SequenceVar(line, types=types, name=f"m{number}")
        if not any(map(has, ["pauses", "unbroken", "trailing", "first_setup", "no_matrix", "some_only"])):
            changeovers = s.Setups(machine, matrix)
            satisfy(s.SeqNoOverlap(machine, changeovers))
        else:
            satisfy(s.SeqNoOverlap(machine, None if has("no_matrix") else matrix, is_direct=True))
            anchors = list(zip(line, types, strict=True))[has("some_only") :]
            changeovers = [self.changeover(machine, matrix, task, kind) for task, kind in anchors]
        satisfy(s.SeqNoOverlap([*line, *changeovers]) if has("twin") else [])
        return list(changeovers)

    def changeover(self, machine, matrix, task, kind):
        has = self.has
        if has("trailing"):
            size = s.ElementMatrix(matrix)[kind, s.next_arg(machine, task)]
        else:
            columns = s.ElementMatrix([*zip(*matrix, strict=True)], last_value=2 * has("first_setup"))
            size = columns[kind, s.prev_arg(machine, task)]
        pace = {"intensity": [(0, 1), (4, 0), (7, 1)], "granularity": 1} if has("pauses") else {}
        changeover = s.IntervalVar(f"change_{task.name}", size=size, **pace)
        satisfy(s.forbid_extent(changeover, [(9, 11)]) if has("unbroken") else [])
        if has("trailing"):
            following = s.start_of_next(machine, task, 900, 900)
            satisfy(s.end_before_start(task, changeover), s.end_of(changeover) <= following)
        else:
            previous = s.end_of_prev(machine, task, 0, 0)
            satisfy(s.end_before_start(changeover, task), previous <= s.start_of(changeover))
        return changeover


def shop(seed, extras, jobs):
    Shop(seed, extras, jobs)
    return recorded_model()


def some_extras(seed):
    return Random(seed).sample(EXTRAS, seed % 6) + ["crew"] * (seed % 3 > 0)


def test_mixes_of_constructs():
    models = (((seed, some_extras(seed)), shop(seed, some_extras(seed), 4)) for seed in range(6 * SEEDS))
    assert_nearly_all_optima(RippleEngine, models)


def test_every_report_is_valid_on_long_lists():
    for seed in range(2 * SEEDS):
        extras = ["crew", *Random(seed).sample(EXTRAS, 4)]
        translation = translated(shop(seed, extras, 25))
        assert engine_for(translation.outline) is RippleEngine, extras
        costs = search(translation, 0.2) or search(translation, 5)
        assert costs, extras
        assert None not in costs, extras


@pytest.mark.parametrize(
    "rule",
    [
        lambda shop: (
            s.pulse(shop.changeovers[0][0], 1) + s.pulse(shop.lasts[1], 1) + s.pulse(shop.lasts[2], 1) <= 2
        ),
        lambda shop: s.end_before_start(shop.lasts[1], shop.changeovers[0][0]),
        lambda shop: s.SeqNoOverlap([*shop.changeovers[0], *shop.changeovers[1]]),
    ],
    ids=["a crew with other work", "another precedence", "another machine"],
)
def test_a_changeover_that_is_more_than_that_is_not_folded(rule):
    satisfy(rule(Shop(0, [], 4)))
    translation = translated(recorded_model())
    assert not RippleEngine.accepts(translation.outline)
    assert search(translation, 0.1) or search(translation, 5)
