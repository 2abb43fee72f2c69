"""Run a campaign, and print a Markdown table with a row for each family and a column for each solver.

A cell has the mean distance from the best known value, over the runs that found a solution. Its brackets
count the runs that were proved, that the solver refused, that failed, and that found none in time.
The exit code is 1 when runs contradict each other or a known bound.
"""

import subprocess
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from gather import INSTANCES
from versus import row

from schedport.campaign.database import Snapshot, open_database
from schedport.campaign.record import Record
from schedport.report.contradictions import find_contradictions
from schedport.report.scores import scores_of
from schedport.report.study import Study, group, mean
from schedport.result import Status

COUNTED = ("proved", "refused", "failed", "none")


def ending_of(run: Record) -> str:
    if run.solved:
        return "proved" if run.proved else "solved"
    if run.solvers and all(each["status"] == Status.UNSUPPORTED for each in run.solvers):
        return "refused"
    return "failed" if run.status is Status.ERROR else "none"


def cell(study: Study, runs: Sequence[Record]) -> str:
    distance = mean(scores_of(study, runs).distance.values())
    endings = Counter(map(ending_of, runs))
    counts = ", ".join(
        ending if len(runs) == 1 else f"{endings[ending]} {ending}" for ending in COUNTED if endings[ending]
    )
    if distance is None:
        return counts or "-"
    return f"{distance:z.1%} ({counts})" if counts else f"{distance:z.1%}"


def print_table(snapshot: Snapshot) -> None:
    study = Study(snapshot)
    labels = sorted({study.series_label(run) for run in study.runs})
    row("Family", "Files", *labels)
    row("---", "---:", *["---:"] * len(labels))
    for family, runs in [*group(study.runs, lambda run: run.family).items(), ("all", study.runs)]:
        series = group(runs, study.series_label)
        files = len({(run.family, run.instance) for run in runs})
        row(family, files, *(cell(study, series.get(label, [])) for label in labels))


def main() -> int:
    parser = ArgumentParser(description=__doc__, epilog="Other options go to `schedport bench`.")
    parser.add_argument("suite", help="a shipped suite or a file")
    parser.add_argument("--db", type=Path, help="keep the runs in this file, and resume from it")
    parser.add_argument("--best-known", type=Path, default=INSTANCES)
    args, options = parser.parse_known_args()
    with TemporaryDirectory() as folder:
        path = args.db or Path(folder) / "runs.db"
        bench = ["bench", args.suite, "--db", path, "--best-known", args.best_known, *options]
        done = subprocess.run([sys.executable, "-m", "schedport", *bench], stdout=sys.stderr, check=False)
        if done.returncode or not path.exists():  # a dry run makes no database
            return done.returncode
        with open_database(path) as database:
            snapshot = database.snapshot()
    print_table(snapshot)
    contradictions = find_contradictions(snapshot)
    print(f"\nContradictions: {len(contradictions)}")
    for each in contradictions:
        print(f"- {each.run.title}: {each.text}")
    return 1 if contradictions else 0


if __name__ == "__main__":
    sys.exit(main())
