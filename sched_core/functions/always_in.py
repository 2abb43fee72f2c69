"""`always_in`, which takes either kind of function."""

from typing import Any

from sched_core.arguments import paper_names
from sched_core.bridge.conversion import Operand
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError, ModelTypeError
from sched_core.functions.cumul_functions import CumulFunction, level_rule
from sched_core.functions.state_functions import StateFunction, state_in
from sched_core.variables.interval import IntervalVar, one_interval
from sched_core.variables.periods import one_period


@paper_names(
    cumul="resource",
    func="resource",
    range="interval_or_range",
    interval="interval_or_range",
    min="min_val",
    max="max_val",
)
def always_in(
    resource: CumulFunction | StateFunction,
    interval_or_range: Any,
    min_val: Operand,
    max_val: Operand | None = None,
    *,
    is_start_aligned: bool = False,
    is_end_aligned: bool = False,
) -> Expr:
    """The function stays in `min_val..max_val` during the interval, or during a period `(start, end)`."""
    if max_val is None:
        raise ModelTypeError("always_in: max_val is missing")
    if isinstance(resource, StateFunction):
        return state_in(resource, interval_or_range, min_val, max_val, is_start_aligned, is_end_aligned)
    if is_start_aligned or is_end_aligned:
        raise ModelError("always_in: only a state function has segments to align")
    if isinstance(interval_or_range, IntervalVar):
        return level_rule(
            "always_in", resource, min_val, max_val, one_interval(interval_or_range, "always_in")
        )
    return level_rule("always_in", resource, min_val, max_val, one_period(interval_or_range, "always_in"))
