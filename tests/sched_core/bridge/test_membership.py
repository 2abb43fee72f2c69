"""The operator `in`, on variables and on plain values, while a model is being built."""

import subprocess
import sys
from pathlib import Path

import pycsp3 as p
import pytest

import sched_core as s
from tests.sched_core.bridge.plain_python import compiled_solutions, new_model


def outside(value, members):
    return value not in members


@pytest.mark.parametrize("kind", [set, frozenset, list, tuple, lambda _: range(2)])
def test_a_line_that_has_run_often_still_makes_constraints(kind):
    members = kind([0, 1])
    assert sum(outside(number, members) for number in range(500)) == 498
    w = p.VarArray(size=4, dom=range(9), id="w")
    jobs = s.IntervalVarArray(4, start=(0, 8), size_range=1)
    assert sum(outside(number, members) for number in range(500)) == 498
    for variable in w:
        p.satisfy(outside(variable, members))
    p.satisfy([outside(s.start_of(job), members) for job in jobs])
    p.minimize(p.Sum(w) + p.Sum(map(s.start_of, jobs)))
    assert (p.solve(), p.bound()) == (p.OPTIMUM, 16)


def test_a_loop_in_a_script_that_imports_us_after_its_variables():
    script = (
        "from pycsp3 import *\n"
        "w = VarArray(size=6, dom=range(9), id='w')\n"
        "import sched_core\n"
        "for v in w: satisfy(v in {3, 5})\n"
        "minimize(Sum(w)); solve(); print(bound()); clear(); print(3 in {3}, 3 in [4], 3 in range(4))"
    )
    Path("late.py").write_text(script)
    done = subprocess.run([sys.executable, "late.py"], capture_output=True, text=True, timeout=120)
    assert done.stdout.split()[-4:] == ["18", "True", "False", "True"], done.stderr


def test_plain_values_get_plain_answers():
    items = [1, 7, True, 1.0, "a", None, (1, 2), (1, (2, 3)), frozenset({1})]
    containers = [
        kind(items[i:j]) for kind in (set, frozenset, list, tuple) for i, j in [(0, 0), (0, 2), (4, 9)]
    ]
    containers.append(range(5))
    expected = [item in container for container in containers for item in items]
    new_model()
    assert [item in container for container in containers for item in items] == expected
    assert len(compiled_solutions()) == 108


class Counted:
    """A member that counts how often its class is asked for, as `isinstance` does."""

    looks = 0

    @property
    def __class__(self):
        Counted.looks += 1
        return Counted


@pytest.mark.parametrize("kind", [set, list, tuple])
def test_a_plain_test_does_not_inspect_every_member(kind):
    new_model()
    members, Counted.looks = kind(Counted() for _ in range(100)), 0
    assert 5 not in members and "a" not in members and (1, 2) not in members
    assert Counted.looks <= 1


def test_a_set_that_is_refilled_with_variables_makes_a_constraint():
    names, members = new_model(), {5}
    assert 2 not in members
    members.clear()
    members.update([names["x"], names["y"]])
    p.satisfy(2 in members)
    assert {point[:2] for point, _ in compiled_solutions()} == {(0, 2), (1, 2), (2, 2), (2, 1), (2, 0)}


def test_an_exception_reaches_the_user():
    new_model()
    with pytest.raises(TypeError, match="unhashable"):
        assert [1] in {1, 2}


@pytest.mark.parametrize(
    "constraint",
    [
        "(x in {0}) | (y in {0})",
        "(x in {0}) & (y not in [0, 1])",
        "x in {0} or y in {0}",
        "x in {0} and y in {0}",
        "z + (x in {0}) >= 1",
        "Sum(x in {0}, y in {0}) == 1",
    ],
)
def test_a_test_that_python_would_lose_is_refused(constraint):
    names = new_model()
    with pytest.raises(s.ModelError, match="among"):
        exec(f"satisfy({constraint})", names)
        compiled_solutions()


def test_tests_can_wait_for_a_later_satisfy():
    names = new_model()
    first, second = names["x"] in {0}, names["y"] not in {0, 1}
    p.satisfy(first)
    p.satisfy(second)
    assert {point[:2] for point, _ in compiled_solutions()} == {(0, 2)}
