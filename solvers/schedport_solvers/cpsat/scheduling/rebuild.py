"""The steps from plain constraints to CP-SAT's scheduling constraints."""

from collections.abc import Iterable

from schedport_solvers.cpsat.affine import Affine
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.scheduling import modes as modes_module
from schedport_solvers.cpsat.scheduling.choices import Equations, post_mode_table
from schedport_solvers.cpsat.scheduling.disjunctions import may_be_disjunction, post_disjunctions
from schedport_solvers.cpsat.scheduling.makespan import bound_by_work
from schedport_solvers.cpsat.scheduling.modes import Modes
from schedport_solvers.cpsat.scheduling.resources import Resource, Resources
from schedport_solvers.cpsat.scheduling.tasks import Timeline
from schedport_xcsp import constraints as c
from schedport_xcsp.terms import Term


class Rebuilder:
    """Takes the constraints that are about time, and posts them last, when the others can explain them."""

    def __init__(self, constraints: Iterable[c.Constraint], encoder: Encoder) -> None:
        self._encoder = encoder
        self._resources = [constraint for constraint in constraints if isinstance(constraint, Resource)]
        self._disjunctions: list[Term] = []
        self._sized: set[Term] = set()
        for resource in self._resources:
            if not isinstance(resource, c.NoOverlapBoxes):
                starts = encoder.values(origin for origin in resource.origins if isinstance(origin, str))
                encoder.model.starts.update(index for start in starts for index, _ in start.pairs)
                sizes = (*resource.lengths, *(resource.heights if isinstance(resource, c.Cumulative) else ()))
                self._sized.update(size for size in sizes if isinstance(size, str))

    def takes(self, constraint: c.Constraint) -> bool:
        if not isinstance(constraint, c.Intension):
            return isinstance(constraint, Resource) or post_mode_table(constraint, self._sized, self._encoder)
        if taken := may_be_disjunction(constraint.predicate):
            self._disjunctions.append(constraint.predicate)
        return taken

    def finish(self, cost: Affine | None) -> Timeline:
        timeline = Timeline(self._encoder.model)
        if not (self._resources or self._disjunctions):
            return timeline
        equations = Equations(self._encoder.model)
        modes = Modes(equations, timeline)
        resources = Resources(self._encoder, equations, modes, timeline)
        for resource in self._resources:
            resources.post(resource)
        post_disjunctions(self._disjunctions, self._encoder, equations, timeline)
        if "pool" in modes_module.OPTIONS:
            timeline.cumulatives += modes.pools()
        if cost is not None:
            bound_by_work(cost, equations, timeline)
        timeline.post_resources()
        return timeline
