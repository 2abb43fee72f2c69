"""The `.mzn` data of the MiniZinc benchmarks: statements, and `constraint prerequisite(a, b);` lines."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.dzn import parse_dzn
from schedport_models.reading.numbers import LARGEST_COUNT
from schedport_models.reading.precedences import refuse_cycles
from schedport_models.reading.text import read_lines

_LIMITS = ("load_per_period_lb", "load_per_period_ub", "courses_per_period_lb", "courses_per_period_ub")


@dataclass(frozen=True)
class Curriculum:
    """Each prerequisite is a pair (earlier, later) of courses, from 0. The limits hold in every period."""

    periods: int
    loads: list[int]
    prerequisites: list[tuple[int, int]]
    min_load: int
    max_load: int
    min_courses: int
    max_courses: int

    @property
    def even_load(self) -> int:
        """The heaviest period has at least the mean load."""
        return -(-sum(self.loads) // self.periods)


def read(path: Path) -> Curriculum:
    record = parse_dzn(read_lines(path), predicate="prerequisite")
    fields = record.fields("n_courses", "n_periods", *_LIMITS, "course_load", "prerequisite")
    count, periods = fields["n_courses"].integer(1), fields["n_periods"].integer(1, LARGEST_COUNT)
    loads = fields["course_load"].integers(count)
    lines = {}
    successors: list[list[int]] = [[] for _ in loads]
    for call in fields["prerequisite"].parts:
        later, earlier = (course - 1 for course in call.integers(2, 1, count))
        lines[earlier, later] = call.line
        successors[earlier].append(later)
    refuse_cycles(successors, lambda earlier, later: lines[earlier, later])
    min_load, min_courses = fields["load_per_period_lb"].integer(), fields["courses_per_period_lb"].integer()
    max_load = fields["load_per_period_ub"].integer(min_load)
    max_courses = fields["courses_per_period_ub"].integer(min_courses)
    return Curriculum(periods, loads, list(lines), min_load, max_load, min_courses, max_courses)
