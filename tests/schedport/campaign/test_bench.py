"""The real command, with real solvers and real kills."""

import json
import signal
import socket
from itertools import accumulate

import psutil
import pytest

from schedport.machine import available_cores
from tests.schedport.campaign.lab import alive, eventually, gap_instance

SCRIPT = """
import sys
from pathlib import Path

from pycsp3 import data, minimize, satisfy, variant

from helper import EXTRA
from sched_core import IntervalVar, end_before_start, makespan

size = (data if isinstance(data, int) else data.size) * (2 if variant("double") else 1)
first = IntervalVar("first", size=size + EXTRA + int(Path("bonus.txt").read_text()))
second = IntervalVar("second", size=int(sys.argv[-1]))
satisfy(end_before_start(first, second))
minimize(makespan([first, second]))
"""


def test_families_scripts_and_files_run_and_a_failure_does_not_stop_them(lab):
    lab.write("instances/jobshop/two.txt", "2 2\n0 3 1 2\n1 4 0 1\n")  # machine 1 works for 6
    lab.write("instances/jobshop/cut.txt", "2 2\n0 3 1 2\n1 4\n")
    lab.write("instances/best_known.csv", "family,file,lower,upper,source\njobshop,two.txt,7,7,a misprint\n")
    lab.write("own/model.py", SCRIPT)
    lab.write("own/helper.py", "EXTRA = 10\n")
    lab.write("own/bonus.txt", "20")
    lab.write("sizes/five.json", '{"size": 5, "name": "five"}')
    lab.write("gap.xml", gap_instance(3))
    lab.write(
        "suite.toml",
        """
        solvers = ["cosoco"]
        time_limit = 200
        seeds = [4]
        families = ["jobshop"]
        [model.plain]
        xcsp3 = "*.xml"
        [model.own]
        script = "own/model.py"
        data = "sizes/*.json"
        values = ["7"]
        variants = ["double"]
        args = ["1"]
        files = ["bonus.txt"]
        """,
    )
    before = set(lab.folder.rglob("*"))
    log = lab.bench("--instances", "instances")

    assert lab.rows("family, instance, status, objective, bound, seed") == [
        ("jobshop", "cut.txt", "ERROR", None, None, 4),
        ("jobshop", "two.txt", "OPTIMUM", 6, 6, 4),
        ("own", "7", "OPTIMUM", 45, 45, 4),
        ("own", "five.json", "OPTIMUM", 41, 41, 4),
        ("plain", "gap.xml", "OPTIMUM", 3, 3, 4),
    ]
    assert "cut.txt" in lab.rows("instance, message")[1][1]
    measures = "variable_count, constraint_count, seconds, solve_seconds, cpu_seconds, host, versions, trace"
    *_, (_, variables, constraints, whole, own, cpu, host, versions, trace, solution) = lab.rows(
        f"family, {measures}, solution"
    )
    assert (variables, constraints, host) == (2, 1, socket.gethostname())
    assert 0 < own < whole and cpu > 0
    assert json.loads(versions).keys() == {"cosoco", "schedport", "pycsp3", "python"}
    assert json.loads(trace)[-1]["objective"] == 3
    assert json.loads(solution)["values"] == {"a": 0, "b": 3}
    assert "[1/5]" in log and " left" in log and "1 contradiction" in log
    assert {path.name for path in set(lab.folder.rglob("*")) - before} == {"runs.db", "bench.log"}
    assert not list(lab.temporary.iterdir())

    stored = lab.rows("id, finished_at")
    assert "5 runs, 5 already done" in lab.bench("--instances", "instances")
    assert lab.rows("id, finished_at") == stored


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_killed_campaign_leaves_nothing_running_and_resumes(lab, number):
    lab.gated_suite(seeds=range(3))
    hold = lab.write("hold-1", "")
    campaign = lab.start("--total-cores", 1)
    solver = lab.solver_of(1)
    tree = psutil.Process(campaign.pid).children(recursive=True)
    assert solver in tree

    campaign.send_signal(number)
    assert campaign.wait(120) == (-number if number == signal.SIGKILL else 130)
    eventually(lambda: not any(map(alive, tree)))
    assert not list(lab.temporary.iterdir())
    assert lab.rows("seed, status") == [(0, "OPTIMUM")]

    hold.unlink()
    assert "3 runs, 1 already done" in lab.bench("--total-cores", 1)
    assert lab.rows("seed, objective") == [(0, 3), (1, 3), (2, 3)]
    assert lab.starts() == [0, 1, 1, 2]


