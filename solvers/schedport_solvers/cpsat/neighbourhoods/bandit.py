"""Sharing out time among rivals, by what each has lately gained in a second.

Each rival is credited with one more step, which gained as all steps have on average. So a few failures do not
starve it, and when the leader dries up, the shares even out again.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

Rival = TypeVar("Rival")

_SHORT_MEMORY = 0.9
"""What is left of the past in a running total, after one more step."""
_LONG_MEMORY = 0.98
_GREED = 1.5
"""Shares go by this power of the rates."""
_NO_GAIN = 1e-3
_SHORTEST_STEP = 1e-4


@dataclass
class _Totals:
    steps: float = 0.0
    gains: float = 0.0
    seconds: float = 0.0

    def add(self, gain: int, seconds: float, memory: float) -> None:
        self.steps = memory * self.steps + 1
        self.gains = memory * self.gains + gain
        self.seconds = memory * self.seconds + seconds


class Bandit(Generic[Rival]):
    """The rivals get their first steps in the given order."""

    def __init__(self, rivals: Iterable[Rival]) -> None:
        self._own = {rival: _Totals() for rival in rivals}
        self._spent = dict.fromkeys(self._own, 0.0)
        self._all = _Totals()

    def choose(self) -> Rival:
        """Return the rival that is furthest behind its share."""
        return min(self._own, key=lambda rival: self._spent[rival] / self._share(rival))

    def _share(self, rival: Rival) -> float:
        own, overall = self._own[rival], self._all
        if overall.gains < _NO_GAIN:
            return 1.0
        gains = own.gains + overall.gains / overall.steps
        seconds = own.seconds + overall.seconds / overall.steps
        return float((gains / seconds) ** _GREED)

    def learn(self, rival: Rival, gain: int, seconds: float) -> None:
        """Take note of a step."""
        seconds = max(seconds, _SHORTEST_STEP)
        self._own[rival].add(gain, seconds, _SHORT_MEMORY)
        self._all.add(gain, seconds, _LONG_MEMORY)
        self._spent = {each: _LONG_MEMORY * spent for each, spent in self._spent.items()}
        self._spent[rival] += seconds
