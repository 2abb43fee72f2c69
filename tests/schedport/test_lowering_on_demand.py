"""Who gets the model and who gets XCSP3, and how solutions pass between the two."""

import json
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import sched_model.lowering
import schedport
from sched_model.storage import save_model
from schedport.compiling.problem import Problem
from schedport.conformance import MODEL_CASES
from schedport.plugin import solution_text
from schedport.race.outcome import result_of
from schedport.race.race import Race
from schedport.registry import Registry
from schedport.settings import Settings, SolverEntry
from schedport.supervision.clock import Clock
from schedport_xcsp.checker import find_violation
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.reader import read_instance
from schedport_xcsp.solutions import read_solution
from tests import support

# Two tasks of sizes 2 and 3 on a machine. The setup is 3 from the first to the second, and 1 back.
SETUPS = next(case.model for case in MODEL_CASES if case.name == "model: setups")
BEST = {"t0.start": 4, "t0.end": 6, "t1.start": 0, "t1.end": 3}
WORSE = {"t0.start": 0, "t0.end": 2, "t1.start": 5, "t1.end": 8}
SCRIPT = """from pycsp3 import *
from sched_core import *
a, b = IntervalVar("a", size=2, end=(0, 6)), IntervalVar("b", size=3, end=(0, 6), optional=True)
satisfy(SeqNoOverlap([a, b]))
"""
GOAL = "satisfy(presence_of(b) == 1)\nminimize(makespan([a, b]))\n"


@pytest.fixture
def lowerings(monkeypatch):
    """The models that were lowered."""
    seen, lower = [], sched_model.lowering.lower
    monkeypatch.setattr(sched_model.lowering, "lower", lambda model: seen.append(model) or lower(model))
    return seen


@pytest.fixture
def script(tmp_path):
    (tmp_path / "model.py").write_text(SCRIPT + GOAL)
    return tmp_path / "model.py"


def installed(*names):
    return [Registry().installed(name) for name in names]


def scripted(name, shell, **flags):
    backend = Registry({name: SolverEntry(command=("sh", "-c", shell))}).known(name)
    return replace(backend, info=replace(backend.info, **flags))


def new_race(folder, seconds=120, **settings):
    save_model(SETUPS, folder / "model.json")
    return Race(Problem.from_file(folder / "model.json"), Settings(**settings), Clock(seconds), folder)


def outcome(folder, backends, **settings):
    race = new_race(folder, **settings)
    race.run(backends)
    return result_of(race, [])


def test_a_solver_that_takes_the_model_needs_no_lowering(tmp_path, lowerings):
    result = outcome(tmp_path, installed("ortools"))
    assert (result.status, result.objective, lowerings) == ("OPTIMUM", 6, [])
    assert (result.variable_count, result.constraint_count) == (4, 1)


@pytest.mark.parametrize(("names", "lowered"), [(["ortools", "ace", "cosoco"], False), (["ortools"], True)])
def test_the_model_is_lowered_once_and_then_counted_as_xcsp3(tmp_path, lowerings, names, lowered):
    race = new_race(tmp_path, compare=True, lowered=lowered)
    race.run(installed(*names))
    result = result_of(race, [])
    assert [(each.status, each.objective) for each in result.solvers] == [("OPTIMUM", 6)] * len(names)
    assert lowerings == [SETUPS]
    instance = read_instance(race.dispatcher.lowered_file.path)
    assert result.variable_count == len(instance.variables) != 4
    assert result.constraint_count == len(instance.constraints)


@pytest.mark.parametrize(
    ("error", "status"), [(Unsupported("too large"), "UNSUPPORTED"), (KeyError(7), "ERROR")]
)
def test_a_lowering_that_fails_stops_only_the_solvers_that_need_it(tmp_path, monkeypatch, error, status):
    def refuse(model):
        raise error

    monkeypatch.setattr(sched_model.lowering, "lower", refuse)
    result = outcome(tmp_path, installed("ace", "ortools"), compare=True)
    assert [each.status for each in result.solvers] == [status, "OPTIMUM"]
    assert str(error) in result.solvers[0].message
    assert "plugin" not in result.solvers[0].message
    assert result.variable_count == 4


@pytest.fixture
def endless_lowering(monkeypatch):
    released = threading.Event()

    def hang(model):
        released.wait()
        raise Unsupported("the test is over")

    monkeypatch.setattr(sched_model.lowering, "lower", hang)
    yield
    released.set()


def test_an_endless_lowering_holds_up_no_other_solver(tmp_path, endless_lowering):
    result = outcome(tmp_path, installed("ace", "ortools"))
    assert [each.status for each in result.solvers] == ["STOPPED", "OPTIMUM"]
    assert "its input was not ready" in result.solvers[0].message


