"""Setup times that bind only neighbours, as models state them with a variable for each task's successor.

The formulas stay in the remainder, and CP-SAT fills in the successors of each schedule.
"""

from schedport_solvers.linear import Linear
from schedport_solvers.local.problem import Problem
from schedport_solvers.local.recognition.clauses import Clause
from schedport_solvers.local.recognition.tasks import Tasks, modes_in
from schedport_xcsp.terms import Op


def note_direct_setups(clause: Clause, tasks: Tasks, problem: Problem) -> None:
    """Read `start + length + setups[next] <= starts[next]`, under a condition on the task's mode or none."""
    forms = [literal for literal in clause if isinstance(literal, Linear)]
    if len(forms) != 1:
        return
    weights = forms[0].weights
    lookups = {
        weight: atom for atom, weight in weights.items() if isinstance(atom, Op) and atom.name == "element"
    }
    if lookups.keys() != {1, -1}:
        return
    (index, *gaps), (same_index, *starts) = lookups[1].args, lookups[-1].args
    rest = {atom: weight for atom, weight in weights.items() if atom not in lookups.values()}
    split = tasks.split(Linear(rest, forms[0].constant))
    if index != same_index or split is None or list(split.starts.values()) != [1]:
        return
    (task,) = split.starts
    mask = tasks.all_modes(task)
    for literal in clause:
        if not isinstance(literal, Linear) and tasks.deciders(literal) == frozenset([task]):
            mask &= tasks.modes_against(literal, task)
    lags = tasks.part(split, task, split.constant)
    successors = {
        tasks.task_of[start]: gap
        for start, gap in zip(starts, gaps, strict=False)
        if isinstance(start, str) and isinstance(gap, int) and tasks.task_of.get(start, task) != task
    }
    for number in modes_in(mask):
        for machine, length in problem.tasks[task][number].machines.items():
            if all(any(machine in mode.machines for mode in problem.tasks[other]) for other in successors):
                if not problem.setups[machine]:
                    problem.direct_machines.add(machine)
                for other, gap in successors.items():
                    known = problem.setups[machine].get((task, other), 0)
                    problem.setups[machine][task, other] = max(known, lags[number] + gap - length)
                break
