"""From a constraint's class to its rule."""

from functools import singledispatch

from schedport_solvers.cpsat.encoder import Encoder
from schedport_xcsp import constraints as c
from schedport_xcsp.errors import Unsupported


@singledispatch
def post(constraint: c.Constraint, encoder: Encoder) -> None:
    raise Unsupported(f"the {type(constraint).__name__} constraint has no translation to CP-SAT")


@post.register
def _intension(constraint: c.Intension, encoder: Encoder) -> None:
    encoder.require(constraint.predicate)
