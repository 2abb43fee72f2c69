"""How a typed rule becomes a constraint that the script can post, or use in a formula."""

from collections.abc import Callable
from typing import Any

from sched_core.bridge.operand import Expr
from sched_core.errors import caller
from sched_core.recording import current
from sched_model.constructs.base import Rule
from sched_model.constructs.values import Holds
from schedport_xcsp.constraints import Source


def holds(construct: str, kind: Callable[..., Rule], *fields: Any) -> str:
    """Record a rule of this class with the user's line, and return the name of its truth value."""
    recording, (file, line) = current(), caller()
    source = recording.once(("source", line, construct), lambda: Source(line, tag=construct))
    return recording.define(Holds(kind(*fields, source=source, file=file)))


def state(construct: str, kind: Callable[..., Rule], *fields: Any) -> Expr:
    """Return the constraint that a rule of this class holds. `construct` is the function called."""
    return Expr(holds(construct, kind, *fields), construct)
