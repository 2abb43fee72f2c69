"""All the slips of the current model, for the moment when it is complete."""

import warnings
from collections.abc import Iterable

from sched_core.errors import ModelWarning, Origin
from sched_core.journal import Slip
from sched_core.recording import current
from sched_core.slips.groups import idle_sequences, impossible_groups
from sched_core.slips.unposted import unposted_constraints
from sched_core.slips.vanishing import vanishing_intervals
from sched_model.model import Model


def find_slips(model: Model) -> list[str]:
    """Return a text for each slip, which starts with its file and line. `model` is the one just recorded."""
    return [str(slip) for slip in _slips(model)]


def warn_of_slips(model: Model) -> None:
    """Show each slip once as a `ModelWarning`. Call this when the script compiles or solves its model."""
    journal = current().journal
    journal.objective_was_solved = True
    for slip in _slips(model):
        if slip not in journal.shown:
            warnings.warn_explicit(slip.text, ModelWarning, slip.origin.file, slip.origin.line)
            journal.shown[slip] = None


def _slips(model: Model) -> list[Slip]:
    journal = current().journal
    unposted = _one_for_each_line(unposted_constraints(journal))
    found = [*journal.noted.values(), *unposted, *_one_for_all(list(journal.rounded.values()))]
    found += _one_for_each_line(impossible_groups(model))
    if not unposted:  # else these would only echo the missing constraints
        found += _one_for_each_line(idle_sequences(model, journal))
        found += _one_for_each_line(vanishing_intervals(model, journal))
    return sorted(found)


def _one_for_all(roundings: list[Slip]) -> list[Slip]:
    if len(roundings) < 2:
        return roundings
    first, *others = roundings
    return [Slip(first.origin, f"{first.text} (and {len(others)} more in the model)")]


def _one_for_each_line(slips: Iterable[Slip]) -> list[Slip]:
    by_line: dict[Origin, list[Slip]] = {}
    for slip in slips:
        by_line.setdefault(slip.origin, []).append(slip)
    return [
        Slip(origin, f"{first.text} (and {len(others)} more on this line)") if others else first
        for origin, (first, *others) in by_line.items()
    ]
