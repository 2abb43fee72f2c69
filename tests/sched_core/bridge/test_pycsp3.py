"""PyCSP3's own functions, on models that use ours."""

import subprocess
import sys
import threading
from itertools import starmap
from pathlib import Path

import pycsp3 as p
import pytest

import sched_core as s
from sched_core import export
from tests.sched_core.proof.comparison import Case, actual_solutions, build, compile_model
from tests.sched_core.proof.solvers import answer


def python(*args):
    return subprocess.run([sys.executable, *args], capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("solver", [p.ACE, p.CHOCO])
def test_values_after_solve(solver):
    a, b, c = (
        s.IntervalVar("a", size=3),
        s.IntervalVar("b", size=2),
        s.IntervalVar("c", size=9, optional=True),
    )
    p.satisfy(s.SeqNoOverlap([a, b, c]), b >= 1, ~s.presence_of(c))
    p.minimize(s.makespan([a, b]))
    assert p.solve(solver=solver) is p.OPTIMUM
    assert dict(s.interval_value(b)) == {"start": 3, "end": 5, "length": 2, "present": True, "name": "b"}
    assert s.interval_value(c) is None
    unposted = [
        s.end_of(c, 7) * 2,
        s.start_of_next([a, b], a),
        s.height_at_end(a, s.pulse(b, 4)),
        s.first([a, b], b),
    ]
    assert [p.value(expression) for expression in unposted] == list(p.values(unposted)) == [14, 3, 4, 0]
    assert s.solution_statistics().to_dict() == {
        **{"status": p.OPTIMUM, "objective_value": 5, "solve_time": None, "nb_interval_vars": 3},
        **{
            "nb_intervals_present": 2,
            "nb_intervals_absent": 1,
            "min_start": 0,
            "max_end": 5,
            "makespan": 5,
            "span": 5,
        },
    }
    assert list(s.model_statistics().values()) == [3, 1, 0, 0, 1, 0]


def test_solve_post_and_unpost_in_turn():
    a = s.IntervalVar("a", size=3)
    x = p.VarArray(size=3, dom=range(9))
    p.satisfy(p.AllDifferent(x), p.Sum(x) == s.end_of(a))
    p.minimize(s.end_of(a))
    assert (p.solve(), p.bound(), sorted(p.values(x))) == (p.OPTIMUM, 3, [0, 1, 2])
    p.satisfy([a >= 10, a <= 5, a >= 4])
    assert p.solve() is p.UNSAT
    with pytest.raises(s.ModelError, match="no solution"):
        s.interval_value(a)
    p.unpost(-1, 1)
    assert (p.solve(), s.interval_value(a).start) == (p.OPTIMUM, 10)
    p.unpost()
    assert answer("cosoco", compile_model().text) == 3


def test_all_solutions_in_a_thread_and_without_a_system_java(monkeypatch):
    monkeypatch.setenv("PATH", "")
    a = s.IntervalVar("a", start=(0, 2), size=1)
    p.satisfy(s.start_of(a) != 1)
    thread = threading.Thread(target=lambda: p.solve(sols=p.ALL))
    thread.start()
    thread.join()
    assert sorted(s.interval_value(a, sol=i).start for i in range(p.n_solutions())) == [0, 2]


def test_solve_warns_of_an_assumed_horizon():
    p.maximize(s.start_of(s.IntervalVar("a", size=3)))
    with pytest.warns(s.HorizonWarning, match="OPTIMUM is proved only for schedules that end by 3,"):
        p.solve()


def test_a_stored_solution_is_replaced_and_cleared(tmp_path):
    a = s.IntervalVar("a", size=3)
    x = p.Var(range(9))
    p.satisfy(s.start_of(a) == x)
    export.export_model(tmp_path)
    export.store_solution({"t0.start": 4, "t0.end": 7, "x": 4})
    assert (s.interval_value(a).end, p.value(x), p.value(x + 1)) == (7, 4, 5)
    export.store_solution({})
    for read in (lambda: s.interval_value(a), lambda: p.value(x)):
        with pytest.raises(s.ModelError, match="no solution"):
            read()


@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ("False", False),
        ("[z >= 0, 1 > 2]", False),
        ("sum(pulse(a, 1) for _ in []) <= 2", True),
        ("Sum([]) >= 1", False),
        ("Sum([], condition=('le', 1))", True),
        ("z * 0 == 1", False),
        ("z in []", False),
        ("z not in []", True),
        ("Cumulative([Task(z, 2, 3)]) <= 2", False),
        ("Cumulative([Task(z, 0, 3)]) <= 2", True),
        ("[z >= 0, Count([], value=1) == 1]", False),
        ("(start_of(a) in {k} for k in (1, 1)), z in {2}, end_of(a) > z", False),
        ("(start_of(a) in {k} for k in (2, 2)), z in {1}, start_of(a) > z", True),
    ],
)
def test_a_constraint_that_is_false_from_the_start_is_not_lost(constraint, holds):
    build(Case({"a": {"start": (0, 2), "size": 1}}, [constraint]))
    assert bool(actual_solutions(compile_model())) == holds


