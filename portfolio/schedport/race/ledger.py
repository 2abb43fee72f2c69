"""Reconciling: what is checked, what is only claimed, and what follows from both.

Objectives are held as costs, where lower is better; a model without objective has the cost 0. Every proof is
a floor under the cost: OPTIMUM is a floor at the solver's own solution, UNSAT is an infinite floor, and UNSAT
under an injected bound is a floor just above that bound.

Ranked goals have a cost each, and compare as tuples do. A proof about a later goal comes with *limits*, one
for each goal before it, and only speaks of the solutions within them. So its rank is the number of its
limits. Where no rank is named, the first goal is meant.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import TypeAlias

from schedport.compiling.problem import Problem
from schedport.result import TracePoint, relative_gap
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Values

QUICK_BOUND = "the quick bound"
"""The account of the host's own bound."""


Costs: TypeAlias = tuple[float, ...]
"""One for each goal, from the first on. Limits have this form too."""


def meets(costs: Costs, limits: Costs) -> bool:
    """Say whether no cost exceeds its limit."""
    return all(cost <= limit for cost, limit in zip(costs, limits, strict=False))


@dataclass
class Account:
    """One solver's standing. `best` is its best checked solution, which has the `costs`."""

    best: Values | None = None
    costs: Costs = ()
    seen: set[Costs] = field(default_factory=set)
    """The costs of all its checked solutions."""
    claimed: float = inf
    floors: dict[Costs, float] = field(default_factory=dict)
    """By their limits."""
    fault: str | None = None

    @property
    def checked(self) -> float:
        return self.costs[0] if self.costs else inf

    @property
    def floor(self) -> float:
        return self.floors.get((), -inf)

    def checked_at(self, limits: Costs) -> float:
        """Return the least cost of the goal after these limits, among its solutions within them."""
        if not limits:
            return self.checked
        return min((costs[len(limits)] for costs in self.seen if meets(costs, limits)), default=inf)

    def floor_at(self, limits: Costs) -> float:
        """Return its floor under the goal after these limits. A proof under wider limits holds too."""
        alike = (wider for wider in self.floors if len(wider) == len(limits))
        return max((self.floors[wider] for wider in alike if meets(limits, wider)), default=-inf)


class Ledger:
    """Every solution in it is on the model's names."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.goal = problem.model.objective
        self._signs = [1 if goal.minimize else -1 for goal in problem.model.goals]
        self.is_ranked = len(self._signs) > 1
        self.accounts: dict[str, Account] = {}
        self.best: Values | None = None
        self.best_costs: Costs = ()
        self.trace: list[TracePoint] = []
        self.news: list[tuple[TracePoint, Values]] = []
        """The improvements since the race's last tick."""
        self.conflicts: list[str] = []

    def account(self, solver: str) -> Account:
        return self.accounts.setdefault(solver, Account())

    @property
    def best_cost(self) -> float:
        return self.best_at(0)

    def best_at(self, rank: int) -> float:
        return self.best_costs[rank] if self.best_costs else inf

    @property
    def ranks(self) -> range:
        """The goals that a proof must cover. Without a solution, a proof about the first says all."""
        return range(len(self.best_costs) or 1)

    def cost(self, objective: int, rank: int = 0) -> int:
        return self._signs[rank] * objective if self.goal else 0

    def objective(self, cost: float, rank: int = 0) -> int | None:
        return self._signs[rank] * int(cost) if self.goal and abs(cost) != inf else None

    def objectives(self, costs: Costs) -> list[int]:
        return [sign * int(cost) for sign, cost in zip(self._signs, costs, strict=False)]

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
            violation, objectives = self._problem.judge_goals(values)
        except FormatError as error:
            violation = str(error)
        if violation:
            self.convict(solver, f"it gave an invalid solution: {violation}")
            return None
        costs = tuple(self.cost(objective, rank) for rank, objective in enumerate(objectives)) or (0,)
        account = self.account(solver)
        account.seen.add(costs)
        if account.best is None or costs < account.costs:
            account.best, account.costs = values, costs
        if self.best is None or costs < self.best_costs:
            self.best, self.best_costs = values, costs
            self.trace.append(TracePoint(round(seconds, 3), self.objective(costs[0]), solver, objectives[1:]))
            self.news.append((self.trace[-1], values))
        self._refute_floors()
        return values

    def raise_floor(self, solver: str, floor: float, limits: Costs = ()) -> None:
        account = self.account(solver)
        if not account.fault:
            account.floors[limits] = max(account.floors.get(limits, -inf), floor)
            self._refute_floors()

    def convict(self, solver: str, reason: str) -> None:
        """Mark the solver WRONG. Its proofs are dropped, and its checked solutions stand."""
        account = self.account(solver)
        if not account.fault:
            account.fault, account.floors, account.claimed = reason, {}, inf
            self.conflicts.append(f"{solver}: {reason}")

    def floor(self, witnesses: int = 1, rank: int = 0) -> float:
        """Return the highest floor that this many solvers have proved."""
        floors = sorted(self._floors(rank).values(), reverse=True)
        return floors[witnesses - 1] if len(floors) >= witnesses else -inf

    def provers(self, rank: int = 0) -> list[str]:
        """Return the solvers that have proved that nothing beats the best checked solution, if any."""
        return [name for name, floor in self._floors(rank).items() if floor >= self.best_at(rank)]

    def within(self, gap: float, rank: int = 0) -> list[str]:
        """Return the provers, and the solvers whose bound is within this gap of the best checked solution."""
        best = self.best_at(rank)
        return [
            name
            for name, floor in self._floors(rank).items()
            if floor >= best or (best < inf and relative_gap(best, floor) <= gap)
        ]

    def unproved_ranks(self, witnesses: int = 1) -> list[int]:
        """Return the goals that fewer than this many solvers have proved."""
        return [rank for rank in self.ranks if len(self.provers(rank)) < witnesses]

    def _floors(self, rank: int) -> dict[str, float]:
        """Return each solver's floor under a goal, for the solutions that equal the best in those before."""
        return {name: account.floor_at(self.best_costs[:rank]) for name, account in self.accounts.items()}

    def _refute_floors(self) -> None:
        for name, account in self.accounts.items():
            for limits, floor in list(account.floors.items()):
                if limits:
                    self._refute_later_floor(name, limits, floor)
                elif floor > self.best_cost:
                    limit, found = self.objective(floor), self.trace[-1]
                    claim = "UNSAT" if limit is None else f"that nothing is better than {limit}"
                    proof = "" if found.objective is None else f" of {found.objective}"
                    self.convict(
                        name, f"it claimed {claim}, but {found.solver} has a checked solution{proof}"
                    )

    def _refute_later_floor(self, solver: str, limits: Costs, floor: float) -> None:
        rank = len(limits)
        least, finder = min((account.checked_at(limits), name) for name, account in self.accounts.items())
        if least < floor:
            limit, found = self.objective(floor, rank), self.objective(least, rank)
            claim = "UNSAT" if limit is None else f"that nothing is better than {limit}"
            self.convict(
                solver,
                f"it claimed {claim} for goal {rank + 1}, but {finder} has a checked solution of {found}",
            )
