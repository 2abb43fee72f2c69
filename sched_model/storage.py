"""The file in which a model crosses between processes: JSON, of format 1.

Nothing here knows a construct: a value is written by its Python type, so a new construct needs no code of its
own.

| Value | JSON |
| --- | --- |
| None, a Boolean, an integer, a string | itself |
| A tuple | an array |
| An operation | `{"op": [name, operands...]}` |
| A dataclass or a named tuple | `{"ClassName": [fields...]}`, in the order of the class's fields |
| A mapping, a set | `{"map": [[key, value]...]}`, `{"set": [members...]}` |
| A value that may be shared | `{"def": [number, value]}` at its first use, and `{"ref": number}` after it |

So a calendar, a matrix or a sequence that many rules use is written once, and is one object again after
reading.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from sched_model import errors, model, timescale
from sched_model.constructs import calendars, grouping, intervals, levels, sequences, states, timing, values
from sched_model.model import Model
from schedport_xcsp import constraints, domains, instance
from schedport_xcsp.collector import collector_paused
from schedport_xcsp.errors import FormatError
from schedport_xcsp.terms import Op

FORMAT = 1

_MODULES = [
    constraints,
    domains,
    instance,
    errors,
    model,
    timescale,
    calendars,
    grouping,
    intervals,
    levels,
    sequences,
    states,
    timing,
    values,
]
_CLASSES: dict[str, Any] = {
    name: kind
    for module in _MODULES
    for name, kind in vars(module).items()
    if isinstance(kind, type)
    and kind.__module__ == module.__name__
    and (is_dataclass(kind) or issubclass(kind, tuple))
}
_SHARED_CLASSES = frozenset(
    [
        constraints.Source,
        errors.Origin,
        calendars.Calendar,
        intervals.Intensity,
        levels.Profile,
        sequences.Sequence,
        states.StateTimeline,
    ]
)
_LEAST_SHARED_LENGTH = 3
_ATOMS = frozenset([int, str, bool, type(None)])


def save_model(value: Model, path: Path) -> None:
    """Write the model."""
    with collector_paused():
        document = {"format": FORMAT, "model": _Writer().write(value)}
        path.write_text(json.dumps(document, separators=(",", ":"), check_circular=False), encoding="ascii")


def load_model(path: Path) -> Model:
    """Read a model from a `.json` file, or from any other as XCSP3. Raises `FormatError` or `Unsupported`."""
    if path.suffix.lower() != ".json":
        from schedport_xcsp.reader import read_instance  # slow to load, and most runs have no XCSP3 file

        return Model.of(read_instance(path))
    try:
        text = path.read_text(encoding="utf-8")
        with collector_paused():
            loaded = json.loads(text, object_hook=_Reader().read)
    except OSError as error:
        raise FormatError(f"{path}: {error.strerror or error}") from None
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        raise FormatError(f"{path}: not a model of format {FORMAT}: {error!r}") from None
    if not isinstance(loaded, Model):
        raise FormatError(f"{path}: not a model of format {FORMAT}")
    return loaded


class _Writer:
    def __init__(self) -> None:
        # By identity. The model keeps each of these objects alive, so no id is used twice.
        self._numbers: dict[int, int] = {}
        self._getters = {
            kind: attrgetter(*[each.name for each in fields(kind)], "__class__")
            for kind in _CLASSES.values()
            if is_dataclass(kind)
        }

    def write(self, value: Any) -> Any:
        kind = type(value)
        if kind is Op:
            return {"op": [value.name, *self._each(value.args)]}
        if kind in _SHARED_CLASSES or (kind is tuple and len(value) >= _LEAST_SHARED_LENGTH):
            if id(value) in self._numbers:
                return {"ref": self._numbers[id(value)]}
            number = self._numbers[id(value)] = len(self._numbers)
            return {"def": [number, self._spelled_out(value)]}
        return self._spelled_out(value)

    def _spelled_out(self, value: Any) -> Any:
        kind = type(value)
        if kind is tuple:
            return self._each(value)
        if kind in self._getters:
            return {kind.__name__: self._each(self._getters[kind](value)[:-1])}
        if isinstance(value, tuple):
            return {kind.__name__: self._each(value)}
        if isinstance(value, Mapping):
            return {"map": [self._each(pair) for pair in value.items()]}
        return {"set": sorted(value)} if kind is frozenset else value

    def _each(self, items: Any) -> list[Any]:
        return [item if type(item) in _ATOMS else self.write(item) for item in items]


class _Reader:
    """JSON's parser calls `read` on each object, the innermost first."""

    def __init__(self) -> None:
        self._shared: dict[int, Any] = {}
        self._makers: dict[str, Callable[[Any], Any]] = {
            "op": lambda items: Op(items[0], _frozen(items[1:])),
            "ref": self._shared.__getitem__,
            "def": lambda pair: self._shared.setdefault(pair[0], _frozen(pair[1:])[0]),
            "map": lambda pairs: dict(_frozen(pairs)),
            "set": frozenset,
        }
        for name, kind in _CLASSES.items():
            names = [each.name for each in fields(kind)] if is_dataclass(kind) else kind._fields
            self._makers[name] = partial(_construct, kind, names)

    def read(self, entries: dict[str, Any]) -> Any:
        if len(entries) == 1:
            ((key, content),) = entries.items()
            return self._makers[key](content)
        return entries["model"] if entries["format"] == FORMAT else None


def _construct(kind: Any, names: list[str], items: list[Any]) -> Any:
    return kind(**dict(zip(names, _frozen(items), strict=True)))


def _frozen(items: list[Any]) -> tuple[Any, ...]:
    return tuple([_frozen(item) if type(item) is list else item for item in items])
