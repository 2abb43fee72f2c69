"""Each slip is warned of at its line, with what to write instead, and its harmless neighbours are not."""

import pytest

from tests.sched_core.slips.scripts import slips

GOAL = "\nminimize(makespan([a, b]))"
OPEN = "x = IntervalVar('x')\n"
OPTIONAL = "x = IntervalVar('x', size=2, optional=True)\n"
WAYS = "w = IntervalVarArray(2, size_range=2, optional=True)\n"
PLAIN = "v = VarArray(size=3, dom=range(5))\n"


@pytest.mark.parametrize(
    ("lines", "line", "advice"),
    [
        ("minimize(end_of(a))\nminimize(end_of(b))", 2, "replaces the one at plan.py:1"),
        (PLAIN + "minimize(v[0])\nmaximize(Sum(v))", 3, "write one objective"),
        ("minimize(a.end_min + b.end_min)", 1, "end_of(x)"),
        ("end_before_start(a, b)", 1, "end_before_start(a, b) is never posted"),
        ("rules = [deadline(x, 9) for x in (a, b)]", 1, "satisfy(...) (and 1 more on this line)"),
        ("for x in a, b:\n    rule = deadline(x, 9)\nsatisfy(rule)", 2, "deadline(a)"),
        ("end_of(a) <= start_of(b)", 1, "satisfy"),
        ("(end_of(a) <= start_of(b)) | (end_of(b) <= start_of(a))", 1, "satisfy"),
        ("a >= 5", 1, "release_date(a)"),
        ("pulse(a, 1) + pulse(b, 1) <= 1", 1, "satisfy"),
        ("early = start_of(a) < 5\nIf(early, Then=end_before_start(a, b))", 2, "satisfy"),
        ("rules = []\nrules += end_before_start(a, b)", 2, "satisfy"),
        ("AllDifferent(start_of(a), start_of(b))", 1, "satisfy"),
        (PLAIN + "v[0] < v[1]", 2, "satisfy"),
        (PLAIN + "for k in range(300):\n    Sum(v) <= k", 3, "satisfy"),
        (PLAIN + "AllDifferent(v)", 2, "satisfy"),
        ("u = VarArray(size=2, dom={0, 1})\nsatisfy(Clause(u[0], ~u[1]))", 2, "phases=[True, False]"),
        ("satisfy(a == b)", 1, "start_of(x)"),
        ("x = IntervalVar('x', size=None)\nsatisfy(SeqNoOverlap([a, x]))" + GOAL, 1, "size=N"),
        (OPEN + "satisfy(chain([a, x, b]), deadline(x, 9), pulse(x, 1) <= 1)" + GOAL, 1, "'x' has no size"),
        (OPEN + "satisfy(start_of(x) >= end_of(a), end_of(x) <= start_of(b))" + GOAL, 1, "size=N"),
        ("x = IntervalVar('x', start=(0, 5), end=(0, 9))", 1, "size=N"),
        (OPEN + "w = IntervalVarArray(2, optional=True)\nsatisfy(alternative(x, w))", 2, "size=N"),
        (OPEN + "satisfy(span(x, [a, b]))\nunpost()", 1, "size=N"),
        ("IntervalVarArray(2, size_range=[3, 8])", 1, "size_range=lambda i"),
        ("IntervalVarArray(2, size_range=1, start=[3, 8])", 1, "start=lambda i"),
        ("import numpy\nIntervalVarDict(['p', 'q'], size_range=numpy.array([3, 8]))", 2, "lambda"),
        ("IntervalVar(size=2, end=(0, 9), intensity=[(0, 100), (5, 0)])", 1, "granularity=100"),
        ("IntervalVarArray(3, size_range=2, end=(0, 9), intensity=[(0, 50)])", 1, "granularity=100"),
        ("IntervalVar(size=2, start=a.end)", 1, "start=end_of(x)"),
        ("satisfy(end_of(a) / 4 <= 2)", 1, "write //"),
        ("satisfy(40 / end_of(a) <= 2)", 1, "write //"),
        (OPEN + "satisfy(span(x, []))", 2, "optional=True"),
        (OPEN + "satisfy(alternative(x, []))", 2, "has no intervals"),
        (OPEN + WAYS + "satisfy(alternative(x, w, 3))", 3, "only 2 of the 3"),
        (OPEN + "satisfy(alternative(x, [a, b]))", 2, "Declare 'a' and the others with optional=True"),
        ("machine = SequenceVar([a, b])" + GOAL, 1, "SeqNoOverlap"),
        (OPTIONAL + "satisfy(SeqNoOverlap([a, x]))\nminimize(makespan([a, x]))", 1, "presence_of(x)"),
    ],
)
def test_a_slip_is_warned_of_once(lines, line, advice):
    ((found_line, text),) = slips(lines)
    assert found_line == line
    assert advice in text


