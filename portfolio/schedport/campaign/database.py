"""The SQLite file of a campaign. Each write is one transaction, so a kill leaves it whole or undone."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from schedport.campaign.best_known import BestKnown, Bounds, bounds_key
from schedport.campaign.cases import storable
from schedport.campaign.record import Record, Setup
from schedport.disk import DiskFull, check_room
from schedport.errors import InputError
from schedport.result import Status

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"SCHP")
_JSON_COLUMNS = ("versions", "trace", "solvers", "conflicts", "solution")

# Objectives and bounds have no declared type, so that one past 64 bits stays exact, as text.
_SCHEMA = (
    """CREATE TABLE runs (
        id TEXT PRIMARY KEY, family TEXT NOT NULL, instance TEXT NOT NULL, variant TEXT NOT NULL,
        encoding TEXT NOT NULL, solver TEXT NOT NULL, seed INTEGER NOT NULL, time_limit REAL NOT NULL,
        cores INTEGER NOT NULL, memory_limit INTEGER, data_digest TEXT NOT NULL, model_digest TEXT NOT NULL,
        solver_digest TEXT NOT NULL, status TEXT NOT NULL, objective, bound, sense TEXT,
        seconds REAL NOT NULL, solve_seconds REAL, cpu_seconds REAL, peak_memory_mb INTEGER,
        variable_count INTEGER, constraint_count INTEGER, message TEXT, host TEXT, finished_at TEXT,
        versions TEXT, trace TEXT, solvers TEXT, conflicts TEXT, solution TEXT)""",
    """CREATE TABLE best_known (
        family TEXT, instance TEXT, lower, upper, source TEXT, PRIMARY KEY (family, instance))""",
    "CREATE TABLE contents (name TEXT PRIMARY KEY, digest TEXT NOT NULL)",
    "CREATE TABLE planned (id TEXT PRIMARY KEY)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
)
# A file of format 1 may lack this table, and a reader that does not know it loses nothing.
_CONFIGS = "CREATE TABLE IF NOT EXISTS configs (solver_digest TEXT PRIMARY KEY, config TEXT NOT NULL)"


@dataclass(frozen=True)
class Snapshot:
    """The runs of the latest models, data and solvers, without their solutions.

    `superseded` counts the other runs, and `unfinished` those that the latest command has left to do.
    `configs` has, by `solver_digest`, the table of a config file that starts the same solvers.
    """

    runs: Sequence[Record]
    bounds: Bounds
    superseded: int = 0
    unfinished: int = 0
    configs: Mapping[str, dict[str, Any]] = field(default_factory=dict)


class Database:
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection, self._path = connection, path

    def begin_campaign(self, setups: Sequence[Setup], bounds: Bounds | None) -> None:
        """Note what is planned, what its names now stand for, and the bounds of its instances."""
        contents = {name: content for setup in setups for name, content in setup.contents().items()}
        with self._transaction("IMMEDIATE"):
            self._connection.execute("DELETE FROM planned")
            self._connection.executemany("REPLACE INTO planned VALUES (?)", [[each.id] for each in setups])
            self._connection.executemany("REPLACE INTO contents VALUES (?, ?)", contents.items())
            if bounds is not None:
                for key in {bounds_key(setup.family, setup.instance) for setup in setups}:
                    known = bounds.get(key, BestKnown())
                    row = [*key, _stored(known.lower), _stored(known.upper), known.source]
                    self._connection.execute("REPLACE INTO best_known VALUES (?, ?, ?, ?, ?)", row)

    def add_configs(self, configs: Mapping[str, Mapping[str, Any]]) -> None:
        """Note the solvers and options behind each `solver_digest`."""
        rows = [(solver_digest, json.dumps(config)) for solver_digest, config in configs.items()]
        with self._transaction("IMMEDIATE"):
            self._connection.execute(_CONFIGS)
            self._connection.executemany("REPLACE INTO configs VALUES (?, ?)", rows)

    def add(self, record: Record) -> None:
        """Keep a run. It takes the place of a failed one of the same identity, and of no other."""
        row = {"id": record.id} | {
            each.name: (json.dumps if each.name in _JSON_COLUMNS else _stored)(getattr(record, each.name))
            for each in fields(Record)
        }
        with self._transaction("IMMEDIATE"):
            self._connection.execute("DELETE FROM runs WHERE id = ? AND status = 'ERROR'", [record.id])
            self._connection.execute(
                f"INSERT INTO runs ({', '.join(row)}) VALUES ({', '.join('?' * len(row))}) "
                "ON CONFLICT (id) DO NOTHING",
                list(row.values()),
            )

    def snapshot(self) -> Snapshot:
        columns = [each.name for each in fields(Record) if each.name != "solution"]
        query = self._connection.execute
        with self._transaction("DEFERRED"):
            rows = query(f"SELECT {', '.join(columns)} FROM runs ORDER BY rowid").fetchall()
            contents = dict(query("SELECT name, digest FROM contents").fetchall())
            bounds = {
                (family, instance): BestKnown(_whole(lower), _whole(upper), source)
                for family, instance, lower, upper, source in query("SELECT * FROM best_known")
            }
            (left,) = query("SELECT count(*) FROM planned WHERE id NOT IN (SELECT id FROM runs)").fetchone()
            has_configs = query("SELECT 1 FROM sqlite_master WHERE name = 'configs'").fetchone()
            stored = query("SELECT solver_digest, config FROM configs").fetchall() if has_configs else []
        configs = {solver_digest: json.loads(config) for solver_digest, config in stored}
        runs = [_record(dict(zip(columns, row, strict=True))) for row in rows]
        latest = [run for run in runs if all(contents.get(k, v) == v for k, v in run.contents().items())]
        return Snapshot(latest, bounds, len(runs) - len(latest), left, configs)

    def prepare(self, create: bool) -> None:
        query, path = self._connection.execute, self._path
        with self._transaction("IMMEDIATE" if create else "DEFERRED"):
            (application,) = query("PRAGMA application_id").fetchone()
            (version,) = query("PRAGMA user_version").fetchone()
            if not (application or query("SELECT 1 FROM sqlite_master").fetchone()):
                if not create:
                    raise InputError(f"{path}: the file holds no campaign yet")
                for statement in _SCHEMA:
                    query(statement)
            elif application != _APPLICATION_ID:
                raise InputError(f"{path}: a database of another program, not of `schedport bench`")
            elif version != FORMAT:
                raise InputError(f"{path}: its format is {version}, and this release reads {FORMAT}")

    @contextmanager
    def _transaction(self, kind: str) -> Iterator[None]:
        with _reporting_faults(self._path), self._connection:
            self._connection.execute(f"BEGIN {kind}")
            yield


@contextmanager
def open_database(path: Path, create: bool = False) -> Iterator[Database]:
    """Raises `InputError` for a file that is not a campaign's, and for any fault while it is open."""
    if path.is_dir() or not (create or path.exists()):
        raise InputError(f"{path}: {'a folder, not a database' if path.is_dir() else 'no such file'}")
    # Even a reader opens it for writing where it may, to roll back what a killed campaign left half done.
    address = f"{path.resolve().as_uri()}?mode={'rwc' if create else 'rw'}"
    with (
        _reporting_faults(path),
        closing(sqlite3.connect(address, uri=True, timeout=60, isolation_level=None)) as connection,
    ):
        database = Database(connection, path)
        database.prepare(create)
        yield database


@contextmanager
def _reporting_faults(path: Path) -> Iterator[None]:
    """SQLite knows a disk without free blocks. A quota, a size limit or a lack of inodes it cannot name."""
    try:
        yield
    except sqlite3.Error as error:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_FULL":
            raise DiskFull.at(path, error) from None
        if name == "SQLITE_IOERR_WRITE":
            raise DiskFull(f"{path}: the disk is full, or else faulty ({error})") from None
        if name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")):
            check_room(path.parent)
        raise InputError(f"{path}: {error}") from None


def _stored(value: object) -> object:
    if isinstance(value, str):
        return storable(value)
    return str(value) if isinstance(value, int) and abs(value) >= 2**63 else value


def _whole(value: int | str | None) -> int | None:
    return None if value is None else int(value)


def _record(row: dict[str, Any]) -> Record:
    row |= {name: json.loads(row[name]) for name in _JSON_COLUMNS if name in row}
    row |= {
        "status": Status(row["status"]),
        "objective": _whole(row["objective"]),
        "bound": _whole(row["bound"]),
    }
    return Record(**row)
