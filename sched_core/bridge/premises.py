"""PyCSP3's posted constraints one by one, each with the user's line, and documents that hold only some."""

from collections.abc import Iterator, Sequence
from typing import Any

from lxml import etree
from pycsp3 import functions
from pycsp3.classes.entities import CtrEntities, ECtrs, Entity, ObjEntities

from sched_core.bridge import compiling
from sched_core.bridge.posting import Batch, Ours
from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import caller
from sched_core.lowering.context import Posted


def record_origins() -> None:
    """Make each node and constraint remember its line. This slows building, so only `explain` asks for it."""
    initialise = Entity.__init__

    def initialise_with_origin(self: Any, *args: Any, **options: Any) -> None:
        initialise(self, *args, **options)
        self.origin, self.is_definition = caller(), False

    Entity.__init__ = initialise_with_origin

    @redirect(functions._Intension)
    def _intension(native: Function, node: Any) -> Any:
        constraint = native(node)
        constraint.origin = node.origin
        return constraint

    @redirect(functions.satisfy_from_auxiliary)
    def _auxiliary(native: Function, users: list[Any] | None) -> Any:
        entities = users or []
        own = len(entities)
        posted = native(entities)
        for leaf in _leaves(entities[own:]):
            leaf.is_definition = True
        return posted


def _leaves(entities: Sequence[Any]) -> Iterator[Any]:
    for entity in entities:
        if isinstance(entity, ECtrs):
            yield from _leaves(entity.entities)
        elif entity is not None:
            yield entity


def posted_entities() -> list[Any]:
    """Those with `is_definition` only give a value to a variable that PyCSP3 introduced."""
    return list(_leaves(CtrEntities.items))


def our_constraint(entity: Any) -> Posted | None:
    constraint = getattr(entity, "constraint", None)
    return constraint.posted if isinstance(constraint, Ours) else None


def document_of(entities: list[Any]) -> bytes:
    """Return the XCSP3 text of the model with only these constraints, and no objective."""
    whole = CtrEntities.items, ObjEntities.items
    batch = Batch([])
    batch.entities = entities
    CtrEntities.items, ObjEntities.items = [batch], []
    try:
        return etree.tostring(compiling._build_document(), encoding="UTF-8")
    finally:
        CtrEntities.items, ObjEntities.items = whole
