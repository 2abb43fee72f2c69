"""Reconciling: what is checked, what is only claimed, and what follows from both.

Objectives are held as costs, where lower is better; a model without objective has the cost 0. Every proof is
a floor under the cost: OPTIMUM is a floor at the solver's own solution, UNSAT is an infinite floor, and UNSAT
under an injected bound is a floor just above that bound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from schedport.compiling.problem import Problem
from schedport.result import TracePoint, relative_gap
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Values

QUICK_BOUND = "the quick bound"
"""The account of the host's own bound."""


@dataclass
class Account:
    """One solver's standing. `checked` is the cost of `best`, its best checked solution."""

    checked: float = inf
    claimed: float = inf
    floor: float = -inf
    fault: str | None = None
    best: Values | None = None


class Ledger:
    """Every solution in it is on the model's names."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.goal = problem.model.objective
        self._sign = -1 if self.goal and not self.goal.minimize else 1
        self.accounts: dict[str, Account] = {}
        self.best: Values | None = None
        self.best_cost: float = inf
        self.trace: list[TracePoint] = []
        self.news: list[tuple[TracePoint, Values]] = []
        """The improvements since the race's last tick."""
        self.conflicts: list[str] = []

    def account(self, solver: str) -> Account:
        return self.accounts.setdefault(solver, Account())

    def cost(self, objective: int) -> int:
        return self._sign * objective if self.goal else 0

    def objective(self, cost: float) -> int | None:
        return self._sign * int(cost) if self.goal and abs(cost) != inf else None

    def submit(
        self,
        solver: str,
        solution: Values | str,
        seconds: float,
        read: Callable[[Values | str], Values] | None = None,
    ) -> Values | None:
        """Check a solution and return its values. An invalid one convicts the solver, and gives None.

        `read` is for a solution that is not on the model's names.
        """
        try:
            values = (read or self._problem.read)(solution)
            violation, objective = self._problem.judge(values)
        except FormatError as error:
            violation = str(error)
        if violation:
            self.convict(solver, f"it gave an invalid solution: {violation}")
            return None
        cost = 0 if objective is None else self.cost(objective)
        account = self.account(solver)
        if cost < account.checked:
            account.best, account.checked = values, cost
        if cost < self.best_cost:
            self.best, self.best_cost = values, cost
            self.trace.append(TracePoint(round(seconds, 3), self.objective(cost), solver))
            self.news.append((self.trace[-1], values))
            self._refute_floors()
        return values

    def raise_floor(self, solver: str, floor: float) -> None:
        account = self.account(solver)
        if not account.fault:
            account.floor = max(account.floor, floor)
            self._refute_floors()

    def convict(self, solver: str, reason: str) -> None:
        """Mark the solver WRONG. Its proofs are dropped, and its checked solutions stand."""
        account = self.account(solver)
        if not account.fault:
            account.fault, account.floor, account.claimed = reason, -inf, inf
            self.conflicts.append(f"{solver}: {reason}")

    def floor(self, witnesses: int = 1) -> float:
        """Return the highest floor that this many solvers have proved."""
        floors = sorted((account.floor for account in self.accounts.values()), reverse=True)
        return floors[witnesses - 1] if len(floors) >= witnesses else -inf

    def provers(self) -> list[str]:
        """Return the solvers that have proved that nothing beats the best checked solution, if any."""
        return [name for name, account in self.accounts.items() if account.floor >= self.best_cost]

    def within(self, gap: float) -> list[str]:
        """Return the provers, and the solvers whose bound is within this gap of the best checked solution."""
        return [
            name
            for name, account in self.accounts.items()
            if account.floor >= self.best_cost
            or (self.best_cost < inf and relative_gap(self.best_cost, account.floor) <= gap)
        ]

    def _refute_floors(self) -> None:
        for name, account in self.accounts.items():
            if account.floor > self.best_cost:
                limit, found = self.objective(account.floor), self.trace[-1]
                claim = "UNSAT" if limit is None else f"that nothing is better than {limit}"
                proof = "" if found.objective is None else f" of {found.objective}"
                self.convict(name, f"it claimed {claim}, but {found.solver} has a checked solution{proof}")
