"""Pumpkin and Z3 under the descent, run in this process, on one random instance of each form."""

import sys
from importlib import import_module

import pytest

from sched_model.model import Model
from schedport.compiling.problem import Problem
from schedport.conformance.transcript import Transcript
from schedport.plugin import CompetitionParser
from schedport.registry import Registry
from schedport_solvers.descent import run_descent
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


@pytest.fixture
def run(backend, tmp_path, monkeypatch, capsys):
    engine = getattr(
        import_module(f"schedport_solvers.{backend.name}.engine"), f"{backend.name.title()}Engine"
    )

    def transcript_of(trial, title="job"):
        job = trial.job(backend, tmp_path / title)
        command = backend.call("schedport_command", job=job)
        monkeypatch.setattr(sys, "argv", command[command.index("-m") + 1 :])
        run_descent("", engine)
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


@pytest.mark.parametrize("backend", ["pumpkin"], indirect=True)
@pytest.mark.parametrize(("last_start", "verdict"), [(211, "SAT"), (210, "UNSAT")])
def test_a_machine_with_too_many_pairs_for_a_boolean_each(run, last_start, verdict):
    """The fixed tasks fill the time until 211, but for a gap that is too short for the last task."""
    starts = [0, *range(3, 210, 2)]
    domains = {f"s{start}": Domain.of([start]) for start in starts} | {"last": Domain.between(0, last_start)}
    machine = c.NoOverlap(tuple(domains), (2,) * len(domains))
    _, transcript = run(Trial(Instance(domains, (machine,)), []))
    assert (transcript.verdict, transcript.violation) == (verdict, None)
