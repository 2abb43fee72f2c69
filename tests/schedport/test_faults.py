"""Real child processes that misbehave."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from tests.schedport.instances import PAIR
from tests.support import COMMAND

FAULTY = Path(__file__).with_name("faulty_solver.py")


class Arena:
    """A folder with an instance, a config that declares one faulty solver, and a private temporary folder."""

    def __init__(self, folder):
        self.folder = folder / "a folder"
        self.temporary = folder / "temporary"
        self.folder.mkdir()
        self.temporary.mkdir()
        (self.folder / "pair.xml").write_text(PAIR)

    def start(self, fault, *options, solvers="faulty", as_json=True):
        command = json.dumps([sys.executable, str(FAULTY), fault, "pids", "{instance}"])
        (self.folder / "config.toml").write_text(f"[solver.faulty]\ncommand = {command}\n")
        words = ["run", "pair.xml", "--config", "config.toml", "--solvers", solvers, *options]
        return subprocess.Popen(
            [*COMMAND, *words, *(["--json"] if as_json else [])],
            cwd=self.folder,
            env={**os.environ, "TMPDIR": str(self.temporary)},
            stdout=subprocess.PIPE,
            text=True,
        )

    def run(self, *args, **options):
        host = self.start(*args, **options)
        result = json.loads(host.communicate(timeout=120)[0])
        assert self.is_clean()
        return host.returncode, result, result["solvers"][0]

    def pids(self):
        file = self.folder / "pids"
        return [int(word) for word in file.read_text().split()] if file.exists() else []

    def is_clean(self):
        assert self.pids()
        return not any(map(psutil.pid_exists, self.pids())) and not any(self.temporary.iterdir())


@pytest.fixture
def arena(tmp_path):
    return Arena(tmp_path)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("invalid-solution", "invalid solution"),
        ("out-of-domain", "a = -3"),
        ("garbled-solution", "invalid solution"),
        ("false-unsat", "claimed UNSAT"),
        ("false-optimum", "nothing is better than 7"),
        ("false-cost", "claimed the optimum 1"),
    ],
)
def test_a_liar_is_wrong_and_the_result_is_right(arena, fault, cause):
    code, result, liar = arena.run(fault, "--compare", solvers="faulty,cosoco")
    assert (code, result["status"], result["objective"], result["bound"]) == (0, "OPTIMUM", 3, 3)
    assert result["values"] == {"a": 0, "b": 3}
    assert liar["status"] == "WRONG"
    assert cause in liar["message"]
    assert result["conflicts"] == [f"faulty: {liar['message']}"]


@pytest.mark.parametrize("fault", ["false-unsat", "false-optimum", "false-bound"])
def test_a_quick_liar_does_not_end_the_race(arena, fault):
    _, result, liar = arena.run(fault, solvers="faulty,ace")
    assert (result["status"], result["objective"], liar["status"]) == ("OPTIMUM", 3, "WRONG")


def test_an_objective_line_alone_is_never_the_result(arena):
    code, result, solver = arena.run("bare-claim", "--time-limit", "4")
    assert (code, result["status"], result["objective"], solver["objective"]) == (1, "TIMEOUT", None, None)
    assert result["warnings"] == ["faulty claimed 1, but never showed that solution"]


@pytest.mark.parametrize(
    ("fault", "status", "cause"),
    [
        ("crash", "ERROR", "exited with code 1: the licence server is on fire"),
        ("silent-exit", "ERROR", "ended without an answer"),
        ("bare-optimum", "ERROR", "gave no solution"),
        ("unsupported", "UNSUPPORTED", "no idea what an intension is"),
        ("memory", "MEMOUT", "over the limit of 200 MB"),
    ],
)
def test_a_failure_is_reported_as_what_it_is(arena, fault, status, cause):
    code, result, solver = arena.run(fault, "--memory-limit", "200M")
    assert (code, result["status"], solver["status"]) == (3, "ERROR", status)
    assert cause in solver["message"]


def test_a_crash_keeps_the_solution_before_it(arena):
    code, result, solver = arena.run("solution-then-crash")
    assert (code, result["status"], result["objective"], solver["status"]) == (0, "SAT", 7, "ERROR")
    assert "signal" in solver["message"]


@pytest.mark.parametrize(
    ("fault", "remark"),
    [
        ("hang", "no solution"),
        ("ignore-term", "ignored TERM"),
        ("flood", "flooded"),
        ("endless-line", "flooded"),
    ],
)
def test_a_solver_without_answer_times_out(arena, fault, remark):
    code, result, solver = arena.run(fault, "--time-limit", "4", "--out", "kept")
    assert (code, result["status"], solver["status"]) == (1, "TIMEOUT", "TIMEOUT")
    assert remark in solver["message"]
    assert (arena.folder / "kept" / "faulty.log").stat().st_size < 20 * 2**20


def test_a_hanging_solver_is_stopped_when_another_has_the_answer(arena):
    _, result, solver = arena.run("hang", solvers="faulty,ace")
    assert (result["status"], solver["status"]) == ("OPTIMUM", "STOPPED")


def test_output_is_read_during_the_grace(arena):
    _, result, _ = arena.run("solution-on-term", "--time-limit", "4")
    assert (result["status"], result["objective"]) == ("SAT", 5)


def test_a_detached_child_is_ended_and_reported(arena):
    _, result, solver = arena.run("detach", "--time-limit", "4")
    assert len(arena.pids()) == 2
    assert (result["status"], result["objective"]) == ("SAT", 7)
    assert "left 1 process" in solver["message"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_reports_the_best_solution_and_leaves_nothing(arena, number):
    host = arena.start("detach", as_json=False)
    assert "faulty found 7" in host.stdout.readline()
    host.send_signal(number)
    output = host.communicate(timeout=60)[0]
    assert host.returncode == 130
    assert "SAT  objective 7" in output
    assert arena.is_clean()


def test_a_closed_pipe_ends_the_run_and_keeps_its_files(arena):
    host = arena.start("solution-then-hang", "--out", "kept", as_json=False)
    host.stdout.close()
    assert host.wait(timeout=50) == 130
    assert json.loads((arena.folder / "kept" / "result.json").read_text())["objective"] == 7
    assert arena.is_clean()


def test_solvers_end_when_the_host_is_killed_outright(arena):
    host = arena.start("detach")
    assert eventually(lambda: len(arena.pids()) == 2)
    host.kill()
    host.communicate()
    assert eventually(arena.is_clean)


def test_confirm_withholds_a_proof_that_stands_alone(arena):
    _, result, _ = arena.run("crash", "--confirm", solvers="faulty,cosoco")
    assert (result["status"], result["objective"], result["bound"]) == ("SAT", 3, None)
    assert result["warnings"] == ["cosoco claims OPTIMUM, but no second solver confirmed it"]
