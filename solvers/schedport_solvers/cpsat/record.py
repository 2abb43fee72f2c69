"""What the search knows, and the lines that tell the host."""

from math import inf
from threading import RLock
from typing import NamedTuple

from sched_model.model import Model
from schedport_solvers.cpsat.engine import Solution
from schedport_solvers.program import say, say_solution
from schedport_xcsp.instance import Values


class Found(NamedTuple):
    """A solution on the model's names. The cost is the objective, negated if that is maximised, or else 0."""

    cost: int
    values: Values
    native: Solution | None = None
    """The same solution of the whole translation, if that is known."""
    is_foreign: bool = False
    """Whether it was handed in."""


class Record:
    """The best solution and the proved floor, as costs. CP-SAT's threads report here.

    `wanted` is the highest cost that `--bound` accepts. A solution above it can guide, but is never printed.

    The host ends a run as soon as a floor meets any solver's solution, and a printed floor cannot be taken
    back. So while a proof may still get a second opinion, floors are held: known here, but not printed.
    """

    def __init__(self, model: Model, bound: int | None) -> None:
        self.lock = RLock()
        self._optimising = model.objective is not None
        self._sign = -1 if model.objective and not model.objective.minimize else 1
        self.wanted = inf if bound is None or not self._optimising else self._sign * bound
        self.best: Found | None = None
        self.floor: float = -inf
        self.gained = 0
        """By how much our own solutions have lowered the cost, the very first aside."""
        self._printed: float = inf
        self._printed_floor: float = -inf
        self._holding = False

    @property
    def cost(self) -> float:
        """That of the best solution."""
        return inf if self.best is None else self.best.cost

    @property
    def ceiling(self) -> float:
        """The highest cost that is still worth finding."""
        return min(self.wanted, self.cost - 1)

    @property
    def settled(self) -> bool:
        if not self._optimising and self.best is not None:
            return True
        return self.floor >= self.ceiling + 1

    @property
    def holds_proof(self) -> bool:
        """Whether the search is settled by a floor that has not been printed."""
        return self.floor > self._printed_floor and self.floor >= self.ceiling + 1

    def offer(self, found: Found) -> bool:
        """Keep a solution if it is the best so far, and say whether it is. Our own are printed."""
        with self.lock:
            if found.cost >= self.cost:
                return False
            if self.best is not None and not found.is_foreign:
                self.gained += self.best.cost - found.cost
            self.best = found
            if not found.is_foreign:
                self._print_best()
            return True

    def proved(self, floor: float) -> None:
        """Take a floor from a search that may have left out the costs above the ceiling."""
        with self.lock:
            self.floor = max(self.floor, min(floor, self.ceiling + 1))
            if not self._holding:
                self._print_floor()

    def hold_floors(self) -> None:
        self._holding = True

    def release_floors(self) -> None:
        with self.lock:
            self._holding = False
            self._print_floor()

    def drop_held_floors(self) -> None:
        with self.lock:
            self.floor = self._printed_floor

    def conclude(self) -> None:
        with self.lock:
            self._print_best()  # a verdict counts only with its solution, even one that was handed in
            if self._printed == inf:
                say("s UNSATISFIABLE" if self.settled else "s UNKNOWN")
            else:
                say("s OPTIMUM FOUND" if self.settled and self._optimising else "s SATISFIABLE")

    def _print_floor(self) -> None:
        if self.floor > self._printed_floor:
            self._printed_floor = self.floor
            if self._optimising and self.floor < inf:
                say(f"b {self._sign * int(self.floor)}")

    def _print_best(self) -> None:
        if self.best is not None and self.cost <= self.wanted and self.cost < self._printed:
            self._printed = self.cost
            say_solution(self.best.values, self._sign * self.best.cost if self._optimising else None)
