"""The steps from plain constraints to CP-SAT's scheduling constraints."""

from collections.abc import Sequence

from schedport_solvers.cpsat.affine import Affine
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.scheduling.choices import Equations, post_mode_table
from schedport_solvers.cpsat.scheduling.disjunctions import may_be_disjunction, post_disjunctions
from schedport_solvers.cpsat.scheduling.makespan import bound_by_work
from schedport_solvers.cpsat.scheduling.modes import Modes
from schedport_solvers.cpsat.scheduling.resources import Resource, Resources
from schedport_solvers.cpsat.scheduling.tasks import Timeline
from schedport_xcsp import constraints as c
from schedport_xcsp.terms import Term


def _starts_and_sizes(resource: Resource) -> tuple[c.Terms, c.Terms]:
    match resource:
        case c.NoOverlap(origins, lengths):
            return origins, lengths
        case c.Cumulative(origins, lengths, heights):
            return origins, lengths + heights
    # An axis on which every box measures 1 numbers the machines, and is not time.
    axes = zip(zip(*resource.origins, strict=True), zip(*resource.lengths, strict=True), strict=True)
    timed = [(origins, lengths) for origins, lengths in axes if set(lengths) != {1}]
    return sum((origins for origins, _ in timed), ()), sum((lengths for _, lengths in timed), ())


class Rebuilder:
    """Takes the constraints that are about time, and posts them last, when the others can explain them."""

    def __init__(self, constraints: Sequence[c.Constraint], encoder: Encoder) -> None:
        self._encoder = encoder
        self._resources = [constraint for constraint in constraints if isinstance(constraint, Resource)]
        self._distinct = [x for x in constraints if isinstance(x, c.AllDifferent)]
        self._disjunctions: list[Term] = []
        self._sized: set[Term] = set()
        for resource in self._resources:
            origins, sizes = _starts_and_sizes(resource)
            starts = encoder.values(origin for origin in origins if isinstance(origin, str))
            encoder.model.starts.update(index for start in starts for index, _ in start.pairs)
            self._sized.update(size for size in sizes if isinstance(size, str))

    def takes(self, constraint: c.Constraint) -> bool:
        if not isinstance(constraint, c.Intension):
            return isinstance(constraint, Resource) or post_mode_table(constraint, self._sized, self._encoder)
        if taken := may_be_disjunction(constraint.predicate):
            self._disjunctions.append(constraint.predicate)
        return taken

    def _slots(self) -> set[int]:
        """Return the variables of each `allDifferent` that has precedences inside: tasks of one period."""
        ordered = {
            fact.expression.pairs for fact in self._encoder.model.facts if len(fact.expression.pairs) == 2
        }
        result: set[int] = set()
        for constraint in self._distinct:
            indices = {index for x in self._encoder.simples(constraint.terms) for index, _ in x.pairs}
            if any(x in indices and y in indices and a == -b for (x, a), (y, b) in ordered):
                result |= indices
        return result

    def finish(self, cost: Affine | None, timeline: Timeline) -> None:
        if not (self._resources or self._disjunctions or timeline.has_resources):
            self._encoder.model.starts.update(self._slots())
        equations = Equations(self._encoder.model)
        modes = Modes(equations, timeline)
        resources = Resources(self._encoder, equations, modes, timeline)
        for resource in self._resources:
            resources.post(resource)
        post_disjunctions(self._disjunctions, self._encoder, equations, timeline)
        if cost is not None:
            bound_by_work(cost, equations, timeline)
        timeline.post_resources()
