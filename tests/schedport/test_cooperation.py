"""Restarts, live sharing, the division of cores and the reserve.

No test waits for a time to pass. A solver that must still be running is stuck until the host stops it, and
a test's `script` is a generator that takes one step at each tick of the race.
"""

import random
from dataclasses import dataclass, replace

import pytest

from schedport.compiling.problem import Problem
from schedport.race.attempt import Attempt
from schedport.race.cores import divide_cores
from schedport.race.outcome import result_of
from schedport.race.race import Race
from schedport.registry import Backend, Registry
from schedport.settings import Settings, SolverEntry
from schedport.supervision.clock import Clock
from schedport_xcsp.solutions import read_solution
from tests.schedport.instances import PAIR


@dataclass(frozen=True)
class Stuck(Backend):
    """A real solver that hangs in its first starts. The host adds one to the seed at each start."""

    starts: int = 1

    def call(self, hook, **arguments):
        if hook == "schedport_command" and arguments["job"].seed < self.starts:
            return ["sleep", "600"]
        return super().call(hook, **arguments)


def real(name):
    return Registry().installed(name)


def stuck(name, starts=1):
    return Stuck(**vars(real(name)), starts=starts)


def crashing(name="crashing"):
    return Registry({name: SolverEntry(command=("false",))}).known(name)


@pytest.fixture
def set_age(monkeypatch):
    """Every attempt is as old as the test says, whatever the clock says."""

    def set_to(seconds):
        monkeypatch.setattr(Attempt, "age", seconds)

    set_to(0)
    return set_to


@pytest.fixture
def run(tmp_path, set_age):
    def run_race(starters, reserve=(), script=lambda race: iter(()), text=PAIR, **settings):
        path = tmp_path / "instance.xml"
        path.write_text(text)
        race = Race(Problem.from_file(path), Settings(**settings), Clock(240), tmp_path)
        steps = script(race)
        race.run(starters, reserve, lambda _: next(steps, None))
        assert next(steps, "finished") == "finished", "the race ended before the script did"
        return race

    return run_race


def ticks(count=3):
    yield from range(count)


def until(condition):
    while not condition():
        yield


def share(race, b, solver="partner"):
    assert race.ledger.submit(solver, {"a": 0, "b": b}, 0)


def jobs(race, index=0):
    return [attempt.job for attempt in race.entrants[index].attempts]


def answer(race):
    result = result_of(race, [])
    return result.status, result.objective


@pytest.mark.parametrize("solver", ["cosoco", "ortools"])
@pytest.mark.parametrize("shared", [7, 3])
def test_a_laggard_restarts_under_the_bound_and_proves_the_optimum(run, set_age, solver, shared):
    def script(race):
        share(race, shared)
        set_age(5)
        yield

    race = run([stuck(solver)], script=script, cores=1)
    told = [(job.bound, job.start) for job in jobs(race)]
    assert told == [(None, None), (shared - 1, {"a": 0, "b": shared})]
    assert answer(race) == ("OPTIMUM", 3)


def test_only_a_solver_that_is_behind_restarts_and_each_time_after_twice_as_long(run, set_age):
    def script(race):
        for shared, patience, starts in [(8, 5, 1), (7, 10, 2), (6, 20, 3)]:
            set_age(100)
            yield from ticks()
            assert not race.entrants[0].attempts[-1].stopping, "it is not behind"
            set_age(patience - 0.1)
            share(race, shared)
            yield from ticks()
            assert not race.entrants[0].attempts[-1].stopping, "it is not due"
            set_age(patience)
            yield from until(lambda starts=starts: len(jobs(race)) > starts)
        race.clock.interrupt()

    race = run([stuck("cosoco", starts=9)], script=script, cores=1)
    assert [job.bound for job in jobs(race)] == [None, 7, 6, 5]


@pytest.mark.parametrize(
    ("solver", "settings"),
    [("cosoco", {"sharing": ("live",)}), ("cosoco", {"compare": True}), ("local", {}), ("ortools", {})],
    ids=["restarts are off", "comparing", "it takes no bound", "it follows the best file"],
)
def test_no_restart(run, set_age, solver, settings):
    def script(race):
        share(race, 7)
        set_age(100)
        yield from ticks()
        assert not race.entrants[0].attempts[0].stopping
        race.clock.interrupt()

    assert len(jobs(run([stuck(solver)], [real("ace")], script, cores=1, **settings))) == 1


