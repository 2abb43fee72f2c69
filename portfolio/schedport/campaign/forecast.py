"""How long the rest of a campaign will take."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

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

    def seconds_left(self, spent: Mapping[Setup, float], cores: int) -> tuple[float, float]:
        """Return the expected time, and the time if every run uses its limit, given what each has spent."""

        def span(lengths: Mapping[Setup, float]) -> float:
            left = {setup: max(length - spent[setup], 0.0) for setup, length in lengths.items()}
            return max([sum(setup.cores * each for setup, each in left.items()) / cores, *left.values()])

        return (
            span({setup: self._share(setup) * setup.time_limit for setup in spent}),
            span({setup: setup.time_limit for setup in spent}),
        )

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
