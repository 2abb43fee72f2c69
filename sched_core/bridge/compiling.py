"""Lower the model when PyCSP3 builds its document."""

from pathlib import Path
from typing import Any

from lxml import etree
from pycsp3 import compiler
from pycsp3.classes.entities import ECtr, VarEntities
from pycsp3.tools import xcsp

from sched_core import model
from sched_core.bridge.membership import plain_operators
from sched_core.bridge.posting import Batch, Ours
from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import ModelError
from sched_core.lowering.context import Posted
from sched_core.lowering.document import lower_document
from sched_core.lowering.xml import Element
from sched_core.slips.report import warn_of_slips

_write_entity = xcsp._constraints_recursive
# Where our constraints go in the document that is being built.
_slots: list[tuple[Element, list[Posted]]] = []


def install() -> None:
    xcsp._constraints_recursive = _write_entity_or_slot
    compiler.build_document = _build_document

    @redirect(compiler.Compilation.compile)
    def _compile(native: Function, *args: Any, **options: Any) -> Any:
        warn_of_slips()
        return native(*args, **options)


def _is_ours(entity: Any) -> bool:
    return isinstance(entity, ECtr) and isinstance(entity.constraint, Ours)


def _write_entity_or_slot(parent: Element, entity: Any) -> None:
    if not (isinstance(entity, Batch) or _is_ours(entity)):
        _write_entity(parent, entity)
        return
    members = entity.entities if isinstance(entity, Batch) else [entity]
    slot = xcsp._element("block", entity)
    parent.append(slot)
    _slots.append((slot, [member.constraint.posted for member in members if _is_ours(member)]))
    for member in members:
        if not _is_ours(member):
            _write_entity_or_slot(parent, member)


def is_empty() -> bool:
    return not VarEntities.items and not model.current().intervals


def _build_document() -> Element:
    if is_empty():
        raise ModelError("the model is empty: it declares no interval and no variable")
    _slots.clear()
    with plain_operators():
        root = etree.Element("instance", format="XCSP3")
        root.extend([xcsp._variables(), xcsp._constraints()])
        root.extend(section for section in (xcsp._objectives(), xcsp._annotations()) if len(section))
        root.set("type", "CSP" if root.find("objectives") is None else "COP")
        model.current().lowering = lower_document(root, model.current(), _slots)
    return root


def write_instance(path: Path) -> None:
    """Compile as PyCSP3 does, but to this very path and in UTF-8, whatever its options and the locale."""
    compiler.build_similar_constraints()
    compiler.handle_slides()
    compiler.build_compact_forms()
    path.write_bytes(
        etree.tostring(_build_document(), pretty_print=True, encoding="UTF-8", xml_declaration=False)
    )
    compiler.Compilation.done = True


def own_variable_names() -> list[str]:
    """Return the ids of the variables and arrays that the user declared."""
    return [item.id for item in VarEntities.items if item.id != "aux_gb"]
