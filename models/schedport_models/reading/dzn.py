"""MiniZinc data: `name = value;` statements over integers, lists, sets, ranges and matrices."""

import re

from schedport_models.reading.text import Line, quote, skip_title
from schedport_models.reading.values import Value

_STATEMENT = re.compile(r'[A-Za-z]\w*\s*=\s*($|[-\d\[{]|array)|include\s+"|constraint\s+\w+\s*\(')
_TOKEN = re.compile(r'"[^"]*"|\.\.|-?\w+(?:\.\d+)?|\S')


def is_dzn(lines: list[Line]) -> bool:
    return any(_STATEMENT.match(line.text) and line.text.endswith(";") for line in lines)


def parse_dzn(lines: list[Line], predicate: str | None = None) -> Value:
    """Return the statements as a record.

    The arguments of each `constraint predicate(...);` are gathered in a list under the predicate's name.
    """
    lines = skip_title(lines, _STATEMENT.match, "MiniZinc data (name = value;)")
    try:
        return _Parser(lines).record(predicate)
    except RecursionError:
        raise lines[0].error("the lists are nested too deeply") from None


class _Parser:
    def __init__(self, lines: list[Line]) -> None:
        self._tokens = [(token[0], line) for line in lines for token in _TOKEN.finditer(line.text)][::-1]
        self._line = lines[0]
        self._name = ""
        self._numbers: dict[str, str] = {}

    def record(self, predicate: str | None) -> Value:
        fields, calls = [], []
        while self._tokens:
            self._name = self._take()
            if not self._name.isidentifier():
                raise self._line.error(f"expected a name, but found {quote(self._name)}")
            if predicate and self._name == "include":
                self._take()
            elif predicate and self._name == "constraint":
                self._name = predicate
                self._expect(predicate, "(")
                calls.append(Value(self._line, predicate, "list", parts=self._values(")")))
            else:
                self._expect("=")
                fields.append(self._value())
                self._numbers[self._name] = fields[-1].word or self._name
            self._expect(";")
        if predicate:
            fields.append(Value(self._line, predicate, "list", parts=tuple(calls)))
        return Value(self._line, "the file", "record", parts=tuple(fields))

    def _value(self) -> Value:
        token, line = self._take(), self._line
        if token == "[":
            rows = self._rows() if self._accept("|") else self._values("]")
            return Value(line, self._name, "list", parts=rows)
        if token == "{":
            return Value(line, self._name, "set", parts=self._values("}"))
        if token == "array2d":
            return self._array2d()
        if len(token) == 1 and not token.isalnum():
            raise line.error(f"expected a value in {self._name}, but found {quote(token)}")
        word = Value(line, self._name, "word", self._numbers.get(token, token))
        return Value(line, self._name, "range", parts=(word, self._value())) if self._accept("..") else word

    def _rows(self) -> tuple[Value, ...]:
        rows = []
        while not self._accept("]"):
            if parts := self._values("|"):
                rows.append(Value(parts[0].line, self._name, "list", parts=parts))
        return tuple(rows)

    def _array2d(self) -> Value:
        self._expect("(")
        call = Value(self._line, self._name, "list", parts=self._values(")"))
        *axes, flat = call.items(3)
        height, width = (len(axis.indices(max(1, len(flat.parts)))) for axis in axes)
        cells = flat.items(height * width)
        rows = (cells[at : at + width] for at in range(0, len(cells), width or 1))
        parts = tuple(Value(row[0].line, self._name, "list", parts=row) for row in rows)
        return Value(call.line, self._name, "list", parts=parts)

    def _values(self, closing: str) -> tuple[Value, ...]:
        values = []
        while not self._accept(closing):
            values.append(self._value())
            if not self._accept(","):
                self._expect(closing)
                break
        return tuple(values)

    def _accept(self, token: str) -> bool:
        return bool(self._tokens and self._tokens[-1][0] == token and self._take())

    def _expect(self, *tokens: str) -> None:
        for token in tokens:
            if (found := self._take()) != token:
                raise self._line.error(f"expected {token!r} in {self._name}, but found {quote(found)}")

    def _take(self) -> str:
        if not self._tokens:
            raise self._line.error(f"the file ends in the middle of {self._name}")
        token, self._line = self._tokens.pop()
        return token
