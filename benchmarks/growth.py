"""Measure how large models reach the solvers, and print a Markdown table.

    python benchmarks/growth.py SCRIPT setups:1000 jobshop:20000

The script takes a case and a size as its arguments. Each case also runs at a tenth of its size. The time
until a solver holds the model comes from a plugin that asks for the model, loads and lifts it as our solvers
do, and notes the time. Memory is the peak of all the command's processes together.
"""

import json
import os
import sys
import time
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
from versus import row

SCHEDPORT = [sys.executable, "-m", "schedport"]
PROBE = '''
import sys
from schedport.plugin import SolverInfo, hookimpl

PROGRAM = """
import sys, time
from pathlib import Path
from sched_model.lifting import lift
from sched_model.storage import load_model
lift(load_model(Path(sys.argv[1])))
print("s UNSUPPORTED", time.time())
"""

@hookimpl
def schedport_solvers():
    return [SolverInfo("probe", takes_model=True)]

@hookimpl
def schedport_command(job):
    return [sys.executable, "-c", PROGRAM, str(job.path)]
'''


class Watched(NamedTuple):
    """A finished command: what it printed, when it began, how long it took, and its peak memory in MB."""

    printed: str
    began: float
    seconds: float
    megabytes: int


def watch(words: list[object], scratch: Path) -> Watched:
    """Run schedport with the probe installed."""
    path = os.pathsep.join(filter(None, [str(scratch), os.environ.get("PYTHONPATH")]))
    began, peak = time.time(), 0
    with (scratch / "printed").open("w+") as output:
        command = psutil.Popen(
            [*SCHEDPORT, *map(str, words)], stdout=output, env={**os.environ, "PYTHONPATH": path}
        )
        while command.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(each.memory_info().rss for each in [command, *command.children(recursive=True)])
                )
            time.sleep(0.05)
        output.seek(0)
        return Watched(output.read(), began, time.time() - began, peak >> 20)


def install_probe(scratch: Path) -> None:
    """Make the folder hold a package that offers the plugin."""
    (scratch / "schedport_probe.py").write_text(PROBE)
    (record := scratch / "schedport_probe-1.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: schedport-probe\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[schedport]\nprobe = schedport_probe\n")


def held(script: Path, case: str, size: int, scratch: Path) -> tuple[float, int]:
    """Return the seconds until a solver holds the model, and the memory until then."""
    run = watch(["run", script, "--json", "--solvers", "probe", "--", case, size], scratch)
    (report,) = json.loads(run.printed)["solvers"]
    return float(report["message"]) - run.began, run.megabytes


def first_schedule(script: Path, case: str, size: int, scratch: Path) -> tuple[str, int]:
    """Return when the default portfolio has a checked schedule, and its memory over a run of 10 s."""
    run = watch(["run", script, "--json", "--time-limit", 10, "--cores", 2, "--", case, size], scratch)
    trace = json.loads(run.printed)["trace"]
    return f"{trace[0]['seconds']:.1f} s" if trace else "none", run.megabytes


def compiled(script: Path, case: str, size: int, scratch: Path) -> str:
    """Return the time and the size of the XCSP3 file."""
    (file := scratch / "instance.xml").unlink(missing_ok=True)
    run = watch(["compile", script, "-o", file, "--", case, size], scratch)
    return f"{run.seconds:.1f} s, " + (f"{file.stat().st_size / 1e6:.2f} MB" if file.exists() else "refused")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("script", type=Path)
    parser.add_argument("cases", nargs="+", metavar="CASE:SIZE")
    args = parser.parse_args()
    row("Case", "Model held", "Memory", "Times a tenth's", "First schedule", "Memory over 10 s", "`compile`")
    row("---", *["---:"] * 6)
    with TemporaryDirectory() as folder:
        install_probe(scratch := Path(folder))
        for case, _, count in (each.partition(":") for each in args.cases):
            size = int(count)
            seconds, megabytes = held(args.script, case, size, scratch)
            ratio = seconds / held(args.script, case, size // 10, scratch)[0]
            first, most = first_schedule(args.script, case, size, scratch)
            file = compiled(args.script, case, size, scratch)
            row(
                f"{case} {size}",
                f"{seconds:.2f} s",
                f"{megabytes} MB",
                f"{ratio:.1f}",
                first,
                f"{most} MB",
                file,
            )


if __name__ == "__main__":
    main()
