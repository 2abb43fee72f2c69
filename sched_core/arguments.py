"""Checks on what users pass. Each error names the construct and the argument."""

import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import wraps
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

from sched_core.errors import ModelError, ModelTypeError
from sched_core.labels import labelled
from sched_model.real_time import is_real_time
from sched_model.window import INTERVAL_MAX

P = ParamSpec("P")
R = TypeVar("R")


def shown(value: object) -> str:
    """Return a `repr` that stays short for a large list."""
    return reprlib.repr(value) if isinstance(value, list | tuple | dict) else repr(value)


def integer(value: Any, what: str, at_least: int | None = None) -> int:
    """Accept Python and NumPy integers and whole floats."""
    if type(value) is int and at_least is None:
        return value
    is_number = isinstance(value, Real) and not is_real_time(value)  # NumPy counts a duration as an integer
    if not (is_number and (isinstance(value, Integral) or float(value).is_integer())):
        raise ModelTypeError(f"{what} must be an integer, not {shown(value)}")
    number = int(value)
    if at_least is not None and number < at_least:
        raise ModelError(f"{what} must be at least {at_least}, not {number}")
    return number


def check_date(time: int, what: str) -> None:
    """Refuse a lower bound that no interval can reach, such as a Unix time."""
    if time > INTERVAL_MAX:
        raise ModelError(
            f"{what}: {time} is beyond INTERVAL_MAX ({INTERVAL_MAX}); "
            "count time from a later origin, or in larger units"
        )


def flag(value: object, what: str) -> bool:
    """Accept a Python or NumPy Boolean, 0 and 1."""
    if type(value).__name__.startswith("bool") or (isinstance(value, Integral) and 0 <= int(value) <= 1):
        return bool(value)
    raise ModelTypeError(f"{what} must be True or False, not {shown(value)}")


def listed(values: object, what: str) -> list[Any]:
    """Accept what has an order of its own. A set has none, and would make the output differ between runs."""
    if isinstance(values, str | bytes | set | frozenset | Mapping) or not isinstance(values, Iterable):
        raise ModelTypeError(f"{what} must be a list, not {shown(values)}")
    return list(values)


def two_items(value: object, what: str) -> tuple[Any, Any]:
    items = listed(value, what) if isinstance(value, Iterable) and not isinstance(value, str) else []
    if len(items) != 2:
        raise ModelTypeError(f"{what} must be a pair of integers, not {shown(value)}")
    return items[0], items[1]


def pair(value: object, what: str) -> tuple[int, int]:
    one, other = two_items(value, what)
    return integer(one, what), integer(other, what)


def rows(value: object, what: str) -> list[list[Any]]:
    """Accept a list of lists of one length, a DataFrame, or a sheet with labels."""
    if matrix := labelled(value):
        return matrix.in_order(what)
    table = [listed(row, f"{what}: row {i}") for i, row in enumerate(listed(value, what))]
    for i, row in enumerate(table):
        if len(row) != len(table[0]):
            raise ModelError(f"{what} is ragged: row 0 has {len(table[0])} entries, row {i} has {len(row)}")
    return table


def frozen_rows(value: object) -> Hashable | None:
    """Return a list of lists as a key for a dict, or None if it cannot be one. Nothing is checked."""
    if not isinstance(value, list | tuple):
        return None
    try:
        key = tuple([tuple(row) if isinstance(row, list) else row for row in value])
        hash(key)
    except TypeError:
        return None
    return key


def paper_names(**aliases: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Let a function take the paper's name for an argument too: `paper_names(seq="sequence")`."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> R:
            for alias, name in aliases.items():
                if alias in kwargs:
                    if name in kwargs:
                        raise ModelTypeError(f"{function.__name__}: give {alias} or {name}, not both")
                    kwargs[name] = kwargs.pop(alias)
            return function(*args, **kwargs)

        return call

    return decorate
