import pytest

from tests.support import run_json, schedport

MODEL = """
import sys
from pycsp3 import *
from sched_core import *
change = sys.argv[-1]
sizes = {"a": 3, "b": 4 if change == "longer" else 2, "c": 4} | ({"new": 1} if change == "added" else {})
x = {name: IntervalVar(name, size=size) for name, size in sizes.items()}
satisfy(SeqNoOverlap(list(x.values())))
if change == "reordered":
    satisfy(end_before_start(x["a"], x["b"]))
minimize(makespan(x.values()))
"""
EARLIER = """{"format": 1, "status": "SAT", "values": {}, "intervals":
    {"c": {"start": 0, "end": 4}, "b": {"start": 4, "end": 6}, "a": {"start": 6, "end": 9}, "gone": null}}"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "earlier.json").write_text(EARLIER, encoding="utf-16")  # as PowerShell's `>` saves it
    return tmp_path


@pytest.mark.parametrize(
    ("change", "starts"),
    [
        ("none", {"c": 0, "b": 4, "a": 6}),
        ("added", {"c": 0, "b": 4, "a": 6, "new": 9}),
        ("longer", {"c": 0, "b": 4, "a": 8}),
        ("reordered", {"c": 0, "a": 4, "b": 7}),
    ],
)
def test_as_much_of_the_earlier_schedule_is_kept_as_the_change_allows(folder, change, starts):
    options = ["--start-from", "earlier.json", "--solvers", "ortools", "--time-limit", "120"]
    result = run_json("model.py", *options, "--", change, cwd=folder)
    assert {name: span["start"] for name, span in result["intervals"].items()} == starts
    assert [point["solver"] for point in result["trace"]] == ["start-from"]
    assert (result["status"], result["warnings"]) == ("OPTIMUM", [])


@pytest.mark.parametrize(
    ("earlier", "cause"),
    [
        ('{"format": 1, "status": "SAT", "intervals": {"other": null}}', "no interval or variable in common"),
        ('{"format": 9, "status": "SAT"}', "its format is 9"),
        ('{"format": 1, "status": "SAT", "intervals": {"a": {"start": "x", "end": 2}}}', "whole numbers"),
        ("[1, 2", "not a schedport result"),
    ],
)
def test_a_useless_earlier_result_is_refused(folder, earlier, cause):
    (folder / "earlier.json").write_text(earlier)
    done = schedport("run", "model.py", "--start-from", "earlier.json", cwd=folder)
    assert done.returncode == 2
    assert cause in done.stderr
