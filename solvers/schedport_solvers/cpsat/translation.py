"""An XCSP3 instance as a CP-SAT model.

The translation is exact: its solutions, read on the instance's variables, are all the instance's solutions
and no others. Nothing breaks symmetry or dominance, so any valid solution extends to a complete hint.
"""

import sys
from collections.abc import Sequence
from functools import partial, reduce

from schedport_solvers.cpsat import arithmetic
from schedport_solvers.cpsat.affine import Affine, constant, weighted_sum
from schedport_solvers.cpsat.constraints import post
from schedport_solvers.cpsat.definedness import preconditions
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import Model
from schedport_solvers.cpsat.scheduling.rebuild import Rebuilder
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.limits import MAX_DEPTH
from schedport_xcsp.terms import Term

_FRAMES_PER_LEVEL = 20


class Translation:
    """`cost` is always minimised: it is the objective times `sign`, or None for a model without one.

    `floor` is a lower bound on it, and the constraints from `resources_from` on are the resources'.
    """

    def __init__(self, instance: Instance, watched: Sequence[Term] = ()) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_LEVEL * MAX_DEPTH))
        self.model = model = Model()
        self.variables = {
            name: model.new_variable(domain.ranges) for name, domain in instance.variables.items()
        }
        encoder = Encoder(model, self.variables)
        rebuilder = Rebuilder(instance.constraints, encoder)
        for constraint in instance.constraints:
            for formula in preconditions(constraint):
                encoder.require(formula)
            if not rebuilder.takes(constraint):
                post(constraint, encoder)
        self.sign = -1 if instance.objective and not instance.objective.minimize else 1
        self.cost = _objective(instance.objective, encoder) * self.sign if instance.objective else None
        self.watched = encoder.simples(watched)
        self.resources_from = len(model.constraints)
        self.timeline = rebuilder.finish(self.cost)
        self.floor = None if self.cost is None else self.timeline.least(self.cost)

    def decode(self, solution: Sequence[int]) -> dict[str, int]:
        return {name: expression.value(solution) for name, expression in self.variables.items()}

    def cost_of(self, solution: Sequence[int]) -> int:
        return self.cost.value(solution) if self.cost else 0

    def objective(self, cost: int) -> int | None:
        return self.sign * cost if self.cost else None


def _objective(objective: Objective, encoder: Encoder) -> Affine:
    for formula in preconditions(objective):
        encoder.require(formula)
    model, products = encoder.model, encoder.products(objective.terms, objective.coefficients)
    match objective.kind:
        case "sum":
            return weighted_sum((1, product) for product in products)
        case "product":
            return reduce(partial(arithmetic.product, model), products, constant(1))
        case "minimum":
            return arithmetic.minimum(model, products)
        case "maximum":
            return arithmetic.maximum(model, products)
        case "nValues":
            return arithmetic.distinct_values(model, products)
