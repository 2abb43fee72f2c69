"""When the search counts as stalled, and had better leave its cores to a solver that can prove."""

from dataclasses import dataclass

from schedport_solvers.local.outline.parts import Outline

LEAST_SECONDS, MOST_SECONDS = 0.25, 120.0
PROJECT_TASKS, SHOP_TASKS, OPEN_SHOP_TASKS = 36, 130, 350
"""A problem of this many tasks is given a second without progress, and one twice as large eight.

The numbers follow the sizes up to which CP-SAT can be expected to finish a proof. So the host also gets
these seconds, as an estimate of a proof's effort.
"""
EFFORT_FACTOR = 2.0
"""It is also given this many times the time that its last progress took."""
ALONE_FACTOR = 10.0
"""With no partner to take over, and no solution yet, it waits this much longer before it gives up."""


@dataclass(frozen=True)
class Patience:
    seconds: float

    @classmethod
    def for_outline(cls, outline: Outline, factor: float) -> "Patience":
        modes = [mode for task in outline.tasks for mode in task]
        if any(mode.loads for mode in modes):
            usual = PROJECT_TASKS
        elif 2 * sum(len(mode.seats) > 1 for mode in modes) > len(modes) == len(outline.tasks):
            usual = OPEN_SHOP_TASKS
        else:
            usual = SHOP_TASKS
        return cls(factor * min(max(LEAST_SECONDS, (len(outline.tasks) / usual) ** 3), MOST_SECONDS))

    def is_over(self, searched: float, last_progress: float, has_partners: bool, has_solution: bool) -> bool:
        """Both times are in CPU seconds for each core, since the search began."""
        allowed = max(self.seconds, EFFORT_FACTOR * last_progress)
        if not has_partners:
            return not has_solution and searched - last_progress > ALONE_FACTOR * allowed
        return searched - last_progress > allowed
