"""An outline as the ripple engine searches it."""

from functools import lru_cache
from typing import NamedTuple

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.tables import Compiled, compiled_or_none
from schedport_solvers.local.engines.ripple.changeover_tables import changeover_tables
from schedport_solvers.local.engines.ripple.folding import Folding
from schedport_solvers.local.kernels.ripple.layout import Changeovers
from schedport_solvers.local.outline.parts import Outline


class Folded(NamedTuple):
    """The tables are those of the folded outline."""

    folding: Folding
    compiled: Compiled
    changeovers: Changeovers


def fold(outline: Outline) -> Folded:
    """Raises `Unfit` for an outline that the kernels cannot express."""
    folding = Folding(outline)
    if (compiled := compiled_or_none(folding.outline)) is None:
        raise Unfit("the general engine's tables cannot express it")
    return Folded(folding, compiled, changeover_tables(folding, compiled))


@lru_cache(maxsize=1)
def folded_or_none(outline: Outline) -> Folded | None:
    try:
        return fold(outline)
    except Unfit:
        return None
