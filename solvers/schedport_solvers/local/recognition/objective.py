"""The objective as goals, which never gain from a later start, and as costs of modes."""

from collections.abc import Mapping
from math import gcd

from schedport_solvers.linear import Linear, linear
from schedport_solvers.local.problem import NEVER, Goal, Problem, Reach
from schedport_solvers.local.recognition.clauses import as_choice, combined
from schedport_solvers.local.recognition.tasks import Tasks
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term, names_in


def absorb_objective(objective: Term, tasks: Tasks, problem: Problem, domains: Mapping[str, Domain]) -> bool:
    """Add what is understood to the problem, and tell whether that is all. Raises `Unsupported`."""
    form = linear(objective)
    problem.constant = form.constant
    complete = True
    for atom, weight in form.weights.items():
        if any(name in tasks.task_of for name in names_in(atom)):
            scale = _common_factor(atom)
            reader = _GoalReader(tasks, domains, scale)
            if weight < 0 or not reader.read(Linear({atom: 1}), None):
                raise Unsupported("the objective is no makespan, nor a sum of completion times or tardiness")
            problem.goals.append(Goal(weight * scale, reader.floor, tuple(reader.reaches)))
        elif split := tasks.split(Linear({atom: weight})):
            problem.constant += split.constant
            for task, costs in split.parts.items():
                for mode, cost in zip(problem.tasks[task], costs, strict=True):
                    mode.cost += cost
        else:
            complete = False
    if not problem.goals and not any(mode.cost for task in problem.tasks for mode in task):
        raise Unsupported("the objective does not depend on the tasks in a way that is recognised")
    return complete


def _common_factor(atom: Term) -> int:
    """The weight in `max(0, 3 * (end - due))`."""
    if not (isinstance(atom, Op) and atom.name == "max"):
        return 1
    forms = [linear(arg) for arg in atom.args]
    return gcd(*(number for form in forms for number in (form.constant, *form.weights.values()))) or 1


class _GoalReader:
    """Reads a term as `scale` times the largest of a floor and some reaches."""

    def __init__(self, tasks: Tasks, domains: Mapping[str, Domain], scale: int) -> None:
        self._tasks, self._domains, self._scale = tasks, domains, scale
        self.floor = NEVER
        self.reaches: list[Reach] = []

    def read(self, form: Linear, unless: Term | None) -> bool:
        """The form counts in the modes in which `unless` is false."""
        for atom, weight in form.weights.items():
            if isinstance(atom, Op) and self._tasks.deciders(atom) is None:
                rest = combined(form, Linear({atom: 1}), -weight)
                if weight > 0 and (atom.name == "max" or (atom.name == "min" and len(atom.args) == 1)):
                    return all(self.read(combined(rest, linear(x), weight), unless) for x in atom.args)
                if not (choice := as_choice(atom, self._domains)):
                    return False
                test, then, otherwise = choice
                return all(
                    self.read(combined(rest, linear(outcome), weight), Op("or", (unless or 0, excuse)))
                    for outcome, excuse in ((then, Op("not", (test,))), (otherwise, test))
                )
        return self._read_plain(form, unless or 0)

    def _read_plain(self, form: Linear, unless: Term) -> bool:
        split, deciders = self._tasks.split(form), self._tasks.deciders(unless)
        if split is None or deciders is None or any(w != self._scale for w in split.starts.values()):
            return False
        involved = {*split.starts, *split.parts, *deciders}
        if not involved and unless == 0:
            self.floor = max(self.floor, split.constant // self._scale)
            return True
        if len(involved) != 1:
            return False
        (task,) = involved
        cases = zip(
            self._tasks.part(split, task, split.constant),
            self._tasks.choices[task].column(unless),
            strict=True,
        )
        values = tuple(NEVER if excused else max(NEVER, x // self._scale) for x, excused in cases)
        never = (NEVER,) * len(values)
        self.reaches.append(Reach(task, values, never) if split.starts else Reach(task, never, values))
        return True