@pytest.mark.parametrize(
    ("objective", "optimum"),
    [
        ("Maximum(end_of(x) for x in (a, b)) * 2 - Sum(z, z)", 6),
        ("Minimum(start_of(IntervalVar(optional=True), INTERVAL_MAX), end_of(a))", 0),
        ("Count(within=[start_of(a), z], value=9) + end_of(b)", 2),
        ("max(end_of(x) for x in (b, a))", 5),
        ("(z + 1) * (end_of(a) // 2) + end_of(b) % 9", 0),
        ("cp_array([[5, 1], [4, 3]])[start_of(a), start_of(b) - 3] + 1", 2),
        ("VarArray(size=3, dom=lambda i: {9 - i}, id='w')[start_of(a) + z]", 7),
        ("Sum(Sum(z, z) <= start_of(a), Count([start_of(a), z], value=0) >= 1)", 0),
    ],
)
def test_nothing_gets_a_provisional_domain(objective, optimum):
    build(Case({"a": {"size": 3}, "b": {"size": 2}}, ["SeqNoOverlap([a, b])"], objective))
    result = compile_model()
    assert max(domain.size for domain in result.instance.variables.values()) < 100
    assert answer("cosoco", result.text) == optimum


def test_an_expression_can_be_used_twice():
    a = s.IntervalVar("a", start=(0, 5), size=1)
    later, early = s.start_of(a) + 2, s.start_of(a) <= 3
    constraints = [later + 1 >= 5, later <= 5, ~early | early]
    constraints += s.SeqNoOverlap([a])
    p.satisfy(constraints, early)
    assert {intervals[0][0] for intervals, _, _ in actual_solutions(compile_model())} == {2, 3}


def starts():
    return {tuple(place[0] for place in intervals) for intervals, _, _ in actual_solutions(compile_model())}


@pytest.mark.parametrize(("wanted", "expected"), [(0, {(0,)}), (1, {(1,)}), (2, set()), (-1, set())])
def test_a_table_of_flags_indexed_beyond_its_end_equals_only_its_entries(wanted, expected):
    a = s.IntervalVar("a", start=(0, 3), size=1)
    p.satisfy(s.element([0, 1], s.start_of(a)) == wanted)
    assert starts() == expected


@pytest.mark.parametrize("limit", ["z >= {}", "z + 1 > {}", "z - 1 < -({}) + 2", "z <= -({}) + 2"])
def test_a_variable_can_stand_left_of_a_cumulative_function(limit):
    intervals = {name: {"start": (0, 1), "size": 1} for name in "ab"}
    build(Case(intervals, [limit.format("pulse(a, 1) + pulse(b, 1)"), "z == 1"]))
    assert starts() == {(0, 1), (1, 0)}


def test_two_cumulative_functions_can_be_equal():
    a, b = s.IntervalVarArray(2, start=(0, 2), size_range=2)
    p.satisfy(s.pulse(a, 1) == s.pulse(b, 1))
    assert starts() == {(0, 0), (1, 1), (2, 2)}


