"""Seeded random shops whose only resources are machines, with jobs that wait, block or cannot wait."""

from itertools import pairwise
from random import Random

from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from tests.sched_core.proof.comparison import recorded_model

FLOWS = ["waiting", "blocking", "no_wait", "limited_wait", "unordered"]
COSTS = ["makespan", "tardiness", "late_jobs", "earliness", "due_windows"]


def machine_shop(seed, flow, cost, extras=(), jobs=4, machines=3):
    """The extras are `setups`, `tool`, `releases` and `spans`. A job may visit a machine twice."""
    s.clear()
    random, lines, ends = Random(seed), [[] for _ in range(machines)], []
    routes = [_job(random, f"j{j}", flow, lines) for j in range(jobs)]
    for j, route in enumerate(routes):
        ends.append(route[-1])
        if "spans" in extras:
            ends[-1] = s.IntervalVar(f"whole{j}")
            satisfy(s.span(ends[-1], route))
        if "releases" in extras:
            satisfy(s.release_date(route[0], random.randrange(12)))
    for m, line in enumerate(filter(None, lines)):
        setups = [[random.randint(0, 7) * (a != b) for b in range(3)] for a in range(3)]
        order = s.SequenceVar(line, types=[random.randrange(3) for _ in line], name=f"m{m}")
        satisfy(s.SeqNoOverlap(order, setups if "setups" in extras else None))
    if "tool" in extras:
        satisfy(s.SeqNoOverlap([random.choice(route) for route in routes]))
    if "spans" in extras:
        satisfy(s.end_before_start(ends[0], routes[1][-1]))
    tasks = [task for route in routes for task in route]
    priced = tasks if cost == "due_windows" else ends
    terms = [s.makespan(ends)] if cost == "makespan" else [_cost(random, cost, task) for task in priced]
    minimize(Sum(terms))
    return recorded_model()


def _job(random, name, flow, lines):
    route, visits = [], random.sample(lines, len(lines))
    if flow == "waiting" and random.random() < 0.3:
        visits.append(visits[0])
    for k, line in enumerate(visits):
        size = random.randint(1, 9)
        stays = flow == "blocking" and k < len(visits) - 1
        route.append(s.IntervalVar(f"{name}_{k}", size=(size, s.INTERVAL_MAX) if stays else size))
        line.append(route[-1])
    if flow != "unordered":
        satisfy((s.strict_chain if flow in ("blocking", "no_wait") else s.chain)(route))
    if flow == "limited_wait":
        satisfy([s.start_before_end(two, one, -random.randint(1, 4)) for one, two in pairwise(route)])
    return route


def _cost(random, cost, task):
    end, due = s.end_of(task), random.randint(10, 35)
    if cost == "late_jobs":
        return random.randint(1, 9) * (end > due - 5)
    if cost == "tardiness":
        return random.randint(1, 5) * s.expr_max(0, end - due + 10)
    grace = random.randint(0, 4) if cost == "due_windows" else 0
    early, tardy = s.expr_max(0, due - grace - end), s.expr_max(0, end - due)
    return random.randint(1, 5) * early + random.randint(1, 5) * tardy + s.expr_max(0, end - due - 6)
