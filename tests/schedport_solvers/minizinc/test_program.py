"""The program and its plugin, as the host runs them."""

import csv
import json
import os
import shutil
import subprocess
import sys

import psutil
import pytest

from schedport.plugin import CompetitionParser, Found, Job, Status, Verdict
from schedport_plugins import minizinc as plugin
from schedport_solvers.minizinc.__main__ import Transcript
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.reader import read_instance
from schedport_xcsp.solutions import read_solution
from tests.schedport_xcsp.forms import document
from tests.support import run_json

SMALL = document("<allDifferent> x[] </allDifferent>", objective='<minimize type="sum"> x[] </minimize>')


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def job_for(path, folder, solver="minizinc", **options):
    return Job(solver, read_instance(path), path, folder, time_limit=200, **options)


def outcome(job):
    """Return the program's last event, and the objective of its last solution. Every solution is checked."""
    done = subprocess.run(plugin.schedport_command(job), capture_output=True, text=True, timeout=300)
    parser, objective = CompetitionParser(), None
    events = [event for line in done.stdout.splitlines() for event in parser(line)]
    for event in events:
        if isinstance(event, Found):
            values = read_solution(event.solution, job.instance)
            assert find_violation(job.instance, values) is None
            objective = objective_value(job.instance.objective, values)
    assert events and not done.stderr, done.stderr
    return events[-1], objective


@pytest.fixture
def small(tmp_path):
    (tmp_path / "my model.xml").write_text(SMALL)
    return tmp_path / "my model.xml"


def test_every_edge_file_is_answered_rightly_unless_it_overflows(minizinc, shared, tmp_path):
    folder = shared / "xcsp3/edge"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        last, objective = outcome(job_for(folder / row["file"], tmp_path))
        expected = int(row["objective"]) if row["objective"] else None
        if expected and expected >= 2**31:
            assert last.status == Status.UNSUPPORTED and "integers end at" in last.message
        else:
            assert (last, objective) == (Verdict(Status[row["status"]]), expected), row["file"]


def test_the_host_runs_a_named_solver(minizinc, small):
    result = run_json(small, "--solvers", "minizinc:gecode")
    assert (result["status"], result["objective"], result["conflicts"]) == ("OPTIMUM", 3, [])


def test_the_bound_is_inclusive(minizinc, small, tmp_path):
    assert outcome(job_for(small, tmp_path, bound=3, cores=2, seed=5)) == (Verdict(Status.OPTIMUM), 3)
    assert outcome(job_for(small, tmp_path, bound=2)) == (Verdict(Status.UNSAT), None)


@pytest.mark.parametrize(
    ("option", "cause"),
    [("--no-such-flag", "no-such-flag"), ("--solver=nobody", "nobody"), ("--minizinc=/", "cannot start")],
)
def test_a_bad_option_is_an_error_that_names_it(minizinc, small, tmp_path, option, cause):
    last, _ = outcome(job_for(small, tmp_path, options=(option,)))
    assert last.status == Status.ERROR and cause in last.message


def test_an_overflow_that_only_the_solver_meets_is_unsupported(minizinc, tmp_path):
    variables = '<array id="x" size="[2]"> -2000000000..2000000000 </array>'
    constraint = "<intension> ne(add(div(x[0],9),1500000000),sub(div(x[1],9),1500000000)) </intension>"
    (tmp_path / "a.xml").write_text(document(constraint, variables, "<minimize> 0 </minimize>"))
    last, _ = outcome(job_for(tmp_path / "a.xml", tmp_path))
    assert last.status == Status.UNSUPPORTED and "too large for the solver" in last.message


def test_solutions_stream_and_term_leaves_nothing(minizinc, tmp_path):
    # Plain inequalities hide the pigeonhole, so the proof that 29 is least never ends.
    pairs = "".join(f"<intension> ne(x[{i}],x[{j}]) </intension>" for i in range(30) for j in range(i))
    text = document(
        pairs, '<array id="x" size="[30]"> 0..40 </array>', '<minimize type="maximum"> x[] </minimize>'
    )
    (tmp_path / "a.xml").write_text(text)
    (scratch := tmp_path / "scratch").mkdir()
    command = plugin.schedport_command(job_for(tmp_path / "a.xml", scratch))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as program:
        next(line for line in program.stdout if line.startswith("v "))
        children = psutil.Process(program.pid).children(recursive=True)
        program.terminate()
        assert program.stdout.read().splitlines()[-1] == "s SATISFIABLE"
    assert children and not psutil.wait_procs(children, timeout=30)[1]
    assert not any(scratch.iterdir())


@pytest.mark.parametrize(
    ("lines", "exit_code", "status"),
    [
        (["=====UNKNOWN====="], 0, "UNKNOWN"),
        (["=====UNSATISFIABLE====="], -11, "ERROR"),
        (["<instantiation cost='1'>", "=====ERROR====="], 0, "ERROR"),
        (["what():  std::bad_alloc", "=====ERROR====="], 1, "MEMOUT"),
        (["Error: invalid integer literal in line no. 3", "=====UNSATISFIABLE====="], 0, "UNSUPPORTED"),
        (["<instantiation>", "----------", "=========="], 0, "SATISFIABLE"),
    ],
)
def test_a_fault_is_never_taken_for_a_proof(lines, exit_code, status):
    transcript = Transcript()
    transcript.relay(lines)
    assert transcript.status(exit_code).split()[0] == status


def offered():
    return {info.name: info for info in plugin.schedport_solvers()}


def test_without_minizinc_the_plugin_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    (info,) = offered().values()
    assert (info.name, info.installed) == ("minizinc", False) and "apt install minizinc" in info.install_hint


def test_minizinc_is_asked_once_and_again_when_a_solver_is_added(minizinc, tmp_path, monkeypatch):
    (configs := tmp_path / "configs").mkdir()
    monkeypatch.setenv("MZN_SOLVER_PATH", str(configs))
    first = offered()
    assert {"minizinc", "minizinc:gecode"} <= first.keys() and "minizinc:gist" not in first
    with monkeypatch.context() as patch:
        patch.delattr(subprocess, "run")
        assert offered() == first
    config = {"id": "org.example.mine", "name": "Mine", "version": "1.2", "executable": sys.executable}
    (configs / "mine.msc").write_text(json.dumps(config))
    (configs / "gone.msc").write_text(json.dumps({**config, "id": "org.example.gone", "executable": "/gone"}))
    os.utime(configs, (1, 1))  # the clock of the file system may be too coarse to show the change
    assert offered().keys() - first.keys() == {"minizinc:mine"}
    assert offered()["minizinc:mine"].version == "1.2"


def test_a_broken_cache_changes_nothing(minizinc, tmp_path):
    first = offered()
    (tmp_path / "cache/schedport/minizinc.json").write_text("[1")
    assert offered() == first
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").write_text("a file, so no folder can be made")
    assert offered() == first
