"""The model under construction. As in PyCSP3, a process builds one at a time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sched_core.errors import ModelError

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering
    from sched_core.terms import Term
    from sched_core.variables.interval import IntervalVar
    from sched_core.variables.sequence import SequenceVar

ENCODINGS = ("auto", "global", "pairwise", "cumulative")


@dataclass
class Model:
    intervals: dict[str, IntervalVar] = field(default_factory=dict)
    sequences: dict[str, SequenceVar] = field(default_factory=dict)
    # The terms that PyCSP3 holds, by the placeholder id under which it knows them.
    operands: dict[str, Term] = field(default_factory=dict)
    horizon: int | None = None
    encoding: str = "auto"
    # The latest lowering, which maps a solution back to intervals and expressions.
    lowering: Lowering | None = None


_current = Model()


def current() -> Model:
    return _current


def reset() -> None:
    global _current
    _current = Model()


def set_encoding(name: str) -> None:
    """Choose how no-overlap is lowered: `auto`, `global`, `pairwise` or `cumulative`."""
    if name not in ENCODINGS:
        raise ModelError(f"set_encoding: {name!r} is not one of {', '.join(ENCODINGS)}")
    _current.encoding = name
