"""Compile many models behind one import of PyCSP3, and solve them with CP-SAT in this process."""

import json
import subprocess
import sys
from pathlib import Path

from sched_model.lowering import lower
from schedport.compiling.problem import Problem
from schedport_models import VARIANTS
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.translation import Translation


def compile_both(family_files, folder):
    """Return, for each (family, file), the folder of each variant."""
    folders = [{variant: folder / f"{i}-{variant}" for variant in VARIANTS} for i in range(len(family_files))]
    jobs = [
        (family, str(file), variant, str(out))
        for (family, file), outs in zip(family_files, folders, strict=True)
        for variant, out in outs.items()
    ]
    done = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("compile_jobs.py")],
        input=json.dumps(jobs),
        text=True,
        capture_output=True,
        cwd=folder,
    )
    assert done.returncode == 0, done.stderr
    return folders


def problem_in(folder):
    failure = folder / "error.txt"
    assert not failure.exists(), failure.read_text()
    return Problem.from_folder(folder)


def optimum(folder, *parameters, goal=None, lowered=False):
    """Return the checked optimum, or None when there is no solution. The parameters are CP-SAT's.

    With a goal, return the first checked objective that is no worse, which spares a long proof.
    """

    problem = problem_in(folder)
    assert problem.model.horizon.doubt == ""
    form = lower(problem.model) if lowered else None
    translation = Translation(form.instance if form else problem.model)
    run, reached = Run(Engine(translation), 600, "num_workers:1", *parameters), []

    def stop_at_goal(solution):
        if goal is not None and translation.cost_of(solution) <= goal:
            reached.append(solution)
            run.stop()

    outcome = run.solve(stop_at_goal)
    assert outcome.complete or reached
    if outcome.solution is None:
        return None
    values = translation.decode(outcome.solution)
    violation, objective = problem.judge(form.decode(values) if form else values)
    assert violation is None
    return objective
