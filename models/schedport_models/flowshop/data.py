"""Flow shop files: Taillard's text layout (a row a machine), or JSON (a row a job)."""

from pathlib import Path

from schedport_models.jobshop.data import Job, JobShop, Operation
from schedport_models.reading.json_file import is_json, parse_json
from schedport_models.reading.numbers import Rows, number_lines
from schedport_models.reading.text import read_lines


def read(path: Path) -> JobShop:
    lines = read_lines(path)
    if is_json(lines):
        matrix = parse_json(lines).fields("durations")["durations"]
        machines = len(matrix.items()[0].items())
        by_job = matrix.matrix(len(matrix.items()), machines)
    else:
        rows = Rows(number_lines(lines))
        jobs, machines = rows.integers("the counts of jobs and machines", 2, lo=1)
        by_machine = [rows.integers(f"the durations on machine {m}", jobs) for m in range(machines)]
        rows.finish(f"{machines} machines")
        by_job = [list(column) for column in zip(*by_machine, strict=True)]
    return JobShop(machines, [Job([Operation(*step) for step in enumerate(row)]) for row in by_job])