@pytest.mark.parametrize("wrap", [reversed, lambda items: dict(enumerate(items)).values()])
def test_max_and_min_take_any_iterable(wrap):
    times = [s.start_of(x) for x in s.IntervalVarArray(2, start=(0, 2), size_range=1)]
    assert p.max(wrap([(1, 2)])) == (1, 2)
    p.satisfy(p.max(wrap(times)) == 2, p.min(wrap(times)) == 0)
    assert starts() == {(0, 2), (2, 0)}


@pytest.mark.parametrize("wrap", [lambda _, rules: rules, lambda test, rules: p.If(test, Then=rules)])
def test_no_constraint_of_an_iterator_is_lost(wrap):
    a, b = s.IntervalVarArray(2, start=(0, 1), size_range=1)
    p.satisfy(wrap(s.start_of(a) >= 0, starmap(s.end_before_start, [(a, b)])))
    assert starts() == {(0, 1)}


def test_comments_and_tags_reach_the_instance():
    a, b = s.IntervalVarArray(2, size_range=2)
    p.satisfy(
        # glue dries  tag(waiting)
        [s.end_before_start(a, b, 1)],
    )
    assert b'<block class="precedence waiting" note="glue dries">' in compile_model().text


@pytest.mark.parametrize("modules", [("pycsp3", "sched_core"), ("sched_core", "pycsp3")])
def test_either_import_order_without_a_source_file(modules):
    script = "from {} import *\nfrom {} import *\n".format(*modules) + (
        "z = Var(range(2, 5))\n"
        "satisfy(IntervalVar('a', size=z) >= 1, z in {3, 4})\n"
        "import sys; print(open(compile('m.xml')[0]).read(), {'numpy', 'matplotlib'} & set(sys.modules))"
    )
    done = python("-c", script)
    assert '<var id="z"> 2..4 </var>' in done.stdout, done.stderr
    assert done.stdout.endswith(" set()\n")


@pytest.mark.parametrize(("last_line", "files"), [("", ["model.xml"]), ("1 / 0", []), ("clear()", [])])
def test_the_exit_hook_writes_only_a_finished_model(last_line, files):
    Path("model.py").write_text(
        f"from sched_core import *\nIntervalVar('a', start=(0, 4), size=1)\n{last_line}\n"
    )
    done = python("model.py", "")
    assert [path.name for path in Path().glob("*.xml")] == files
    assert done.stderr.count("Traceback") == ("/" in last_line)


# No set is tested in a loop, which PyCSP3 alone cannot do on Python 3.13.
PLAIN_MODEL = """
from pycsp3 import *
# the cells
x = VarArray(size=[3, 3], dom=range(4))
b = VarArray(size=3, dom={0, 1})
z = Var(range(9))
satisfy(
    # rows differ  tag(basic)
    [AllDifferent(row) for row in x],
    [(x[i][0], x[i][1]) in [(0, 1), (2, 3), (3, ANY)] for i in range(3)],
    z in {2, 5},
    (x[i][2] not in [1, i + 2] for i in range(3)),
    [
        # when switched on
        If(b[0], Then=[Sum(x[0]) > 3, z == 2], Else=Count(within=x[1], value=2) == 1),
        # a lookup
        x[2][x[0][0] // 2] == Maximum(x[1]) - 1,
    ],
    Slide(b[i] <= b[i + 1] for i in range(2)),
    Cumulative(Task(x[i][0], 2, i + 1) for i in range(3)) <= z,
    max(x[0][0], z) + x[1] * [1, 2, 3] >= 4,
)
minimize(Sum(b) * 2 + z)
"""


def test_a_plain_model_compiles_to_the_same_bytes_with_us_as_without():
    for name, first_line in [("alone", ""), ("hooked", "import sched_core")]:
        Path(f"{name}.py").write_text(first_line + PLAIN_MODEL)
        python(f"{name}.py").check_returncode()
    assert Path("alone.xml").read_text() == Path("hooked.xml").read_text()
