"""A model as a CP-SAT model.

The translation is exact: its solutions, read on the model's names, are all the model's solutions and no
others. Nothing breaks symmetry or dominance, so any valid solution extends to a complete hint.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce

from sched_model.constructs.base import Rule
from sched_model.decomposing import decomposed
from sched_model.lifting import Lifted, lift
from sched_model.model import Model
from sched_model.names import field_name, order_name, order_of
from sched_model.walking import stated_terms
from schedport_solvers.cpsat import arithmetic, constructs, naming
from schedport_solvers.cpsat.affine import Affine, constant, weighted_sum
from schedport_solvers.cpsat.constraints import post_all
from schedport_solvers.cpsat.constructs import neighbours, values
from schedport_solvers.cpsat.constructs.base import Context, KeptOrders, TooLarge
from schedport_solvers.cpsat.definedness import preconditions
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import SatModel
from schedport_solvers.cpsat.ranges import LIMIT
from schedport_solvers.cpsat.scheduling.makespan import bound_by_work
from schedport_solvers.program import as_model
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective, Values
from schedport_xcsp.limits import MAX_DEPTH
from schedport_xcsp.linear import linear_sum
from schedport_xcsp.terms import Term

_FRAMES_PER_LEVEL = 20


class _Names(dict[str, Affine]):
    """The expression of each name, which `bind` makes when the name is first used."""

    bind: Callable[[str], Affine]

    def __missing__(self, name: str) -> Affine:
        self[name] = expression = self.bind(name)
        return expression


class Translation:
    """Raises `Unsupported` for a model that CP-SAT cannot take.

    - `model` is the CP-SAT model, in which the constraints from `resources_from` on are the resources'.
    - `variables` has an expression of at most one variable for each name that makes up a solution.
    - `watched` has one for each of the given terms, in which the times of an absent interval count as 0.
    - `cost` is always minimised: it is the objective times `sign`, or None for a model without one.
    - `lifted` has the model that was translated, and the way to and from the given one.
    - `context` holds what the constructs were made of.
    - `floor` is a lower bound on the cost.

    `kept_orders` is for the small model of a neighbourhood, which is cut from one that is lifted already.
    """

    def __init__(
        self, problem: Model | Instance, watched: Sequence[Term] = (), kept_orders: KeptOrders | None = None
    ) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_LEVEL * MAX_DEPTH))
        self._stated = stated = decomposed(as_model(problem))
        watched = [naming.without_absent_times(term, stated) for term in watched]
        self._kept_orders = kept_orders or {}
        lifted = lift(stated) if kept_orders is None else Lifted(stated)
        try:
            self._translate(lifted, watched)
        except TooLarge:
            if lifted.model is stated:
                raise
            # What the user spelled out, constraint by constraint, is never refused for its size.
            self._translate(Lifted(stated), watched)

    def _translate(self, lifted: Lifted, watched: Sequence[Term]) -> None:
        self.lifted, model = lifted, lifted.model
        self.model = sat = SatModel()
        names = _Names({name: sat.new_variable(domain.ranges) for name, domain in model.variables.items()})
        encoder = Encoder(sat, names)
        self.context = out = Context(model, encoder, self._kept_orders)
        names.bind = self._expression_of
        constructs.post_intervals(out)
        constructs.post_resources(out)
        values.post_definitions(out)
        for formula in preconditions(stated_terms(model)):
            encoder.require(formula)
        post_all([each for each in model.constraints if not isinstance(each, Rule)], encoder)
        self.sign = -1 if model.objective and not model.objective.minimize else 1
        self.cost = _objective(model.objective, out) * self.sign if model.objective else None
        stated_floor = self._tie_to_stated_cost()
        self.watched = encoder.simples(watched)
        self.variables = {name: sat.simple(names[name]) for name in self._stated.decisions()}
        self._decisions = {name: names[name] for name in model.decisions()}
        self._ties, self.timeline = out.ties, encoder.timeline
        self.resources_from = len(sat.constraints)
        if self.cost is not None:
            bound_by_work(self.cost, self.timeline)
        self.timeline.post_resources()
        out.leads.flush()
        self.floor = None if self.cost is None else max(self.timeline.least(self.cost), stated_floor)

    def _tie_to_stated_cost(self) -> int:
        """Return a floor from the domains of a sum's variables, which lifting may have replaced."""
        goal, variables = self._stated.objective, self._stated.variables
        if self.cost is None or goal is None or goal is self.lifted.model.objective or goal.kind != "sum":
            return -LIMIT
        if not all(term in variables for term in goal.terms):
            return -LIMIT
        products = self.context.encoder.products(goal.terms, goal.coefficients)
        stated_cost = weighted_sum((self.sign, product) for product in products)
        self.model.compare(self.cost, "eq", stated_cost)
        return self.model.bounds(stated_cost)[0]

    def _expression_of(self, name: str) -> Affine:
        """A variable that lifting has replaced keeps its domain, which can be tighter than its alias."""
        expression = values.expression_of(self.context, name)
        if name in self._stated.variables:
            expression = self.model.simple(expression)
            self.model.confine(expression, self._stated.variables[name].ranges)
        return expression

    def decode(self, solution: Sequence[int]) -> dict[str, int]:
        """Return a solution of CP-SAT on the model's names."""
        found = {name: expression.value(solution) for name, expression in self._decisions.items()}
        for number, ties in self._ties.items():
            found |= {order_name(number, "tie", i): tie.value(solution) for i, tie in ties.items()}
        return dict.fromkeys(self.variables, 0) | self.lifted.stated(found)  # in the order of declaration

    def encode(self, solution: Values) -> dict[int, int] | None:
        """Return a whole solution by CP-SAT's variables, or None when the domains already rule it out."""
        model = self.lifted.model
        absences = {field_name(x.number, "present"): 0 for x in self._stated.intervals if x.optional}
        given = self.lifted.lifted(absences | dict(solution))
        pairs = [(self._decisions.get(name), value) for name, value in naming.meaningful(given, model)]
        return self._solved([*pairs, *self._tie_values(given, model, self._ties)])

    def assignment(self, partial_solution: Values) -> dict[int, int] | None:
        """Return some values by CP-SAT's variables, or None when the domains already rule them out."""
        return self._solved(self._wishes(partial_solution))

    def hint(self, guess: Values) -> dict[int, int]:
        """Return by CP-SAT's variables those of the values that their domains allow."""
        found: dict[int, int] = {}
        for wish in self._wishes(guess):
            found |= self._solved([wish]) or {}
        return found

    def _wishes(self, given: Values) -> list[tuple[Affine | None, int]]:
        pairs = [(self.variables.get(name), value) for name, value in naming.meaningful(given, self._stated)]
        tied = {place[0] for place in map(order_of, given) if place and place[1] == "tie"}
        return [*pairs, *self._tie_values(given, self._stated, tied & self._ties.keys())]

    def _tie_values(self, given: Values, model: Model, sequences: Iterable[int]) -> list[tuple[Affine, int]]:
        found = []
        for number in sequences:
            ties = self._ties[number]
            ranks = naming.tie_ranks(given, model, model.sequences[number], list(ties))
            found += [(ties[position], rank) for position, rank in ranks.items()]
        return found

    def _solved(self, equations: Iterable[tuple[Affine | None, int]]) -> dict[int, int] | None:
        """Return the values of CP-SAT's variables that give each expression its value, if there are any."""
        result: dict[int, int] = {}
        for expression, value in equations:
            if expression is None:  # a value that follows from the others, such as a length
                continue
            if not expression.pairs:
                if value != expression.constant:
                    return None
                continue
            ((index, weight),) = expression.pairs
            inner, rest = divmod(value - expression.constant, weight)
            if (
                rest
                or inner not in Domain(self.model.domains[index])
                or result.setdefault(index, inner) != inner
            ):
                return None
        return result

    def cost_of(self, solution: Sequence[int]) -> int:
        """Return the cost of one of CP-SAT's solutions, which is 0 without an objective."""
        return self.cost.value(solution) if self.cost else 0

    def objective(self, cost: int) -> int | None:
        """Return the model's objective for a cost."""
        return self.sign * cost if self.cost else None


def _objective(objective: Objective, out: Context) -> Affine:
    weighted = list(zip(objective.coefficients, objective.terms, strict=True))
    scaled = [(weight, term) for weight, term in weighted if isinstance(weight, int)]
    if objective.kind == "sum" and len(scaled) == len(weighted):
        weights, offset = linear_sum(scaled)
        return neighbours.total(out, weights) + offset
    sat, products = out.sat, out.encoder.products(objective.terms, objective.coefficients)
    match objective.kind:
        case "sum":
            return weighted_sum((1, product) for product in products)
        case "product":
            return reduce(partial(arithmetic.product, sat), products, constant(1))
        case "minimum":
            return arithmetic.minimum(sat, products)
        case "maximum":
            return arithmetic.maximum(sat, products)
        case "nValues":
            return arithmetic.distinct_values(sat, products)
