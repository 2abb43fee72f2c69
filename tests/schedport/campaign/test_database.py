import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from schedport.campaign.best_known import BestKnown
from schedport.campaign.database import open_database
from schedport.errors import InputError
from tests.schedport.campaign.records import record, store


def snapshot(path):
    with open_database(path) as database:
        return database.snapshot()


def test_runs_and_bounds_come_back_as_they_went_in(tmp_path):
    name = "a'); DROP TABLE runs; --"
    run = record(name, objective=2**70 + 1, bound=-(2**70), trace=[(0.5, 2**70 + 1)], versions={"x": "1"})
    bounds = {("f", name.lower()): BestKnown(1, 2**70 + 1, "a book")}
    found = snapshot(store(tmp_path / "runs?#%41.db", [run], bounds | {("f", "other"): BestKnown(1, 2)}))
    assert (found.runs, found.bounds) == ([run], bounds)
    assert [path.name for path in tmp_path.iterdir()] == ["runs?#%41.db"]


def test_only_a_failed_run_is_ever_replaced(tmp_path):
    runs = [record(status="ERROR"), record(objective=1), record(objective=2), record(status="ERROR")]
    assert snapshot(store(tmp_path / "runs.db", runs)).runs == [runs[1]]


@pytest.mark.parametrize("content", ["data_digest", "model_digest", "solver_digest"])
def test_runs_of_changed_contents_are_kept_but_set_aside(tmp_path, content):
    path, old = tmp_path / "runs.db", [record(seed=0), record(seed=1)]
    apart = record("b", family="g", solver="y")
    new = replace(old[0], **{content: "changed"})
    store(path, [*old, apart])
    found = snapshot(store(path, [new]))
    assert (found.runs, found.superseded) == ([apart, new], 2)
    with open_database(path) as database:
        database.begin_campaign([*old, record(seed=2)], None)
        found = database.snapshot()
    assert (found.runs, found.superseded, found.unfinished) == ([*old, apart], 1, 1)


def test_a_kill_in_the_middle_of_a_write_is_rolled_back(tmp_path):
    path = store(tmp_path / "runs.db", [record()])
    half_a_write = (
        "import os, sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('PRAGMA cache_size = 1'); "
        "db.execute('UPDATE runs SET message = zeroblob(1000000)'); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", half_a_write, path]).returncode == -signal.SIGKILL
    assert (tmp_path / "runs.db-journal").exists()
    assert snapshot(path).runs == [record()]


def test_an_empty_file_left_by_an_early_kill_is_taken_up(tmp_path):
    (path := tmp_path / "runs.db").touch()
    with pytest.raises(InputError, match="no campaign yet"):
        snapshot(path)
    assert snapshot(store(path, [record()])).runs == [record()]


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 2", "its format is 2"), ("PRAGMA application_id = 0", "another program")],
)
def test_a_newer_or_foreign_database_is_left_alone(tmp_path, statement, message):
    path = store(tmp_path / "runs.db", [record()])
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(statement)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        store(path, [record("b")])
    assert path.read_bytes() == before


def test_reading_a_missing_database_does_not_create_it(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        snapshot(tmp_path / "runs.db")
    assert not list(tmp_path.iterdir())
