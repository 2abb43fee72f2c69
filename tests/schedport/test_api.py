"""`schedport.solve` in a process of its own, as PyCSP3 patches the one that imports it."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import schedport
from tests.support import ROOT

POSTED = """
from concurrent.futures import ThreadPoolExecutor
from pycsp3 import *
from sched_core import *
import schedport

def plan(size):
    clear()
    a, b = IntervalVar("a", size=size), IntervalVar("b", size=2)
    cost = Var(range(99), id="cost")
    satisfy(end_before_start(a, b), cost == end_of(b) + 10)
    minimize(cost)
    result = schedport.solve(solvers="ortools")
    print(result.status, result.objective, value(cost), interval_value(b).start, result.intervals["b"].end)

plan(3)
ThreadPoolExecutor().submit(plan, 5).result()
"""


@pytest.mark.parametrize("how", [["model.py"], ["-c", POSTED]], ids=["script", "no source file"])
def test_posted_models_are_solved_one_after_another_and_from_a_thread(tmp_path, how):
    (tmp_path / "model.py").write_text(POSTED)
    done = subprocess.run([sys.executable, *how], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["OPTIMUM 15 15 3 5", "OPTIMUM 17 17 5 7"], done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["model.py"]


def test_named_models_are_solved_side_by_side(tmp_path):
    def solve(name):
        return schedport.solve(ROOT / "examples" / "workshop.py", solvers=["cosoco"], csv=tmp_path / name)

    results = list(ThreadPoolExecutor().map(solve, ["one.csv", "two.csv"]))
    assert [(result.status, result.objective) for result in results] == [(schedport.Status.OPTIMUM, 12)] * 2
    assert "paint shelf" in (tmp_path / "two.csv").read_text(encoding="utf-8-sig")
    assert [row.name for row in results[0].chart.rows] == ["saw", "booth"]
    assert "<img" in results[0]._repr_html_()


def test_bad_input_raises():
    with pytest.raises(schedport.InputError, match="Did you mean 'jobshop'"):
        schedport.solve("job_shop")


def test_the_command_loads_no_heavy_library():
    code = (
        "import sys; from schedport.cli import main; main(['run', 'jobshop', '--solvers', 'ortools']);"
        "print([m for m in ('pycsp3', 'ortools', 'numba', 'numpy', 'matplotlib') if m in sys.modules])"
    )
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "OPTIMUM" in output
    assert output.splitlines()[-1] == "[]"
