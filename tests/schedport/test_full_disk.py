"""A full disk under each kind of file.

Mounting a small disk takes privileges. So the kernel refuses these writes in two other ways: through a link
to /dev/full, and under a limit on the size of files, which every process of the command inherits.
"""

import json
import resource
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import schedport as api
from schedport.campaign.database import open_database
from schedport.disk import DiskFull
from tests.schedport.campaign.lab import gap_instance
from tests.schedport.instances import PAIR
from tests.schedport.test_keeping import declare, faulty, names
from tests.support import COMMAND, schedport

MANY_TASKS = """
from pycsp3 import *
from sched_core import *
tasks = [IntervalVar(f"task {i}", size=3, end=(0, 5000)) for i in range(1500)]
satisfy(end_before_start(a, b) for a, b in zip(tasks, tasks[1:]))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # Python would cache modules that the limit has cut
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    for name in ("temporary", "out"):
        (tmp_path / name).mkdir()
    (tmp_path / "pair.xml").write_text(PAIR)
    (tmp_path / "model.py").write_text(MANY_TASKS)
    yield tmp_path
    assert not list((tmp_path / "temporary").glob("schedport-*"))


def on_full_disk(*words, room=resource.RLIM_INFINITY):
    """Run the command with files of `room` bytes at most, and check that it ends by naming the cause."""
    done = schedport(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert done.returncode == 4, done.stdout + done.stderr
    assert "the disk is full" in done.stderr.splitlines()[-1] and "Traceback" not in done.stderr, done.stderr
    return done


@pytest.mark.parametrize("room", [0, 10, 1000])
@pytest.mark.parametrize("command", [["run", "--out", "out"], ["compile", "-o", "out/a.xml"], ["explain"]])
def test_no_room_to_build_the_model(folder, command, room):
    # Without a conflict, `explain` would have next to nothing to write.
    (folder / "model.py").write_text(MANY_TASKS + "satisfy(deadline(tasks[-1], 9))\n")
    assert on_full_disk(command[0], "model.py", *command[1:], room=room).stdout == ""
    assert names(folder / "out") == []


@pytest.mark.parametrize("name", ["a.xml", "a.mzn"])
def test_compile_keeps_the_old_file(folder, name):
    (folder / "out" / name).write_text("old")
    on_full_disk("compile", "pair.xml", "-o", f"out/{name}", room=20)
    assert [path.read_text() for path in (folder / "out").iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["result.json", "cosoco.log", "plan.csv", "chart.html"])
def test_a_schedule_is_printed_though_a_file_has_no_room(folder, name):
    (folder / "out" / name).symlink_to("/dev/full")
    outputs = "--out", "out", "--csv", "out/plan.csv", "--gantt", "out/chart.html"
    done = on_full_disk("run", "jobshop", "--solvers", "cosoco", "--json", *outputs)
    assert name in done.stderr
    if name != "cosoco.log":  # its first line ends the run, which may be before any schedule
        result = json.loads(done.stdout)
        assert result["intervals"] and any(name in warning for warning in result["warnings"])


def test_a_result_that_does_not_fit_is_printed_and_leaves_no_part(folder):
    solver = declare(folder, stalled=faulty("solution-then-hang"))
    done = on_full_disk("run", "pair.xml", *solver, "--out", "out", room=len(PAIR))
    assert "SAT  objective 7" in done.stdout and "result.json" in done.stderr
    assert names(folder / "out") == ["instance.xml", "stalled.log"]


def test_a_log_that_fills_the_disk_without_an_answer_leaves_no_result(folder):
    solver = declare(folder, chatty=faulty("flood"))
    done = on_full_disk("run", "pair.xml", *solver, "--out", "out", "--csv", "out/plan.csv", room=10_000)
    assert done.stdout == "" and "chatty.log" in done.stderr
    assert names(folder / "out") == ["chatty.log", "instance.xml"]


def test_a_plugin_without_room_is_no_failed_solver(folder):
    assert (
        "choco"
        in on_full_disk(
            "run", "pair.xml", "--solvers", "choco", "--start-from", earlier(folder), room=20
        ).stderr
    )


def earlier(folder):
    (folder / "earlier.json").write_text(api.Result(api.Status.SAT, values={"a": 0, "b": 9}).to_json())
    return "earlier.json"


# It finds a schedule, and then writes more than there is room for.
HOARDER = """
print("v <instantiation> <list> a b </list> <values> 0 7 </values> </instantiation>", flush=True)
with open("/dev/full", "wb", buffering=0) as disk:
    disk.write(b"notes")
