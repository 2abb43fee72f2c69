"""Plain PyCSP3, one case for each way in which it would change an expression or mistake its meaning."""

import pycsp3 as p
import pytest

import sched_core as s
from tests.sched_core.bridge.plain_python import (
    compiled_solutions,
    new_model,
    python_solutions,
    python_values,
)
from tests.support import run_json

NUMBERS = [
    *("x + 1", "x - 1", "Sum(x, y)", "dot([x, y], [2, 3])", "Maximum(x, y)", "Count([x, y], value=1)"),
    *("NValues([x, y, z])", "costs[x]", "grid[x][y]"),
]
TRUTHS = [
    *("x >= 1", "(x >= 1) & (y < 2)", "(x >= 1) | (y < 2)", "Sum(x, y) >= 2", "costs[x] == 2"),
    *("among(Sum(x, y), [1, 3])", "negation(b)", "AllEqual(x, y, z)", "AllDifferent(x, y, z)"),
]


def assert_same(script, constraints, objective="None"):
    names = new_model()
    exec(f"{script}\nsatisfy({constraints})", names)
    if objective != "None":
        p.minimize(eval(objective, names))
    expected = python_solutions(python_values(script), constraints, objective)
    assert expected
    assert compiled_solutions() == expected


@pytest.mark.parametrize("number", NUMBERS)
def test_a_number_survives_every_operator(number):
    uses = "e + 1, e - 2, 1 + e, e * 3, 3 * e, e >= 9, e == 9, e != 0, e + Sum(b, c), e - Sum(b, c)"
    assert_same(f"e = {number}\nunused = {uses}", "e >= 1, e <= 2, e + 1 != 0", "e")


@pytest.mark.parametrize("truth", TRUTHS)
def test_a_truth_value_survives_every_operator(truth):
    script = f"e = {truth}\nunused = negation(e), e | c, e & c, imply(e, c), e == c"
    assert_same(script, "If(e, Then=c == 1), If(negation(e), Then=c == 0)")
    assert_same(script, "e, [e, x >= 0], e")


@pytest.mark.parametrize(
    "constraints",
    [
        "AllDifferentList([[x, y]])",
        "AllEqualList([[x, y]])",
        "Maximum(x, y) - Sum(b, c) == 1",
        "min(Sum(x, y), costs[x]) == 2",
        "max([Sum(x, y), costs[x]]) == 2",
        "Sum(negation(b), negation(c)) == 2",
        "Sum(x, y) == negation(b)",
        "negation(b) == 0",
        "negation(b) != x",
        "AllDifferent(negation(b), c, x)",
        "negation(AllEqual(x, y, z))",
        "If(AllEqual(x, y, z), Then=b, Else=c)",
        "AllDifferent(x, y, z, excepting=0) == b",
        "AllEqual(x, y, z, excepting=0) == b",
        "NValues([x, y], excepting=0) + 1 == 1",
        "div(z, 2) in range(-1, 1), mod(z, 2) in {-1}",
        "1 not in [x, y]",
        "z in {-1}, z - 1 in {-2}",
        "imply(x in {0}, y not in {1, 2})",
        "If(b, Then=x in {0}, Else=y in {1})",
    ],
)
def test_a_constraint_means_what_it_says(constraints):
    assert_same("", constraints)


def test_a_row_of_a_matrix_can_be_indexed_twice():
    assert_same("row = grid[x]", "row[y] == 2, row[0] >= 1")


def test_the_users_lists_are_neither_changed_nor_watched():
    names = new_model()
    x, y = names["x"], names["y"]
    rows, gaps = [(2, 2), (0, 2), (0, 1)], [1]
    p.satisfy((x, y) in rows, p.Increasing([x, y], lengths=gaps))
    gaps[0] = 0
    assert rows == [(2, 2), (0, 2), (0, 1)]
    assert {point[:2] for point, _ in compiled_solutions()} == {(0, 2), (0, 1)}


def test_dividing_by_a_variable_leaves_its_neighbours_their_zero():
    w = p.VarArray(size=2, dom={0, 1, 2}, id="w")
    p.satisfy(2 // w[0] == 1, w[1] == 0)
    assert (p.solve(), list(p.values(w))) == (p.SAT, [2, 0])


def test_an_expression_outlives_solve_and_unpost():
    w = p.VarArray(size=3, dom=range(4), id="w")
    total, top = p.Sum(w), p.Maximum(w) + 1
    p.satisfy(total >= 2, top <= 2)
    p.minimize(total)
    assert (p.solve(), p.bound()) == (p.OPTIMUM, 2)
    p.unpost(p.ALL)
    p.satisfy(top >= 4)
    assert (p.solve(), p.bound()) == (p.OPTIMUM, 3)


def test_a_product_of_lists_that_cannot_be_built_is_an_error_and_no_crash():
    x = new_model()["x"]
    with pytest.raises(TypeError, match="multiply"):
        p.satisfy([x, x] * [1, 2, 3] == 3)


def test_the_command_line_keeps_both_bounds_of_a_sum(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "from pycsp3 import *\n"
        "w = VarArray(size=3, dom=range(5))\n"
        "total = Sum(w)\n"
        "satisfy(total >= 5, total <= 9)\n"
        "minimize(total + 1)\n"
    )
    assert run_json(script, "--solvers", "cosoco")["objective"] == 6


def test_a_reused_test_decides_the_size_of_an_interval():
    mode, length = p.Var(dom=range(3), id="mode"), p.Var(dom=range(9), id="length")
    quick = mode > 0
    p.satisfy(p.If(quick, Then=length == 3), p.If(~quick, Then=length == 7))
    p.minimize(s.end_of(s.IntervalVar("job", size=length)))
    assert (p.solve(), p.bound()) == (p.OPTIMUM, 3)
