from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class JobShop:
    machines: int
    jobs: list[list[tuple[int, int]]]


def read(path: Path) -> JobShop:
    numbers = iter(map(int, path.read_text().split()))
    jobs, machines = next(numbers), next(numbers)
    return JobShop(machines, [[(next(numbers), next(numbers)) for _ in range(machines)] for _ in range(jobs)])
