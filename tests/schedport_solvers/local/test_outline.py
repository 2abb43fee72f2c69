"""The outline against the checker, on every schedule of tiny models that mix the whole language."""

import os
from collections import Counter
from random import Random

import pytest

import sched_core
from sched_model.checker import find_violation
from schedport_solvers.local.outline.judging import find_fault
from schedport_solvers.local.outline.values import solution_of
from schedport_xcsp.errors import Unsupported
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import candidates, recorded
from tests.schedport_solvers.local.support import checked_cost, first_solution, translated

MODELS = 100 * int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
MOST_SCHEDULES = 300


def assignments(case, model, random):
    schedules = list(candidates(case))
    for z, tasks in random.sample(schedules, min(len(schedules), MOST_SCHEDULES)):
        values = {name: random.choice(list(domain)) for name, domain in model.variables.items()}
        values |= {} if z is None else {"z": z}
        for number, task in enumerate(tasks):
            fields = {"present": 1, "start": task.s, "end": task.e, "size": task.size} if task.p else {}
            values |= {f"t{number}.{field}": value for field, value in fields.items()}
        yield values | model.period_times()


def compare(seed, outcomes):
    random = Random(seed)
    case = grammar.mixed_case(random.choice)
    try:
        model = recorded(case)
    except sched_core.ModelError:
        return
    solutions = [
        (values, find_violation(model, values) is None) for values in assignments(case, model, random)
    ]
    try:
        translation = translated(model)
    except Unsupported:
        outcomes["refused though feasible"] += any(is_valid for _, is_valid in solutions)
        return
    outline, lifted = translation.outline, translation.model
    for values, is_valid in solutions if lifted == model else ():
        solution = solution_of(model, outline, values)
        if solution is None or find_fault(outline, solution):
            assert not is_valid or outline.is_restricted, (seed, values)
            outcomes["ruled out"] += 1
        else:
            outcomes["printed"] += checked_cost(translation, solution) is not None
    if first := first_solution(outline):
        outcomes["constructed"] += checked_cost(translation, first) is not None


@pytest.mark.filterwarnings("ignore")
def test_it_prints_only_solutions_and_loses_none_unless_it_says_so():
    outcomes = Counter()
    for seed in range(MODELS):
        compare(seed, outcomes)
    assert min(outcomes["ruled out"], outcomes["printed"]) > MODELS
    assert outcomes["constructed"] > MODELS / 5
    assert outcomes["refused though feasible"] <= MODELS / 100
