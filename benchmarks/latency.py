"""Measure the first schedule of a large shop, a small proof, the limit's overrun, and supervision."""

import random
import subprocess
import sys
import time
from argparse import ArgumentParser
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

RUN = [sys.executable, "-m", "schedport", "run", "jobshop", "--data"]


def write_shop(path: Path, jobs: int, machines: int) -> None:
    """Write a random job shop with Taillard's durations, from 1 to 99."""
    rng = random.Random(0)
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    rows = [" ".join(f"{machine} {rng.randint(1, 99)}" for machine in route) for route in routes]
    path.write_text("\n".join([f"{jobs} {machines}", *rows]))


def seconds_until(text: str, *words: object) -> float:
    """Return the time from the command's start to the first line that holds the text."""
    began = time.monotonic()
    with subprocess.Popen([*RUN, *map(str, words)], stdout=subprocess.PIPE, text=True) as host:
        next(line for line in host.stdout if text in line)
        seconds = time.monotonic() - began
        host.terminate()
        host.communicate()
    return seconds


def wall_seconds(*words: object) -> float:
    began = time.monotonic()
    if subprocess.run([*RUN, *map(str, words)], stdout=subprocess.DEVNULL, check=False).returncode > 1:
        raise SystemExit(f"the run on {words} failed")
    return time.monotonic() - began


def supervision_share(*words: object) -> float:
    """Return the share of a core that the host and its wardens use, from the 3rd to the 13th second."""
    with subprocess.Popen([*RUN, *map(str, words), "--time-limit", "14"], stdout=subprocess.DEVNULL) as host:
        watched = psutil.Process(host.pid)

        def used() -> float:
            return sum(sum(each.cpu_times()[:2]) for each in [watched, *watched.children()])

        time.sleep(3)
        before = used()
        time.sleep(10)
        return (used() - before) / 10


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=Path, required=True)
    shops = parser.parse_args().instances / "jobshop"
    with TemporaryDirectory() as folder:
        large = Path(folder) / "large.txt"
        write_shop(large, jobs=100, machines=20)
        first = median(seconds_until(" found ", large) for _ in range(5))
    print(f"first checked schedule, 2,000 operations: {first:.2f} s")
    print(f"ft06, start to proof: {median(wall_seconds(shops / 'ft06.txt') for _ in range(5)):.2f} s")
    for config in ("default", "xcsp"):
        words = (shops / "ta41.txt", "--config", config)
        print(f"{config}: return after a 5 s limit: {wall_seconds(*words, '--time-limit', 5) - 5:+.2f} s")
        print(f"{config}: supervision and checking: {supervision_share(*words):.1%} of a core")


if __name__ == "__main__":
    main()
