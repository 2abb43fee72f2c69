"""Who gets which cores."""

from collections.abc import Sequence

from schedport.registry import Backend


def divide_cores(backends: Sequence[Backend], cores: int) -> list[int]:
    """Give each solver one core, and deal the rest out to those that can use more.

    A solver that can prove gets two for each that another gets, as it runs several searches at once.
    """
    shares = [1] * len(backends)
    parallel = [i for i, backend in enumerate(backends) if backend.info.parallel]
    turns = [i for i in parallel if backends[i].info.proves] + parallel
    for turn in range(cores - len(backends) if turns else 0):
        shares[turns[turn % len(turns)]] += 1
    return shares
