"""Pumpkin and Z3 under the descent, run in this process, on one random instance of each form."""

import sys
from importlib import import_module

import pytest

from sched_model.model import Model
from schedport.compiling.problem import Problem
from schedport.conformance.transcript import Transcript
from schedport.plugin import CompetitionParser
from schedport.registry import Registry
from schedport_solvers.descent import NoSolution, run_descent
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from tests.differential.enumeration import optimum
from tests.differential.forms import FORMS
from tests.differential.trials import Trial, single_trial


@pytest.fixture(params=["pumpkin", "z3"])
def backend(request):
    found = Registry().known(request.param)
    if not found.info.installed:
        pytest.skip(found.info.install_hint)
    return found


def engine_of(backend):
    return getattr(import_module(f"schedport_solvers.{backend.name}.engine"), f"{backend.name.title()}Engine")


@pytest.fixture
def run(backend, tmp_path, monkeypatch, capsys):
    def transcript_of(trial, title="job", faulty=lambda engine: engine):
        job = trial.job(backend, tmp_path / title)
        command = backend.call("schedport_command", job=job)
        monkeypatch.setattr(sys, "argv", command[command.index("-m") + 1 :])
        run_descent("", faulty(engine_of(backend)))
        transcript, parse = Transcript(Problem(job.path, Model.of(job.instance))), CompetitionParser()
        for line in capsys.readouterr().out.splitlines():
            for event in parse(line):
                transcript.note(event)
        return job, transcript

    return transcript_of


def test_each_form_gets_its_optimum_and_only_true_bounds(backend, run):
    for form in FORMS:
        trial = single_trial(form, 0, backend.info)
        job, transcript = run(trial, form)
        outcome, reason = trial.judge(job, transcript)
        assert outcome == "right" or ("large" in form and outcome == "unsupported"), (form, reason)
        if outcome == "right" and trial.solutions:
            goal = trial.instance.objective
            assert (max if goal.minimize else min)(transcript.bounds) == optimum(goal, trial.solutions), form


@pytest.mark.parametrize("minimize", [True, False])
def test_a_wide_objective_takes_few_questions(run, minimize):
    limits = c.Sum(("x", "y"), (1, 1), c.Condition("eq", 10**8))
    domains = dict.fromkeys("xy", Domain.between(0, 9 * 10**7))
    _, transcript = run(Trial(Instance(domains, (limits,), Objective(minimize, "sum", ("x",), (1,))), []))
    assert (transcript.verdict, transcript.objectives[-1]) == ("OPTIMUM", 10**7 if minimize else 9 * 10**7)
    assert len(transcript.solutions) + len(transcript.bounds) < 1000


def test_a_leap_that_runs_out_of_time_is_followed_by_a_shorter_one(run):
    given_up = []

    def slow_to_leap(engine):
        class Slow(engine):
            best = None

            def solve(self, most, seconds):
                if self.best is not None and most < self.best - 1 and len(given_up) < 5:
                    given_up.append(most)
                    return NoSolution.OUT_OF_TIME
                answer = super().solve(most, seconds)
                self.best = getattr(answer, "cost", self.best)
                return answer

        return Slow

    names = tuple(f"x{i}" for i in range(12))
    ordered = c.Ordered(names, "lt", (0,) * 11)
    goal = Objective(False, "sum", names, (1, -1) * 5 + (1, 1))
    trial = Trial(Instance(dict.fromkeys(names, Domain.between(0, 30)), (ordered,), goal), [])
    _, transcript = run(trial, faulty=slow_to_leap)
    assert given_up
    assert (transcript.verdict, transcript.objectives[-1]) == ("OPTIMUM", 29 + 30 - 5)


@pytest.mark.parametrize("backend", ["pumpkin"], indirect=True)
@pytest.mark.parametrize(("last_start", "verdict"), [(211, "SAT"), (210, "UNSAT")])
def test_a_machine_with_too_many_pairs_for_a_boolean_each(run, last_start, verdict):
    """The fixed tasks fill the time until 211, but for a gap that is too short for the last task."""
    starts = [0, *range(3, 210, 2)]
    domains = {f"s{start}": Domain.of([start]) for start in starts} | {"last": Domain.between(0, last_start)}
    machine = c.NoOverlap(tuple(domains), (2,) * len(domains))
    _, transcript = run(Trial(Instance(domains, (machine,)), []))
    assert (transcript.verdict, transcript.violation) == (verdict, None)


def test_a_question_after_one_that_ran_out_of_time_at_once(backend):
    names = tuple("abcde")
    goal = Objective(True, "sum", names, (1,) * 5)
    instance = Instance(dict.fromkeys(names, Domain.between(0, 9)), (c.AllDifferent(names),), goal)
    engine = engine_of(backend)(instance, 0)
    engine.solve(9, 1e-9)
    assert engine.solve(9, 3600) is NoSolution.REFUTED
    assert engine.solve(10, 3600).cost == 10