@pytest.mark.parametrize(
    "lines",
    [
        "minimize(end_of(a))\ncompile('first.xml', verbose=-1)\nminimize(end_of(b))",
        "satisfy(end_before_start(a, b))\nunpost()",
        "satisfy(If(start_of(a) < 5, Then=[end_before_start(a, b), ~deadline(b, 4)]))",
        "rules = []\nrules += end_before_start(a, b)\nsatisfy(*rules)",
        "satisfy(Count([start_of(a) > 2, deadline(b, 9)], value=1) == 1)",
        "satisfy(AllDifferent(start_of(a) > 2, start_of(b) > 2))",
        "satisfy(If(start_of(a) > 3, Then=ExactlyOne([start_of(a) > 5, start_of(b) > 2])))",
        "satisfy((start_of(a) > 2, start_of(b) > 2) in {(0, 1), (1, 0)})",
        "late = [end_of(x) > 5 for x in (a, b)]\nminimize(late[0] + end_of(b))",
        PLAIN + "rule = v[0] < v[1]\nsatisfy(rule, AllDifferent(v), Sum(v) <= 9)\nminimize(Maximum(v))",
        PLAIN + "def order():\n    return v[0] < v[1]\nsatisfy(order(), v[0] in {1, 2})",
        "IntervalVar('x', size=(0, INTERVAL_MAX))",
        "IntervalVar('x', start=2, end=5)",
        "IntervalVar('x', start=start_of(a), end=end_of(b))",
        OPEN + "satisfy(span(x, [a, b]))",
        OPEN + "satisfy(synchronize(a, [x]))",
        OPEN + "satisfy(length_of(x) >= 2)",
        OPEN + "maximize(size_of(x))",
        OPEN + "satisfy(start_at_end(a, x), start_at_end(x, b))",
        OPEN + "satisfy(start_of(x) <= start_of(a), end_of(b) <= end_of(x))",
        OPEN + "satisfy(always_in(pulse(x, 1), a, 1, 1))",
        OPEN + "satisfy(always_equal(StateFunction(), x, 0, True, True))",
        "w = IntervalVarArray(2, optional=True)\nsatisfy(alternative(a, w))",
        OPEN
        + WAYS
        + "by = IntervalVarArray(2, optional=True)\nsatisfy(alternative(x, w), alternative(x, by))",
        "IntervalVarArray(2, size_range=(3, 8))\nIntervalVarArray(3, size_range=[3, 8])",
        "IntervalVar(size=2, end=(0, 9), intensity=[(0, 100)], granularity=1)",
        "IntervalVar(size=2, end=(0, 9), intensity=[(0, 2), (3, 0), (5, 1)])",
        "IntervalVar(start=a.start, end=a.end, size=a.size)",
        "satisfy(end_of(a) // 4 <= 2)",
        "x = IntervalVar('x', optional=True)\nsatisfy(span(x, []))",
        "machine = SequenceVar([a, b])\nsatisfy(SeqNoOverlap(machine.intervals))",
        OPTIONAL + "satisfy(SeqNoOverlap([a, x]))",
        OPTIONAL + "maximize(count_present([x]))",
        OPTIONAL + "satisfy(presence_implies(a, x))" + GOAL,
        OPTIONAL + "satisfy(start_of(x) >= end_of(a))" + GOAL,
        OPTIONAL + "satisfy(step_at_end(x, 1) - step_at_start(a, 1) >= 0)" + GOAL,
        OPTIONAL + "minimize(end_of(x, absent_value=50))",
    ],
)
def test_what_is_meant_is_not_warned_of(lines):
    assert slips(lines) == []


def test_a_second_compilation_repeats_no_warning():
    assert len(slips("end_before_start(a, b)\ncompile('first.xml', verbose=-1)")) == 1


def test_clear_forgets_the_slips():
    assert slips("end_before_start(a, b)\nminimize(end_of(a) / 2)\nclear()\nIntervalVar(size=1)") == []
