"""The registries of `pycsp3-scheduling`: the lists of what a script has declared, under their names.

Clearing one frees the names, and takes the objects out of the lists and the statistics. It never drops a
constraint, so the objects themselves stay in the model; `clear()` is what starts a new one.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from sched_core.recording import current

T = TypeVar("T")


def get_registered_intervals() -> list[Any]:
    """Return the intervals declared since their registry was last cleared."""
    return _registered(current().interval_vars.values())


def get_registered_sequences() -> list[Any]:
    """Return the sequences declared since their registry was last cleared."""
    return _registered(current().sequence_vars.values())


def get_registered_state_functions() -> list[Any]:
    """Return the state functions declared since their registry was last cleared."""
    return _registered(current().state_functions.values())


def get_registered_cumuls() -> list[object]:
    """Return the cumulative functions that were used or registered since their registry was last cleared."""
    return list(current().cumul_functions)


def clear_interval_registry() -> None:
    """Let new intervals take the names of those declared so far."""
    _unregister(current().interval_vars.values())


def clear_sequence_registry() -> None:
    """Let new sequences take the names of those declared so far."""
    _unregister(current().sequence_vars.values())


def clear_state_function_registry() -> None:
    """Let new state functions take the names of those declared so far."""
    _unregister(current().state_functions.values())


def clear_cumul_registry() -> None:
    """Stop listing and counting the cumulative functions used so far."""
    current().cumul_functions.clear()


def register_interval(interval: object) -> None:
    """List the interval again after its registry was cleared. A new one is listed already."""
    current().unregistered.pop(interval, None)


def register_sequence(sequence: object) -> None:
    """List the sequence again after its registry was cleared. A new one is listed already."""
    current().unregistered.pop(sequence, None)


def register_cumul(cumul: object) -> None:
    """List the function, even though no constraint uses it yet."""
    current().cumul_functions[cumul] = None


def clear_sequence_expr_cache() -> None:
    """Do nothing: `next_arg` and its like keep nothing that could go stale."""


def give_up_name(name: str, known: dict[str, Any]) -> None:
    """If an unregistered object holds this name, rename it, since results are keyed by name."""
    if known.get(name) not in current().unregistered:
        return
    holder = known.pop(name)
    number = 1
    while f"{name} (earlier {number})" in known:
        number += 1
    holder.name = f"{name} (earlier {number})"
    known[holder.name] = holder
    if known is current().interval_vars:
        intervals = current().intervals
        intervals[holder.number] = replace(intervals[holder.number], name=holder.name)


def _registered(declared: Iterable[T]) -> list[T]:
    unregistered = current().unregistered
    return [each for each in declared if each not in unregistered]


def _unregister(declared: Iterable[object]) -> None:
    current().unregistered.update(dict.fromkeys(declared))
