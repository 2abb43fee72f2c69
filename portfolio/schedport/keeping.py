"""The files that a run leaves. They are checked before solving, and a late failure never costs the result.

The `--out` folder never mixes two runs, whenever this one is killed. The earlier run's files stay until this
one has something to write, so a mistake in the model costs nothing. Then they all go, the result first.
After that, the instance and the result may come in either order.
"""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from schedport.compiling.source import ModelSource
from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.finished import Run
from schedport.outputs import (
    check_not_input,
    check_writable,
    drafts_of,
    is_among,
    log_file,
    reporting_failure,
    write_file,
)
from schedport.result import Result

RESULT, INSTANCE, COMPRESSED_INSTANCE = "result.json", "instance.xml", "instance.xml.lzma"


@dataclass(frozen=True)
class Files:
    """What the user asked for."""

    out: Path | None = None
    gantt: Path | None = None
    csv: Path | None = None
    table: Path | None = None


class Keeper:
    """Writes the files of one run. `disk_full` is the first full disk that the run has met."""

    def __init__(
        self, files: Files, source: ModelSource, known_solvers: Iterable[str], plan_table: str | None = None
    ) -> None:
        """Raises `InputError` when one of the files could not be written, or would replace an input.

        `plan_table` is an input too: it may hold a planner's edits and notes, which a new table would lose.
        """
        self.files = files
        self.disk_full: DiskFull | None = None
        self._source, self._inputs = source, [source.name, *source.data_files, plan_table]
        self._known_solvers = list(known_solvers)
        self._cleared = False
        self._check()

    def _check(self) -> None:
        out, gantt, csv, table = self.files.out, self.files.gantt, self.files.csv, self.files.table
        if out:
            with reporting_failure(out, "create the folder"):
                out.mkdir(parents=True, exist_ok=True)
            check_writable(out / RESULT)
            for path in (out / INSTANCE, *(log_file(out, name) for name in self._known_solvers)):
                check_not_input(path, [self._source.data])
        if gantt:
            from schedport.gantt.files import check_chart_path

            check_chart_path(gantt)
        if csv:
            check_writable(csv)
        if table:
            from schedport.tasks.table import check_table_path

            check_table_path(table)
            if csv and csv.resolve() == table.resolve():
                raise InputError(f"{table}: --csv and --table name the same file")
        for path in filter(None, (gantt, csv, table, out and out / RESULT)):
            check_not_input(path, self._inputs)

    def clear_earlier_run(self) -> None:
        """Remove what an earlier run left in the `--out` folder. Only the first call does anything."""
        out = self.files.out
        if not out or self._cleared:
            return
        self._cleared = True
        # The folder may hold the user's own files too, so only the names that a run writes are removed.
        asked_for = (self.files.gantt, self.files.csv, self.files.table)
        named = [path for path in asked_for if path and _lies_in(path, out)]
        results = [path.resolve() for path in (out / RESULT, *named)]  # a link stays, to be written through
        logs = [log_file(out, name) for name in (*self._known_solvers, *_solvers_in(out / RESULT))]
        for path in (*results, *logs, out / INSTANCE, out / COMPRESSED_INSTANCE):
            for file in (path, *drafts_of(path)):
                with reporting_failure(file, "remove the earlier run's file"):
                    if file.is_file() and not is_among(file, self._inputs):
                        file.unlink(missing_ok=True)

    def keep_instance(self, path: Path) -> None:
        """Raises `InputError`."""
        if self.files.out:
            self.clear_earlier_run()
            copy = self.files.out / (COMPRESSED_INSTANCE if path.suffix.lower() == ".lzma" else INSTANCE)
            if not is_among(copy, [path]):
                write_file(copy, path.read_bytes())

    def keep_result(self, result: Result) -> None:
        """Raises `InputError`, and then leaves the result that this run wrote before."""
        if self.files.out:
            self.clear_earlier_run()
            write_file(self.files.out / RESULT, f"{result.to_json()}\n".encode())

    def keep(self, run: Run) -> None:
        """Write the files of a finished run. What cannot be written becomes a warning in the result."""

        def attempt(write: Callable[[], None]) -> None:
            try:
                write()
            except InputError as error:
                if str(error) not in run.result.warnings:
                    run.result.warnings.append(str(error))
                if isinstance(error, DiskFull):
                    self.disk_full = self.disk_full or error

        attempt(self.clear_earlier_run)
        # The result goes first, as a chart is slow to draw and may take the last of the room.
        attempt(lambda: self.keep_result(run.result))
        warnings_kept = len(run.result.warnings)
        attempt(lambda: _write_csv(run, self.files.csv))
        attempt(lambda: _write_table(run, self.files.table))
        attempt(lambda: _write_chart(run, self.files.gantt))
        if len(run.result.warnings) > warnings_kept:
            attempt(lambda: self.keep_result(run.result))


def _lies_in(path: Path, folder: Path) -> bool:
    return path.parent.resolve().is_relative_to(folder.resolve())


def _solvers_in(result: Path) -> list[str]:
    """Return the solvers of an earlier result, which this run's config may not know."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        if result.is_file():
            return [str(solver["name"]) for solver in json.loads(result.read_bytes())["solvers"]]
    return []


def _write_chart(run: Run, path: Path | None) -> None:
    if path:
        from schedport.gantt.files import save_chart

        save_chart(run.chart, path)


def _write_csv(run: Run, path: Path | None) -> None:
    if path:
        from schedport.spreadsheet import write_schedule

        write_schedule(run.result, path)


def _write_table(run: Run, path: Path | None) -> None:
    if path:
        from schedport.tasks.table import write_table

        if run.result.values and not run.result.intervals:
            run.result.warnings.append(
                f"{path} is empty, as the model has no intervals; --csv lists variables"
            )
        write_table(run.result.tasks, run.result.timescale, path)
