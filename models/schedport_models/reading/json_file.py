"""JSON data."""

import json
import re
from collections.abc import Iterator

from schedport_models.reading.text import Line, skip_title
from schedport_models.reading.values import Value

_OPENING = re.compile(r'\{\s*($|"|\})')
# What begins a key or a value. The standard parser checks the syntax, and these supply the lines.
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[\[{]|[^\s,:\[\]{}"]+')


def is_json(lines: list[Line]) -> bool:
    return any(_OPENING.match(line.text) for line in lines)


def parse_json(lines: list[Line]) -> Value:
    lines = skip_title(lines, _OPENING.match, "a JSON object")
    tokens = ((token, line) for line in lines for token in _TOKEN.findall(line.text))
    try:
        tree = json.loads("\n".join(line.text for line in lines), object_pairs_hook=tuple, parse_int=str)
        return _locate(tree, "the file", tokens)
    except json.JSONDecodeError as error:
        cause = "the file ends too early" if error.pos == len(error.doc) else error.msg
        raise lines[error.lineno - 1].error(f"invalid JSON: {cause}") from None
    except RecursionError:
        raise lines[0].error("the lists are nested too deeply") from None


def _locate(tree: object, name: str, tokens: Iterator[tuple[str, Line]]) -> Value:
    word, line = next(tokens)
    if isinstance(tree, list):
        return Value(line, name, "list", parts=tuple(_locate(item, name, tokens) for item in tree))
    if isinstance(tree, tuple):
        parts = []
        for key, item in tree:
            next(tokens)
            parts.append(_locate(item, key, tokens))
        return Value(line, name, "record", parts=tuple(parts))
    return Value(line, name, "word", word)
