"""A warning reaches the user wherever the model is run, and changes no result."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.sched_core.slips.scripts import write
from tests.support import run_json, schedport

FORGOTTEN = "end_before_start(a, b)\nminimize(makespan([a, b]))\n"
WARNING = "plan.py:4: end_before_start(a, b) is never posted"
QUICK = "--solvers", "cosoco"


def test_in_the_terminal_and_in_json():
    assert f"warning: {WARNING}" in schedport("run", write(FORGOTTEN), *QUICK).stdout
    result = run_json("plan.py", *QUICK)
    (warning,) = result["warnings"]
    assert (result["objective"], warning.startswith(WARNING)) == (4, True)


def test_in_compile_and_explain():
    assert schedport("compile", write(FORGOTTEN), "-o", "plan.xml").stderr.count(WARNING) == 1
    (warning,) = json.loads(schedport("explain", "plan.py", "--json").stdout)["warnings"]
    assert warning.startswith(WARNING)


def test_in_the_database_of_a_campaign():
    Path("suite.toml").write_text(f'solvers = ["cosoco"]\n[model.own]\nscript = "{write(FORGOTTEN)}"\n')
    done = schedport("bench", "suite.toml", "--db", "runs.db")
    assert done.returncode == 0, done.stderr
    with closing(sqlite3.connect("runs.db")) as database:
        ((objective, message),) = database.execute("SELECT objective, message FROM runs")
    assert objective == 4 and message.startswith(WARNING)


@pytest.mark.parametrize("ending", ["", "solve()", "import schedport\nschedport.solve(solvers='cosoco')"])
def test_under_plain_python(ending):
    done = subprocess.run([sys.executable, write(FORGOTTEN + ending)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("plan.py:4: ModelWarning: end_before_start(a, b) is never posted") == 1


def test_a_second_objective_after_a_solve_is_deliberate():
    steps = "import schedport\nfor x in a, b:\n    minimize(end_of(x))\n"
    steps += "    print(schedport.solve(solvers='cosoco').warnings)"
    done = subprocess.run([sys.executable, write(steps)], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["[]", "[]"], "")


@pytest.mark.parametrize(
    ("lines", "stop", "change"),
    [
        ("minimize(end_of(a))\nsolve()\nminimize(end_of(b))\nsolve()", 5, 6),
        ("import schedport\nif schedport.solve():\n    satisfy(a >= 3)", 5, 6),
        ("for x in a, b:\n    minimize(end_of(x))\n    solve()", 6, 5),
        ("def step(x):\n    minimize(end_of(x))\n    solve()\nstep(a)\nstep(b)", 6, 8),
    ],
)
def test_run_says_that_it_stopped_a_script_that_had_more_to_state(lines, stop, change):
    said = schedport("compile", write(lines), "-o", "plan.xml").stderr
    assert f"plan.py:{stop}: the script was stopped at this first solve()" in said
    assert f"at plan.py:{change} is left out" in said


@pytest.mark.parametrize(
    "lines",
    [
        "minimize(end_of(a))\nif solve() is OPTIMUM:\n    print(interval_value(a))",
        "def main():\n    minimize(end_of(a))\n    solve()\ndef other():\n    satisfy(a >= 1)\nmain()",
        "if a.size_min:\n    solve()\nelse:\n    minimize(end_of(a))",
    ],
)
def test_run_is_silent_when_only_output_follows_the_solve(lines):
    done = schedport("compile", write(lines), "-o", "plan.xml")
    assert (done.returncode, done.stderr) == (0, "")
