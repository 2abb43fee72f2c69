"""Published bounds, from a `best_known.csv`."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from schedport.errors import InputError
from schedport.textfiles import read_text

_REQUIRED = ("family", "file", "lower", "upper")
_DELIMITERS = ",;\t|"
# A spreadsheet may write 55 as 55.0 or 55,00. With three zeros it could be a thousand, and with an
# exponent it could have lost digits.
_WHOLE = re.compile(r"([+-]?[0-9]+)(?:[.,]00?)?")


@dataclass(frozen=True)
class BestKnown:
    """The optimum lies between `lower` and `upper`, whichever the objective's sense."""

    lower: int | None = None
    upper: int | None = None
    source: str = ""

    @property
    def infeasible(self) -> bool:
        return self.source.upper().startswith("INFEASIBLE")


Bounds = dict[tuple[str, str], BestKnown]


def bounds_key(family: str, instance: str) -> tuple[str, str]:
    return family.lower(), instance.lower()


def read_best_known(path: Path) -> Bounds:
    """Raises `InputError`, with the line and the cause."""
    bounds: Bounds = {}
    for line, row in _rows(path):
        try:
            if not (row["family"] and row["file"]):
                raise ValueError("the family or the file is blank")
            known = BestKnown(_whole(row, "lower"), _whole(row, "upper"), row.get("source", ""))
            if known.lower is not None and known.upper is not None and known.lower > known.upper:
                raise ValueError(f"lower ({known.lower}) is above upper ({known.upper})")
            if known.infeasible and (known.lower, known.upper) != (None, None):
                raise ValueError("an INFEASIBLE instance has no bounds")
            if bounds.setdefault(bounds_key(row["family"], row["file"]), known) != known:
                raise ValueError(f"{row['family']}/{row['file']} is listed twice, in different ways")
        except ValueError as error:
            raise InputError(f"{path}: line {line}: {error}") from None
    if not bounds:
        raise InputError(f"{path}: no rows under the header")
    return bounds


def _whole(row: dict[str, str], column: str) -> int | None:
    if not row[column]:
        return None
    if not (match := _WHOLE.fullmatch(row[column])):
        raise ValueError(f"{column} must be blank or a whole number in plain digits, not {row[column]!r}")
    return int(match[1])


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    lines = read_text(path).split("\n")
    start, delimiter, header = _find_header(path, lines)
    body = io.StringIO("\n".join(lines[start:]))
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    needed = max(map(header.index, _REQUIRED)) + 1
    try:
        for raw in reader:
            cells, line = [cell.strip() for cell in raw], start + reader.line_num
            comment = bool(cells) and cells[0].startswith("#") and len(cells) < needed
            if not any(cells) or comment or [cell.lower() for cell in cells] == header:
                continue
            if len(cells) < needed or any(cells[len(header) :]):
                raise InputError(
                    f"{path}: line {line}: {len(cells)} fields, but the header has {len(header)}"
                )
            yield line, dict(zip(header, cells, strict=False))
    except csv.Error as error:
        raise InputError(f"{path}: line {start + reader.line_num}: {error}") from None


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    """Return the header's line number, delimiter and names. Titles may stand above it."""
    for number, line in enumerate(lines, start=1):
        for delimiter in _DELIMITERS:
            names = [name.strip().strip('"').strip().lower() for name in line.split(delimiter)]
            if set(_REQUIRED) <= set(names):
                if repeated := [name for name in (*_REQUIRED, "source") if names.count(name) > 1]:
                    raise InputError(f"{path}: line {number}: two columns are called {repeated[0]!r}")
                return number, delimiter, names
    raise InputError(f"{path}: no header line with the columns {', '.join(_REQUIRED)}")
