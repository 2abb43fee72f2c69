"""Run schedport and a peer in turn on a list of instances, and print a Markdown table with the ratio.

The peer is PyJobShop on the families that `peer_pyjobshop.py` models, and direct CP-SAT on the others.
Our time is the whole command's. The peer gets the full limit for its search alone.
"""

import json
import subprocess
import sys
import time
from argparse import ArgumentParser
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any, NamedTuple

from gather import INSTANCES

from schedport.campaign.best_known import BestKnown, bounds_key, read_best_known

HERE = Path(__file__).parent
PYJOBSHOP_FAMILIES = ("jobshop", "flexible_jobshop", "rcpsp")


class Outcome(NamedTuple):
    status: str
    objective: int | None
    wall_seconds: float
    search_seconds: float


def timed(command: list[Any]) -> Outcome:
    began = time.monotonic()
    printed = subprocess.run([sys.executable, *map(str, command)], stdout=subprocess.PIPE, check=False).stdout
    result = json.loads(printed)
    if result.get("conflicts"):
        raise SystemExit(f"{command}: {result['conflicts']}")
    return Outcome(result["status"], result["objective"], time.monotonic() - began, result["seconds"])


def ours(file: Path, limit: float, cores: int, options: list[str]) -> Outcome:
    run = ["-m", "schedport", "run", file.parent.name, "--data", file, "--json"]
    return timed([*run, "--time-limit", limit, "--cores", cores, *options])


def peer(file: Path, limit: float, cores: int) -> Outcome:
    script = "peer_pyjobshop.py" if file.parent.name in PYJOBSHOP_FAMILIES else "direct_cpsat.py"
    return timed([HERE / script, file.parent.name, file, "--time-limit", limit, "--workers", cores])


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def listed_names(path: Path) -> list[str]:
    lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def compare_quality(pairs: Any, folder: Path) -> None:
    """The folder's own `best_known.csv` serves the instances that our list lacks."""
    beside = folder / "best_known.csv"
    bounds = (read_best_known(beside) if beside.exists() else {}) | read_best_known(INSTANCES)
    row("Instance", "Best known", "schedport", "Peer")
    row("---", "---:", "---:", "---:")
    gaps: dict[str, list[list[float]]] = {}
    for name, outcomes in pairs:
        found = [each.objective for each in outcomes if each.objective is not None]
        best = bounds.get(bounds_key(*name.split("/", 1)), BestKnown()).upper or min(found)
        pair = [100.0 if each.objective is None else 100 * (each.objective / best - 1) for each in outcomes]
        for group in (name.partition("/")[0], "all"):
            gaps.setdefault(group, []).append(pair)
        row(name, best, *(f"{each.objective} ({gap:.1f}%)" for each, gap in zip(outcomes, pair, strict=True)))
    for group in sorted(gaps, key="all".__eq__):
        row(f"mean, {group}", "", *(f"{fmean(column):.2f}%" for column in zip(*gaps[group], strict=True)))


def compare_proofs(pairs: Any) -> None:
    row("Instance", "schedport", "Peer, search alone", "Ratio")
    row("---", "---:", "---:", "---:")
    ratios = []
    for name, (mine, theirs) in pairs:
        if mine.status == theirs.status == "OPTIMUM" and mine.objective != theirs.objective:
            raise SystemExit(f"{name}: the optima {mine.objective} and {theirs.objective} differ")
        counts = theirs.status == "OPTIMUM" and theirs.search_seconds >= 2
        ratios += [mine.wall_seconds / theirs.search_seconds] * counts
        times = [
            f"{seconds:.1f} s" + ("" if each.status == "OPTIMUM" else ", no proof")
            for each, seconds in ((mine, mine.wall_seconds), (theirs, theirs.search_seconds))
        ]
        row(name, *times, f"{ratios[-1]:.2f}" if counts else "not counted")
    row(f"geometric mean of {len(ratios)}", "", "", f"{geometric_mean(ratios):.2f}" if ratios else "-")


def main() -> None:
    parser = ArgumentParser(description=__doc__, epilog="Other options go to `schedport run`.")
    parser.add_argument("measure", choices=["quality", "proof"])
    parser.add_argument("list", type=Path, help="a file with one FAMILY/FILE on each line")
    parser.add_argument("--instances", type=Path, required=True, help="a folder that gather.py has filled")
    parser.add_argument("--time-limit", type=float, help="default: 10 for quality, 60 for proof")
    parser.add_argument("--cores", type=int, default=2)
    args, options = parser.parse_known_args()
    limit = args.time_limit or (10 if args.measure == "quality" else 60)
    files = {name: args.instances / name for name in listed_names(args.list)}
    if missing := [str(file) for file in files.values() if not file.is_file()]:
        parser.error(f"missing files, which gather.py downloads: {', '.join(missing)}")
    pairs = (
        (name, (ours(file, limit, args.cores, options), peer(file, limit, args.cores)))
        for name, file in files.items()
    )
    if args.measure == "quality":
        compare_quality(pairs, args.instances)
    else:
        compare_proofs(pairs)


if __name__ == "__main__":
    main()
