"""A recognised model: its problem, and the way between schedules and values of variables."""

from dataclasses import dataclass

from schedport_solvers.local.problem import Problem, Schedule
from schedport_solvers.local.recognition.choices import Choices
from schedport_solvers.local.recognition.evaluation import value_of
from schedport_solvers.local.recognition.statement import Resource
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.terms import Term


@dataclass
class Remainder:
    """The constraints that a schedule of the problem may still break."""

    formulas: list[Term]
    resources: list[Resource]
    has_foreign: bool


@dataclass
class Model:
    instance: Instance
    problem: Problem
    starts: list[str]
    """The variable of each task."""
    choices: list[Choices]
    definitions: dict[str, Term]
    remainder: Remainder
    objective: Term | None
    """To be minimised."""
    prices_exactly: bool
    """Whether a schedule's cost is the whole objective."""

    def start_values(self, schedule: Schedule) -> dict[str, int]:
        return dict(zip(self.starts, map(int, schedule.starts), strict=True))

    def mode_values(self, schedule: Schedule) -> dict[str, int]:
        chosen = zip(self.choices, map(int, schedule.modes), strict=True)
        return {name: int(column[mode]) for table, mode in chosen for name, column in table.columns.items()}

    def values(self, schedule: Schedule, others: Values) -> dict[str, int]:
        """Assign every variable. Those that the schedule does not determine get their value from `others`."""
        values = {**others, **self.start_values(schedule), **self.mode_values(schedule)}
        values |= {name: int(value_of(term, values)) for name, term in self.definitions.items()}
        return values

    def is_solution(self, values: Values) -> bool:
        """Whether the values of a schedule without violation are sure to solve the instance."""
        return (
            not self.remainder.has_foreign
            and all(values[name] in domain for name, domain in self.instance.variables.items())
            and all(value_of(formula, values) for formula in self.remainder.formulas)
            and all(resource.holds(values) for resource in self.remainder.resources)
        )

    def schedule(self, values: Values) -> Schedule:
        """Read a solution as a starting point. Our reading of the model may be too strict for it."""
        modes = []
        for table in self.choices:
            matching = list(range(table.size))
            for name, column in table.columns.items():
                matching = [mode for mode in matching if column[mode] == values[name]] or matching
            modes.append(matching[0])
        named = zip(self.starts, self.problem.tasks, strict=True)
        return self.problem.priced([values.get(name, task[0].release) for name, task in named], modes)
