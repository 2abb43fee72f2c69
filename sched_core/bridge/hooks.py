"""The patches that let PyCSP3's own `satisfy`, `compile` and `solve` carry a scheduling model."""

from typing import Any

import pycsp3
from lxml import etree
from pycsp3 import compiler, functions
from pycsp3.classes.entities import ECtr, EToGather, VarEntities
from pycsp3.classes.main.constraints import ConstraintUnmergeable
from pycsp3.classes.main.variables import Domain, Variable, VariableInteger
from pycsp3.tools import xcsp
from pycsp3.tools.curser import OpOverrider

from sched_core import model
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.lowering.document import POSTED_TAG, lower_document
from sched_core.lowering.xml import Element

_group = functions._group
_to_node = functions._01_to_node
_item_with_name = VarEntities.get_item_with_name


def install() -> None:
    functions._group = _group_with_placeholder
    functions._01_to_node = lambda arg: _placeholder([arg]) if isinstance(arg, Expr) else _to_node(arg)
    compiler.build_document = _build_document
    VarEntities.get_item_with_name = staticmethod(_lowered_or_own_item)


def _placeholder(constraints: list[Expr]) -> Any:
    posted = ConstraintUnmergeable(POSTED_TAG)
    posted.arg(xcsp.TypeCtrArg.LIST, " ".join(each.id for each in constraints), content_compressible=False)
    return ECtr(posted)


def _group_with_placeholder(*args: Any, block: bool = False) -> Any:
    """Post all our constraints of a list as one entity, which spares PyCSP3's slow work on each."""
    items = pycsp3.flatten(*args, call_cp_array=False)
    ours = [item for item in items if isinstance(item, Expr)]
    others = [item for item in items if not isinstance(item, Expr)]
    if not ours:
        return _group(others, block=block)
    return _group([_placeholder(ours), *others], block=block) if others else EToGather([_placeholder(ours)])


def _build_document() -> Element:
    root = etree.Element("instance", format="XCSP3")
    root.extend([xcsp._variables(), xcsp._constraints()])
    root.extend(section for section in (xcsp._objectives(), xcsp._annotations()) if len(section))
    root.set("type", "CSP" if root.find("objectives") is None else "COP")
    was_active = OpOverrider.activated
    OpOverrider.disable()
    try:
        model.current().lowering = lower_document(root, model.current())
    finally:
        if was_active:
            OpOverrider.enable()
    if len(root[0]) == 0:
        raise ModelError("the model is empty: it declares no interval and no variable")
    return root


def _lowered_or_own_item(name: str) -> Any:
    lowering = model.current().lowering
    if lowering is None or name not in lowering.variables:
        return _item_with_name(name)
    return Variable.name2obj.setdefault(name, VariableInteger(name, Domain(0)))


def solved_value(name: str) -> int | None:
    """Return the variable's value in the latest solution, or None when the solver left it out."""
    value = getattr(Variable.name2obj.get(name), "value", None)
    return value if isinstance(value, int) else None


def store_solution(values: dict[str, int]) -> None:
    """Record a solution as PyCSP3's own `solve` does, for `value` and `interval_value`."""
    for name, value in values.items():
        variable = Variable.name2obj.get(name) or _lowered_or_own_item(name)
        variable.value, variable.values = value, [value]


def own_variable_names() -> list[str]:
    """Return the ids of the variables and arrays that the user declared."""
    return [item.id for item in VarEntities.items if item.id != "aux_gb"]


def write_instance(path: str) -> None:
    compiler.Compilation.compile(path, verbose=-1)


def clear() -> None:
    """Forget the model, PyCSP3's part included, so that another can be built."""
    pycsp3.clear()
    model.reset()
