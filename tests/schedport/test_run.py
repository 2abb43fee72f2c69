"""`schedport run` on scripts and files, as users call it."""

import json
import subprocess
from itertools import pairwise

import pytest

from schedport import Result
from tests.schedport.instances import PAIR, instance
from tests.support import COMMAND, ROOT, run_json, schedport

HEAD = "from pycsp3 import *\nfrom sched_core import *\n"
TWO_TASKS = f"""{HEAD}
a, b = IntervalVar("découpe <1>", size=3), IntervalVar('[bold]"b"', size=2)
spare = IntervalVar("spare", size=9, optional=True)
cost = Var(range(10))
satisfy(end_before_start(a, b), presence_of(spare) == 0, cost == start_of(b) + 1)
minimize(end_of(b))
"""
QUICK = ("--solvers", "cosoco")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my models").mkdir()
    return tmp_path / "my models"


def run_script(folder, text, *options, encoding="utf-8"):
    (folder / "model.py").write_text(text, encoding=encoding)
    return run_json("model.py", *QUICK, *options, cwd=folder)


def test_the_result_has_the_documented_shape(folder):
    result = run_script(folder, TWO_TASKS + "print('noise on stdout')")
    assert (result["format"], result["status"], result["objective"], result["bound"]) == (1, "OPTIMUM", 5, 5)
    assert result["intervals"] == {
        "découpe <1>": {"start": 0, "end": 3},
        '[bold]"b"': {"start": 3, "end": 5},
        "spare": None,
    }
    assert result["values"] == {"cost": 4}
    assert result["trace"][-1]["solver"] == "cosoco"
    assert {
        "name",
        "version",
        "status",
        "objective",
        "seconds",
        "cpu_seconds",
        "peak_memory_mb",
        "message",
    } <= set(result["solvers"][0])
    assert Result.from_dict(result).to_dict() == result
    assert [path.name for path in folder.iterdir()] == ["model.py"]


def test_names_stay_text_in_the_summary(folder):
    (folder / "model.py").write_text(TWO_TASKS.replace("<1>", "<1>\\x1b[31m"))
    output = schedport("run", folder / "model.py", *QUICK).stdout
    assert '[bold]"b"\t3\t5' in output
    assert "découpe <1>\\x1b[31m\t0\t3" in output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_script_and_its_data_may_carry_a_byte_order_mark(folder, encoding):
    (folder / "données.json").write_text('{"low": 4, "high": 9}', encoding=encoding, newline="\r\n")
    script = "from pycsp3 import *\n# é\nx = Var(range(20))\nsatisfy(x >= data.low)\nminimize(x)\n"
    assert run_script(folder, script, "--data", "données.json", encoding=encoding)["values"] == {"x": 4}


def test_a_plain_script_gets_data_variant_and_arguments(folder):
    script = """import sys
from pycsp3 import *
assert __name__ == "__main__"
x = VarArray(size=data, dom=range(10))
satisfy(AllDifferent(x), Minimum(x) >= int(sys.argv[-1]))
(minimize if variant("low") else maximize)(Sum(x))
"""
    result = run_script(folder, script, "--data", "3", "--variant", "low", "--", "", "--from", "2")
    assert sorted(result["values"]) == ["x[0]", "x[1]", "x[2]"]
    assert result["objective"] == 2 + 3 + 4


@pytest.mark.parametrize("call", ["solve()", "import schedport; schedport.solve(solvers='ace')"])
def test_a_script_that_solves_is_taken_as_it_stands_then(folder, call):
    result = run_script(folder, f"{TWO_TASKS}try:\n    {call}\nfinally:\n    satisfy(start_of(a) > 3)\n")
    assert result["objective"] == 5


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (f"{HEAD}\n1 / 0\n", "model.py:4: ZeroDivisionError: division by zero"),
        (f"{HEAD}IntervalVar('x', size=(5, 2))\n", "model.py:3: ModelError"),
        ("import helper\nhelper.fail()\n", "helper.py:2: KeyError: 'speed'"),
        ("x = (\n", "model.py:1: SyntaxError"),
        ("import sys\nsys.exit('no data')\n", "model.py:2: the script exited with no data"),
        ("import os\nos._exit(7)\n", "exit code 7"),
        (HEAD, "empty"),
    ],
)
def test_a_bad_script_gets_a_few_clear_lines(folder, script, cause):
    (folder / "model.py").write_text(script)
    (folder / "helper.py").write_text("def fail():\n    return {}['speed']\n")
    done = schedport("run", "model.py", *QUICK, cwd=folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert len(done.stderr.splitlines()) <= 5
    assert not list(folder.glob("*.xml"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.py"], "missing.py: no such file"),
        (["jobshp"], "Did you mean 'jobshop'?"),
        (["jobshop", "--solvers", "choko"], "unknown solver 'choko'. Did you mean 'choco'?"),
        (["jobshop", "--data", "missing.txt"], "missing.txt"),
        (["jobshop", "--variant", "classic"], "Did you mean 'classical'?"),
        (["jobshop", "--config", "missing.toml"], "missing.toml: No such file"),
        (["jobshop", "--time-limit", "-1"], "positive number"),
        (["jobshop", "--solvers", "local", "--confirm"], "two solvers"),
        (["jobshop", "--all"], "without objective"),
    ],
)
def test_bad_options_exit_with_2(folder, words, cause):
    done = schedport("run", *words, cwd=folder)
    assert done.returncode == 2
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_the_limit_covers_a_script_that_never_ends(folder):
    (folder / "model.py").write_text("import time\ntime.sleep(600)\n")
    done = schedport("run", "model.py", "--json", "--time-limit", "1", cwd=folder)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "TIMEOUT")


