"""Make `~b`, the negation of a 0/1 variable, mean the same everywhere.

PyCSP3 represents it as a second variable with b's name and a flag. Formulas read the flag. A global
constraint writes only the name, and so loses the negation, and posting a literal clears its flag.
"""

from copy import copy
from typing import Any

from pycsp3 import functions
from pycsp3.classes.auxiliary.conditions import Condition
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import Variable
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools.curser import OpOverrider

from sched_core.bridge.redirect import Function, redirect


def _is_negated(item: Any) -> bool:
    return isinstance(item, Variable) and item.negation


def _as_formula(item: Any) -> Any:
    """Return the node `not(b)` for `~b`, and anything else as it is."""
    if not _is_negated(item):
        return item
    return Node(TypeNode.NOT, [Node(TypeNode.VAR, Variable.name2obj.get(item.id, ~item))])


def _holds_negated(content: Any) -> bool:
    if not isinstance(content, list | tuple):
        return _is_negated(content)
    kinds = set(map(type, content))
    may_hold = any(kind is Variable or issubclass(kind, list | tuple) for kind in kinds)
    return may_hold and any(map(_holds_negated, content))


def _as_variables(content: Any) -> Any:
    """Replace each `~b`, at any depth, with an auxiliary variable that equals it."""
    if not _holds_negated(content):
        return content
    if _is_negated(content):
        return raw.auxiliary().replace_node(_as_formula(content))
    kind = tuple if isinstance(content, tuple) else type(content)
    return kind([_as_variables(item) for item in content])


def _with_variables(native: Function, *args: Any, **options: Any) -> Any:
    return native(*map(_as_variables, args), **options)


def _compare(native: Function, left: Any, right: Any) -> Any:
    """PyCSP3 shortens `~b == 0` and `~b != 1` to `~b`, which is their opposite."""
    answer = native(left, right)
    return native(_as_formula(left), right) if answer is left and _is_negated(left) else answer


def install() -> None:
    redirect(OpOverrider.__eq__)(_compare)
    redirect(OpOverrider.__ne__)(_compare)
    # All that a global constraint writes passes through one of these, but for the boxes of a `noOverlap`.
    for writer in raw.Constraint.arg, raw.matrix_to_string, Condition.build_condition:
        redirect(writer)(_with_variables)
    boxes = raw.ConstraintNoOverlap.__init__
    raw.ConstraintNoOverlap.__init__ = lambda *args: boxes(*map(_as_variables, args))

    @redirect(raw.ConstraintSum.add)
    def _add(native: Function, self: Any, term: Any) -> Any:
        return native(self, _as_variables(term))

    @redirect(Node._create_sons)
    def _sons(native: Function, *operands: Any) -> Any:
        """Keep the flag out of the leaves, from which PyCSP3 takes variables back."""
        return native(*map(_as_formula, operands))

    @redirect(functions._01_to_node)
    def _posted(native: Function, item: Any) -> Any:
        return native(copy(item) if _is_negated(item) else item)

    @redirect(functions.Exist)
    def _exist(native: Function, *args: Any, reified_by: Any = None, **options: Any) -> Any:
        return native(
            *args, reified_by=copy(reified_by) if _is_negated(reified_by) else reified_by, **options
        )
