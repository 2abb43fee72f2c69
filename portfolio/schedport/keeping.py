"""The files that a run leaves. They are checked before solving, and a late failure never costs the result."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from schedport.compiling.source import ModelSource
from schedport.errors import InputError
from schedport.outputs import check_not_input, check_writable, write_file
from schedport.race.outcome import Run


@dataclass(frozen=True)
class Files:
    out: Path | None = None
    gantt: Path | None = None
    csv: Path | None = None

    def prepare(self, source: ModelSource) -> None:
        """Raises `InputError` when one of the files could not be written, or would replace an input."""
        if self.out:
            try:
                self.out.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f"{self.out}: cannot create the folder: {error.strerror}") from None
            check_writable(self.out / "result.json")
        if self.gantt:
            from schedport.gantt.files import check_chart_path

            check_chart_path(self.gantt)
        if self.csv:
            check_writable(self.csv)
        for path in filter(None, (self.gantt, self.csv, self.out and self.out / "result.json")):
            check_not_input(path, [source.name, source.data])

    def keep_instance(self, path: Path) -> None:
        if self.out:
            name = "instance.xml.lzma" if path.suffix.lower() == ".lzma" else "instance.xml"
            write_file(self.out / name, path.read_bytes())

    def keep(self, run: Run) -> Run:
        """Write the files. What cannot be written becomes a warning in the result."""

        def attempt(path: Path | None, write: Callable[[Run, Path], None]) -> None:
            try:
                if path:
                    write(run, path)
            except InputError as error:
                run.result.warnings.append(str(error))

        attempt(self.gantt, _write_chart)
        attempt(self.csv, _write_csv)
        attempt(self.out and self.out / "result.json", _write_result)
        return run


def _write_chart(run: Run, path: Path) -> None:
    from schedport.gantt.files import save_chart

    save_chart(run.chart, path)


def _write_csv(run: Run, path: Path) -> None:
    from schedport.spreadsheet import write_schedule

    write_schedule(run.result, path)


def _write_result(run: Run, path: Path) -> None:
    write_file(path, f"{run.result.to_json()}\n".encode())
