"""Which outlines the ripple engine takes."""

from schedport_solvers.local.engines.annealing import Annealer
from schedport_solvers.local.engines.engine import Exchange
from schedport_solvers.local.engines.general.restating import only_follows
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.hopping import HoppingEngine
from schedport_solvers.local.engines.ripple.hopper import RippleHopper
from schedport_solvers.local.engines.ripple.problem import fold, folded_or_none
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Mode, Outline

_FIXED_SHOP = {
    *(Feature.MACHINES, Feature.SETUPS, Feature.DEADLINES, Feature.PEAKS, Feature.TARDINESS),
    *(Feature.LATE_COUNTS, Feature.SUCCESSION_COSTS),
}
"""With no more than these, costs that jump call for the larger moves of `NetworkEngine`."""


class RippleEngine(HoppingEngine):
    """For tasks on machines, under lags that form no cycle, when nothing gains from waiting."""

    shares = 1.0, 0.1
    """Here these are shares of the temperature that `Style` derives from the costs."""
    strengths = frozenset(
        [Feature.CALENDARS, Feature.TARDINESS, Feature.LATE_COUNTS, Feature.SUCCESSION_COSTS]
    )
    """With none of these, other engines do better."""
    takes = strengths | {
        *(Feature.MODES, Feature.OPTIONAL, Feature.TIES, Feature.BUDGETS, Feature.MODE_COSTS),
        *(Feature.DEADLINES, Feature.OPEN_LENGTHS, Feature.EXACT_CALENDARS, Feature.CLOSED_STARTS),
        *(Feature.BREAKS, Feature.MEMBER_LAGS, Feature.PEAKS, Feature.MACHINES, Feature.SEVERAL_SEATS),
        *(Feature.SETUPS, Feature.DISTANT_SETUPS, Feature.FORBIDDEN_SETUPS, Feature.SPANS, Feature.STRIDES),
    }

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        features = features_of(outline)
        if outline.neighbour_lengths:  # folding takes care of changeovers, and of their crews
            features -= {Feature.NEIGHBOUR_LINKS, Feature.RESOURCES}
        elif not features & cls.strengths:
            return False
        if not (outline.machines and features <= cls.takes):
            return False
        is_fixed_shop = features_of(outline) <= _FIXED_SHOP and len(outline.machines) > 1
        if is_fixed_shop and features & {Feature.LATE_COUNTS, Feature.SUCCESSION_COSTS}:
            return False
        if not all(only_follows(outline, span) for span in outline.spans):
            return False
        problem = folded_or_none(outline)
        return problem is not None and all(problem.compiled.links.is_forward)

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        tiny = fold(Outline(tasks=[[Mode((0,), length=(1, 1))]]))
        load_kernels("ripple", lambda: RippleHopper(tiny, Style(tiny.compiled), 0).run_round(1.0, 0))

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (problem := folded_or_none(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._problem, self._style = problem, Style(problem.compiled)

    def annealer(self, seed: int) -> Annealer:
        return RippleHopper(self._problem, self._style, seed)
