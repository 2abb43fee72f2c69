from pycsp3 import minimize, satisfy

from sched_core import CumulFunction, IntervalVar, SeqNoOverlap, SequenceVar, alternative, makespan, pulse
from schedport_models.test_scheduling.data import Laboratory


def build(lab: Laboratory) -> None:
    tasks = [IntervalVar(test.name, size=test.duration) for test in lab.tests]
    users: dict[str, list[IntervalVar]] = {name: [] for name in lab.machines + lab.resources}
    ways: dict[IntervalVar, list[IntervalVar]] = {task: [] for task in tasks}
    for task, test in zip(tasks, lab.tests, strict=True):
        for machine in test.machines:
            way = IntervalVar(f"{test.name}_on_{machine}", size=test.duration, optional=True)
            ways[task].append(way)
            users[machine].append(way)
        for resource in test.resources:
            users[resource].append(task)
    busy = CumulFunction([pulse(task, 1) for task in tasks], name="busy machines")

    satisfy(
        [alternative(task, options) for task, options in ways.items()],
        [SeqNoOverlap(SequenceVar(held, name=name), zero_ignored=True) for name, held in users.items()],
        # The machines as one pool, and a bound  tag(redundant)
        [busy <= len(lab.machines), makespan(tasks) >= lab.heaviest_load],
    )
    minimize(makespan(tasks))
