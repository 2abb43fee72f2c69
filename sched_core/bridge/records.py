"""The records of a model's data, which are read by key.

PyCSP3 makes one named tuple from a list's first record, and fills it from the others by position. We keep
the tuples, since models unpack and index them, but each record holds its own keys. *Peers* are the records
at one place in the data, such as every `orders[i].window`. A position means the same key in all peers, and
where their keys differ so that it cannot, reading by position is an error.

When any key is no identifier, PyCSP3 leaves the data as plain dictionaries and lists, and models rely on
that. It stays so here too, but the dictionaries also answer to `record.key`.
"""

import reprlib
import sys
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

from pycsp3.classes.main.variables import Variable
from pycsp3.tools.curser import ListInt, ListVar

from sched_core.bridge.unpacking import Targets, unpacking_targets
from sched_core.errors import ModelError

# The keys that lead to a record, without the indices of the lists on the way.
Place = tuple[Any, ...]


class MissingKeyError(ModelError, AttributeError, KeyError):
    """A record lacks a key. `getattr` with a default, `hasattr` and `except KeyError` all understand it."""

    def __str__(self) -> str:
        return str(self.args[0])


class _Peers:
    """The keys of all records at one place, by each record's name, in the order of the file."""

    def __init__(self) -> None:
        self.records: dict[str, Mapping[Any, Any]] = {}

    @cached_property
    def keys(self) -> dict[Any, None]:
        return {key: None for record in self.records.values() for key in record}

    @cached_property
    def shared_keys(self) -> dict[Any, None]:
        """The keys that all have, in the order of the first. They come first in each tuple."""
        return {key: None for key in self.keys if all(key in record for record in self.records.values())}

    @property
    def are_alike(self) -> bool:
        return len(self.shared_keys) == len(self.keys)

    @cached_property
    def sure_positions(self) -> int:
        """How many positions precede, in every record, the first key that another record lacks."""
        return min(
            next((index for index, key in enumerate(record) if key not in self.shared_keys), len(record))
            for record in self.records.values()
        )

    def refuse_positions(self) -> NoReturn:
        key = next(key for key in self.keys if key not in self.shared_keys)
        having = next(name for name, record in self.records.items() if key in record)
        lacking = next(name for name, record in self.records.items() if key not in record)
        raise ModelError(
            f"{_lacks(lacking, self.records[lacking], key)}. {having} has it, so these records cannot be "
            "read by position: read them by key"
        )


@dataclass(frozen=True)
class _Context:
    """`among_others` is set in a list whose records have different keys."""

    name: str
    peers: _Peers
    among_others: bool


def _lacks(name: str, values: Mapping[Any, Any], key: object) -> str:
    content = ", ".join(f"{each}={reprlib.repr(value)}" for each, value in list(values.items())[:12])
    return f"the record {name} ({content}{', ...' * (len(values) > 12)}) has no key {key!r}"


def _names_keys(targets: Targets | None, context: _Context) -> bool:
    return bool(targets and targets.names and all(name in context.peers.keys for name in targets.names))


class Record(tuple[Any, ...]):
    """A JSON object, with the interface of a named tuple. `record["key"]` works too."""

    __values: dict[str, Any]
    __context: _Context

    def __new__(cls, values: dict[str, Any], context: _Context) -> "Record":
        record = super().__new__(cls, values.values())
        # As instance attributes, keys such as `count` and `index` hide the tuple's methods.
        vars(record).update(values, _Record__values=values, _Record__context=context)
        return record

    def __getattr__(self, key: str) -> NoReturn:
        raise MissingKeyError(_lacks(self.__context.name, self.__values, key))

    def __setattr__(self, key: str, value: object) -> NoReturn:
        raise AttributeError(f"the record {self.__context.name} cannot be changed; use _replace({key}=...)")

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self.__values[key] if key in self.__values else self.__getattr__(key)
        peers = self.__context.peers
        if not (peers.are_alike or _is_before(key, peers.sure_positions)):
            peers.refuse_positions()
        return super().__getitem__(key)

    def __iter__(self) -> Iterator[Any]:
        targets, peers = unpacking_targets(sys._getframe(1)), self.__context.peers
        if targets and _names_keys(targets, self.__context):
            return iter([self[name] for name in targets.names])
        if peers.are_alike:
            return super().__iter__()
        if targets and targets.size == len(peers.shared_keys):
            return iter([self[key] for key in peers.shared_keys])
        if targets or self.__context.among_others:
            peers.refuse_positions()
        return super().__iter__()

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (self.__values, self.__context)

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{key}={value!r}' for key, value in self.__values.items())})"

    @property
    def _fields(self) -> tuple[str, ...]:
        return tuple(self.__values)

    def _asdict(self) -> dict[str, Any]:
        return dict(self.__values)

    def _replace(self, **changes: Any) -> "Record":
        for key in changes:
            self[key]  # raises for a key that the record lacks
        return Record(self.__values | changes, self.__context)