@pytest.mark.parametrize(("constraint", "status"), [("lt(add(a,9),b)", "UNSAT"), ("eq(add(a,9),b)", "SAT")])
def test_a_model_without_objective(folder, constraint, status):
    (folder / "x.xml").write_text(instance(constraint))
    done = schedport("run", folder / "x.xml", "--json", *QUICK)
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["objective"]) == (0, status, None)
    assert result["values"] == ({"a": 0, "b": 9} if status == "SAT" else {})


def test_all_lists_each_distinct_schedule_once(folder):
    script = f"""{HEAD}
a = IntervalVar("a", start=(0, 1), size=2)
b = IntervalVar("b", start=(0, 3), size=1, optional=True)
satisfy(end_before_start(a, b))
"""
    (folder / "model.py").write_text(script)
    result = run_json(folder / "model.py", "--all")
    starts = [
        tuple(x["start"] if x else -1 for x in each["intervals"].values()) for each in result["solutions"]
    ]
    assert sorted(starts) == [(0, -1), (0, 2), (0, 3), (1, -1), (1, 3)]
    assert (result["status"], result["warnings"]) == ("SAT", [])


def test_out_keeps_the_instance_the_logs_and_the_result(folder):
    result = run_script(folder, TWO_TASKS, "--out", "kept here")
    kept = folder / "kept here"
    assert sorted(path.name for path in kept.iterdir()) == ["cosoco.log", "instance.xml", "result.json"]
    assert Result.load(kept / "result.json").to_dict() == result


@pytest.mark.parametrize(
    ("data", "options"), [("orders.csv", ["--csv", "./orders.csv"]), ("result.json", ["--out", "."])]
)
def test_an_output_never_replaces_the_data(folder, data, options):
    (folder / "model.py").write_text(TWO_TASKS)
    (folder / data).write_text("{}")
    done = schedport("run", "model.py", "--data", data, *options, *QUICK, cwd=folder)
    assert (done.returncode, (folder / data).read_text()) == (2, "{}")
    assert "would replace the input" in done.stderr


def test_compare_and_confirm_let_both_solvers_prove(folder):
    (folder / "pair.xml").write_text(PAIR)
    for flag in ("--compare", "--confirm"):
        result = run_json(folder / "pair.xml", "--solvers", "ace,cosoco", flag)
        assert [each["status"] for each in result["solvers"]] == ["OPTIMUM", "OPTIMUM"]
        assert (result["status"], result["bound"]) == ("OPTIMUM", 3)


def test_two_runs_at_once_in_one_folder(folder):
    (folder / "model.py").write_text(f"{HEAD}x = Var(range(99))\nsatisfy(x >= data)\nminimize(x)\n")
    command = [*COMMAND, "run", "model.py", "--json", *QUICK, "--data"]
    runs = [subprocess.Popen([*command, data], cwd=folder, stdout=subprocess.PIPE) for data in ("11", "22")]
    assert [json.loads(run.communicate()[0])["objective"] for run in runs] == [11, 22]


def test_the_demo_schedule_is_valid():
    result = run_json(ROOT / "examples" / "workshop.py")
    assert (result["status"], result["objective"]) == ("OPTIMUM", 12)
    for step in ("cut", "paint"):
        spans = sorted(
            (x["start"], x["end"]) for name, x in result["intervals"].items() if name.startswith(step)
        )
        assert len(spans) == 3
        assert all(earlier[1] <= later[0] for earlier, later in pairwise(spans))


@pytest.mark.parametrize(
    ("file", "solvers", "optimum"),
    [
        ("jobshop/ft06.txt", ["--solvers", "ace,choco"], 55),
        ("jobshop/la01.txt", ["--solvers", "ortools"], 666),
        ("rcpsp/j301_1.sm", ["--config", "xcsp"], 43),
        ("flexible_jobshop/mk01.fjs", [], 40),
    ],
)
def test_public_instances_are_proved(shared, file, solvers, optimum):
    result = run_json(file.split("/")[0], "--data", shared / "instances" / file, *solvers)
    assert (result["status"], result["objective"], result["conflicts"]) == ("OPTIMUM", optimum, [])
