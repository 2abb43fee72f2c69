"""Run solvers on a folder of XCSP3 files with an `expected.csv`, and count the outcomes.

    python benchmarks/xcsp3_files.py FOLDER --solvers ace,choco --time-limit 10

Each solver runs alone. Without --solvers, the default portfolio runs. The exit code is 1 after a wrong answer
or an error.
"""

import argparse
import csv
import sys
from collections import Counter
from pathlib import Path

import schedport
from schedport.result import Result, Status

OUTCOMES = ("solved", "unproved", "timeout", "memout", "unsupported", "wrong", "error")


def outcome_of(result: Result, status: str, optimum: int | None) -> str:
    """`unproved` is a checked solution without the proof that it is optimal."""
    statuses = {report.status for report in result.solvers}
    if Status.WRONG in statuses:
        return "wrong"
    if (result.status, result.objective) == (status, optimum):
        return "solved"
    if result.status in (Status.OPTIMUM, Status.UNSAT) or (result.status is Status.SAT and status == "UNSAT"):
        return "wrong"
    if Status.ERROR in statuses or (result.status is Status.ERROR and not statuses):
        return "error"
    if result.status is Status.ERROR:
        return "memout" if Status.MEMOUT in statuses else "unsupported"
    return "unproved" if result.status is Status.SAT else "timeout"


def count_outcomes(folder: Path, solver: str | None, time_limit: float, pattern: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    with (folder / "expected.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if pattern in row["file"]]
    for row in rows:
        result = schedport.solve(folder / row["file"], solvers=solver, time_limit=time_limit)
        if result.interrupted:
            raise KeyboardInterrupt
        outcome = outcome_of(result, row["status"], int(row["objective"]) if row["objective"] else None)
        counts[outcome] += 1
        if outcome != "solved":
            notes = [f"{report.name}: {report.message}" for report in result.solvers if report.message]
            print(f"  {outcome}: {row['file']} {'; '.join(notes + result.warnings)}", flush=True)
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solvers", metavar="A,B")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the files with this in their name")
    args = parser.parse_args()
    if not (args.folder / "expected.csv").is_file():
        parser.error(f"{args.folder} has no expected.csv")
    faults = 0
    for solver in args.solvers.split(",") if args.solvers else [None]:
        counts = count_outcomes(args.folder, solver, args.time_limit, args.only)
        tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in OUTCOMES)
        print(f"{solver or 'default portfolio'} on {counts.total()} files: {tally}", flush=True)
        faults += counts["wrong"] + counts["error"]
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
