"""All the slips of the current model, for the moment when it is complete."""

import warnings
from collections.abc import Iterable

from sched_core import model
from sched_core.bridge.membership import plain_operators
from sched_core.bridge.statements import Statements
from sched_core.errors import ModelWarning, Origin
from sched_core.slips.groups import idle_sequences, impossible_groups
from sched_core.slips.journal import Slip
from sched_core.slips.unposted import unposted_constraints
from sched_core.slips.vanishing import vanishing_intervals


def find_slips() -> list[str]:
    """Return a text for each slip, which starts with its file and line."""
    return [str(slip) for slip in _slips()]


def warn_of_slips() -> None:
    """Show each slip once as a `ModelWarning`. Call this when the script compiles or solves its model."""
    journal = model.current().journal
    journal.objective_was_solved = True
    for slip in _slips():
        if slip not in journal.shown:
            warnings.warn_explicit(slip.text, ModelWarning, slip.origin.file, slip.origin.line)
            journal.shown[slip] = None


def _slips() -> list[Slip]:
    current = model.current()
    with plain_operators():
        statements = Statements()
        unposted = _one_for_each_line(unposted_constraints(current.journal, statements))
        found = [*current.journal.noted.values(), *unposted]
        found += _one_for_each_line(impossible_groups(statements.rules))
        if not unposted:  # else these would only echo the missing constraints
            found += _one_for_each_line(idle_sequences(current.sequences.values(), statements.rules))
            found += _one_for_each_line(vanishing_intervals(current, statements))
        return sorted(found)


def _one_for_each_line(slips: Iterable[Slip]) -> list[Slip]:
    by_line: dict[Origin, list[Slip]] = {}
    for slip in slips:
        by_line.setdefault(slip.origin, []).append(slip)
    return [
        Slip(origin, f"{first.text} (and {len(others)} more on this line)") if others else first
        for origin, (first, *others) in by_line.items()
    ]
