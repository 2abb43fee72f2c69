"""Whether a matrix of transitions has a shortcut: a detour that is quicker than the direct transition.

Without one, transitions between neighbours hold between all pairs too, and the two readings are the same.
"""

from collections.abc import Mapping

from sched_model.constructs.base import FORBIDDEN, Matrix


def shortcut(gaps: Matrix, stays: Mapping[int, int]) -> tuple[int, int, int] | None:
    """Return `(a, b, c)` such that going from `a` to `c` is quicker by way of `b`, or None.

    `stays` gives the types to look at, and the least time spent in each. The work is cubic in their number.
    """
    kinds, never = list(stays), float("inf")
    table = [[never if gaps[a][b] == FORBIDDEN else gaps[a][b] for b in kinds] for a in kinds]
    for a, row in zip(kinds, table, strict=True):
        longest = max(row)
        for b, first, onward in zip(kinds, row, table, strict=True):
            if (reached := first + stays[b]) < longest:
                for c, direct, second in zip(kinds, row, onward, strict=True):
                    if reached + second < direct:
                        return a, b, c
    return None
