"""Soft constraints: rules that a schedule may break, at a price."""

from typing import Any

from sched_core.bridge.conversion import SOFT, Operand, as_term, formulas_of
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.recording import bounds
from sched_model.building import add, mul, negate


def soft(constraints: Any, weight: Operand = 1) -> Expr:
    """The cost of a wish: `weight` for each of the constraints that is broken. It belongs in a goal."""
    price = as_term(weight, "soft: the weight")
    if bounds(price)[0] < 0:
        raise ModelError(
            "soft: the weight must not be negative, or breaking the constraint would be rewarded"
        )
    return Expr(add(*(mul(negate(each), price) for each in formulas_of(constraints, "soft"))), SOFT)
