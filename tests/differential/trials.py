"""A random instance as a task for a solver, and the judgement of its answer."""

import random
from dataclasses import dataclass, replace

from schedport.plugin import Job, Status
from schedport_xcsp import constraints as c
from schedport_xcsp.checker import objective_value
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.reader import read_instance
from schedport_xcsp.writer import write_instance
from tests.differential.enumeration import all_solutions, optimum
from tests.differential.forms import random_instance


@dataclass
class Trial:
    """`solutions` are those that meet the bound. Without an objective, the solver is asked for them all."""

    instance: Instance
    solutions: list
    bound: int | None = None
    start: dict | None = None

    def job(self, backend, folder, listing=True):
        folder.mkdir()
        path = folder.with_suffix(".xml")
        write_instance(self.instance, path)
        instance = read_instance(path)
        listing = listing and instance.objective is None and backend.info.enumerates
        return Job(
            backend.info.name,
            instance,
            path,
            folder,
            time_limit=120,
            options=backend.options,
            bound=self.bound,
            start=self.start,
            all_solutions=listing,
            distinct_on=tuple(instance.variables) if listing else (),
        )

    def judge(self, job, transcript):
        """Return `right`, `unsupported`, `error` or `wrong`, with the reason."""
        if transcript.violation:
            return "wrong", transcript.violation
        if failure := transcript.failure:
            return "unsupported" if failure.status is Status.UNSUPPORTED else "error", failure.message
        if transcript.verdict is None:
            return "error", "no verdict"
        goal = self.instance.objective
        if job.all_solutions:
            found, expected = (
                len({tuple(each.values()) for each in transcript.solutions}),
                len(self.solutions),
            )
        elif goal:
            found, expected = optimum(goal, transcript.solutions), optimum(goal, self.solutions)
        else:
            found, expected = bool(transcript.solutions), bool(self.solutions)
        return "right" if found == expected else "wrong", f"{found} for {expected} ({transcript.verdict})"


def _linear_goal(dice, instance):
    names = tuple(instance.variables)
    return Objective(
        dice.random() < 0.5, "sum", names, tuple(dice.choice([-3, -2, -1, 1, 2, 5]) for _ in names)
    )


def _widened(instance):
    """Solvers make tables of formulas over small domains. Wide ones, cut by constraints, avoid that."""
    wide = {name: Domain.between(d.lo, d.hi + 90) for name, d in instance.variables.items() if d.hi > 1}
    cuts = tuple(c.Extension((name,), instance.variables[name]) for name in wide)
    return replace(
        instance, variables={**instance.variables, **wide}, constraints=instance.constraints + cuts
    )


def single_trial(form, seed, info):
    dice, instance = random.Random(f"{form} {seed} trial"), random_instance(form, seed)
    trial = Trial(instance, all_solutions(instance))
    if not instance.objective and (dice.random() < 0.5 or not info.enumerates):
        trial.instance = replace(instance, objective=_linear_goal(dice, instance))
    if dice.random() < 0.3:
        trial.instance = _widened(trial.instance)
    if (goal := trial.instance.objective) and trial.solutions and dice.random() < 0.3:
        trial.start = dice.choice(trial.solutions)
        if info.takes_bound:
            sign = 1 if goal.minimize else -1
            trial.bound = objective_value(goal, trial.start) - sign
            trial.solutions = [
                s for s in trial.solutions if sign * (objective_value(goal, s) - trial.bound) <= 0
            ]
    return trial


def combined_trial(cases):
    """Join satisfiable cases into one instance, each held to its optimum under a random linear objective.

    A solver that prunes too much then finds no solution, and one that prunes too little tends to find an
    invalid one. So one start of a solver tests many cases.
    """
    variables, constraints, solution = {}, [], {}
    for number, (form, seed) in enumerate(cases):
        instance = random_instance(form, seed, prefix=f"c{number}_")
        if solutions := all_solutions(instance):
            goal = _linear_goal(random.Random(seed), instance)
            best = min(solutions, key=lambda values: objective_value(goal, values))
            held = c.Sum(goal.terms, goal.coefficients, c.Condition("le", objective_value(goal, best)))
            variables |= instance.variables
            constraints += [*instance.constraints, held]
            solution |= best
    return Trial(Instance(variables, tuple(constraints)), [solution])