def test_each_better_solution_of_another_solver_is_published(run):
    def script(race):
        (follower,), (other,) = jobs(race, 0), jobs(race, 1)
        assert (follower.best_file.exists(), other.best_file) == (False, None)
        for solver, b, published in [("cosoco", 8, 8), ("cosoco", 9, 8), ("ortools", 7, 8), ("cosoco", 5, 5)]:
            share(race, b, solver)
            yield
            assert read_solution(follower.best_file.read_text(), race.problem.plain_part)["b"] == published
        race.clock.interrupt()

    assert answer(run([stuck("ortools"), stuck("cosoco")], script=script, cores=2)) == ("SAT", 5)


@pytest.mark.parametrize("settings", [{"sharing": ("restart",)}, {"compare": True}])
def test_no_best_file_without_live_sharing(run, settings):
    race = run([real("ortools"), real("cosoco")], cores=2, **settings)
    assert jobs(race)[0].best_file is None


def needle():
    """Three subset sums with one planted answer, which no search finds. Without it, `miss` must be 1."""
    dice = random.Random(0)
    flags = [dice.randrange(2) for _ in range(70)]
    sums = ""
    for _ in range(3):
        weights = [dice.randrange(10**9) for _ in flags]
        total = sum(weight * flag for weight, flag in zip(weights, flags, strict=True))
        sums += f"""<sum> <list> x[] miss </list> <coeffs> {" ".join(map(str, weights))} {total} </coeffs>
            <condition> (eq,{total}) </condition> </sum>"""
    text = f"""<instance format="XCSP3" type="COP">
        <variables> <array id="x" size="[70]"> 0 1 </array> <var id="miss"> 0 1 </var> </variables>
        <constraints> {sums} </constraints> <objectives> <minimize> miss </minimize> </objectives>
    </instance>"""
    return text, {f"x[{i}]": flag for i, flag in enumerate(flags)} | {"miss": 0}


def test_a_running_solver_takes_up_a_published_solution(run):
    text, planted = needle()
    ortools = real("ortools")
    ortools = replace(ortools, info=replace(ortools.info, proves=False))  # or its bound would end the race

    def script(race):
        assert race.ledger.submit("partner", planted, 0)
        yield from until(lambda: race.entrants[0].account.checked == 0)
        race.clock.interrupt()

    race = run([ortools, stuck("local")], script=script, text=text, cores=2)
    assert [job.start for job in jobs(race)] == [None]


@pytest.mark.parametrize(
    ("solvers", "cores", "shares"),
    [
        ("local ortools", 1, [1, 1]),
        ("local ortools", 2, [1, 1]),
        ("local ortools", 3, [1, 2]),
        ("local ortools", 8, [3, 5]),
        ("ace ortools", 4, [1, 3]),
        ("ace choco", 8, [1, 1]),
    ],
)
def test_division_of_cores(solvers, cores, shares):
    assert divide_cores([real(name) for name in solvers.split()], cores) == shares


def test_the_core_of_a_failed_solver_goes_to_one_that_can_use_it(run):
    race = run([stuck("ortools"), crashing()], cores=3)
    assert [job.cores for job in jobs(race)] == [2, 3]
    assert answer(race) == ("OPTIMUM", 3)


def test_the_reserve_stands_in_for_failures_in_its_order(run):
    race = run([crashing()], [crashing("second"), real("cosoco"), real("ace")], cores=1)
    assert [each.name for each in race.entrants] == ["crashing", "second", "cosoco"]
    assert answer(race) == ("OPTIMUM", 3)


def test_after_a_failure_the_reserve_comes_before_more_cores(run):
    race = run([stuck("ortools"), crashing()], [real("cosoco")], cores=2)
    assert (jobs(race, 0)[0].cores, jobs(race, 2)[0].cores) == (1, 1)
    assert (answer(race), race.ledger.trace[-1].solver) == (("OPTIMUM", 3), "cosoco")


def test_the_reserve_takes_a_core_that_nobody_can_use(run):
    assert answer(run([stuck("ace")], [real("cosoco")], cores=2)) == ("OPTIMUM", 3)


def test_the_reserve_stays_out_when_all_goes_well(run):
    race = run([real("ortools")], [real("cosoco")], cores=2)
    assert ([each.name for each in race.entrants], answer(race)) == (["ortools"], ("OPTIMUM", 3))
