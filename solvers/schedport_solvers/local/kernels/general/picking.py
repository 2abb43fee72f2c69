"""The random choices that the moves of several engines begin with."""

from math import log

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.general.layout import Tables
from schedport_solvers.local.kernels.jit import Array, inlined, signed, unsigned


@inlined
def any_mode(tables: Tables, seed: Array, task: int) -> int:
    row = tables.tasks[task]
    return unsigned(row.first_mode + below(seed, signed(row.end_mode) - signed(row.first_mode)))


@inlined
def present_mode(tables: Tables, seed: Array, task: int) -> int:
    row = tables.tasks[task]
    count = signed(row.end_mode) - signed(row.first_mode) - tables.modes[row.end_mode - 1].is_absent
    return unsigned(row.first_mode + below(seed, count))


@inlined
def draw_offset(seed: Array, reach: float) -> int:
    """Return how many places to go, forwards or back. Short ways are the likeliest."""
    distance = int(-reach * log(fraction(seed)))
    return distance + 1 if below(seed, 2) else -distance
