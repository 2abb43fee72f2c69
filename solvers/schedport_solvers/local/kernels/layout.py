"""The arrays that both searches share. Indices are unsigned, which spares Numba's test for negative ones."""

from typing import Any

import numpy as np

from schedport_solvers.local.kernels.jit import Array, Record, inlined

NEVER = -(2**29)
FAR = 2**62


def record(indices: str = "", numbers: str = "", wide: str = "") -> np.dtype[Any]:
    """A record type: 64-bit `wide` fields first, then 32-bit unsigned `indices` and signed `numbers`."""
    kinds = (wide, np.int64), (indices, np.uint32), (numbers, np.int32)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


TASK = record("first_mode end_mode first_in first_out end_out")
"""Ranges of modes and of links. The incoming links end where the outgoing ones begin."""

LINK = record("other", "own theirs")
"""An arc seen from one end. `own` and `theirs`, plus the mode of that end, are positions in the lags."""


@inlined
def lag_of(link: Record, lags: Array, mode: int, other_mode: int) -> int:
    lag: int = max(lags[np.uint32(link.own + mode)] + lags[np.uint32(link.theirs + other_mode)], NEVER)
    return lag
