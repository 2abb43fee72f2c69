"""The files of CSPLib problem 69."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.numbers import LARGEST_COUNT, Rows, number_lines
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class Ward:
    """`zones[z]` lists the acuities of the patients of a zone. The limits hold for every nurse."""

    nurses: int
    min_patients: int
    max_patients: int
    max_workload: int
    zones: list[list[int]]

    def nurses_for(self, zone: int) -> range:
        """Return the nurses who may serve the zone, when nurses are numbered zone after zone."""
        least = [
            max(-(-len(acuities) // self.max_patients), -(-sum(acuities) // self.max_workload))
            for acuities in self.zones
        ]
        if sum(least) > self.nurses:  # no solution, which is for the solver to report
            return range(self.nurses)
        return range(sum(least[:zone]), self.nurses - sum(least[zone + 1 :]))


def read(path: Path) -> Ward:
    rows = Rows(number_lines(read_lines(path)))
    count, nurses = rows.integers("the counts of zones and nurses", 2, 1, LARGEST_COUNT)
    limits = rows.take("the least and most patients of a nurse and the workload limit", 3)
    fewest = limits.take("the least number of patients")
    most, workload = (
        limits.take("the largest number of patients", max(fewest, 1)),
        limits.take("the workload limit", 1),
    )
    zones = []
    for zone in range(count):
        row = rows.take(f"zone {zone + 1} of {count}")
        zones.append(row.take_many(row.take("the number of patients", 1), "an acuity"))
        row.finish(f"{len(zones[-1])} acuities")
    rows.finish(f"{count} zones")
    return Ward(nurses, fewest, most, workload, zones)
