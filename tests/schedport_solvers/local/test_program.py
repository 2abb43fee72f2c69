"""The solver as the host sees it: a process that prints the competition protocol."""

import signal
import subprocess
import sys
import time
from itertools import pairwise
from threading import Event

import pytest

from sched_model import checker
from sched_model.solutions import read_values
from sched_model.storage import save_model
from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.engines.engine import Found
from schedport_solvers.local.engines.evolution.search import ProjectEngine, ShopEngine
from schedport_solvers.local.outline.parts import Solution
from schedport_solvers.local.outline.pricing import cost_of
from schedport_solvers.local.patience import Patience
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.run import Run, Settings
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.solutions import read_solution, solution_text
from schedport_xcsp.writer import write_instance
from tests.schedport_solvers.local import random_models as models
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.support import first_solution, translated
from tests.support import run_json


@pytest.fixture(scope="module", autouse=True)
def warm_cache():
    ShopEngine.load()
    ProjectEngine.load()


def job_shop(jobs, machines):
    draft = models.Draft(1, count=jobs * machines, scale=10)
    draft.lengths = [draft.random.randint(1, 99) for _ in draft.tasks]
    routes = [machine for _ in range(jobs) for machine in draft.random.sample(range(machines), machines)]
    for machine in range(machines):
        draft.no_overlap([task for task in draft.tasks if routes[task] == machine])
    for task in draft.tasks:
        if task % machines:
            draft.require(f"le({draft.end(task - 1)},s{task})")
    return draft.finish()


def start(instance, folder, *options):
    write_instance(instance, folder / "model.xml")
    command = [sys.executable, "-m", "schedport_solvers.local", folder / "model.xml", "--time-limit=250"]
    return subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True)


def checked(instance, output):
    """Return the objectives of the printed solutions, and the status line."""
    lines = output.splitlines()
    solutions = [read_solution(line, instance) for line in lines if line.startswith("v ")]
    assert [find_violation(instance, values) for values in solutions] == [None] * len(solutions)
    objectives = [instance.objective and objective_value(instance.objective, x) for x in solutions]
    assert [int(line[2:]) for line in lines if line.startswith("o ")] == (
        objectives if instance.objective else []
    )
    assert [line for line in lines if line[0] not in "ov"] == lines[-1:]
    return objectives, lines[-1]


def solve(instance, folder, *options):
    """With a partner, so that it ends when it stalls."""
    with start(instance, folder, f"--best-file={folder / 'best.xml'}", *options) as process:
        return checked(instance, process.communicate(timeout=200)[0])


def optimum(instance):
    return Completer(instance).complete({}, {}, 120)


def test_it_improves_to_the_optimum_on_two_threads_and_leaves_when_it_stalls(tmp_path):
    instance = job_shop(6, 6)
    objectives, status = solve(instance, tmp_path, "--cores=2")
    assert all(a > b for a, b in pairwise(objectives))
    assert (objectives[-1], status) == (optimum(instance)[1], "s SATISFIABLE")


def test_maximising_prints_the_objective_with_its_own_sign(tmp_path):
    instance = models.random_model(models.project, 1, "maximise")
    assert solve(instance, tmp_path)[0][-1] == optimum(instance)[1] < 0


def test_without_an_objective_one_solution_is_enough(tmp_path):
    assert solve(models.random_model(models.project, 1, None), tmp_path) == ([None], "s SATISFIABLE")


def test_nothing_worse_than_the_bound_is_printed(tmp_path):
    instance = job_shop(6, 6)
    best = optimum(instance)[1]
    assert solve(instance, tmp_path, f"--bound={best}")[0] == [best]


def test_impossible_deadlines_are_unsupported_and_never_unsatisfiable(tmp_path):
    draft = models.Draft(0, count=3)
    draft.lengths = [4, 4, 4]
    draft.no_overlap(draft.tasks)
    for task in draft.tasks:
        draft.require(f"le({draft.end(task)},11)")
    objectives, status = solve(draft.finish(), tmp_path)
    assert not objectives
    assert status.startswith("s UNSUPPORTED it finds no schedule that meets every deadline")


@pytest.mark.parametrize("option", ["--start", "--best-file"])
def test_a_given_solution_is_taken_into_the_search(tmp_path, option):
    """One order in billions meets constraints that the search cannot read. It is given with idle time."""
    draft = models.Draft(3, count=14)
    draft.lengths = [1] * 14
    draft.no_overlap(draft.tasks)
    order = draft.random.sample(draft.starts, 14)
    for earlier, later in pairwise(order):
        draft.require(f"lt(sqr({earlier}),sqr({later}))")
    model, printed = translated(draft.finish()), []
    (tmp_path / "given.xml").write_text(solution_text({name: 2 * rank for rank, name in enumerate(order)}))

    class WithoutRepairs(Publisher):
        def publish(self, hurry=True):
            super().publish(hurry=True)

    publisher = WithoutRepairs(model, None, lambda _, objective: printed.append(objective))
    settings = Settings(time.monotonic() + 200, **{option[2:].replace("-", "_"): tmp_path / "given.xml"})
    Run(model, publisher, settings, Event()).run()
    assert printed == [14]


