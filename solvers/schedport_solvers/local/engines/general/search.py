"""The general engine. Between short spells of annealing it sorts the list by time, or turns time round."""

from functools import partial
from math import inf

from schedport_solvers.local.engines.annealing import ROUND_SECONDS, Annealer, AnnealingEngine, Pace
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.engines.general.mirror import mirrored
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.general.tables import Compiled, compiled_or_none
from schedport_solvers.local.engines.general.walk import Walk
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Mode, Outline, Solution
from schedport_solvers.local.outline.pricing import cost_of

_SPELL_PER_TASK, _SHORTEST_SPELL, _LONGEST_SPELL = 4e-6, 0.0007, 0.05
"""Seconds of annealing between two decodings of the whole list."""
_RICH_MIXES = {Feature.MODES}, {Feature.CLOSED_STARTS}, {Feature.MACHINES, Feature.RESOURCES}
# With more modes than this, `ProjectEngine` does better, since it thins out those that are alike.
_MOST_RICH_MODES = 10_000


class _Shared:
    """What the threads have in common."""

    def __init__(self, forwards: Compiled) -> None:
        self.forwards, self.style = forwards, Style(forwards)
        mirror = mirrored(forwards.outline)
        self.backwards = compiled_or_none(mirror) if mirror else None
        self.best: tuple[float, Array | None] = inf, None
        """The best cost with its slots. They say more than a solution does: the list, and who waits."""


class _ListAnnealer(Annealer):
    def __init__(self, shared: _Shared, seed: int) -> None:
        self._shared, self._outline = shared, shared.forwards.outline
        self._walk = Walk(shared.forwards, shared.style, seed)
        self._mirror = Walk(shared.backwards, shared.style, seed + 1) if shared.backwards else None
        spell = min(max(_SPELL_PER_TASK * len(self._outline.tasks), _SHORTEST_SPELL), _LONGEST_SPELL)
        self._pace, self._pairs_of_spells = Pace(spell), max(1, round(ROUND_SECONDS / spell / 2))
        self._reported, self._temperature = self._walk.totals.best, shared.style.temperature

    @property
    def shortfall(self) -> int:
        return int(self._walk.totals.fault)

    def restart(self, solution: Solution | None) -> None:
        if solution is None:
            self._walk.start_afresh()
            return
        style = self._shared.style
        crowding = style.crowding(solution)
        self._temperature, self._walk.totals.margin = crowding * style.temperature, crowding * style.margin
        cost = cost_of(self._outline, solution) - self._outline.constant
        best_cost, best_slots = self._shared.best
        if best_slots is not None and best_cost <= cost:
            self._walk.resume(best_slots)
        if best_cost > cost or self.shortfall:
            self._walk.adopt(solution, cost)

    def run_round(self, share: float, epoch: int) -> Found | None:
        walk, temperature = self._walk, share * self._temperature
        for _ in range(self._pairs_of_spells):
            self._pace.run(partial(walk.anneal, temperature))
            if not self._go_backwards(temperature):
                self._sort()
                self._pace.run(partial(walk.anneal, temperature))
                self._sort()
        if walk.totals.best >= self._reported:
            return None
        self._reported = cost = int(walk.totals.best)
        if cost < self._shared.best[0]:
            self._shared.best = cost, walk.best_slots.copy()
        return Found(walk.best_solution(), cost + self._outline.constant)

    def _sort(self) -> None:
        """Moves look for their rivals nearby in the list, so it must not drift far from the order of time."""
        self._walk.follow_times(self._walk.slots, inf if self.shortfall else self._walk.totals.cost)

    def _go_backwards(self, temperature: float) -> bool:
        """Anneal for a spell in the mirror. Return whether the solution could be taken there."""
        walk, mirror = self._walk, self._mirror
        if (
            mirror is None
            or self.shortfall
            or not mirror.follow_times(walk.turned(walk.slots), walk.totals.cost)
        ):
            return False
        known = mirror.totals.best = walk.totals.best
        if mirror.totals.cost < known:
            walk.follow_times(mirror.turned(mirror.slots), mirror.totals.cost)
        self._pace.run(partial(mirror.anneal, temperature))
        if mirror.totals.best < min(known, mirror.totals.cost):
            walk.follow_times(mirror.turned(mirror.best_slots), mirror.totals.best)
        walk.follow_times(mirror.turned(mirror.slots), mirror.totals.cost)
        return True


class GeneralEngine(AnnealingEngine):
    """For whatever serial schedule generation can place."""

    shares = 1.0, 0.1
    """Here these are shares of the temperature that `Style` derives from the costs."""
    takes = frozenset(Feature)

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        return super().accepts(outline) and compiled_or_none(outline) is not None

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        tiny = Compiled(Outline(tasks=[[Mode((0,), length=(1, 1))]]))

        def call_each() -> None:
            walk = Walk(tiny, Style(tiny), 0)
            walk.start_afresh()
            walk.anneal(1.0, 1)

        load_kernels("general", call_each)

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (compiled := compiled_or_none(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._shared = _Shared(compiled)

    def annealer(self, seed: int) -> Annealer:
        return _ListAnnealer(self._shared, seed)


class RichProjectEngine(GeneralEngine):
    """The same search, for those constructs of `ProjectEngine` at which it is the better of the two."""

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        features = features_of(outline)
        is_rich = any(mix <= features for mix in _RICH_MIXES)
        is_small = sum(map(len, outline.tasks)) <= _MOST_RICH_MODES
        return is_rich and is_small and super().accepts(outline)
