"""Random numbers from a linear congruential generator, whose state is an array of one `uint64`."""

import numpy as np

from schedport_solvers.local.kernels.jit import Array, inlined, signed

_MULTIPLIER, _INCREMENT, _SHIFT = (
    np.uint64(6364136223846793005),
    np.uint64(1442695040888963407),
    np.uint64(33),
)


@inlined
def _bits(seed: Array) -> int:
    seed[0] = seed[0] * _MULTIPLIER + _INCREMENT
    return signed(seed[0] >> _SHIFT)


@inlined
def below(seed: Array, limit: int) -> int:
    return _bits(seed) * limit >> 31


@inlined
def fraction(seed: Array) -> float:
    """Above 0 and below 1."""
    return (_bits(seed) + 0.5) / 2.0**31
