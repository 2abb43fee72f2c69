"""The translation of each XCSP3 constraint. Importing a module registers its rules."""

from collections.abc import Sequence

from schedport_solvers.cpsat.constraints import comparison, connection, counting, languages, packing
from schedport_solvers.cpsat.constraints.dispatch import post
from schedport_solvers.cpsat.encoder import Encoder
from schedport_xcsp.constraints import AllDifferent, Constraint

__all__ = ["comparison", "connection", "counting", "languages", "post_all"]


def post_all(constraints: Sequence[Constraint], encoder: Encoder) -> None:
    """Post the constraints. The resources go first, since they tell the others which variables are starts."""
    for constraint in sorted(constraints, key=lambda each: not isinstance(each, packing.Packing)):
        post(constraint, encoder)
    if not encoder.model.starts:
        encoder.model.starts.update(_slots(constraints, encoder))


def _slots(constraints: Sequence[Constraint], encoder: Encoder) -> set[int]:
    """Return the variables of each `allDifferent` that has precedences inside.

    They are tasks of one period each, which a first schedule can place as it does starts.
    """
    ordered = {fact.expression.pairs for fact in encoder.model.facts if len(fact.expression.pairs) == 2}
    result: set[int] = set()
    for constraint in constraints:
        if isinstance(constraint, AllDifferent):
            indices = {index for x in encoder.simples(constraint.terms) for index, _ in x.pairs}
            if any(x in indices and y in indices and a == -b for (x, a), (y, b) in ordered):
                result |= indices
    return result
