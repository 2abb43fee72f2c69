"""A temperature that steers itself, since no fixed one suits all objectives.

The caller says which share of the moves that make things worse is to be kept. The temperature falls with
each that is kept and rises with each that is not, by amounts that cancel at just that share.
"""

from schedport_solvers.local.kernels.jit import inlined

LEAST_RISE = 1e-3
"""A smaller change of cost is rounding."""
_STEP, _HOTTEST = 0.03, 1e18


@inlined
def steered(temperature: float, share: float, is_kept: bool) -> float:
    factor = 1 - _STEP if is_kept else 1 + _STEP * share / (1 - share)
    return min(max(temperature * factor, LEAST_RISE), _HOTTEST)
