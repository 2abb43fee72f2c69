import numpy as np
import pytest
from pycsp3 import Var, satisfy

import sched_core as s
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import Case, actual_solutions, assert_same_solutions, compile_model


def schedules():
    return {intervals for intervals, _, _ in actual_solutions(compile_model())}


@pytest.mark.parametrize("optional", [False, True])
@pytest.mark.parametrize("spec", grammar.INTERVALS, ids=str)
def test_an_interval_matches_brute_force(spec, optional):
    assert assert_same_solutions(Case({"a": {**spec, "optional": optional}}, [])) > 0


@pytest.mark.parametrize("rule", ["shortest", "exact"])
def test_the_intensity_of_the_paper(rule):
    s.IntervalVar(
        start=range(0, 11, 5), size=10, intensity=[(0, 100), (10, 50)], granularity=100, intensity_rule=rule
    )
    assert schedules() == {((0, 10, 10),), ((5, 20, 10),), ((10, 30, 10),)}


def test_the_exact_rule_may_leave_no_place():
    options = {"start": 0, "size": 1, "intensity": [(0, 60)], "granularity": 100, "optional": True}
    s.IntervalVar(**options)
    s.IntervalVar(**options, intensity_rule="exact")
    assert schedules() == {((0, 2, 1), None), (None, None)}


@pytest.mark.parametrize("spec", [{"size": -1}, {"start": 5, "end": 3}, {"size": 2, "length": 3}])
def test_an_optional_interval_that_cannot_fit_is_absent(spec):
    s.IntervalVar(**spec, optional=True)
    assert schedules() == {(None,)}


def test_bounds_in_every_spelling():
    x = s.IntervalVar(
        start=np.array([1, 4]), size=np.int64(2), end=[0, 9.0], length=range(1, 4), optional=np.True_
    )
    assert (x.start, x.size, x.end, x.length) == ((1, 4), (2, 2), (0, 9), (1, 3))
    assert (x.start_max, x.is_fixed_size, x.is_optional, x.is_present) == (4, True, True, False)


def test_arrays_take_functions_of_the_indices():
    grid = s.IntervalVarArray([2, 3], size_range=lambda i, j: i + j, optional=lambda i, j: j == 0, name="op")
    assert [(x.name, x.size_min, x.optional) for x in grid[:, 0]] == [
        ("op[0][0]", 0, True),
        ("op[1][0]", 1, True),
    ]
    rows = s.SequenceVarArray(
        [1, 2], lambda _, i: grid[i], types_per_sequence=[[[0, 0, 1], [2, 2, 2]]], name="m"
    )
    assert (rows[0, 0].name, rows[0, 0].get_intervals_by_type(1)) == ("m[0][0]", [grid[0][2]])
    named = s.IntervalVarDict(["ab", "c"], size_range=len, name="job")
    assert (named["ab"].name, named["ab"].size) == ("job[ab]", (2, 2))


def test_an_array_takes_expressions_as_indices():
    grid = s.IntervalVarArray([2, 2], start=lambda i, j: 2 * i + j, size_range=1)
    z = Var(range(-1, 4))
    j = Var(range(2))
    satisfy(s.start_of(grid[z, j]) == 2, s.end_of(grid[z][1]) == 4, s.start_of(grid[0][j]) == 0)
    assert {found for _, found, _ in actual_solutions(compile_model())} == {1}


def test_a_transition_matrix_may_have_its_own_mark():
    matrix = s.TransitionMatrix([[0, 1], [1, 0]], FORBIDDEN=99)
    matrix[0, 1] = 99
    assert (matrix.is_forbidden(0, 1), matrix.get_column(0), matrix.size) == (True, [0, 1], 2)
    satisfy(s.disjunctive(s.IntervalVarArray(2, start=(0, 2), size_range=1), matrix))
    assert schedules() == {((2, 3, 1), (0, 1, 1))}
