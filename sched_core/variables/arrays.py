"""Arrays and dicts of interval and sequence variables."""

from collections.abc import Callable, Hashable, Iterable
from numbers import Real
from typing import Any

from sched_core.arguments import integer, listed
from sched_core.bridge.conversion import is_operand
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.slips.calls import UNSTATED_GRANULARITY, check_list_for_each
from sched_core.variables.interval import IntervalVar
from sched_core.variables.selection import select
from sched_core.variables.sequence import SequenceVar

Indices = tuple[int, ...]


class Array(list[Any]):
    """A nested list that also takes `a[i, j]`, and expressions as indices."""

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, tuple):
            head, *rest = index
            if isinstance(head, slice):
                return Array(row[tuple(rest)] if rest else row for row in self[head])
            item = self[head]
            if isinstance(item, Array) and rest:
                return item[tuple(rest)]
            for position in rest:
                item = item[position]
            return item
        if is_operand(index):
            return select(self, index)
        return Array(super().__getitem__(index)) if isinstance(index, slice) else super().__getitem__(index)


def _shape(size: object, construct: str) -> list[int]:
    dimensions = [size] if isinstance(size, Real | range) else listed(size, f"{construct}: size")
    if not dimensions:
        raise ModelError(f"{construct}: size has no dimension")
    return [
        len(n) if isinstance(n, range) else integer(n, f"{construct}: a dimension", 0) for n in dimensions
    ]


def _filled(shape: list[int], name: str, make: Callable[[str, Indices], object], at: Indices = ()) -> Any:
    if len(at) == len(shape):
        return make(name, at)
    return Array(_filled(shape, f"{name}[{i}]", make, (*at, i)) for i in range(shape[len(at)]))


def _stem(name: str | None) -> str:
    current().arrays += 1
    return f"_array_{current().arrays - 1}" if name is None else name


def _interval(name: str, at: tuple[Hashable, ...], arguments: dict[str, Any]) -> IntervalVar:
    return IntervalVar(
        name, **{key: value(*at) if callable(value) else value for key, value in arguments.items()}
    )


def IntervalVarArray(
    size: int | Iterable[int],
    *,
    start: Any = None,
    end: Any = None,
    size_range: Any = None,
    length: Any = None,
    intensity: Any = None,
    granularity: Any = UNSTATED_GRANULARITY,
    optional: Any = False,
    name: str | None = None,
    intensity_rule: str = "shortest",
    calendar: Any = None,
    pauses: Any = None,
) -> Array:
    """Intervals named `name[i][j]`. `size` is the shape and `size_range` each one's size.

    Each of the interval's arguments may be a function of the indices.
    """
    arguments = _arguments(start, end, size_range, length, intensity, granularity, optional, intensity_rule)
    arguments |= {"calendar": calendar, "pauses": pauses}
    shape = _shape(size, "IntervalVarArray")
    check_list_for_each("IntervalVarArray", shape, arguments)
    _refuse_calendar_for_each("IntervalVarArray", shape, calendar)
    array: Array = _filled(shape, _stem(name), lambda label, at: _interval(label, at, arguments))
    return array


def IntervalVarDict(
    keys: Iterable[Hashable],
    *,
    start: Any = None,
    end: Any = None,
    size_range: Any = None,
    length: Any = None,
    intensity: Any = None,
    granularity: Any = UNSTATED_GRANULARITY,
    optional: Any = False,
    name: str | None = None,
    intensity_rule: str = "shortest",
    calendar: Any = None,
    pauses: Any = None,
) -> dict[Hashable, IntervalVar]:
    """Intervals named `name[key]`. Each of the interval's arguments may be a function of the key."""
    arguments = _arguments(start, end, size_range, length, intensity, granularity, optional, intensity_rule)
    arguments |= {"calendar": calendar, "pauses": pauses}
    if isinstance(keys, set | frozenset | dict):
        keys = list(keys) if isinstance(keys, dict) else sorted(keys, key=repr)
    keys = listed(keys, "IntervalVarDict: keys")
    check_list_for_each("IntervalVarDict", [len(keys)], arguments)
    _refuse_calendar_for_each("IntervalVarDict", [len(keys)], calendar)
    stem = _stem(name)
    return {key: _interval(f"{stem}[{key}]", (key,), arguments) for key in keys}


def _refuse_calendar_for_each(construct: str, shape: list[int], calendar: object) -> None:
    if isinstance(calendar, list | tuple) and len(calendar) > 1 and shape.count(len(calendar)):
        raise ModelError(
            f"{construct}: the list of calendars could mean one for each, or all for every one. Write "
            "calendar=lambda i: calendars[i], or calendar=lambda i: calendars"
        )


def _arguments(*values: Any) -> dict[str, Any]:
    names = ("start", "end", "size", "length", "intensity", "granularity", "optional", "intensity_rule")
    return dict(zip(names, values, strict=True))


def SequenceVarArray(
    size: int | Iterable[int],
    intervals_per_sequence: Any = None,
    *,
    types_per_sequence: Any = None,
    name: str | None = None,
    calendar: Any = None,
) -> Array:
    """Sequences named `name[i][j]`. Intervals and types are nested lists, or functions of the indices.

    `calendar` is what all the sequences follow, or a function of the indices.
    """
    shape = _shape(size, "SequenceVarArray")
    _refuse_calendar_for_each("SequenceVarArray", shape, calendar)

    def entry(source: Any, at: Indices, what: str) -> Any:
        if source is None or callable(source):
            return source and source(*at)
        for index, expected in zip(at, shape, strict=True):
            if (found := len(listed(source, f"SequenceVarArray: {what}"))) != expected:
                raise ModelError(
                    f"SequenceVarArray: {what} has {found} entries where size asks for {expected}"
                )
            source = source[index]
        return source

    def sequence(label: str, at: Indices) -> SequenceVar:
        intervals = entry(intervals_per_sequence, at, "intervals_per_sequence")
        types = entry(types_per_sequence, at, "types_per_sequence")
        own = calendar(*at) if callable(calendar) else calendar
        return SequenceVar(() if intervals is None else intervals, types, label, calendar=own)

    array: Array = _filled(shape, _stem(name), sequence)
    return array