def test_term_ends_it_with_whole_lines(tmp_path):
    instance = job_shop(15, 15)
    with start(instance, tmp_path) as process:
        seen = "".join(process.stdout.readline() for _ in range(4))
        process.send_signal(signal.SIGTERM)
        objectives, status = checked(instance, seen + process.stdout.read())
    assert len(objectives) >= 2
    assert (status, process.returncode) == ("s SATISFIABLE", 0)


def test_a_file_that_is_not_xcsp3_is_an_error_that_names_it(tmp_path):
    (tmp_path / "notes.xml").write_text("<notes/>")
    command = [sys.executable, "-m", "schedport_solvers.local", tmp_path / "notes.xml"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout.startswith("s ERROR") and "notes.xml" in done.stdout
    assert (done.returncode, done.stderr) == (1, "")


@pytest.mark.parametrize("seed", range(6))
def test_cpsat_repairs_what_the_search_does_not_know_of(seed):
    instance, printed = models.random_model(models.side_constraints, seed), []
    model = translated(instance)
    publisher = Publisher(model, None, lambda values, objective: printed.append((values, objective)))
    if first := first_solution(model.outline):
        publisher.offer(Found(first, cost_of(model.outline, first)))
    publisher.publish()
    assert bool(printed) == bool(optimum(instance))
    for values, objective in printed:
        assert find_violation(instance, values) is None
        assert objective == objective_value(instance.objective, values)


def test_only_the_best_of_the_waiting_schedules_is_printed_and_none_that_a_partner_has_beaten():
    draft, printed = models.Draft(0, count=2), []
    draft.lengths = [1, 1]
    draft.no_overlap(draft.tasks)
    publisher = Publisher(translated(draft.finish()), None, lambda _, objective: printed.append(objective))

    def offer(*seconds):
        for second in seconds:
            publisher.offer(Found(Solution([0, second], [1, second + 1], [0, 0]), second + 1))
        publisher.publish()

    offer(9, 7, 8)
    publisher.note_objective(5)
    offer(5, 4)
    offer(3)
    assert printed == [8, 4]


@pytest.mark.parametrize(
    ("searched", "last_progress", "has_partners", "has_solution", "is_over"),
    [
        (1.0, 0.1, True, True, False),
        (1.2, 0.1, True, True, True),
        (8.0, 3.0, True, True, False),
        (9.5, 3.0, True, True, True),
        (999, 0.1, False, True, False),
        (9.0, 0.1, False, False, False),
        (11.0, 0.1, False, False, True),
    ],
)
def test_the_rule_for_stalling(searched, last_progress, has_partners, has_solution, is_over):
    assert Patience(1.0).is_over(searched, last_progress, has_partners, has_solution) == is_over


def test_the_host_runs_it_until_it_meets_its_simple_bound(tmp_path):
    draft = models.Draft(0, count=3)
    draft.lengths = [2, 3, 4]
    draft.no_overlap(draft.tasks)
    write_instance(draft.finish(), tmp_path / "model.xml")
    result = run_json(tmp_path / "model.xml", "--solvers", "local", "--time-limit", "250")
    assert (result["status"], result["objective"], result["conflicts"]) == ("OPTIMUM", 9, [])


def test_it_takes_a_typed_model_and_prints_solutions_on_its_names(tmp_path):
    model = mixed_model(0, ["modes", "calendar", "stock", "due_dates"])
    save_model(model, tmp_path / "model.json")
    command = [sys.executable, "-m", "schedport_solvers.local", tmp_path / "model.json", "--time-limit=250"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        claim, line = process.stdout.readline(), process.stdout.readline()
        process.terminate()
        process.communicate()
    values = read_values(line, model)
    assert checker.find_violation(model, values) is None
    assert claim == f"o {checker.objective_value(model, values)}\n"


def test_a_model_without_an_objective_or_without_tasks_loads_no_numba(tmp_path):
    (tmp_path / "queens.xml").write_text(
        '<instance format="XCSP3" type="CSP"><variables><array id="q" size="[4]">0..3</array></variables>'
        "<constraints><allDifferent>q[]</allDifferent><intension>ne(q[0],add(q[1],1))</intension>"
        "</constraints></instance>"
    )
    write_instance(models.random_model(models.project, 1, None), tmp_path / "project.xml")
    endings = {"queens.xml": "s UNSUPPORTED it finds no tasks that compete", "project.xml": "s SATISFIABLE"}
    for name, ending in endings.items():
        command = [sys.executable, "-X", "importtime", "-m", "schedport_solvers.local", tmp_path / name]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert done.stdout.splitlines()[-1].startswith(ending)
        assert "lxml" in done.stderr and "numba" not in done.stderr