"""


def test_a_solver_without_room_ends_the_run_with_its_schedule(folder):
    solvers = declare(folder, hoarder=[sys.executable, "-c", HOARDER, "{instance}"], stalled=faulty("hang"))
    done = on_full_disk("run", "pair.xml", *solvers, "--out", "out", "--time-limit", 1000)
    assert "SAT  objective 7" in done.stdout
    assert "the disk is full" in api.Result.load("out/result.json").warnings[0]


@pytest.mark.parametrize("options", [["--json"], []])
def test_the_schedule_goes_to_stderr_when_stdout_has_no_room(options):
    command = [*COMMAND, "run", "pair.xml", "--solvers", "cosoco", *options]
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, timeout=300)
        assert subprocess.run(command, stdout=full, stderr=full, timeout=300).returncode == 4
    assert done.returncode == 4
    assert ('"values": {"a": 0' if options else "a\t0\n") in done.stderr
    assert done.stderr.endswith("the standard output: the disk is full (No space left on device)\n")


def test_solve_returns_its_answer_with_a_warning_or_else_raises(folder):
    (folder / "out/result.json").symlink_to("/dev/full")
    result = api.solve("pair.xml", solvers="cosoco", out="out")
    assert result.objective is not None
    assert result.warnings == ["out/result.json: the disk is full (No space left on device)"]
    (folder / "out/instance.xml").unlink()
    (folder / "out/instance.xml").symlink_to("/dev/full")
    with pytest.raises(api.InputError, match=r"instance\.xml: the disk is full"):
        api.solve("pair.xml", solvers="cosoco", out="out")


BENCH = "bench", "suite.toml", "--db", "runs.db"


def stored():
    with closing(sqlite3.connect("runs.db")) as connection:
        return connection.execute("SELECT status, objective FROM runs").fetchall()


def many_values(count):
    """An instance whose text is short, and whose solution is long."""
    array = f'<array id="a_rather_long_name" size="[{count}]"> 0..1 </array>'
    return gap_instance(3).replace("<variables>", f"<variables> {array}")


@pytest.mark.parametrize(
    ("model", "said", "objective"),
    [
        ('xcsp3 = "padded.xml"', "schedport-bench-", 3),
        ('script = "model.py"', "building the model", None),
        ('xcsp3 = "long.xml"', "after OPTIMUM 3", 3),
    ],
    ids=["the copy of the model", "the builder", "the answer"],
)
def test_bench_stores_no_run_that_had_no_room_and_makes_it_later(folder, model, said, objective):
    (folder / "padded.xml").write_text(PAIR + " " * 100_000)
    (folder / "long.xml").write_text(many_values(5000))
    (folder / "suite.toml").write_text(f'solvers = ["ortools"]\n[model.mine]\n{model}')
    assert said in on_full_disk(*BENCH, room=60_000).stderr
    assert stored() == []
    assert schedport(*BENCH).returncode == 0
    assert stored() == [("SAT" if objective is None else "OPTIMUM", objective)]


def test_a_database_without_room_keeps_its_runs_and_a_report_its_old_file(folder):
    (folder / "long.xml").write_text(many_values(1000))
    (folder / "suite.toml").write_text('solvers = ["ortools"]\n[model.mine]\nxcsp3 = "long.xml"')
    assert "runs.db" in on_full_disk(*BENCH, room=100).stderr
    assert schedport(*BENCH).returncode == 0
    done = on_full_disk(*BENCH, "--seeds", "0,1", room=(folder / "runs.db").stat().st_size)
    assert "after OPTIMUM 3, runs.db" in done.stderr
    assert stored() == [("OPTIMUM", 3)]
    (folder / "out/report.md").write_text("old")
    on_full_disk("report", "runs.db", "-o", "out/report.md", room=100)
    assert [path.read_text() for path in (folder / "out").iterdir()] == ["old"]


def test_sqlites_own_word_for_a_full_disk_is_known(folder):
    with (
        pytest.raises(DiskFull, match="the disk is full"),
        open_database(folder / "a.db", create=True) as database,
    ):
        database._connection.execute("PRAGMA max_page_count = 1")
        database._connection.execute("INSERT INTO planned VALUES (zeroblob(100000))")
