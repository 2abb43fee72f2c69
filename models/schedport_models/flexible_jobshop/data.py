"""Flexible job shop files: `.fjs`, or the MiniZinc Challenge's `.dzn`."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schedport_models.reading.dzn import is_dzn, parse_dzn
from schedport_models.reading.numbers import LARGEST_COUNT, Numbers, Rows, number_lines
from schedport_models.reading.text import read_lines
from schedport_models.reading.values import Value

DZN_FIELDS = ("no_mach", "no_jobs", "no_task", "no_optt", "tasks", "optts", "optt_mach", "optt_dur")


class Option(NamedTuple):
    machine: int
    duration: int


@dataclass(frozen=True)
class FlexibleShop:
    """`jobs[j][k]` lists the options of operation `k` of job `j`. Machines count from 0."""

    machines: int
    jobs: list[list[list[Option]]]

    @property
    def operations(self) -> list[list[Option]]:
        """The options of every operation, job after job."""
        return [options for job in self.jobs for options in job]

    @property
    def longest_work(self) -> int:
        """The time that the slowest options take one after another."""
        return sum(max(option.duration for option in options) for options in self.operations)


def read(path: Path) -> FlexibleShop:
    lines = read_lines(path)
    if is_dzn(lines):
        fields = parse_dzn(lines).fields(*DZN_FIELDS)
        return shop_from_fields(fields, fields["optt_dur"])
    rows = Rows(number_lines(lines))
    shop = shop_from_rows(rows)
    rows.finish(f"{len(shop.jobs)} jobs")
    return shop


def shop_from_rows(rows: Rows) -> FlexibleShop:
    head = rows.take("the counts of jobs and machines")
    count = head.take("the number of jobs", 1)
    machines = head.take("the number of machines", 1, LARGEST_COUNT)
    if head:
        head.skip("the mean number of options")
    head.finish("the counts of jobs and machines and the mean number of options")
    jobs = []
    for j in range(count):
        row = rows.take(f"job {j + 1} of {count}")
        jobs.append([_options(row, machines) for _ in range(row.take("the number of operations", 1))])
        row.finish(f"{len(jobs[-1])} operations")
    return FlexibleShop(machines, jobs)


def _options(row: Numbers, machines: int) -> list[Option]:
    count = row.take("the number of options of an operation", 1)
    quickest: dict[int, int] = {}
    for _ in range(count):
        machine, duration = row.take("a machine", 1, machines) - 1, row.take("a duration")
        quickest[machine] = min(duration, quickest.get(machine, duration))
    return [Option(*option) for option in quickest.items()]


def shop_from_fields(fields: dict[str, Value], durations: Value) -> FlexibleShop:
    machines = fields["no_mach"].integer(1, LARGEST_COUNT)
    jobs, operations, count = (fields[name].integer(1) for name in ("no_jobs", "no_task", "no_optt"))
    hosts = [machine - 1 for machine in fields["optt_mach"].integers(count, 1, machines)]
    options = list(map(Option, hosts, durations.integers(count)))
    choices = [[options[o] for o in part] for part in _partition(fields["optts"], operations, count)]
    for number, choice in enumerate(choices, 1):
        if len({option.machine for option in choice}) < len(choice):
            raise fields["optt_mach"].error(f"operation {number} has two options on one machine")
    chains = _partition(fields["tasks"], jobs, operations)
    return FlexibleShop(machines, [[choices[k] for k in chain] for chain in chains])


def _partition(sets: Value, count: int, size: int) -> list[list[int]]:
    parts = [part.indices(size) for part in sets.items(count)]
    if not all(parts) or sorted(member for part in parts for member in part) != list(range(size)):
        raise sets.error(f"the sets of {sets.name} must be non-empty and hold each of 1..{size} exactly once")
    return parts
