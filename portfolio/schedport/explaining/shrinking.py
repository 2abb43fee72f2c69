"""Shrink an infeasible set of premises until each one is needed."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

_FIRST_SECONDS = 1.0


class Core(NamedTuple):
    positions: list[int]
    minimal: bool


def shrink(count: int, is_infeasible: Callable[[list[int], float], bool | None]) -> Iterator[Core]:
    """Yield ever smaller infeasible subsets of `range(count)`, which must be infeasible itself.

    `is_infeasible(subset, seconds)` gives None when it cannot tell in time. Premises are dropped in halves,
    so a conflict of k among n takes about 2k log(n/k) tests. Those left in doubt are tried again with more
    time, so the caller must set a limit. Only the last core is minimal.
    """
    core = list(range(count))
    doubtful, seconds = core, _FIRST_SECONDS
    while doubtful:
        blocks, doubtful = [doubtful], []
        while blocks:
            block = blocks.pop()
            dropped = set(block)
            rest = [position for position in core if position not in dropped]
            verdict = is_infeasible(rest, seconds)
            if verdict:
                core = rest
                yield Core(core, minimal=False)
            elif len(block) > 1:
                blocks += [block[len(block) // 2 :], block[: len(block) // 2]]
            elif verdict is None:
                doubtful += block
        seconds *= 4
    yield Core(core, minimal=True)
