"""The registries of `pycsp3-scheduling`: the lists of what a script has declared, under their names.

Clearing one frees the names, and takes the objects out of the lists and the statistics. It never drops a
constraint, so the objects themselves stay in the model; `clear()` is what starts a new one.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from sched_core import model

if TYPE_CHECKING:
    from sched_core.functions.cumul_functions import CumulFunction
    from sched_core.functions.state_functions import StateFunction
    from sched_core.variables.interval import IntervalVar
    from sched_core.variables.sequence import SequenceVar

T = TypeVar("T")


def get_registered_intervals() -> list[IntervalVar]:
    """Return the intervals declared since their registry was last cleared."""
    return _registered(model.current().intervals.values())


def get_registered_sequences() -> list[SequenceVar]:
    """Return the sequences declared since their registry was last cleared."""
    return _registered(model.current().sequences.values())


def get_registered_state_functions() -> list[StateFunction]:
    """Return the state functions declared since their registry was last cleared."""
    return _registered(model.current().state_functions.values())


def get_registered_cumuls() -> list[object]:
    """Return the cumulative functions that were used or registered since their registry was last cleared."""
    return list(model.current().cumul_functions)


def clear_interval_registry() -> None:
    """Let new intervals take the names of those declared so far."""
    _unregister(model.current().intervals.values())


def clear_sequence_registry() -> None:
    """Let new sequences take the names of those declared so far."""
    _unregister(model.current().sequences.values())


def clear_state_function_registry() -> None:
    """Let new state functions take the names of those declared so far."""
    _unregister(model.current().state_functions.values())


def clear_cumul_registry() -> None:
    """Stop listing and counting the cumulative functions used so far."""
    model.current().cumul_functions.clear()


def register_interval(interval: IntervalVar) -> None:
    """List the interval again after its registry was cleared. A new one is listed already."""
    model.current().unregistered.pop(interval, None)


def register_sequence(sequence: SequenceVar) -> None:
    """List the sequence again after its registry was cleared. A new one is listed already."""
    model.current().unregistered.pop(sequence, None)


def register_cumul(cumul: CumulFunction) -> None:
    """List the function, even though no constraint uses it yet."""
    model.current().cumul_functions[cumul] = None


def clear_sequence_expr_cache() -> None:
    """Do nothing: `next_arg` and its like keep nothing that could go stale."""


def give_up_name(name: str, known: dict[str, Any]) -> None:
    """If an unregistered object holds this name, rename it, since results are keyed by name."""
    if known.get(name) not in model.current().unregistered:
        return
    holder = known.pop(name)
    number = 1
    while f"{name} (earlier {number})" in known:
        number += 1
    holder.name = f"{name} (earlier {number})"
    known[holder.name] = holder


def _registered(declared: Iterable[T]) -> list[T]:
    unregistered = model.current().unregistered
    return [each for each in declared if each not in unregistered]


def _unregister(declared: Iterable[object]) -> None:
    model.current().unregistered.update(dict.fromkeys(declared))
