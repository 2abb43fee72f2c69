"""A quick sample: many random cases in one instance, on each back end that can prove."""

import pytest

from schedport.conformance.transcript import run_job
from schedport.registry import Registry
from tests.differential.forms import CONSTRAINTS, FORMS
from tests.differential.trials import combined_trial, single_trial

BACK_ENDS = ["ace", "choco", "cosoco", "ortools", "minizinc", "pumpkin", "z3"]


def judged(backend, trial, folder):
    job = trial.job(backend, folder, listing=False)
    return trial.judge(job, run_job(backend, job))


@pytest.fixture(scope="module")
def combined():
    return combined_trial([(form, seed) for form in CONSTRAINTS for seed in range(4)])


@pytest.mark.parametrize("solver", BACK_ENDS)
def test_every_constraint_form(solver, combined, tmp_path):
    backend = Registry().known(solver)
    if not backend.info.installed:
        pytest.skip(backend.info.install_hint)
    outcome, reason = judged(backend, combined, tmp_path / "job")
    assert outcome == "right", reason


@pytest.mark.parametrize("seed", range(2))
def test_every_constraint_form_in_parts_that_the_free_cp_optimizer_takes(seed, tmp_path):
    backend = Registry().known("cpoptimizer")
    if not backend.info.installed:
        pytest.skip(backend.info.install_hint)
    outcome, reason = judged(
        backend, combined_trial([(form, seed) for form in CONSTRAINTS]), tmp_path / "job"
    )
    assert outcome == "right", reason


@pytest.mark.parametrize("form", FORMS)
def test_single_instances_on_the_solver_that_starts_at_once(form, tmp_path):
    backend = Registry().installed("cosoco")
    for seed in range(3 if form.startswith("objective") else 1):
        outcome, reason = judged(backend, single_trial(form, seed, backend.info), tmp_path / str(seed))
        assert outcome == "right" or ("large" in form and outcome == "unsupported"), (seed, reason)
