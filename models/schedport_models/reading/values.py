"""The values of a `.dzn` or JSON file, each with its line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from schedport_models.errors import DataError
from schedport_models.reading.numbers import LARGEST, to_integer
from schedport_models.reading.text import Line, quote


@dataclass(frozen=True, slots=True)
class Value:
    """A word (a number, as a rule), a list or set of `parts`, or a range between two `parts`."""

    line: Line
    name: str
    kind: Literal["word", "list", "set", "range", "record"]
    word: str = ""
    parts: tuple[Value, ...] = ()

    def error(self, cause: str) -> DataError:
        return self.line.error(cause)

    def integer(self, lo: int = 0, hi: int = LARGEST) -> int:
        self._expect("word", "a number")
        return to_integer(self.word, self.line, f"a value of {self.name}", lo, hi)

    def items(self, count: int | None = None) -> tuple[Value, ...]:
        """Return the entries of a list: `count` of them, or else at least one."""
        self._expect("list", "a list")
        if len(self.parts) != count if count is not None else not self.parts:
            wanted = "some" if count is None else count
            raise self.error(f"expected {wanted} entries in {self.name}, but found {len(self.parts)}")
        return self.parts

    def integers(self, count: int | None = None, lo: int = 0, hi: int = LARGEST) -> list[int]:
        return [item.integer(lo, hi) for item in self.items(count)]

    def matrix(self, rows: int, columns: int, lo: int = 0, hi: int = LARGEST) -> list[list[int]]:
        return [row.integers(columns, lo, hi) for row in self.items(rows)]

    def indices(self, count: int) -> list[int]:
        """Return a set within `1..count` as sorted indices from 0."""
        if self.kind == "range":
            first, last = (end.integer() for end in self.parts)
            if first > last:
                return []
            return list(range(self.parts[0].integer(1, count) - 1, self.parts[1].integer(1, count)))
        self._expect("set", "a set")
        return sorted({member.integer(1, count) - 1 for member in self.parts})

    def fields(self, *required: str, optional: tuple[str, ...] = ()) -> dict[str, Value]:
        """Return the entries of a record by name. An unknown one may hold a rule, so it is refused."""
        self._expect("record", "named entries")
        found: dict[str, Value] = {}
        for part in self.parts:
            if found.setdefault(part.name, part) is not part:
                raise part.error(f"{quote(part.name)} is given twice")
        for name, part in found.items():
            if name not in required + optional and not part.word.startswith('"'):
                known = ", ".join(required + optional)
                raise part.error(f"{quote(name)} is unknown to this family, which reads {known}")
        for name in required:
            if name not in found:
                raise self.error(f"{self.name} gives no {name}")
        return found

    def _expect(self, kind: str, description: str) -> None:
        if self.kind != kind:
            found = quote(self.word) if self.kind == "word" else f"a {self.kind}"
            raise self.error(f"expected {description} in {self.name}, but found {found}")
