"""The model under construction. As in PyCSP3, a process builds one at a time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sched_core.arguments import integer
from sched_core.errors import ModelError, Origin, caller
from sched_core.slips.journal import Journal

if TYPE_CHECKING:
    from sched_core.bridge.operand import Expr
    from sched_core.functions.state_functions import StateFunction
    from sched_core.lowering.context import Lowering
    from sched_core.lowering.solution import Solution
    from sched_core.terms import Var
    from sched_core.variables.interval import IntervalVar
    from sched_core.variables.sequence import SequenceVar

ENCODINGS = ("auto", "global", "pairwise", "cumulative")


@dataclass(eq=False)
class Model:
    intervals: dict[str, IntervalVar] = field(default_factory=dict)
    sequences: dict[str, SequenceVar] = field(default_factory=dict)
    state_functions: dict[str, StateFunction] = field(default_factory=dict)
    # Those of the above whose names are free again, since their registry was cleared.
    unregistered: dict[object, None] = field(default_factory=dict)
    # The sequences that plain lists stand for, so that one list has one order.
    list_sequences: dict[tuple[IntervalVar, ...], SequenceVar] = field(default_factory=dict)
    # The cumulative functions that a constraint or an expression was built on.
    cumul_functions: dict[object, None] = field(default_factory=dict)
    # The expressions that PyCSP3 holds, by the placeholder id under which it knows them.
    operands: dict[str, Expr] = field(default_factory=dict)
    own_variables: dict[str, Var] = field(default_factory=dict)
    has_expressions: bool = False
    # Whether Python has taken a variable or a constraint for true since the last `satisfy`.
    truth_was_assumed: bool = False
    journal: Journal = field(default_factory=Journal)
    arrays: int = 0
    horizon: int | None = None
    horizon_origin: Origin | None = None
    encoding: str = "auto"
    lowering: Lowering | None = None
    # The solutions of the latest solve, the best last.
    solutions: list[Solution] = field(default_factory=list)

    def solution(self, asker: str) -> Solution:
        if not self.solutions:
            raise ModelError(f"{asker}: there is no solution; the model is not solved, or none was found")
        return self.solutions[-1]


_current = Model()


def current() -> Model:
    return _current


def reset() -> None:
    global _current
    _current = Model()


def set_encoding(name: str) -> None:
    """Choose how no-overlap is lowered: `auto`, `global`, `pairwise` or `cumulative`."""
    if not isinstance(name, str) or name not in ENCODINGS:
        raise ModelError(f"set_encoding: {name!r} is not one of {', '.join(ENCODINGS)}")
    _current.encoding = name


def set_horizon(horizon: int | None) -> None:
    """Make every interval without an upper bound end by this time. None goes back to the inferred horizon."""
    _current.horizon = None if horizon is None else integer(horizon, "set_horizon: the horizon", at_least=0)
    _current.horizon_origin = caller()
