"""Let PyCSP3's own variables and sums meet dates and durations, as our expressions do."""

import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any

from pycsp3 import functions
from pycsp3.classes.main.constraints import PartialConstraint, ScalarProduct
from pycsp3.classes.nodes import Node, TypeNode

from sched_core.bridge.conversion import as_term, is_operand, weighted_sum
from sched_core.bridge.mixing import materialised
from sched_core.bridge.operand import Expr
from sched_core.bridge.redirect import Function, redirect
from sched_core.recording import current
from sched_model.real_time import is_real_time

_COMPARISONS = ("lt", "le", "gt", "ge", "eq", "ne")
_NAMES = {name: name for name in (*_COMPARISONS, "add", "sub", "mul", "mod")} | {"div": "floordiv"}


def install() -> None:
    build, new_product = Node.build, ScalarProduct.__new__

    def build_node(kind: Any, *args: Any) -> Any:
        # For `+` and `*`, PyCSP3 passes both operands in one tuple.
        operands = args[0] if len(args) == 1 and type(args[0]) is tuple else args
        if _has_real_time(operands) and (name := _NAMES.get(str(TypeNode.value_of(kind)))):
            return reduce(getattr(operator, name), map(_as_ours, operands))
        return build(kind, *args)

    def scalar_product(cls: type, terms: Any, coefficients: Any) -> Any:
        if isinstance(coefficients, list | tuple) and _has_real_time(coefficients):
            return Expr(weighted_sum(terms, coefficients, "a scalar product"))
        return new_product(cls, terms, coefficients)

    Node.build, ScalarProduct.__new__ = staticmethod(build_node), staticmethod(scalar_product)
    for owner in PartialConstraint, ScalarProduct:
        for name in (*_COMPARISONS, "add", "radd", "sub", "rsub", "mul", "rmul", "floordiv", "mod"):
            setattr(owner, f"__{name}__", _operator(getattr(owner, f"__{name}__"), f"__{name}__"))
    redirect(functions.Sum)(_sum)


def _has_real_time(values: Iterable[object]) -> bool:
    return current().timescale is not None and any(map(is_real_time, values))


def _as_ours(value: object) -> object:
    return Expr(as_term(value, "an operand")) if is_operand(value) and not isinstance(value, Expr) else value


def _operator(native: Function, name: str) -> Function:
    def operate(self: Any, other: Any) -> Any:
        return getattr(_as_ours(self), name)(other) if is_real_time(other) else native(self, other)

    return operate


def _sum(native: Function, *args: Any, **options: Any) -> Any:
    if current().timescale is None or options:
        return native(*args, **options)
    items = materialised(args[0] if len(args) == 1 else args)
    if not (isinstance(items, list | tuple) and _has_real_time(items)):
        return native(items)
    return reduce(operator.add, map(_as_ours, items), Expr(0))
