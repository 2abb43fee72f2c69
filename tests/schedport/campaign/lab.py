"""A folder in which tests run real campaigns."""

import json
import os
import sqlite3
import subprocess
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil

from schedport_plugins.cosoco import BINARY
from tests.support import COMMAND

# The real CoSoCo, after a note in the journal. It stalls for as long as the file `hold-SEED` exists.
GATED = f"""
echo "start $2 $$ $1" >> "$LAB/journal"
while [ -e "$LAB/hold-$2" ]; do sleep 0.1; done
"{BINARY}" "$1" -model=2 -colors=0
echo "end $2 $$ $1" >> "$LAB/journal"
"""


def gap_instance(gap):
    """The optimum is `gap`."""
    return f"""<instance format="XCSP3" type="COP">
      <variables> <var id="a"> 0..9 </var> <var id="b"> 0..9 </var> </variables>
      <constraints> <intension> le(add(a,{gap}),b) </intension> </constraints>
      <objectives> <minimize> b </minimize> </objectives>
    </instance>"""


def eventually(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.1)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Lab:
    def __init__(self, folder):
        self.folder, self.temporary = folder / "my lab", folder / "temporary"
        self.folder.mkdir()
        self.temporary.mkdir()
        self.environment = {**os.environ, "TMPDIR": str(self.temporary), "LAB": str(self.folder)}
        self.processes = []

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def gated_suite(self, seeds, model='xcsp3 = "gap.xml"'):
        self.write("gap.xml", gap_instance(3))
        command = json.dumps(["sh", "-c", GATED, "gated", "{instance}", "{seed}"])
        self.write(
            "suite.toml",
            f'solvers = ["gated"]\nseeds = {list(seeds)}\ntime_limit = 600\n'
            f"[model.mine]\n{model}\n[solver.gated]\ncommand = {command}\n",
        )

    def spawn(self, command, log, **options):
        with (self.folder / log).open("w") as output:
            options = {"cwd": self.folder, "env": self.environment} | options
            self.processes.append(subprocess.Popen(command, stdout=output, stderr=output, **options))
        return self.processes[-1]

    def start(self, *options, log="bench.log"):
        return self.spawn([*COMMAND, "bench", "suite.toml", "--db", "runs.db", *map(str, options)], log)

    def bench(self, *options):
        assert self.start(*options).wait(300) == 0, self.read("bench.log")
        return self.read("bench.log")

    def read(self, name):
        return (self.folder / name).read_text() if (self.folder / name).exists() else ""

    def journal(self):
        """Return (event, seed, solver's pid, instance's path) for each start and end of the gated solver."""
        lines = (line.split(" ", 3) for line in self.read("journal").splitlines())
        return [(event, int(seed), int(pid), Path(path)) for event, seed, pid, path in lines]

    def starts(self):
        return [seed for event, seed, *_ in self.journal() if event == "start"]

    def solver_of(self, seed):
        eventually(lambda: seed in self.starts())
        return psutil.Process([pid for _, each, pid, _ in self.journal() if each == seed][-1])

    def rows(self, columns):
        with closing(sqlite3.connect(self.folder / "runs.db", timeout=60)) as connection:
            return connection.execute(f"SELECT {columns} FROM runs ORDER BY {columns}").fetchall()

    def close(self):
        for process in reversed(self.processes):
            process.kill()
            process.wait()
