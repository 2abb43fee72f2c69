"""Hands each better schedule to the caller of `schedport.solve`, while the race goes on."""

from collections.abc import Callable
from dataclasses import replace

from schedport.race.outcome import result_so_far, with_solution
from schedport.race.race import Race
from schedport.result import Result


class Handover:
    """Call it at each tick. When `on_solution` returns a true value, the race ends as on Ctrl-C."""

    def __init__(self, on_solution: Callable[[Result], object]) -> None:
        self._on_solution = on_solution
        self._is_stopped = False

    def __call__(self, race: Race) -> None:
        news = race.ledger.news
        for point, values in news:
            is_overtaken = values is not news[-1][1]
            # Once the time is over, a slow caller gets only the best.
            if self._is_stopped or (is_overtaken and race.clock.over):
                continue
            result = result_so_far(race, [])
            if is_overtaken:
                trace = result.trace[: result.trace.index(point) + 1]
                result = replace(result, objective=point.objective, trace=trace)
                result = with_solution(result, race.problem, values)
            if self._on_solution(result):
                self._is_stopped = True
                race.clock.interrupt()
