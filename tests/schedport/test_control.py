"""Real runs: cores that move, the quick bound, the gap, and the hand-over of solutions."""

import random
import sys
import threading

import psutil
import pytest

import sched_model.lowering
import schedport
from schedport.cli import main
from schedport.compiling.problem import Problem
from schedport.compiling.source import resolve_source
from schedport.race import quick_bound, turns
from schedport.race.handover import Handover
from schedport.race.race import Race
from schedport.session import run
from schedport.settings import Settings, load_settings
from schedport.supervision.clock import Clock
from schedport.supervision.process import Supervised, wait_for
from tests.schedport.instances import PAIR
from tests.schedport.test_faults import FAULTY, eventually


@pytest.fixture
def shop(tmp_path):
    """A job shop of 20 by 20, which no solver proves soon."""
    dice = random.Random(0)
    jobs = [" ".join(f"{m} {dice.randint(1, 99)}" for m in dice.sample(range(20), 20)) for _ in range(20)]
    (tmp_path / "shop.txt").write_text("\n".join(["20 20", *jobs]))
    return tmp_path / "shop.txt"


@pytest.fixture
def pair(tmp_path):
    (tmp_path / "pair.xml").write_text(PAIR)
    return tmp_path / "pair.xml"


@pytest.fixture(autouse=True)
def nothing_is_left_behind():
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


def halted():
    children = psutil.Process().children(recursive=True)
    return [" ".join(each.cmdline()) for each in children if each.status() == psutil.STATUS_STOPPED]


def until(condition):
    while not condition():
        yield


def test_cores_move_both_ways_without_a_restart(shop, monkeypatch):
    def script(race):
        local, ortools = race.entrants
        yield from until(lambda: local.outlook and local.outlook.busy_cores == 2 and halted())
        assert ["cpsat" in command for command in halted()] == [True]
        monkeypatch.setattr(turns, "REACH", 1e9)
        yield from until(lambda: not ortools.paused)
        assert (local.outlook.busy_cores, halted()) == (1, [])
        monkeypatch.setattr(turns, "REACH", 0)
        yield from until(lambda: ortools.paused)
        assert len(local.attempts) == len(ortools.attempts) == 1
        race.clock.interrupt()

    def on_tick(race):
        scripts[:] = scripts or [script(race)]
        next(scripts[0], None)

    scripts = []
    monkeypatch.setattr(turns, "TRIAL_SECONDS", 0)
    monkeypatch.setattr(turns, "REACH", 0)
    source = resolve_source("jobshop", shop, None, ())
    result = run(source, load_settings(cores=2), Clock(200), on_tick=on_tick).result
    assert (result.status, result.interrupted, result.conflicts) == ("SAT", True, [])
    assert [each.message for each in result.solvers] == ["the run was interrupted"] * 2  # neither was killed


@pytest.mark.parametrize("ending", ["stop", "close", "death of the host"])
def test_a_paused_tree_ends_like_any_other(tmp_path, ending):
    (scratch := tmp_path / "scratch").mkdir()
    process = Supervised(["sh", "-c", "trap 'echo bye; exit' TERM; sleep 600 & echo up; wait; wait"], scratch)
    while "up" not in process.poll():
        wait_for([process], 0.1)
    process.set_paused(True)
    assert eventually(lambda: len(halted()) == 2)
    tree = psutil.Process(process._warden.pid).children(recursive=True)
    if ending == "stop":
        lines = []
        process.stop(grace=60)
        while process.exit is None:
            wait_for([process], 0.1)
            lines += process.poll()
        assert "bye" in lines
    elif ending == "close":
        process.close()
    else:
        process._line.close()
        process._warden.communicate(timeout=60)
    assert not any(each.is_running() for each in tree)


def test_a_run_says_when_the_kernels_are_not_compiled(shop, tmp_path, monkeypatch):
    monkeypatch.setenv("SCHEDPORT_CACHE_DIR", str(tmp_path / "empty"))

    def on_tick(race):
        if race.entrants[0].notices:
            race.clock.interrupt()

    source = resolve_source("jobshop", shop, None, ())
    (warning,) = run(source, load_settings(solvers="local"), Clock(200), on_tick=on_tick).result.warnings
    assert warning.startswith("local: its kernels were not compiled")
    assert warning.endswith("-m schedport_solvers.local --compile")


