"""Open shop files: a row of durations a job."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.numbers import Rows, number_lines
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class OpenShop:
    """`durations[job][machine]`"""

    durations: list[list[int]]

    @property
    def heaviest_load(self) -> int:
        """No schedule is shorter than the work of one job or one machine."""
        return max(map(sum, [*self.durations, *zip(*self.durations, strict=True)]))


def read(path: Path) -> OpenShop:
    rows = Rows(number_lines(read_lines(path)))
    jobs, machines = rows.integers("the counts of jobs and machines", 2, lo=1)
    durations = [rows.integers(f"the durations of job {j}", machines) for j in range(jobs)]
    rows.finish(f"{jobs} jobs")
    return OpenShop(durations)
