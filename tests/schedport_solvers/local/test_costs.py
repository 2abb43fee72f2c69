"""The language's costs and periods: the outline holds them whole, and a compiled engine takes it."""

import pytest

import sched_core
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.variation import VariationEngine
from schedport_solvers.local.outline.judging import find_fault
from schedport_solvers.local.outline.parts import Solution
from tests.sched_core.proof.comparison import PRODUCT, recorded_model
from tests.schedport_solvers.local.support import checked_cost, translated

SHOP = """
tasks = IntervalVarArray(2, name="task")
ways = [[IntervalVar(size=2 + m, optional=True, intensity=intensity) for m in range(2)] for _ in tasks]
saw = SequenceVar([way[0] for way in ways])
satisfy([alternative(*pair) for pair in zip(tasks, ways)], SeqNoOverlap(saw, [[0, 2], [1, 0]]))
(a, b), oven = tasks, StateFunction()
"""
SHIFTS = [(0, 1), (3, 0), (5, 1)]

COSTS = [
    "tardiness(tasks, [3, 6], [1, 2]) + earliness(a, 9) + count_late(tasks, 6)",
    "total_setup_time(saw) + total_setup_cost(saw, [[0, -1], [4, 0]])",
    "piecewise_linear(a, [(3, 0), (5, 2)], -1, 3) + piecewise_linear(b, [(3, 0), (3, 5), (5, 9)])",
    "soft([deadline(a, 4), forbid_start(b, [(2, 5)]), presence_of(ways[0][0])], 3)",
    "overlap_length(a, (2, 6)) - 2 * overlap_length(ways[1][0], (1, 4))",
]
RIGID_COSTS = ["soft([time_window(a, 2, 7), forbid_extent(b, [(2, 5), (8, 9)])], 3)"]
RULES = [
    "end_before_start(a, b, 1, max_delay=3)",
    "pulse((2, 5), 1) + pulse(a, 1) + pulse(b, 1) <= pulse(0, 50, 1)",
    "[overlap_length(a, (2, 6)) == 0, overlap_length(b, (4, 7)) <= 0]",
    "[always_equal(oven, (2, 4), 1), always_equal(oven, a, 0), always_no_state(oven, (4, 5))]",
]


def translation_of(code, intensity):
    sched_core.clear()
    exec(SHOP + code, {**PRODUCT, "intensity": intensity})
    return translated(recorded_model())


def valid_solutions(outline):
    """Try each start, end and mode of the two tasks. Those that follow stand for fixed periods."""
    places = [
        [
            (start, start + length, mode)
            for start in range(9)
            for length in (2, 3, 4, 5)
            for mode in range(len(task))
        ]
        for task in outline.tasks[:2]
    ]
    periods = [(task[0].start[0], task[0].end[0], 0) for task in outline.tasks[2:]]
    for first in places[0]:
        for second in places[1]:
            solution = Solution(*zip(first, second, *periods, strict=True))
            if find_fault(outline, solution) is None:
                yield solution


@pytest.mark.parametrize(
    ("code", "intensity"),
    [
        *((f"minimize({cost})", intensity) for cost in COSTS for intensity in (None, SHIFTS)),
        *((f"minimize({cost})", None) for cost in RIGID_COSTS),
        *((f"satisfy({rule}); minimize(makespan(tasks))", SHIFTS) for rule in RULES),
    ],
)
def test_the_outline_is_exact(code, intensity):
    translation = translation_of(code, intensity)
    outline = translation.outline
    assert outline.prices_exactly and not (outline.remainder or outline.is_opaque)
    assert engine_for(outline) is not VariationEngine
    costs = {checked_cost(translation, solution) for solution in valid_solutions(outline)}
    assert len(costs) > 1 and None not in costs


@pytest.mark.parametrize(
    "wish",
    [
        "end_before_start(a, b, 1)",
        "end_before_start(ways[1][0], ways[0][1], max_delay=2)",
        "start_at_end(a, ways[1][1])",
    ],
)
def test_a_soft_precedence_becomes_a_choice_that_loses_no_schedule(wish):
    translation = translation_of(f"minimize(soft({wish}, 3))", None)
    outline = translation.outline
    assert outline.prices_exactly and not outline.remainder and engine_for(outline) is not VariationEngine
    free = translation_of("", None)
    costs = set()
    for solution in valid_solutions(free.outline):
        read, objective = translation.read(free.stated_values(free.answer(solution)))
        assert checked_cost(translation, read) == objective
        costs.add(objective)
    assert costs == {0, 3}
    assert len(list(valid_solutions(outline))) == len(list(valid_solutions(free.outline)))
