"""On random models, a table is valid exactly if some solution, by the definitions, has its rows."""

import os
from pathlib import Path
from random import Random

import pytest

from sched_core import ModelError
from sched_model.names import field_name
from schedport.plans.checking import judge_plan
from schedport.plans.drafting import Plan
from schedport.tasks.listing import list_tasks
from schedport.tasks.table import write_table
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import candidates, expected_solutions, recorded
from tests.schedport.plans.shop import solve_here

MODELS = int(os.environ.get("SCHED_CORE_MODELS", "40"))


def rows_of(model, places):
    values = {}
    for x, place in enumerate(places):
        fields = zip(("present", "start", "end", "size"), (1, *place), strict=True) if place else ()
        values |= {field_name(x, field): value for field, value in fields}
    return list_tasks(model, values)


def has_rows(solution_rows, table):
    """A row may name fewer resources than the task has."""

    def times(rows):
        return {row.task: (row.start, row.end) for row in rows if row.start is not None}

    resources = {row.task: (row.resource or "").split(", ") for row in solution_rows}
    named = ((row.task, name) for row in table if row.resource for name in row.resource.split(", "))
    return times(solution_rows) == times(table) and all(name in resources[task] for task, name in named)


@pytest.mark.parametrize("seed", range(MODELS))
def test_a_table_is_judged_as_brute_force_judges_it(seed):
    random = Random(seed)
    case = grammar.mixed_case(random.choice)
    expected = sorted(expected_solutions(case), key=str)
    try:
        model = recorded(case)
    except ModelError:
        assert not expected
        return
    solutions = [(rows_of(model, places), objective) for places, _, objective in expected]
    anything = [[(x.s, x.e, x.size) if x.p else None for x in tasks] for _, tasks in candidates(case)]
    tables = [rows for rows, _ in random.sample(solutions, min(3, len(solutions)))]
    tables += [rows_of(model, places) for places in random.sample(anything, min(4, len(anything)))]
    for table in filter(None, tables):
        write_table(table, None, Path("plan.csv"))
        verdict = judge_plan(model, Plan.of("plan.csv"), solve_here)
        objectives = [objective for rows, objective in solutions if has_rows(rows, table)]
        assert verdict.valid == bool(objectives), (case, table, verdict)
        if objectives and case.objective:
            assert verdict.objectives == [(max if case.maximize else min)(objectives)], (case, table)
