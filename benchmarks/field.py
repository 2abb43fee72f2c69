"""Run schedport and a direct CP-SAT model in turn on the field set, and print a Markdown table.

The folder has `models/KIND.py`, `data/KIND/NAME.json`, `peers/run.py` and `best_known.csv`. The distance of a
run is `|value - best| / best`, capped at 100%, and 100% without a schedule. `best` is the best value among
that file, `field_best.csv` beside this script, and the runs themselves. Our time is the whole command's, and
the peer gets the full limit for its search alone.

A contender may decline an instance, as the free edition of `cpoptimizer` does the larger ones. Its means then
leave that instance out, and a last row compares all the contenders on the instances that none declined.
"""

import csv
import json
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from versus import row

OWN_BEST = Path(__file__).with_name("field_best.csv")
PEER = "peer"

Distances = list[float | None]
"""One for each contender. It is None where the contender declined."""


class Run(NamedTuple):
    objective: int | None
    is_declined: bool = False


def run(contender: str, data: Path, args: Namespace) -> Run:
    """Run `default`, the peer, or some solvers."""
    kind = data.parent.name
    if contender == PEER:
        command = [args.folder / "peers" / "run.py", kind, data, args.time_limit]
    else:
        command = ["-m", "schedport", "run", args.folder / "models" / f"{kind}.py", "--data", data, "--json"]
        command += ["--time-limit", args.time_limit, "--cores", 2, "--seed", args.seed]
        command += [] if contender == "default" else ["--solvers", contender]
    printed = subprocess.run([sys.executable, *map(str, command)], stdout=subprocess.PIPE, check=False).stdout
    result = json.loads(printed)
    if result.get("conflicts"):
        raise SystemExit(f"{data}: {result['conflicts']}")
    statuses = {solver["status"] for solver in result.get("solvers", ())}
    return Run(result["objective"], is_declined=statuses == {"UNSUPPORTED"})


def known_values(folder: Path) -> tuple[dict[str, list[int]], set[str]]:
    """Return the recorded values of each instance, and the instances that are maximised."""
    values: dict[str, list[int]] = {}
    maximised = set()
    for path in filter(Path.exists, [folder / "best_known.csv", OWN_BEST]):
        with path.open(encoding="utf-8-sig") as file:
            for line in csv.DictReader(file):
                name = f"{line['kind']}/{line['file']}"
                values.setdefault(name, []).extend([int(line["best"])] if line["best"] else [])
                if line["sense"] == "maximize":
                    maximised.add(name)
    return values, maximised


def distance(value: int | None, best: int | None) -> float:
    """Return the distance in percent."""
    if value is None or best is None:
        return 100.0
    return 0.0 if value == best else min(100 * abs(value - best) / max(abs(best), 1), 100.0)


def mean_row(rows: list[Distances]) -> Distances:
    """Return the mean of each column, over the cells that have a distance."""
    columns = [[cell for cell in column if cell is not None] for column in zip(*rows, strict=True)]
    return [fmean(column) if column else None for column in columns]


def print_means(by_kind: dict[str, list[Distances]]) -> None:
    means = {kind: mean_row(rows) for kind, rows in by_kind.items()}
    means["all kinds"] = mean_row(list(means.values()))
    every_row = [each for rows in by_kind.values() for each in rows]
    accepted = [each for each in every_row if None not in each]
    if 0 < len(accepted) < len(every_row):
        means[f"what all accept ({len(accepted)} of {len(every_row)})"] = mean_row(accepted)
    for title, its_means in means.items():
        row(f"mean, {title}", "", *("declined" if mean is None else f"{mean:.2f}%" for mean in its_means))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--contenders",
        nargs="+",
        default=["default", PEER],
        help="default, peer, or solvers, such as cpoptimizer",
    )
    parser.add_argument("--kinds", nargs="+", help="default: all")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    known, maximised = known_values(args.folder)
    row("Instance", "Best", *args.contenders)
    row("---", "---:", *["---:"] * len(args.contenders))
    by_kind: dict[str, list[Distances]] = {}
    for data in sorted(args.folder.glob("data/*/*.json")):
        kind, name = data.parent.name, f"{data.parent.name}/{data.name}"
        if data.stem == "tiny" or kind not in (args.kinds or [kind]):
            continue
        runs = [run(contender, data, args) for contender in args.contenders]
        values = [each.objective for each in runs]
        seen = [*known.get(name, []), *(value for value in values if value is not None)]
        best = (max if name in maximised else min)(seen, default=None)
        distances = [None if each.is_declined else distance(each.objective, best) for each in runs]
        by_kind.setdefault(kind, []).append(distances)
        cells = [
            "declined" if gap is None else f"{'-' if value is None else value} ({gap:.1f}%)"
            for value, gap in zip(values, distances, strict=True)
        ]
        row(name.removesuffix(".json"), best, *cells)
    print_means(by_kind)


if __name__ == "__main__":
    main()
