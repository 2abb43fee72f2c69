"""Scripts for `pycsp3-scheduling` find its names at its submodule paths, and can clear its registries."""

import re
import subprocess
import sys
from importlib import import_module

import pytest
from pycsp3 import minimize, satisfy

import sched_core
import schedport
from sched_core import IntervalVar, ModelError, SequenceVar, StateFunction, model_statistics, pulse


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("interop", "IntervalValue"),
        ("expressions.element", "ElementMatrix"),
        ("expressions.sequence_expr", "next_arg"),
        ("expressions.aggregate", "makespan"),
        ("variables.interval", "IntervalVarArray"),
        ("constraints.chain", "chain"),
        ("constraints", "alternative"),
        ("functions", "always_in"),
    ],
)
def test_a_path_works_as_the_first_import_of_a_process(path, name):
    code = f"from sched_core.{path} import {name}\nimport sched_core\nassert {name} is sched_core.{name}"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_star_import_gives_that_module_s_names_alone():
    names = {}
    exec("from sched_core.constraints.bounds import *", names)
    assert names.keys() - {"__builtins__"} == {"release_date", "deadline", "time_window"}


def test_every_published_name_is_at_its_path(shared):
    rows = re.findall(r"^\| ([\w.]*) \| `(\w+)\(", (shared / "api.md").read_text(), re.MULTILINE)
    assert len(rows) > 90
    for path, name in rows:
        if path:
            module = import_module(f"sched_core.{path}")
        found = getattr(module, name)
        assert callable(found) and found is getattr(sched_core, name, found)


def test_names_can_be_used_again_and_no_constraint_is_lost():
    from sched_core.variables.interval import clear_interval_registry, get_registered_intervals

    first = IntervalVar("task", size=3)
    satisfy(first >= 4)
    clear_interval_registry()
    second = IntervalVar("task", size=2)
    with pytest.raises(ModelError, match="already used"):
        IntervalVar("task", size=1)
    assert get_registered_intervals() == [second] and model_statistics().nb_interval_vars == 1
    satisfy(sched_core.end_before_start(first, second))
    minimize(sched_core.end_of(second))
    result = schedport.solve(solvers="ortools")
    assert result.intervals == {
        "task (earlier 1)": schedport.Interval(4, 7),
        "task": schedport.Interval(7, 9),
    }
    assert sched_core.solution_statistics().min_start == 7


def test_a_name_can_be_freed_many_times():
    from sched_core.variables import clear_interval_registry, get_registered_intervals, register_interval

    tasks = []
    for _ in range(3):
        clear_interval_registry()
        tasks.append(IntervalVar("task", size=1))
    assert [task.name for task in tasks] == ["task (earlier 1)", "task (earlier 2)", "task"]
    register_interval(tasks[0])
    assert get_registered_intervals() == [tasks[0], tasks[2]]


def test_the_other_registries():
    from sched_core import functions, variables

    task = IntervalVar("task", size=1)
    load = pulse(task, 1) + pulse(task, 2)
    SequenceVar([task], name="line"), StateFunction("oven")
    functions.register_cumul(load)
    assert model_statistics().nb_cumul_functions == 1
    variables.clear_sequence_registry()
    functions.clear_state_function_registry()
    functions.clear_cumul_registry()
    line, oven = SequenceVar([task], name="line"), StateFunction("oven")
    assert variables.get_registered_sequences() == [line]
    assert functions.get_registered_state_functions() == [oven]
    assert functions.get_registered_cumuls() == []
