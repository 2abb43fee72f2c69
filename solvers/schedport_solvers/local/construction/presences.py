"""A plan of modes that meets the budgets, the ties, and the presences that spans ask for.

All three are read as limits on sums over the modes. A task may later leave its planned mode, for any other
with which all the sums still hold.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from random import Random

from schedport_solvers.local.outline.parts import Choice, Outline

_REPAIRS_PER_TASK, _MOST_REPAIRS = 100, 20_000
_CHANCE_OF_A_WORSE_STEP = 0.03


class Rules:
    """`amounts[task][mode]` lists what the mode adds to each sum. Tasks that add to none are left out."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.limits = outline, list(outline.budgets)
        self.amounts: dict[int, list[list[tuple[int, int]]]] = {
            task: [list(mode.spending) for mode in modes]
            for task, modes in enumerate(outline.tasks)
            if any(mode.spending for mode in modes)
        }
        self.ties: dict[int, list[tuple[int, Choice]]] = defaultdict(list)
        """For each task, the groups that it is in, with its choice there."""
        for number, group in enumerate(outline.ties):
            for choice in group:
                self.ties[choice.task].append((number, choice))
            for one, other in pairwise([*group, group[0]]):
                self._require(one, [other])
        for main, members in outline.spans:
            self._require(main, members)
            for member in members:
                self._require(member, [main])
        users: list[dict[int, None]] = [{} for _ in self.limits]
        for task, rows in self.amounts.items():
            for number, _ in (entry for row in rows for entry in row) if len(rows) > 1 else ():
                users[number][task] = None
        self.users = [list(tasks) for tasks in users]

    def _require(self, premise: Choice, others: Iterable[Choice]) -> None:
        """When the premise is taken, one of the others is."""
        for amount, (task, modes) in [(1, premise), *((-1, other) for other in others)]:
            rows = self.amounts.setdefault(task, [[] for _ in self.outline.tasks[task]])
            for mode in modes:
                rows[mode].append((len(self.limits), amount))
        self.limits.append(0)


class Plan:
    """It begins with the thriftiest modes and no optional work. A share of `boldness` is drawn at random."""

    def __init__(
        self, rules: Rules, random: Random, boldness: float = 0, start: Sequence[int] | None = None
    ) -> None:
        self._rules, self._random = rules, random
        tasks = rules.outline.tasks
        self.modes = (
            list(start) if start else [self._first_mode(task, boldness) for task in range(len(tasks))]
        )
        self._room = list(rules.limits)
        for task, rows in rules.amounts.items():
            for number, amount in rows[self.modes[task]]:
                self._room[number] -= amount
        self._broken = {number for number, room in enumerate(self._room) if room < 0}
        for task in rules.ties if start is None else ():
            self.change(task, self.modes[task])

    def _first_mode(self, task: int, boldness: float) -> int:
        modes, limits, random = self._rules.outline.tasks[task], self._rules.limits, self._random
        if len(modes) == 1 or random.random() < boldness:
            return random.randrange(len(modes)) if len(modes) > 1 else 0

        def expense(index: int) -> tuple[float, bool, float]:
            share = sum(amount / (abs(limits[budget]) + 1) for budget, amount in modes[index].spending)
            return share, not modes[index].is_absent, random.random()

        return min(range(len(modes)), key=expense)

    def allows(self, task: int, mode: int) -> bool:
        """Whether all sums still hold if this task alone changes to the mode."""
        planned = self.modes[task]
        if mode == planned or task not in self._rules.amounts:
            return True
        self.switch(task, mode)
        is_allowed = not self._broken
        self.switch(task, planned)
        return is_allowed

    def switch(self, task: int, mode: int) -> None:
        """Change the mode of one task."""
        if rows := self._rules.amounts.get(task):
            for sign, row in ((1, rows[self.modes[task]]), (-1, rows[mode])):
                for number, amount in row:
                    self._room[number] += sign * amount
                    if self._room[number] < 0:
                        self._broken.add(number)
                    else:
                        self._broken.discard(number)
        self.modes[task] = mode

    def change(self, task: int, mode: int) -> dict[int, int]:
        """Change a task's mode, and let the tasks that are tied to it follow. Return their former modes."""
        outline, ties = self._rules.outline, self._rules.ties
        former, is_taken = {task: self.modes[task]}, dict[int, bool]()
        self.switch(task, mode)
        changed = [task]
        for leader in changed:  # it grows as it is read
            own = {group: self.modes[leader] in choice.modes for group, choice in ties.get(leader, ())}
            fresh = [group for group in own if group not in is_taken]
            is_taken = own | is_taken
            for other in (choice.task for group in fresh for choice in outline.ties[group]):
                wishes = [
                    (choice.modes, is_taken[group]) for group, choice in ties[other] if group in is_taken
                ]
                if other in former or all((self.modes[other] in among) == wish for among, wish in wishes):
                    continue
                options = range(len(outline.tasks[other]))
                if fitting := [m for m in options if all((m in among) == wish for among, wish in wishes)]:
                    former[other] = self.modes[other]
                    self.switch(other, self._random.choice(fitting))
                    changed.append(other)
        return former

    def repair(self) -> bool:
        """Change modes at random in the sums that do not hold, and keep what helps. Tell whether all hold."""
        rules, random = self._rules, self._random
        excess = self._excess()
        for _ in range(min(_REPAIRS_PER_TASK * len(rules.amounts), _MOST_REPAIRS)):
            if not self._broken or not (users := rules.users[random.choice(list(self._broken))]):
                break
            former: dict[int, int] = {}
            for task in random.choices(users, k=random.randint(1, 2)):
                former = self.change(task, random.randrange(len(rules.outline.tasks[task]))) | former
            if (changed := self._excess()) <= excess or random.random() < _CHANCE_OF_A_WORSE_STEP / len(
                users
            ):
                excess = changed
            else:
                for task, mode in former.items():
                    self.switch(task, mode)
        return not self._broken

    def _excess(self) -> int:
        return -sum(self._room[number] for number in self._broken)
