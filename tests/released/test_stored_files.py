"""What commit 8901e16 stored still opens. `make_stored.py` says how the files were made."""

import json
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from schedport import Interval, Result, Status
from schedport.explaining.explanation import Explanation
from tests.released import observations as observe
from tests.released.observations import STORED
from tests.support import run_json, schedport


def is_within(old, new):
    """Whether the JSON value `new` is `old`, but for keys that it adds."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def without_format(text):
    return {key: value for key, value in json.loads(text).items() if key != "format"}


def rows(database, query="SELECT * FROM runs"):
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(query)]


def reported_runs(database):
    header, *lines = observe.report_rows(database, "runs", database.parent)
    return [dict(zip(header, line, strict=True)) for line in lines]


def check_resuming(database, *selection):
    """Run `bench` into a stored database: it may add rows, and must change none."""
    before = rows(database)
    words = ["suite.toml", "--examples", "--db", database, *selection]
    done = schedport("bench", *words, cwd=database.parent)
    assert done.returncode == 0, done.stderr
    after = {row["id"]: row for row in rows(database)}
    assert all(is_within(row, after[row["id"]]) for row in before)
    return [row for key, row in after.items() if key not in {old["id"] for old in before}]


@pytest.fixture
def campaign(folder):
    return folder / shutil.copy(STORED / "campaign.db", folder)


@pytest.mark.parametrize("name", ["result", "all_solutions", "xcsp3_result"])
def test_a_result_loads_without_loss(name):
    path = STORED / f"{name}.json"
    assert is_within(without_format(path.read_text()), json.loads(Result.load(path).to_json()))


def test_a_loaded_result_has_its_types():
    result = Result.load(STORED / "result.json")
    assert result.status is Status.OPTIMUM is result.solvers[0].status
    assert (result.objective, result.trace[-1].objective, result.values) == (8, 8, {"trays": 3})
    assert (result.intervals["bake rye"], result.intervals["clean"]) == (Interval(2, 7), None)


def test_a_result_serves_to_replan(folder):
    words = ["--data", "days/monday.json", "--solvers", "ortools", "--start-from", STORED / "result.json"]
    result = run_json("bakery.py", *words, cwd=folder)
    assert [(point["solver"], point["objective"]) for point in result["trace"]] == [("start-from", 8)]


def test_a_result_serves_as_a_solution_to_check(folder):
    done = schedport("check", "pair.xml", STORED / "xcsp3_result.json", cwd=folder)
    assert done.stdout.startswith("VALID: objective 5")


def test_an_explanation_loads_without_loss():
    text = (STORED / "explanation.json").read_text()
    explanation = Explanation.from_json(text)
    assert explanation.status is Status.UNSAT and len(explanation.conflict) == 2
    assert is_within(without_format(text), json.loads(explanation.to_json()))


@pytest.mark.parametrize("solver", ["plain", "outside"])
def test_a_config_declares_its_solvers(solver, folder, monkeypatch):
    # The stored config calls `python3`, which must be this environment's even when it is not activated.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    result = run_json("pair.xml", "--config", "config.toml", "--solvers", solver, cwd=folder)
    assert (result["status"], result["objective"], result["solvers"][0]["name"]) == ("OPTIMUM", 5, solver)


def test_a_suite_makes_the_same_runs_with_the_same_columns(campaign, folder):
    done = schedport("bench", "suite.toml", "--examples", "--db", "new.db", cwd=folder)
    assert done.returncode == 0, done.stderr
    setup = "family, instance, variant, encoding, solver, seed, time_limit, cores, memory_limit"
    answers = f"SELECT {setup}, status, objective, sense FROM runs ORDER BY {setup}"
    assert rows(folder / "new.db", answers) == rows(campaign, answers)
    for table in "runs", "best_known", "contents", "planned":
        query = f"SELECT * FROM {table}"
        assert rows(campaign, query)[0].keys() <= rows(folder / "new.db", query)[0].keys()


def test_a_report_reads_every_stored_run(campaign):
    reported = [(run["family"], run["status"]) for run in reported_runs(campaign)]
    assert sorted(reported) == sorted((run["family"], run["status"]) for run in rows(campaign))


@pytest.mark.parametrize("table", observe.REPORT_TABLES)
def test_a_table_of_the_report_keeps_its_columns(table, campaign, folder):
    before = json.loads((STORED / "report_columns.json").read_text())[table]
    assert observe.report_rows(campaign, table, folder)[0][: len(before)] == before


def test_a_campaign_goes_on_in_a_stored_database(campaign):
    added = check_resuming(campaign, "--families", "pair", "--seeds", "2")
    assert [(run["family"], run["seed"], run["objective"]) for run in added] == [("pair", 2, 5)]


def test_the_published_files_open(shared, tmp_path):
    shutil.copytree(shared / "released", tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o700)
    stored_result = without_format((tmp_path / "result.json").read_text())
    assert is_within(stored_result, json.loads(Result.load(tmp_path / "result.json").to_json()))

    words = ["--data", "weeks/easy.json", "--config", "config.toml", "--start-from", "result.json"]
    result = run_json("plant.py", *words, "--time-limit", "120", cwd=tmp_path)
    assert (result["status"], result["objective"]) == ("OPTIMUM", stored_result["objective"])

    database = tmp_path / "campaign.db"
    assert len(reported_runs(database)) == len(rows(database)) == 12
    selection = ["--files", "easy.json", "--solvers", "tuned", "--time-limit", "120"]
    assert [run["objective"] for run in check_resuming(database, *selection)] == [12]
