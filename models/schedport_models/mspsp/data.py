"""The MiniZinc Challenge's `.dzn` files."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.dzn import parse_dzn
from schedport_models.reading.precedences import refuse_cycles
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class SkilledProject:
    """Task `t` needs `needs[k][t]` of the workers `masters[k]`, who have skill `k`. All count from 0."""

    workers: int
    masters: list[list[int]]
    durations: list[int]
    needs: list[list[int]]
    successors: list[list[int]]

    def candidates(self, task: int) -> list[int]:
        """Return the workers who have a skill that the task needs."""
        skills = zip(self.masters, self.needs, strict=True)
        return sorted({worker for masters, needs in skills if needs[task] for worker in masters})


def read(path: Path) -> SkilledProject:
    fields = parse_dzn(read_lines(path)).fields(
        "n_skills", "n_workers", "has_skills", "n_tasks", "d", "rr", "suc"
    )
    skills, workers, tasks = (fields[name].integer(1) for name in ("n_skills", "n_workers", "n_tasks"))
    needs = fields["rr"].matrix(skills, tasks)
    known = [skill_set.indices(skills) for skill_set in fields["has_skills"].items(workers)]
    masters = [[worker for worker in range(workers) if skill in known[worker]] for skill in range(skills)]
    for skill, row in enumerate(fields["rr"].items()):
        if (most := max(needs[skill])) > len(masters[skill]):
            raise row.error(
                f"a task needs {most} workers with skill {skill + 1}, but {len(masters[skill])} have it"
            )
    sets = fields["suc"].items(tasks)
    successors = [later.indices(tasks) for later in sets]
    refuse_cycles(successors, lambda task, _: sets[task].line)
    return SkilledProject(workers, masters, fields["d"].integers(tasks), needs, successors)
