"""Job shop files: the OR-Library text layout, or JSON with release and due dates."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schedport_models.reading.json_file import is_json, parse_json
from schedport_models.reading.numbers import Rows, number_lines
from schedport_models.reading.text import read_lines
from schedport_models.reading.values import Value


class Operation(NamedTuple):
    machine: int
    duration: int


class Job(NamedTuple):
    operations: list[Operation]
    release: int = 0
    due: int | None = None


@dataclass(frozen=True)
class JobShop:
    machines: int
    jobs: list[Job]

    @property
    def machine_bound(self) -> int:
        """No schedule is shorter than a machine's work, with the least time before and after it."""
        visits: dict[int, list[tuple[int, int, int]]] = {}
        for job in self.jobs:
            before, after = job.release, sum(operation.duration for operation in job.operations)
            for machine, duration in job.operations:
                after -= duration
                visits.setdefault(machine, []).append((before, duration, after))
                before += duration
        columns: list[list[tuple[int, ...]]] = [list(zip(*rows, strict=True)) for rows in visits.values()]
        return max(min(heads) + sum(work) + min(tails) for heads, work, tails in columns)


def read(path: Path) -> JobShop:
    lines = read_lines(path)
    return _from_json(parse_json(lines)) if is_json(lines) else _from_rows(Rows(number_lines(lines)))


def _from_rows(rows: Rows) -> JobShop:
    count, machines = rows.integers("the counts of jobs and machines", 2, lo=1)
    jobs = []
    for j in range(count):
        row = rows.take(f"job {j + 1} of {count}", 2 * machines)
        steps = [(row.take("a machine", 0, machines - 1), row.take("a duration")) for _ in range(machines)]
        jobs.append(Job([Operation(*step) for step in steps]))
    rows.finish(f"{count} jobs")
    return JobShop(machines, jobs)


def _from_json(root: Value) -> JobShop:
    entries = root.fields("jobs")["jobs"].items()
    records = [job.fields("durations", "resources", optional=("releaseDate", "dueDate")) for job in entries]
    # The layout states no count of machines: as in the text layout, it is the length of a full route.
    machines = max(len(record["durations"].items()) for record in records)
    jobs = []
    for record in records:
        durations = record["durations"].integers()
        route = record["resources"].integers(len(durations), 0, machines - 1)
        release = record["releaseDate"].integer() if "releaseDate" in record else 0
        due = record["dueDate"].integer(-1) if "dueDate" in record else -1
        jobs.append(Job(list(map(Operation, route, durations)), release, None if due == -1 else due))
    return JobShop(machines, jobs)
