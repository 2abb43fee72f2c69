"""What the search knows, and the lines that tell the host."""

from math import inf
from threading import RLock

from schedport_solvers.cpsat.engine import Solution
from schedport_solvers.cpsat.translation import Translation
from schedport_solvers.program import say, say_solution


class Record:
    """The best solution and the proved floor, as costs. CP-SAT's threads report here.

    `wanted` is the highest cost that `--bound` accepts. A solution above it can guide, but is never printed.

    The host ends a run as soon as a floor meets any solver's solution, and a printed floor cannot be taken
    back. So while a proof may still get a second opinion, floors are held: known here, but not printed.
    """

    def __init__(self, translation: Translation, bound: int | None) -> None:
        self.lock = RLock()
        self.wanted = inf if bound is None or translation.cost is None else translation.sign * bound
        self.best: Solution | None = None
        self.cost: float = inf
        self.floor: float = -inf
        self._translation = translation
        self._printed: float = inf
        self._printed_floor: float = -inf
        self._holding = False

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

    @property
    def _optimising(self) -> bool:
        return self._translation.cost is not None

    def adopt(self, solution: Solution) -> bool:
        """Keep a solution if it is the best so far, and say whether it is."""
        with self.lock:
            cost = self._translation.cost_of(solution)
            if cost >= self.cost:
                return False
            self.best, self.cost = solution, cost
            return True

    def found(self, solution: Solution) -> None:
        with self.lock:
            if self.adopt(solution):
                self._print_best()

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
                say(f"b {self._translation.objective(int(self.floor))}")

    def _print_best(self) -> None:
        if self.best is not None and self.cost <= self.wanted and self.cost < self._printed:
            self._printed = self.cost
            say_solution(self._translation.decode(self.best), self._translation.objective(int(self.cost)))
