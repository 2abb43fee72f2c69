"""Files of numbers between white space, read row by row or as one stream."""

import re
from decimal import Decimal

from schedport_models.errors import DataError
from schedport_models.reading.text import Line, quote, skip_title

LARGEST = 10**9
# The limit on a count that no list in the file bears out, so that a slip cannot exhaust the memory.
LARGEST_COUNT = 100_000
_NUMBER = re.compile(r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})", re.ASCII)


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def to_integer(word: str, line: Line, what: str, lo: int = 0, hi: int = LARGEST, scale: int = 1) -> int:
    """Return `word * scale`, which must be whole and within `lo..hi`."""
    if not is_number(word):
        raise line.error(f"{what} must be a number, not {quote(word)}")
    exact = (int(word) if word.isdigit() else Decimal(word)) * scale
    value = int(exact)
    if value != exact:
        kind = "a whole number" if scale == 1 else f"a multiple of {1 / scale}"
        raise line.error(f"{what} must be {kind}, not {word}")
    if not lo <= value <= hi:
        if lo == hi:
            allowed = str(lo)
        elif hi < LARGEST:
            allowed = f"between {lo} and {hi}"
        else:
            allowed = f"at least {lo}" if value < lo else f"at most {hi // scale}"
        raise line.error(f"{what} must be {allowed}, not {word}")
    return value


class Numbers:
    """The numbers of some lines, taken one by one. `line` is where the last one stood."""

    def __init__(self, lines: list[Line], extent: str = "file") -> None:
        self._words = [(word, line) for line in reversed(lines) for word in reversed(line.text.split())]
        self._extent = extent
        self.line = lines[0]

    def __len__(self) -> int:
        return len(self._words)

    def take(self, what: str, lo: int = 0, hi: int = LARGEST, scale: int = 1) -> int:
        return to_integer(self._word(what), self.line, what, lo, hi, scale)

    def take_many(self, count: int, what: str, lo: int = 0, hi: int = LARGEST) -> list[int]:
        return [self.take(what, lo, hi) for _ in range(count)]

    def skip(self, what: str) -> None:
        """Pass over a number that plays no part."""
        if not is_number(word := self._word(what)):
            raise self.error(f"{what} must be a number, not {quote(word)}")

    def finish(self, last: str) -> None:
        """Refuse anything that is left."""
        if self._words:
            word, line = self._words[-1]
            raise line.error(f"the {self._extent} should end after {last}, but goes on with {quote(word)}")

    def error(self, cause: str) -> DataError:
        return self.line.error(cause)

    def _word(self, what: str) -> str:
        if not self._words:
            raise self.error(f"the {self._extent} ends before {what}")
        word, self.line = self._words.pop()
        return word


class Rows:
    """Lines of numbers, taken one by one. `line` is the last one taken."""

    def __init__(self, lines: list[Line], extent: str = "file") -> None:
        self._lines = lines[::-1]
        self._extent = extent
        self.line = lines[0]

    def __len__(self) -> int:
        return len(self._lines)

    def take(self, what: str, count: int | None = None) -> Numbers:
        """Return the next line, which holds `count` numbers if that is given."""
        if not self._lines:
            raise self.line.error(f"the {self._extent} ends before {what}")
        self.line = self._lines.pop()
        row = Numbers([self.line], "line")
        if count is not None and len(row) != count:
            raise row.error(f"expected {count} number{'s' * (count != 1)} for {what}, but found {len(row)}")
        return row

    def integers(self, what: str, count: int, lo: int = 0, hi: int = LARGEST) -> list[int]:
        return self.take(what, count).take_many(count, what, lo, hi)

    def finish(self, last: str) -> None:
        """Refuse any line that is left."""
        if self._lines:
            line = self._lines[-1]
            raise line.error(
                f"the {self._extent} should end after {last}, but goes on with {quote(line.text)}"
            )


def number_lines(lines: list[Line]) -> list[Line]:
    """Return the lines after the title, which is every leading line that is not mostly numbers."""
    return skip_title(lines, _mostly_numbers, "lines of numbers")


def _mostly_numbers(text: str) -> bool:
    words = text.split()
    return is_number(words[0]) and 2 * sum(map(is_number, words)) > len(words)