def _run_process(solver):
    return next(each for each in solver.parents() if each.cmdline()[1:3] == ["-P", "-m"])


def test_a_run_that_is_interrupted_or_killed_alone_starts_again_but_not_for_ever(lab):
    lab.gated_suite(seeds=range(2))
    hold = lab.write("hold-0", "")
    campaign = lab.start("--total-cores", 1)
    for tries, number in enumerate([signal.SIGTERM, signal.SIGKILL, signal.SIGKILL], start=1):
        eventually(lambda tries=tries: len(lab.starts()) == tries)
        assert lab.rows("seed") == []
        _run_process(lab.solver_of(0)).send_signal(number)
    assert campaign.wait(120) == 0
    assert lab.rows("seed, status, message") == [
        (0, "ERROR", "the run was cut short 3 times; the last time, it got SIGKILL"),
        (1, "OPTIMUM", None),
    ]

    hold.unlink()
    lab.bench("--retry-failed")
    assert lab.rows("seed, status") == [(0, "OPTIMUM"), (1, "OPTIMUM")]
    assert lab.starts() == [0, 0, 0, 1, 0]


def test_two_campaigns_on_one_file_take_turns(lab):
    lab.gated_suite(seeds=range(2))
    hold = lab.write("hold-0", "")
    first = lab.start()
    lab.solver_of(0)
    second = lab.start("--seeds", "0-2", log="second.log")
    eventually(lambda: "waiting for the campaign" in lab.read("second.log"))
    hold.unlink()
    assert (first.wait(120), second.wait(120)) == (0, 0)
    assert sorted(lab.starts()) == [0, 1, 2]
    assert lab.rows("seed") == [(0,), (1,), (2,)]


@pytest.mark.parametrize("each", [1, 2])
def test_runs_fill_the_cores_and_never_overbook_them(lab, each):
    total = min(available_cores(), 2)
    each = min(each, total)
    lab.gated_suite(seeds=range(3))
    holds = [lab.write(f"hold-{seed}", "") for seed in range(3)]
    campaign = lab.start("--total-cores", total, "--cores", each)
    eventually(lambda: len(lab.starts()) >= total // each)
    assert len(psutil.Process(campaign.pid).children()) == total // each
    for hold in holds:
        hold.unlink()
    assert campaign.wait(120) == 0
    assert max(accumulate(1 if event == "start" else -1 for event, *_ in lab.journal())) == total // each


def test_a_file_that_changes_midway_is_never_run_under_its_old_identity(lab):
    lab.gated_suite(seeds=range(2))
    hold = lab.write("hold-0", "")
    campaign = lab.start("--total-cores", 1)
    lab.solver_of(0)
    lab.write("gap.xml", gap_instance(5))
    hold.unlink()
    assert campaign.wait(120) == 2
    assert "gap.xml changed during the campaign" in lab.read("bench.log")
    assert lab.rows("seed, objective") == [(0, 3)]

    lab.bench()
    assert lab.rows("seed, objective") == [(0, 3), (0, 5), (1, 5)]


def test_a_crashing_command_is_recorded_and_its_paths_start_from_the_users_folder(lab):
    lab.write("gap.xml", gap_instance(3))
    lab.write("crash.sh", "echo 'out of cheese' >&2; exit 7")
    lab.write(
        "suite.toml",
        'solvers = ["crash"]\n[model.mine]\nxcsp3 = "gap.xml"\n[solver.crash]\ncommand = ["sh", "crash.sh"]',
    )
    lab.bench()
    [(status, message)] = lab.rows("status, message")
    assert status == "ERROR" and "code 7: out of cheese" in message
