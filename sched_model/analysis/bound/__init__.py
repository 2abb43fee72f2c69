"""A bound on the objective, in about linear time, so that a gap can be stated before any solver has one.

`paths` finds the earliest times by longest paths, and `work` finds how long the busiest resource needs.
`arithmetic` carries both through the objective. Each step leaves out what it does not understand, which can
only weaken the bound. Like a solver's proof, it holds for the schedules within the model's horizon.
"""

from sched_model.analysis.bound.arithmetic import Arithmetic
from sched_model.analysis.bound.paths import Paths
from sched_model.analysis.bound.work import least_peak, resources_of
from sched_model.analysis.survey import Survey
from sched_model.model import Model
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Objective
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

_MOST_PEAKS = 6
"""Each costs a pass over the whole model, so only the widest are examined."""
_OPERATORS = {"sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}


def objective_bound(model: Model) -> int | None:
    """Return a value that no solution beats. It is None without an objective, or if a power overflows."""
    objective = model.objective
    if objective is None:
        return None
    if objective.kind == "nValues":
        return min(1, len(objective.terms)) if objective.minimize else len(objective.terms)
    sign = 1 if objective.minimize else -1
    try:
        return sign * _least(Op("mul", (sign, _as_term(objective))), Survey(model))
    except Unsupported:
        return None


def _as_term(objective: Objective) -> Term:
    pairs = zip(objective.coefficients, objective.terms, strict=True)
    products = tuple(term if weight == 1 else Op("mul", (weight, term)) for weight, term in pairs)
    return Op(_OPERATORS[objective.kind], products)


def _least(cost: Term, survey: Survey) -> int:
    paths = Paths(survey)
    floors: dict[Term, int] = dict(paths.earliest.items())
    peaks = _widest_peaks(cost, paths)
    resources = resources_of(paths) if peaks else []
    for peak in peaks:
        if (least := least_peak(paths, paths.tails(peak), resources)) is not None:
            floors[peak] = max(least, floors.get(peak, least))
    return Arithmetic(paths, floors).least(cost)


def _widest_peaks(cost: Term, paths: Paths) -> list[Term]:
    """Return the parts of the cost that may wait for many tasks, such as a makespan."""
    widths: dict[Term, int] = {}
    pending = [part for part, weight in linear_form(cost).weights.items() if weight > 0]
    while pending:
        term = pending.pop()
        if isinstance(term, str) and paths.is_certain(term):
            widths[term] = len(paths.predecessors.get(term, ()))
        elif isinstance(term, Op) and term.name == "max":
            widths[term] = len(list(paths.reaches(term)))
        elif isinstance(term, Op):
            pending += term.args
    return sorted(filter(widths.get, widths), key=widths.__getitem__, reverse=True)[:_MOST_PEAKS]
