"""The XCSP3 competition's output protocol."""

import re
from collections.abc import Iterator

from schedport.plugin.events import Bound, Claim, Event, Failure, Found, Verdict
from schedport.result import Status

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_INTEGER = re.compile(r"[+-]?[0-9]{1,40}(?=\s|$)")
_VERDICTS = {"OPTIMUM": Status.OPTIMUM, "SATISFIABLE": Status.SAT, "UNSATISFIABLE": Status.UNSAT}
_FAILURES = {"UNSUPPORTED": Status.UNSUPPORTED, "ERROR": Status.ERROR, "MEMOUT": Status.MEMOUT}
_LONGEST_SOLUTION = 2**28


class CompetitionParser:
    """Turns `s`, `o` and `v` lines into events. A solution may span several `v` lines.

    Two additions to the protocol: `b N` is a proved bound, and `s UNSUPPORTED`, `s ERROR` and `s MEMOUT`
    may be followed by a reason.
    """

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._size = 0

    def __call__(self, line: str) -> Iterator[Event]:
        kind, rest = (*(_COLOUR.sub("", line) if "\x1b" in line else line).split(maxsplit=1), "", "")[:2]
        if kind == "v":
            yield from self._solution(rest)
        elif kind in ("o", "b") and (number := _INTEGER.match(rest)):
            yield Claim(int(number[0])) if kind == "o" else Bound(int(number[0]))
        elif kind == "s":
            word, reason = (*rest.split(maxsplit=1), "", "")[:2]
            if word in _VERDICTS:
                yield Verdict(_VERDICTS[word])
            elif word in _FAILURES:
                yield Failure(reason.strip() or f"the solver printed 's {word}'", _FAILURES[word])

    def _solution(self, text: str) -> Iterator[Event]:
        if "<instantiation" in text or self._size > _LONGEST_SOLUTION:
            self._pieces, self._size = [], 0
        self._pieces.append(text)
        self._size += len(text) + 64
        if "</instantiation>" in text:
            yield Found(" ".join(self._pieces))
            self._pieces, self._size = [], 0
