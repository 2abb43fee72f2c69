"""What the commands and the programs show to the outside: their flags, JSON keys and CSV columns.

The same functions observe the released code, for `make_stored.py`, and today's, for the tests.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
STORED = HERE / "stored"

COMMANDS = ["run", "compile", "check", "explain", "solvers", "families", "bench", "report"]
PROGRAMS = [
    "schedport",
    *(f"schedport {command}" for command in COMMANDS),
    *(f"schedport_solvers.{solver}" for solver in ("cpsat", "local", "minizinc")),
]

# Commands to run among the inputs. Each prints JSON, and some write `table.csv`.
RUNS = {
    "result": "run bakery.py --data days/monday.json --config config.toml --csv table.csv",
    "all_solutions": "run one_task.py --all --solvers ortools --csv table.csv",
    "xcsp3_result": "run pair.xml --solvers ortools --csv table.csv",
    "explanation": "explain bakery.py --data days/sunday.json",
    "solvers": "solvers cosoco --check",
    "families": "families",
}

REPORT_TABLES = [
    "contradictions",
    "improvements",
    "formulations",
    "agreement",
    "disagreements",
    "speedups",
    "distances",
    "solvers",
    "contributions",
    "failures",
    "runs",
]


def copy_inputs(folder):
    shutil.copytree(HERE / "inputs", folder, dirs_exist_ok=True)


def python(*words, folder):
    """Return the output of a Python command that succeeds."""
    wide_terminal = {**os.environ, "COLUMNS": "1000"}
    command = [sys.executable, "-P", *map(str, words)]
    done = subprocess.run(command, cwd=folder, env=wide_terminal, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python_interface(folder):
    return json.loads(python(HERE / "interface.py", folder=folder))


def flags(program, folder):
    """Return each flag that `--help` lists, with " VALUE" after one that takes a value."""
    text = python("-m", *program.split(), "--help", folder=folder)
    found = []
    for spellings in re.findall(r"^  (-\S+(?: \S+)*)", text, re.MULTILINE):
        takes_value = not spellings.split()[-1].startswith("-")
        found += [flag + " VALUE" * takes_value for flag in re.findall(r"(?<!\S)-[\w-]+", spellings)]
    return found


def json_output(run, folder):
    return json.loads(python("-m", "schedport", *RUNS[run].split(), "--json", folder=folder))


def typed_keys(value, path=""):
    """Return the path of each value in a JSON document with its type, such as `.trace[].solver: str`."""
    if isinstance(value, dict):
        return {key for name, inner in value.items() for key in typed_keys(inner, f"{path}.{name}")}
    if isinstance(value, list):
        return {path}.union(*(typed_keys(inner, f"{path}[]") for inner in value))
    kind = "number" if type(value) in (int, float) else type(value).__name__
    return {path} if value is None else {path, f"{path}: {kind}"}


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def report_rows(database, table, folder):
    python("-m", "schedport", "report", database, "--tables", table, "-o", "report.csv", folder=folder)
    return csv_rows(folder / "report.csv")