def test_a_gap_ends_the_run_and_is_shown(shop, capsys):
    words = ["run", "jobshop", "--data", str(shop), "--solvers", "local", "--time-limit", "200"]
    assert main([*words, "--gap", "50%", "--out", str(shop.parent / "out")]) == 0
    result = schedport.Result.load(shop.parent / "out" / "result.json")
    assert (result.status, result.interrupted, result.solvers[0].message) == (
        "SAT",
        False,
        "no longer needed",
    )
    assert 0 < result.to_dict()["gap"] == (result.objective - result.bound) / result.objective <= 0.5
    assert f"checked; bound {result.bound}, gap {result.gap:.1%}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("given", "share"), [("1%", 0.01), ("0.7 %", 0.007), ("2,5%", 0.025), (0.05, 0.05), (1e-6, 1e-6), (0, 0)]
)
def test_ways_to_write_a_gap(given, share):
    assert load_settings(gap=given).gap == share


@pytest.mark.parametrize("given", ["5", 1, "100%", "-1%", "nan", "", "%", True, [1]])
def test_a_bad_gap_is_refused(given):
    with pytest.raises(schedport.InputError, match="gap must be a percentage"):
        load_settings(gap=given)


def test_a_gap_does_not_go_with_compare():
    with pytest.raises(schedport.InputError, match="takes no gap"):
        load_settings(gap="1%", compare=True)


def solve_with_fault(pair, fault, **options):
    command = [sys.executable, str(FAULTY), fault, str(pair.with_name("pids"))]
    pair.with_name("config.toml").write_text(f"[solver.faulty]\ncommand = {command!r}\n")
    return schedport.solve(pair, config=pair.with_name("config.toml"), solvers="faulty", **options)


def test_the_quick_bound_stands_beside_a_solver_that_proves_nothing(pair):
    result = solve_with_fault(pair, "solution-then-crash")
    assert (result.status, result.objective, result.bound, result.gap) == ("SAT", 7, 3, 4 / 7)
    assert solve_with_fault(pair, "solution-then-crash", compare=True).gap is None


def test_a_false_quick_bound_is_refuted_like_any_other(pair, monkeypatch):
    monkeypatch.setattr(quick_bound, "objective_bound", lambda model: 8)
    result = solve_with_fault(pair, "solution-then-crash")
    assert (result.status, result.bound) == ("SAT", None)
    assert result.conflicts[0].startswith("the quick bound: it claimed that nothing is better than 8")


def test_a_fault_in_the_quick_bound_costs_no_answer(pair, monkeypatch):
    monkeypatch.setattr(quick_bound, "objective_bound", lambda model: 1 // 0)
    result = solve_with_fault(pair, "solution-then-crash")
    assert result.objective == 7 and result.warnings[0].startswith("the quick bound failed: ZeroDivision")


def test_better_schedules_are_handed_over_until_the_caller_has_enough(shop):
    seen = []
    result = schedport.solve(
        "jobshop", data=shop, time_limit=200, on_solution=lambda r: seen.append(r) or len(seen) == 2
    )
    assert [each.objective for each in seen] == [point.objective for point in result.trace[:2]]
    assert all(max(span.end for span in each.intervals.values()) == each.objective for each in seen)
    assert result.interrupted and result.objective <= seen[-1].objective


def test_each_of_several_solutions_in_one_tick_is_handed_over(pair):
    race, seen = Race(Problem.from_file(pair), Settings(), Clock(60), pair.parent), []
    for b in (9, 6, 7, 4):
        race.ledger.submit("partner", {"a": 0, "b": b}, 0)
    Handover(seen.append)(race)
    assert [(each.objective, each.values["b"], len(each.trace)) for each in seen] == [
        (9, 9, 1),
        (6, 6, 2),
        (4, 4, 3),
    ]
    assert [each.objectives for each in seen] == [[9], [6], [4]]


def test_an_exception_in_the_callback_comes_out_and_leaves_no_process(pair):
    with pytest.raises(ZeroDivisionError):
        solve_with_fault(pair, "solution-then-hang", on_solution=lambda result: 1 / 0)
    assert not psutil.pid_exists(int(pair.with_name("pids").read_text()))
    with pytest.raises(schedport.InputError, match="on_solution must be a function"):
        schedport.solve(pair, on_solution="print")


def test_the_lowering_does_not_outlive_the_run(monkeypatch):
    threads = []

    def lower_for_ever(model):
        threads.append(threading.current_thread())
        while True:
            sum(range(1000))

    def on_tick(race):
        if threads:
            race.clock.interrupt()

    monkeypatch.setattr(sched_model.lowering, "lower", lower_for_ever)
    usual = sys.getswitchinterval()
    run(resolve_source("jobshop", None, None, ()), load_settings(solvers="ace"), Clock(200), on_tick=on_tick)
    assert eventually(lambda: not threads[0].is_alive())
    assert sys.getswitchinterval() == usual
