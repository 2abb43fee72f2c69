"""Fill `stored/` with what the released code makes of `inputs/`.

Install commit 8901e16, or put its source roots on PYTHONPATH, and run `python make_stored.py` in this folder.
The files record a promise, so never make them with later code.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import observations as observe
from observations import STORED

# Members without an underscore that only tie the language's modules together, and that no manual names.
EXPRESSION_WIRING = ["term", "origin", "id", "dom", "indexes", "inverse", "negation", "eq__safe"]
WIRING = {
    "IntervalVar": ["model", "origin", "profile", "ties", "strides", "attributes", "window"],
    "SequenceVar": ["model", "origin", "positions", "column", "column_bounds", "member"],
    "StateFunction": ["model", "origin", "gaps", "state"],
    "CumulFunction": ["pieces"],
    "CumulExpr": ["pieces"],
}
EXPRESSIONS = ["IntervalExpr", "CumulConstraint", "CumulHeightExpr", "StateConstraint"]
WIRING |= dict.fromkeys(EXPRESSIONS, EXPRESSION_WIRING)
# The manual says that these are not built by hand.
NOT_CONSTRUCTED = [*EXPRESSIONS, "CumulExpr"]
# Functions that share a module with a released name, and that no manual names either.
HELPERS = ["colors_by_name", "loose_rows", "check_chart_path", "picture_bytes", "parse_instance"]


def released_names(folder):
    modules = {}
    for module, names in observe.python_interface(folder).items():
        modules[module] = {
            name: entry for name, entry in names.items() if entry.pop("own") and name not in HELPERS
        }
    language = modules["sched_core"]
    for name, members in WIRING.items():
        for member in members:
            language[name]["members"].pop(member, None)
    for name in NOT_CONSTRUCTED:
        del language[name]["parameters"]
    return modules


def store_names(modules):
    """Write one line for each name, so that the file can be searched."""
    lines = [
        json.dumps({"module": module, "name": name, **entry})
        for module, names in modules.items()
        for name, entry in names.items()
    ]
    (STORED / "names.jsonl").write_text("\n".join(lines) + "\n")


def store(name, value):
    (STORED / f"{name}.json").write_text(json.dumps(value, indent=1) + "\n")


def store_outputs(folder):
    for run, command in observe.RUNS.items():
        output = observe.json_output(run, folder)
        for family in output.get("families", []):
            family["example"] = Path(family["example"]).name
        store(run, output)
        if "--csv" in command:
            shutil.copy(folder / "table.csv", STORED / f"{run}.csv")


def store_campaign(folder):
    database = folder / "campaign.db"
    observe.python("-m", "schedport", "bench", "suite.toml", "--examples", "--db", database, folder=folder)
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        connection.execute("UPDATE runs SET host = 'localhost'")
        connection.execute("VACUUM")
    shutil.copy(database, STORED)
    headers = {table: observe.report_rows(database, table, folder)[0] for table in observe.REPORT_TABLES}
    store("report_columns", headers)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        scratch = Path(name)
        observe.copy_inputs(scratch)
        store_names(released_names(scratch))
        store("flags", {program: observe.flags(program, scratch) for program in observe.PROGRAMS})
        store_outputs(scratch)
        store_campaign(scratch)
