"""How long the rest of a campaign will take."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from schedport.campaign.record import Record, Setup


class Forecast:
    """Expects a run to use as much of its limit as the most similar finished runs did."""

    def __init__(self, finished: Iterable[Record]) -> None:
        self._shares: defaultdict[tuple[object, ...], list[float]] = defaultdict(lambda: [0.0, 0])
        for record in finished:
            self.learn(record)

    def learn(self, record: Record) -> None:
        for kind in _kinds(record):
            self._shares[kind][0] += min(record.seconds / record.time_limit, 1.0)
            self._shares[kind][1] += 1

    def seconds_left(self, runs: Sequence[tuple[Setup, float]], cores: int) -> tuple[float, float]:
        """Return the expected time and the longest, given the seconds that each run has spent."""

        def span(share: Callable[[Setup], float]) -> float:
            left = [(setup.cores, max(share(setup) * setup.time_limit - spent, 0.0)) for setup, spent in runs]
            return max(sum(width * each for width, each in left) / cores, *(each for _, each in left))

        return span(self._share), span(lambda setup: 1.0)

    def _share(self, setup: Setup) -> float:
        total, count = next((self._shares[kind] for kind in _kinds(setup) if kind in self._shares), (1, 1))
        return total / count


def _kinds(setup: Setup) -> list[tuple[object, ...]]:
    likeness = setup.time_limit, setup.solver, setup.family, setup.instance, setup.variant
    return [likeness[:length] for length in range(len(likeness), 0, -1)]


def duration_text(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 90 * 60 else f"{seconds / 3600:.1f} h"
