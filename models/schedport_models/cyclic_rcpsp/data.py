"""The MiniZinc Challenge's `.dzn` files."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schedport_models.reading.dzn import parse_dzn
from schedport_models.reading.text import read_lines


class Precedence(NamedTuple):
    before: int
    after: int
    latency: int
    distance: int


@dataclass(frozen=True)
class CyclicProject:
    """Tasks count from 0. The first is the source and the last the sink; the others last 1."""

    demands: list[list[int]]
    capacities: list[int]
    precedences: list[Precedence]

    @property
    def horizon(self) -> int:
        return sum(precedence.latency for precedence in self.precedences)

    @property
    def least_period(self) -> int:
        """A period has room for the demands of all tasks."""
        totals = map(sum, zip(*self.demands[1:-1], strict=True))
        return max(
            -(-total // max(capacity, 1)) for total, capacity in zip(totals, self.capacities, strict=True)
        )


def read(path: Path) -> CyclicProject:
    fields = parse_dzn(read_lines(path)).fields("n_res", "rcap", "n_tasks", "rreq", "n_prec", "prec")
    resources, tasks = fields["n_res"].integer(1), fields["n_tasks"].integer(3)
    precedences = []
    for row in fields["prec"].items(fields["n_prec"].integer(1)):
        before, after, latency, distance = row.items(4)
        ends = before.integer(1, tasks) - 1, after.integer(1, tasks) - 1
        precedences.append(Precedence(*ends, latency.integer(), distance.integer()))
    project = CyclicProject(
        fields["rreq"].matrix(tasks, resources), fields["rcap"].integers(resources), precedences
    )
    if not project.horizon:
        raise fields["prec"].error("the latencies are all 0, which leaves no time for any task")
    return project
