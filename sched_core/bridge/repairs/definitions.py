"""Keep an expression's meaning after `unpost`.

For `Maximum(x) + 1`, PyCSP3 declares an auxiliary variable, and posts `Maximum(x) == aux` with the next
`satisfy`. `unpost` takes that definition away with the rest, and whatever still uses the variable could then
give it any value. So before compiling, we post again the definitions that the model needs.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pycsp3 import compiler, functions
from pycsp3.classes.entities import CtrEntities, ECtrs, EMetaCtr, EToSatisfy, ObjEntities
from pycsp3.classes.main.constraints import auxiliary

from sched_core.bridge.redirect import Function, redirect

_AUXILIARY = re.compile(r"aux_gb\[\d+\]")


def leaves(entities: Sequence[Any]) -> Iterator[Any]:
    """Yield the single constraints in PyCSP3's nested lists of them."""
    for entity in entities:
        if isinstance(entity, ECtrs | EMetaCtr):
            yield from leaves(entity.entities)
        elif entity is not None:
            yield entity


def _definitions() -> list[Any]:
    """Return the list of all definitions so far. It lives on an object that `clear()` replaces."""
    known: list[Any] = vars(auxiliary()).setdefault("definitions", [])
    return known


def _auxiliaries_in(entity: Any) -> set[str]:
    # An earlier compilation may have shortened the lists, so we read their originals too.
    originals = [argument.content_original for argument in entity.constraint.arguments.values() if argument]
    return set(_AUXILIARY.findall(f"{entity.constraint} {originals}"))


def _needed_again() -> list[Any]:
    posted = list(leaves(CtrEntities.items))
    posted_ids = set(map(id, posted))
    lost = [entity for entity in _definitions() if id(entity) not in posted_ids]
    if not lost:
        return []
    used = {name for entity in [*posted, *ObjEntities.items] for name in _auxiliaries_in(entity)}
    needed: dict[int, Any] = {}
    while more := [entity for entity in lost if id(entity) not in needed and used & _auxiliaries_in(entity)]:
        needed.update((id(entity), entity) for entity in more)
        used.update(*map(_auxiliaries_in, more))
    return list(needed.values())


def install() -> None:
    @redirect(functions.satisfy_from_auxiliary)
    def _remember(native: Function, users: list[Any] | None) -> Any:
        entities = [] if users is None else users
        own = len(entities)
        posted = native(entities)  # this appends the definitions
        _definitions().extend(leaves(entities[own:]))
        return posted

    @redirect(compiler.build_similar_constraints)
    def _restore(native: Function) -> None:
        needed = _needed_again()
        if needed and CtrEntities.items:  # a new item would shift what the next `unpost` removes
            CtrEntities.items[-1].entities.extend(needed)
        elif needed:
            EToSatisfy(needed[:1]).entities.extend(needed[1:])
        native()
