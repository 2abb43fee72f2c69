"""A finished run: its result, and what is needed to draw it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from schedport.disk import DiskFull
from schedport.gantt.chart import Chart
from schedport.result import Result

if TYPE_CHECKING:
    from schedport.compiling.problem import Problem
    from schedport_xcsp.instance import Values


@dataclass(frozen=True)
class Run:
    """`problem` is None when the run ended before the model was ready. `best` is on the model's names.

    `disk_full` is set when a full disk cut the run short, or kept one of its files from being written.
    """

    result: Result
    title: str = ""
    problem: "Problem | None" = None
    best: "Values | None" = None
    disk_full: DiskFull | None = None

    @cached_property
    def chart(self) -> Chart:
        from schedport.gantt.build import build_chart

        if self.problem is None or self.best is None:
            return Chart()
        objective = "" if self.result.objective is None else f", objective {self.result.objective}"
        title = f"{self.title}: {self.result.status}{objective}"
        return replace(build_chart(self.problem.model, self.best), title=title)
