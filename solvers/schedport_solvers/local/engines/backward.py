"""Planning backwards, for models in which all work should be as late as its deadlines allow.

The other engines start each task as early as its order allows, which is the worst that they could do here.
With time turned round, deadlines become release dates and the cost of stock becomes a completion time. So
this engine turns the outline round, and hands it to whichever engine suits the result.
"""

from dataclasses import replace
from functools import lru_cache

from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.engine import Engine, Exchange, Found
from schedport_solvers.local.engines.general.mirror import transposed, turned
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import FOREVER, Lag, Mode, Outline, Solution, TimeCost


def _last_time(outline: Outline) -> int:
    modes = (mode for task in outline.tasks for mode in task if not mode.is_absent)
    return max((min(mode.end[1], mode.start[1] + mode.length[1]) for mode in modes), default=0)


def _never_rises(cost: TimeCost) -> bool:
    return cost.late == 0 and cost.early >= 0 and (cost.tardy == 0 or (cost.tardy < 0 and cost.due <= 0))


def _turned_mode(mode: Mode, last: int) -> Mode:
    if mode.is_absent:
        return replace(mode)
    start = max(0, last - mode.end[1]), last - mode.end[0]
    end = max(0, last - mode.start[1]), last - mode.start[0]
    return replace(mode, start=(max(start[0], end[0] - mode.length[1]), start[1]), end=end)


@lru_cache(maxsize=1)
def _backwards(outline: Outline) -> Outline:
    """Return the outline in which the time `t` has become `last - t`. Solutions keep their cost."""
    last, constant, costs = _last_time(outline), outline.constant, []
    tasks = [[_turned_mode(mode, last) for mode in task] for task in outline.tasks]
    for point, due, early, tardy, _ in outline.time_costs:
        if early:
            costs.append(TimeCost(turned(point), last - due, tardy=early))
        if tardy:  # tardy * (t - due) is a fixed amount, plus -tardy * (last - t)
            costs.append(TimeCost(turned(point), 0, tardy=-tardy))
            for number in point.modes:
                tasks[point.task][number].cost += tardy * (last - due)
    for task in tasks:
        cheapest = min(mode.cost for mode in task)
        constant += cheapest
        for mode in task:
            mode.cost -= cheapest
    return replace(
        outline,
        tasks=tasks,
        matrices=[transposed(matrix) for matrix in outline.matrices],
        machines=[replace(x, first_costs=x.last_costs, last_costs=x.first_costs) for x in outline.machines],
        lags=[Lag(turned(lag.after), turned(lag.before), lag.delay, lag.is_exact) for lag in outline.lags],
        constant=constant,
        time_costs=costs,
        horizon=last,
    )


class _TurnedExchange(Exchange):
    """Turns each solution round on its way to the inner engine, and back."""

    def __init__(self, outer: Exchange, last: int) -> None:
        super().__init__(outer.end, outer.wants, lambda found: outer.report(*self._turned(found)))
        self._outer, self._last, self.stop = outer, last, outer.stop

    def goes_on(self, worker: int) -> bool:
        return self._outer.goes_on(worker)

    def take(self) -> Found | None:
        news = self._outer.take()
        return news and self._turned(news)

    def note_progress(self) -> None:
        self._outer.note_progress()

    def note_bound(self, cost: int) -> None:
        self._outer.note_bound(cost)

    def _turned(self, found: Found) -> Found:
        starts, ends, modes, ranks = found.solution
        starts, ends = ([max(0, self._last - time) for time in times] for times in (ends, starts))
        ranks = range(len(modes)) if ranks is None else ranks
        highest = max(ranks, default=0)
        return Found(Solution(starts, ends, modes, [highest - rank for rank in ranks]), found.cost)


class BackwardEngine(Engine):
    """For tasks that all have deadlines, under a cost that only falls as they get later."""

    takes = frozenset(
        [
            *(Feature.MODES, Feature.OPTIONAL, Feature.TIES, Feature.BUDGETS, Feature.MODE_COSTS),
            *(Feature.DEADLINES, Feature.OPEN_LENGTHS, Feature.MEMBER_LAGS, Feature.LAG_CYCLES),
            *(Feature.EXACT_LAGS, Feature.MACHINES, Feature.SEVERAL_SEATS, Feature.RESOURCES),
            *(Feature.SETUPS, Feature.DISTANT_SETUPS, Feature.FORBIDDEN_SETUPS, Feature.SUCCESSION_COSTS),
            *(Feature.EARLINESS, Feature.TARDINESS, Feature.REWARDS),
        ]
    )

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        gains_by_waiting = bool(features_of(outline) & {Feature.EARLINESS, Feature.REWARDS})
        if not (gains_by_waiting and super().accepts(outline) and outline.focus is None):
            return False
        return all(map(_never_rises, outline.time_costs)) and _last_time(outline) < FOREVER

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        if outline:  # it has no kernels of its own
            engine_for(_backwards(outline)).load(_backwards(outline))

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        inner = _backwards(outline)
        self._inner = engine_for(inner)(inner, _TurnedExchange(exchange, _last_time(outline)))

    def search(self, worker: int, seed: int) -> None:
        self._inner.search(worker, seed)
