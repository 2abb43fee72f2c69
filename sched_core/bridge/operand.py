"""`Expr`: our immutable terms, dressed as PyCSP3 variables.

PyCSP3 accepts a variable everywhere and never changes one, whereas its nodes change in place. It sees only
a placeholder id, which lowering later replaces in the document.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from pycsp3.classes.main.constraints import PartialConstraint, ScalarProduct, auxiliary
from pycsp3.classes.main.variables import Domain, Variable, VariableInteger
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools.curser import OpOverrider

from sched_core import model
from sched_core.arguments import integer
from sched_core.errors import ModelTypeError
from sched_core.terms import Op, Term, Var, bounds, build


def as_term(value: object, what: str) -> Term:
    """Return the term for an integer, an expression of ours, or a PyCSP3 variable or expression."""
    if type(value) is int:
        return value
    if isinstance(value, Expr):
        return value.term
    if isinstance(value, ScalarProduct):
        return as_term(auxiliary().replace_scalar_product(value), what)
    if isinstance(value, PartialConstraint):
        return as_term(auxiliary().replace_partial_constraint(value), what)
    if isinstance(value, Variable):
        variable = Var(value.id, value.dom.smallest_value(), value.dom.greatest_value())
        return Op("not", (variable,)) if value.negation else variable
    if isinstance(value, Node):
        if value.type is TypeNode.VAR and value.cnt.negation:  # the node above it holds the negation
            return Var(value.cnt.id, 0, 1)
        if value.is_leaf():
            return as_term(value.cnt, what)
        return build(str(value.type), *(as_term(child, what) for child in value.cnt))
    return integer(value, what)


def _operator(name: str, reflected: bool = False) -> Callable[[Expr, object], Expr]:
    def apply(self: Expr, other: object) -> Expr:
        operands = [self.term, as_term(other, "an operand")]
        return Expr(build(name, *(reversed(operands) if reflected else operands)))

    return apply


class Expr(VariableInteger):  # type: ignore[misc]
    """An integer expression or a constraint. It can be used any number of times."""

    indexes = None
    inverse = negation = False

    def __init__(self, term: Term) -> None:
        self.term = term

    @cached_property
    def id(self) -> str:
        operands = model.current().operands
        key = f"@{len(operands)}"
        operands[key] = self.term
        return key

    @cached_property
    def dom(self) -> Any:
        lo, hi = bounds(self.term)
        return Domain(range(2) if lo >= 0 and hi <= 1 else range(lo, hi + 1))

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", reflected=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", reflected=True)
    __floordiv__, __rfloordiv__ = _operator("div"), _operator("div", reflected=True)
    __mod__, __rmod__ = _operator("mod"), _operator("mod", reflected=True)
    __and__, __rand__ = _operator("and"), _operator("and", reflected=True)
    __or__, __ror__ = _operator("or"), _operator("or", reflected=True)
    __lt__, __le__, __ge__, __gt__ = _operator("lt"), _operator("le"), _operator("ge"), _operator("gt")
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> Any:
        # PyCSP3 switches its operators off while it compares its own structures.
        return _operator("eq")(self, other) if OpOverrider.activated else self is other

    def __ne__(self, other: object) -> Any:
        return _operator("ne")(self, other) if OpOverrider.activated else self is not other

    def __neg__(self) -> Expr:
        return Expr(build("neg", self.term))

    def __abs__(self) -> Expr:
        return Expr(build("abs", self.term))

    def __invert__(self) -> Expr:
        return Expr(build("not", self.term))

    def __bool__(self) -> bool:
        import sys

        if sys._getframe(1).f_globals.get("__name__", "").startswith("pycsp3"):
            return True  # PyCSP3 writes `if x` for "x is not a hole in an array"
        raise ModelTypeError(
            "an expression has no truth value before solving: write If(condition, Then=...) for `if`, "
            "and &, | and ~ for `and`, `or` and `not`"
        )
