"""Declared ranges are not times, and intervals are not PyCSP3's variables."""

import copy
import json
import pickle

import pytest

from sched_core import INTERVAL_MAX, IntervalVar, ModelError
from tests.sched_core.slips.scripts import run


@pytest.mark.parametrize(
    "lines",
    [
        "a.end <= b.start",
        "a.end <= 9",
        "0 < a.start",
        "a.start == 5",
        "a.start + a.size",
        "a.end + 2",
        "b.start - a.end",
        "2 * a.size",
        "sum(x.end for x in (a, b))",
        "satisfy(a.end == b.start)",
        "satisfy(a.start != b.start)",
        "satisfy(x.start <= y.start for x, y in [(a, b)])",
        "satisfy((a.start <= b.start) | (b.end <= a.end))",
        "satisfy(If(a.start <= b.start, Then=deadline(a, 9)))",
        "satisfy(if_present_then(a, a.start <= b.start))",
        "satisfy((a.start <= b.start) | deadline(a, 9))",
        "satisfy(start_of(b) >= a.end)",
        "satisfy(a.end == start_of(b))",
        "satisfy(b >= a.end)",
        "satisfy(a <= b)",
        "satisfy(end_before_start(a, b, a.size))",
        "satisfy(AllDifferent(a.start, b.start))",
        "v = Var(range(9))\nsatisfy(v >= a.end)",
        "v = Var(range(9))\nsatisfy(v == a.end)",
        "v = Var(range(9))\nsatisfy(a.end == v)",
        "v = Var(range(9))\nsatisfy(v + a.size <= 5)",
        "v = VarArray(size=2, dom=range(9))\nsatisfy(Sum(v) <= a.end)",
        "v = VarArray(size=2, dom=range(9))\nsatisfy(Sum(v) == a.end)",
        "v = VarArray(size=2, dom=range(9))\nsatisfy(v * [1, 2] + a.size <= 5)",
        "minimize(a.end)",
        "minimize(b)",
        "minimize(max(x.end for x in (a, b)))",
        "minimize(max(a.end, b.end))",
        "minimize(expr_max(a.end, b.end))",
        "minimize(Maximum(x.end for x in (a, b)))",
        "minimize(Sum([a.end, b.end]))",
    ],
)
def test_a_declared_range_used_as_a_time_is_an_error(lines):
    with pytest.raises(ModelError, match=r"end_of\(x\)"):
        run(lines)


def test_declared_ranges_still_serve_as_tuples():
    long, short = IntervalVar("long", size=(5, 9), start=2), IntervalVar("short", size=3)
    lo, hi = long.size
    assert (lo, hi, long.size[1], len(long.size)) == (5, 9, 9, 2)
    assert long.start == (2, 2) and short.end == (0, INTERVAL_MAX) and long.size > (5, 8)
    assert long.size == long.length and long.size != short.size and long.size != "long"
    assert sorted([long, short], key=lambda x: x.size) == [short, long]
    assert sum(x.size == long.size for x in (long, short)) == 1
    assert {long.size: "found"}[5, 9] == "found"
    assert (str(long.size), json.dumps(long.size)) == ("(5, 9)", "[5, 9]")
    assert long.size + (1,) == (5, 9, 1)  # noqa: RUF005
    assert copy.deepcopy(long.size) == pickle.loads(pickle.dumps(long.size)) == (5, 9)
    assert IntervalVar("twin", size=long.size).size == (5, 9)
    assert run("longest = max(b.size)")["longest"] == 4


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        ("NoOverlap([a, b])", "SeqNoOverlap"),
        ("NoOverlap([a])", "SeqNoOverlap"),
        ("NoOverlap(SequenceVar([a, b]))", "SeqNoOverlap"),
        ("NoOverlap(origins=[a, b], lengths=[3, 4])", "SeqNoOverlap"),
        ("NoOverlap(tasks=((x, 3) for x in (a, b)))", "SeqNoOverlap"),
        ("NoOverlap(IntervalVarDict([1, 2], size_range=1).values())", "SeqNoOverlap"),
        ("Cumulative(origins=[a, b], lengths=[3, 4], heights=[1, 1])", "SeqCumulative"),
        ("AllDifferent(a, b)", "SeqNoOverlap"),
        ("Increasing(IntervalVarArray(3, size_range=1))", "chain"),
        ("Maximum(x for x in (a, b))", "makespan"),
        ("ExactlyOne([a, b])", "exactly_k_present"),
        ("Sum([a, b])", "end_of"),
        ("If(a, Then=deadline(b, 9))", "presence_of"),
        ("Table(scope=[a, b], supports=[(0, 3)])", "start_of"),
    ],
)
def test_a_constraint_of_pycsp3_on_intervals_names_the_one_to_use(call, advice):
    with pytest.raises(ModelError, match=advice):
        run(call)


@pytest.mark.parametrize(
    "call", ["IntervalVarArray(3, size_range=[3, 8, 2])", "IntervalVarArray(2, end=[8, 3])"]
)
def test_a_list_with_a_value_for_each_interval_is_told_to_be_a_function(call):
    with pytest.raises(ModelError, match="lambda i"):
        run(call)
