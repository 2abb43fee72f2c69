"""Run schedport and a direct CP-SAT model in turn on the field set, and print a Markdown table.

The folder has `models/KIND.py`, `data/KIND/NAME.json`, `peers/run.py` and `best_known.csv`. The distance of a
run is `|value - best| / best`, capped at 100%, and 100% without a schedule. `best` is the best value among
that file, `field_best.csv` beside this script, and the runs themselves. Our time is the whole command's, and
the peer gets the full limit for its search alone.
"""

import csv
import json
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from statistics import fmean

from versus import row

OWN_BEST = Path(__file__).with_name("field_best.csv")
PEER = "peer"


def objective_of(contender: str, data: Path, args: Namespace) -> int | None:
    """Run `default`, the peer, or some solvers, and return the objective that it reached."""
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
    return result["objective"]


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


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--contenders", nargs="+", default=["default", PEER], help="default, peer, or solvers"
    )
    parser.add_argument("--kinds", nargs="+", help="default: all")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    known, maximised = known_values(args.folder)
    row("Instance", "Best", *args.contenders)
    row("---", "---:", *["---:"] * len(args.contenders))
    by_kind: dict[str, list[list[float]]] = {}
    for data in sorted(args.folder.glob("data/*/*.json")):
        kind, name = data.parent.name, f"{data.parent.name}/{data.name}"
        if data.stem == "tiny" or kind not in (args.kinds or [kind]):
            continue
        values = [objective_of(contender, data, args) for contender in args.contenders]
        seen = [*known.get(name, []), *(value for value in values if value is not None)]
        best = (max if name in maximised else min)(seen, default=None)
        distances = [distance(value, best) for value in values]
        by_kind.setdefault(kind, []).append(distances)
        cells = [
            f"{'-' if value is None else value} ({gap:.1f}%)"
            for value, gap in zip(values, distances, strict=True)
        ]
        row(name.removesuffix(".json"), best, *cells)
    means = {kind: [fmean(column) for column in zip(*rows, strict=True)] for kind, rows in by_kind.items()}
    means["all kinds"] = [fmean(column) for column in zip(*means.values(), strict=True)]
    for kind, kind_means in means.items():
        row(f"mean, {kind}", "", *(f"{mean:.2f}%" for mean in kind_means))


if __name__ == "__main__":
    main()
