"""A first schedule in plain Python, for any outline, ready before Numba has loaded.

An attempt is a serial schedule generation. `presences` plans modes that meet the budgets and ties, `orders`
fixes the machines whose order other rules depend on, and `placing` puts the tasks down one by one, the most
urgent first. When an attempt fails, the tasks that found no place become more urgent for the next, as in
squeaky wheel optimisation (Joslin and Clements, 1999).
"""

from collections.abc import Sequence
from random import Random

from schedport_solvers.local.construction.network import Network
from schedport_solvers.local.construction.orders import fix_orders
from schedport_solvers.local.construction.placing import Placer, Style
from schedport_solvers.local.construction.presences import Plan, Rules
from schedport_solvers.local.outline.judging import find_fault
from schedport_solvers.local.outline.parts import Outline, Solution

_ATTEMPTS_PER_START = 40
"""After this many, what was learnt from the failures is dropped."""


class Constructor:
    """Every solution that it returns is valid."""

    def __init__(self, outline: Outline, seed: int = 0) -> None:
        self._outline, self._random = outline, Random(seed)
        self._network, self._rules = Network.of(outline), Rules(outline)
        self._usual_keys = self._network.usual_keys()
        self._keys = list(self._usual_keys)
        self._spread = 1 + max(self._keys) - min(self._keys) + max(self._network.lengths)
        self._attempts = 0

    def attempt(self) -> Solution | None:
        """Try once more. The first try goes by urgency, and the second by the order of declaration."""
        number, random = self._attempts, self._random
        self._attempts += 1
        plan = Plan(self._rules, random, boldness=0 if number < 2 else random.choice([0, 0, 0.1, 1]))
        if number == 1:
            return self._build(list(range(len(self._keys))), plan, Style(adds_work=False))[0]
        if number and number % _ATTEMPTS_PER_START == 0:
            noise = self._spread * random.choice([0.1, 0.5, 3])
            self._keys = [key + noise * random.random() for key in self._usual_keys]
        style = Style()
        if number:
            is_wild = random.random() < 0.2
            style = Style(
                random.random() < 0.3, keeps_plan=is_wild, dawdles=is_wild and random.random() < 0.5
            )
        solution, stuck = self._build(self._keys, plan, style)
        if solution is None:
            for task in stuck or [random.randrange(len(self._keys))]:
                self._keys[task] -= self._spread * random.random() * random.random()
        return solution

    def vary(self, solution: Solution) -> Solution | None:
        """Build a schedule in the order of this one, with a few tasks moved or in other modes."""
        random, tasks = self._random, self._outline.tasks
        keys: list[float] = list(solution.starts)
        plan = Plan(self._rules, random, start=solution.modes)
        for task in random.choices(range(len(tasks)), k=random.randint(1, 3)):
            shift = (1 + max(solution.ends)) * random.uniform(-1, 1) * random.random()
            for moved in self._network.chain_of(task) if random.random() < 0.5 else [task]:
                keys[moved] += shift
            if random.random() < 0.5:
                plan.change(task, random.randrange(len(tasks[task])))
        return self._build(keys, plan, Style(keeps_plan=random.random() < 0.5))[0]

    def _build(self, keys: Sequence[float], plan: Plan, style: Style) -> tuple[Solution | None, list[int]]:
        """Return a valid solution, or else the tasks that found no place."""
        if not plan.repair():
            return None, []
        keys = self._network.passed_back(keys)
        fixed = fix_orders(self._outline, self._network, keys, plan.modes)
        network = self._network.with_lags(fixed.lags) if fixed.lags else self._network
        placer = Placer(self._outline, network, plan, fixed, style, self._random)
        if stuck := placer.place_all(keys):
            return None, stuck
        solution = placer.solution()
        return None if find_fault(self._outline, solution) else solution, []