def _is_before(index: object, limit: int) -> bool:
    if isinstance(index, slice):
        forward = (index.start or 0) >= 0 and (index.step or 1) > 0
        return forward and _is_before(index.stop, limit + 1)
    return isinstance(index, int) and 0 <= index < limit


class RecordDict(OrderedDict[Any, Any]):
    """A JSON object in data that has a key which is no identifier. A copy has no context."""

    _context = _Context("of the data", _Peers(), among_others=False)

    def __missing__(self, key: object) -> NoReturn:
        raise MissingKeyError(_lacks(self._context.name, self, key))

    def __getattr__(self, key: str) -> Any:
        return self[key]

    def __iter__(self) -> Iterator[Any]:
        targets = unpacking_targets(sys._getframe(1))
        if targets and _names_keys(targets, self._context):
            return iter([self[name] for name in targets.names])
        return super().__iter__()


def read_by_key(data: Any) -> Any:
    """Return the data with records for its dictionaries, and with PyCSP3's own kinds of list."""
    peers: dict[Place, _Peers] = {}
    for name, place, record in _dictionaries(data, "data", ()):
        peers.setdefault(place, _Peers()).records[name] = record
    keys = [key for group in peers.values() for key in group.keys]
    as_tuples = all(isinstance(key, str) and key.isidentifier() for key in keys)

    def convert(value: Any, name: str, place: Place, among_others: bool = False) -> Any:
        if isinstance(value, list | tuple):
            uneven = len({frozenset(each) for each in value if isinstance(each, dict)}) > 1
            items = [convert(each, f"{name}[{i}]", place, uneven) for i, each in enumerate(value)]
            if as_tuples:
                return _list(items)
            return items if isinstance(value, list) else value
        if not isinstance(value, dict):
            return value
        context = _Context(name, peers[place], among_others)
        values = {key: convert(each, _child(name, key), (*place, key)) for key, each in value.items()}
        # PyCSP3 takes `data[0]` of a file that has a single key.
        if as_tuples or (name == "data" and len(values) == 1):
            return Record(context.peers.shared_keys | values, context)
        record = RecordDict(values)
        record._context = context
        return record

    return convert(data, "data", ())


def is_misread_by_position(data: Any) -> bool:
    """Whether a list has a record whose keys are not those of its first record, in the same order."""
    if isinstance(data, dict):
        return any(map(is_misread_by_position, data.values()))
    if not isinstance(data, list | tuple):
        return False
    only_records = all(isinstance(each, dict) for each in data)
    return (only_records and len(set(map(tuple, data))) > 1) or any(map(is_misread_by_position, data))


def _dictionaries(value: Any, name: str, place: Place) -> Iterable[tuple[str, Place, dict[Any, Any]]]:
    if isinstance(value, dict):
        yield name, place, value
        for key, each in value.items():
            yield from _dictionaries(each, _child(name, key), (*place, key))
    elif isinstance(value, list | tuple):
        for index, each in enumerate(value):
            if isinstance(each, dict | list | tuple):
                yield from _dictionaries(each, f"{name}[{index}]", place)


def _child(name: str, key: object) -> str:
    return f"{name}.{key}" if isinstance(key, str) and key.isidentifier() else f"{name}[{key!r}]"


def _list(items: list[Any]) -> Any:
    """Return the kind of list that PyCSP3 would, so that a variable can index it."""
    if not items:
        return items
    for element, kind in (int, ListInt), (Variable, ListVar):
        if isinstance(items[0], kind) or all(isinstance(each, element) for each in items):
            return kind(items)
    return items
