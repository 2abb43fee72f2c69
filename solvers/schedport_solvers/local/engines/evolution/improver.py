"""What the population asks of a search."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

import numpy as np

from schedport_solvers.local.engines.evolution.bounds import lower_bound
from schedport_solvers.local.engines.evolution.network import Network
from schedport_solvers.local.engines.evolution.problem import Problem
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.parts import Solution


class Candidate(NamedTuple):
    """Tasks in an order that keeps the precedences, and their modes, numbered through all tasks."""

    order: Array
    modes: Array


class Member(NamedTuple):
    violation: int
    cost: int
    order: Array
    modes: Array
    starts: Array

    @property
    def rank(self) -> tuple[int, int]:
        return self.violation, self.cost


class Improver(ABC):
    """An improver serves one thread. Its kernels return soon after `stop[0]` is set."""

    children_per_member: ClassVar[int]
    """How many children a population needs for each of its members to converge."""
    largest_population: ClassVar[int]
    opening_distance: ClassVar[float]
    """What members keep from each other at first, as a share of the distance between independent results."""
    starts_well = False
    """Whether `fresh` beats a greedy schedule by so much that it should get the first turn."""

    def __init__(self, problem: Problem, seed: int, stop: Array) -> None:
        self.problem, self.stop = problem, stop
        self.network = Network(problem)
        self.size = len(problem.tasks)
        self.bound = lower_bound(problem)
        self.random = np.random.default_rng(seed % 2**64)
        self.seed = self.random.integers(2**63, size=1, dtype=np.uint64)
        self._first_modes = np.array(self.network.first_modes[:-1], np.uint32)
        self._spans = np.array([mode.span for task in problem.tasks for mode in task])

    @abstractmethod
    def fresh(self) -> Candidate:
        """Return a random starting point."""

    @abstractmethod
    def combine(self, first: Member, second: Member) -> Candidate: ...

    @abstractmethod
    def improve(self, candidate: Candidate) -> Iterator[Member]:
        """Search from the candidate. Yield the best schedule so far now and then, and at the end."""

    def candidate(self, solution: Solution) -> Candidate:
        modes = (self._first_modes + np.array(solution.modes)).astype(np.uint32)
        keys = list(zip(solution.starts, self._spans[modes].tolist(), strict=True))
        return Candidate(np.array(self.problem.order_by(keys), np.uint32), modes)

    def solution(self, member: Member) -> Solution:
        ends = member.starts + self._spans[member.modes]
        modes = member.modes - self._first_modes
        return Solution(
            member.starts.tolist(), ends.tolist(), modes.tolist(), np.argsort(member.order).tolist()
        )

    def random_modes(self) -> Array:
        """The shorter of two random modes of each task."""
        tasks = self.network.tasks
        pairs: Array = self.random.integers(tasks["first_mode"], tasks["end_mode"], (2, self.size), np.uint32)
        modes: Array = np.where(self._spans[pairs[0]] <= self._spans[pairs[1]], pairs[0], pairs[1])
        return modes
