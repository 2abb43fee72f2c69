import json
from itertools import islice

import pytest

from schedport.explaining.shrinking import shrink
from tests.support import schedport

HEAD = "from pycsp3 import *\nfrom sched_core import *\n"


def explain(tmp_path, body, *options, name="model.py"):
    (tmp_path / name).write_text(HEAD + body if name.endswith(".py") else body)
    done = schedport("explain", name, "--json", "--time-limit", "120", *options, cwd=tmp_path)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def culprits(explanation):
    assert (explanation["status"], explanation["minimal"], explanation["verified"]) == ("UNSAT", True, True)
    return [(each["line"], each["kind"], each["intervals"]) for each in explanation["conflict"]]


def test_bounds_and_constraints_are_named_with_their_lines(tmp_path):
    body = """a = IntervalVar("[bold]a", start=(4, 50), size=5)
b = IntervalVar("b", end=(0, 12), size=5)
c = IntervalVar("c", start=(1, 90), size=5)
satisfy(
    end_before_start(a, b),
    SeqNoOverlap([a, c]),
    end_before_start(b, c),
)
minimize(makespan([a, b, c]))
"""
    explanation = explain(tmp_path, body)
    assert culprits(explanation) == [
        (3, "bound", ["[bold]a"]),
        (4, "bound", ["b"]),
        (7, "constraint", ["[bold]a", "b"]),
    ]
    assert [each["text"] for each in explanation["conflict"][:2]] == [
        "[bold]a starts at 4 or later",
        "b ends by 12",
    ]
    assert explanation["warnings"] == []
    printed = schedport("explain", "model.py", cwd=tmp_path).stdout
    assert "model.py:7 end_before_start(a, b),\n    end_before_start([bold]a, b)" in printed


def test_a_constraint_that_a_bound_makes_false_from_the_start_names_that_bound(tmp_path):
    body = 'a = IntervalVar("a", start=(4, 9), size=5)\nsatisfy(end_of(a) <= 8)\n'
    assert culprits(explain(tmp_path, body)) == [(3, "bound", ["a"]), (4, "constraint", ["a"])]


def test_raw_constraints_count_too(tmp_path):
    body = """x = VarArray(size=3, dom=range(5))
a = IntervalVar("a", size=2, start=(0, 20))
satisfy(
    AllDifferent(x),
    x[0] != 1,
    Maximum(x) + 1 <= start_of(a),
    start_of(a) < x[2] - x[2] + 3,
)
"""
    explanation = explain(tmp_path, body)
    assert culprits(explanation) == [
        (6, "constraint", []),
        (8, "constraint", ["a"]),
        (9, "constraint", ["a"]),
    ]


def test_plain_intensions_have_their_own_lines(tmp_path):
    body = "x = VarArray(size=3, dom=range(5))\nsatisfy(\n  x[0] < x[1],\n  x[2] > 1,\n  x[1] < x[0],\n)\n"
    explanation = explain(tmp_path, body)
    assert culprits(explanation) == [(5, "constraint", []), (7, "constraint", [])]
    assert explanation["conflict"][0]["text"] == "x[0] < x[1]"


def test_the_horizon_and_an_alternative_can_be_culprits(tmp_path):
    body = """set_horizon(9)
job, other = IntervalVar("job"), IntervalVar("other", size=5)
ways = [IntervalVar(f"way{size}", size=size, optional=True) for size in (5, 7)]
satisfy(alternative(job, ways))
satisfy(SeqNoOverlap([*ways, other]))
"""
    assert [line for line, _, _ in culprits(explain(tmp_path, body))] == [3, 6, 7]


def test_an_xcsp3_file_is_explained_by_its_lines(tmp_path):
    text = """<instance format="XCSP3" type="CSP"><variables><var id="a"> 0..9 </var></variables><constraints>
<intension> gt(a,5) </intension>
<intension> ne(a,7) </intension>
<intension> lt(a,3) </intension>
</constraints></instance>"""
    assert [line for line, _, _ in culprits(explain(tmp_path, text, name="x.xml"))] == [2, 4]


def test_a_feasible_model_has_nothing_to_explain(tmp_path):
    explanation = explain(tmp_path, 'satisfy(end_of(IntervalVar("a", size=5)) <= 8)\n')
    assert (explanation["status"], explanation["conflict"]) == ("SAT", [])


def test_an_unsat_run_points_to_explain(tmp_path):
    (tmp_path / "model.py").write_text(HEAD + 'satisfy(end_of(IntervalVar("a", size=5)) <= 4)\n')
    done = schedport("run", "model.py", "--solvers", "ortools", cwd=tmp_path)
    assert done.returncode == 0
    assert "schedport explain" in done.stdout


@pytest.mark.parametrize("conflict", [set(), {0}, {3, 40, 41}, set(range(50))])
def test_shrinking_ends_at_the_conflict(conflict):
    *steps, last = shrink(50, lambda subset, _: conflict <= set(subset))
    assert (set(last.positions), last.minimal) == (conflict, True)
    assert all(conflict <= set(step.positions) and not step.minimal for step in steps)


def test_a_premise_in_doubt_stays_until_more_time_settles_it():
    def slow_without_two(subset, seconds):
        return 5 in subset and (True if 2 in subset or seconds > 10 else None)

    cores = list(islice(shrink(8, slow_without_two), 20))
    assert cores[-3:] == [([2, 5], False), ([5], False), ([5], True)]


def test_a_statement_shows_its_dates_and_numbers(tmp_path):
    body = """a, b = IntervalVar("a", size=5), IntervalVar("b", size=2)
satisfy(release_date(a, 7), end_before_start(a, b, 3), deadline(b, 16))
"""
    texts = [each["text"] for each in explain(tmp_path, body)["conflict"]]
    assert texts == ["release_date(a, 7)", "end_before_start(a, b, 3)", "deadline(b, 16)"]


def test_a_bound_past_the_horizon_does_not_conflict_with_it(tmp_path):
    body = """set_horizon(9)
x = Var(dom=range(3))
satisfy(x > 1, x < 1)
late = IntervalVar("late", start=(20, 50), size=5)
satisfy(start_of(late) > x)
"""
    (tmp_path / "sound.py").write_text(HEAD + body.replace(", x < 1", ""))
    assert json.loads(schedport("explain", "sound.py", "--json", cwd=tmp_path).stdout)["status"] == "SAT"
    assert [line for line, _, _ in culprits(explain(tmp_path, body))] == [5, 5]


def test_a_bound_is_named_even_when_an_auxiliary_variable_could_inherit_it(tmp_path):
    body = """a, b = IntervalVar("a", start=(0, 5), size=1), IntervalVar("b", start=(0, 6), size=1)
x = Var(dom=range(8, 10))
satisfy(Maximum(start_of(a), start_of(b)) + 1 >= x)
"""
    texts = [each["text"] for each in explain(tmp_path, body)["conflict"]]
    assert texts[:2] == ["a starts by 5", "b starts by 6"]
