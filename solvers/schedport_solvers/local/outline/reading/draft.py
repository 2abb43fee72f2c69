"""An outline while it is being read, with the way from the model's intervals to its tasks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeVar

from sched_model.constructs.base import Matrix
from sched_model.model import Model
from schedport_solvers.local.outline.evaluation import NoValue, value_of
from schedport_solvers.local.outline.parts import Choice, Mode, Outline, Point, Ranges, Spending
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Term, names_in

Kind = TypeVar("Kind", bound=Constraint)


class Draft:
    """The readers of the constructs share this. `choices` is filled in when the modes are final."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.outline = Outline(timelines=model.timelines, horizon=model.horizon.time)
        self.task_of = [0] * len(model.intervals)
        self.modes_of: list[list[Mode]] = [[] for _ in model.intervals]
        """For each interval, the modes in which it is present."""
        self.choices: list[Choice] = []
        self.unusable: set[Mode] = set()
        self.closures: dict[Mode, list[tuple[str, Ranges]]] = defaultdict(list)
        """Half-open periods that are closed to a mode's `start`, `end` or `extent`, as in `Forbidden`."""
        self.machine_of: dict[int, int] = {}
        """The machine of each sequence whose order matters."""
        self.types_of: dict[int, Sequence[int]] = {}
        """For each of those sequences, the type that each member has on the machine."""
        self.formulas: list[Term] = []
        """Rules that are easier to read as formulas."""
        self._by_class: dict[type, list[Constraint]] = defaultdict(list)
        for constraint in model.constraints:
            self._by_class[type(constraint)].append(constraint)
        self._matrices: dict[Matrix, int] = {}
        self._tied_to: dict[Choice, Choice] = {}

    def rules(self, kind: type[Kind]) -> list[Kind]:
        """Return the constraints of a class, without a pass through all the others."""
        classes = [rules for own, rules in self._by_class.items() if issubclass(own, kind)]
        return [rule for rules in classes for rule in rules if isinstance(rule, kind)]

    def point(self, interval: int, side: int) -> Point:
        task, modes = self.choices[interval]
        return Point(task, side, modes)

    def is_certain(self, choice: Choice) -> bool:
        return len(choice.modes) == len(self.outline.tasks[choice.task])

    def matrix_number(self, matrix: Matrix) -> int:
        """Store a matrix once, however many machines use it."""
        if matrix not in self._matrices:
            self._matrices[matrix] = len(self.outline.matrices)
            self.outline.matrices.append(matrix)
        return self._matrices[matrix]

    def settled(self, term: Term, prefer_high: bool = False) -> int | None:
        """Return the value of a term, with a guess for each variable. None if it depends on anything else.

        The search has no variables. So it gives them the values that leave it the most room.
        """
        if isinstance(term, int):
            return term
        variables, guesses = self.model.variables, self.outline.guesses
        if not all(name in variables for name in names_in(term)):
            return None
        weights = linear_form(term).weights
        for name in names_in(term):
            domain = variables[name]
            guesses.setdefault(name, domain.hi if (weights.get(name, 1) > 0) == prefer_high else domain.lo)
            self.outline.is_restricted |= domain.lo < domain.hi
        try:
            return value_of(term, guesses)
        except NoValue:
            return None

    def add_budget(self, amounts: dict[int, list[int]], most: int) -> None:
        """Limit a sum that has, for each of some tasks, an amount for each mode."""
        tasks, budgets = self.outline.tasks, self.outline.budgets
        if sum(map(max, amounts.values())) <= most:
            return
        for task, row in amounts.items():
            least = min(row)
            most -= least
            for mode, amount in zip(tasks[task], row, strict=True):
                if amount > least:
                    mode.spending += (Spending(len(budgets), amount - least),)
        budgets.append(most)

    def limit_choices(self, weighted: Iterable[tuple[int, Choice]], most: int) -> None:
        """Limit the total weight of the choices that are taken."""
        amounts: dict[int, list[int]] = {}
        for weight, (task, modes) in weighted:
            row = amounts.setdefault(task, [0] * len(self.outline.tasks[task]))
            for mode in modes:
                row[mode] += weight
        self.add_budget(amounts, most)

    def tie(self, one: Choice, other: Choice) -> None:
        """Make two choices be taken together."""
        if not (self.is_certain(one) and self.is_certain(other)):
            leader = self._leader(one)
            self._tied_to[self._leader(other)] = self._tied_to[leader] = leader

    def are_tied(self, one: Choice, other: Choice) -> bool:
        return (self.is_certain(one) and self.is_certain(other)) or self._leader(one) == self._leader(other)

    def tied_groups(self) -> list[tuple[Choice, ...]]:
        groups = defaultdict(list)
        for choice in list(self._tied_to):
            groups[self._leader(choice)].append(choice)
        return [tuple(sorted(group)) for group in groups.values() if len(group) > 1]

    def _leader(self, choice: Choice) -> Choice:
        while (above := self._tied_to.get(choice, choice)) != choice:
            self._tied_to[choice] = self._tied_to[above]  # halves the path, for the next time
            choice = above
        return choice