def test_an_endless_lowering_ends_with_the_time_limit(tmp_path, endless_lowering):
    assert outcome(tmp_path, installed("ace"), seconds=0.5).status == "TIMEOUT"


def test_a_fault_of_the_lowering_shows_as_a_refused_solution(tmp_path, monkeypatch):
    lower = sched_model.lowering.lower
    monkeypatch.setattr(sched_model.lowering, "lower", lambda model: lower(replace(model, constraints=())))
    result = outcome(tmp_path, installed("ortools"), lowered=True)
    assert result.solvers[0].status == "WRONG"
    assert result.objective is None or result.objective >= 6


@pytest.mark.parametrize(
    ("values", "cause"),
    [(BEST | {"t0.start": 3, "t0.end": 5}, "is violated"), ({"t0.start": 0, "t0.end": 2}, "has no value")],
)
def test_a_solution_on_the_models_names_is_checked(tmp_path, values, cause):
    liar = scripted("liar", f"echo 'v {solution_text(values)}'", takes_model=True)
    (report,) = outcome(tmp_path, [liar]).solvers
    assert report.status == "WRONG"
    assert cause in report.message


def test_each_follower_finds_the_best_solution_on_its_own_names(tmp_path):
    finder = scripted("finder", f"echo 'v {solution_text(BEST)}'", takes_model=True)
    followers = [
        scripted(name, "sleep 600", follows_best=True, takes_model=name == "model")
        for name in ("model", "xcsp3")
    ]
    race = new_race(tmp_path, cores=3)

    def stop_once_shared(race):
        if all(entrant.job.best_file.exists() for entrant in race.entrants[1:]):
            race.clock.interrupt()

    race.run([finder, *followers], on_tick=stop_once_shared)
    stated, plain = (entrant.job.best_file.read_text() for entrant in race.entrants[1:])
    assert race.problem.read(stated) == BEST
    lowered = race.dispatcher.lowered_file.result()
    values = read_solution(plain, lowered.instance)
    assert find_violation(lowered.instance, values) is None
    assert lowered.decode(values).items() >= BEST.items()


@pytest.mark.parametrize("lowered", [False, True])
def test_a_start_reaches_a_solver_in_either_form(tmp_path, lowered):
    race = new_race(tmp_path, lowered=lowered)
    race.ledger.submit("start-from", WORSE, 0)
    race.run(installed("ortools"))
    start = (race.entrants[0].job.folder / "start.xml").read_text()
    assert race.entrants[0].form.read(start).items() >= WORSE.items()
    assert ("t0.start" in start, race.ledger.best_cost, race.proved) == (not lowered, 6, True)


@pytest.mark.parametrize("lowered", [False, True])
def test_all_solutions_are_the_same_in_either_form(tmp_path, lowered):
    (tmp_path / "model.py").write_text(SCRIPT)
    result = schedport.solve(tmp_path / "model.py", solvers="ortools", all=True, lowered=lowered)
    assert (len(result.solutions), result.warnings) == (5 + 6, [])  # without b, and with it


def test_out_keeps_a_log_that_can_be_checked_against_the_instance(script, tmp_path):
    support.run_json(script, "--solvers", "ortools", "--out", "kept", cwd=tmp_path)
    assert {path.name for path in (tmp_path / "kept").iterdir()} == {
        "instance.xml",
        "ortools.log",
        "result.json",
    }
    done = support.schedport("check", "instance.xml", "ortools.log", cwd=tmp_path / "kept")
    assert done.stdout.startswith("VALID: objective 5")


def test_out_keeps_the_result_of_a_model_that_cannot_be_lowered(script, tmp_path, monkeypatch):
    monkeypatch.setattr("sched_model.lowering.size.MOST_CONSTRAINTS", -1)
    result = schedport.solve(script, solvers="ortools", out=tmp_path / "kept")
    assert (result.status, result.objective) == ("OPTIMUM", 5)
    assert result.warnings[0].startswith("instance.xml was not written")
    assert json.loads((tmp_path / "kept" / "result.json").read_text())["warnings"] == result.warnings


def test_a_config_can_put_every_solver_on_the_lowered_file(script, tmp_path, lowerings):
    (tmp_path / "same.toml").write_text('lowered = true\nsolvers = ["ortools"]\n')
    assert schedport.solve(script, config=tmp_path / "same.toml").objective == 5
    assert len(lowerings) == 1


def test_a_plugin_loads_no_pass_and_no_parser():
    code = "import sys, schedport.plugin; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "sched_model.model" in loaded
    assert not {"lxml", "sched_model.lowering", "sched_model.lifting", "sched_model.checker"} & set(loaded)
