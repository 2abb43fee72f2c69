"""Lines, the jobs that they can take, and the orders in which they do.

A line has one machine for each *stage*. An *option* is a way to do a job: on some line, with a mode for each
stage, or not at all. A line's order is a row of options.
"""

from typing import NamedTuple

import numpy as np

from schedport_solvers.local.kernels.jit import Array, inlined, unsigned
from schedport_solvers.local.kernels.layout import record

OPTION = record(wide="job line cost is_elastic")
"""Leaving the job out has the line -1. In an elastic option, a late stage can hold back the one before it."""

PART = record(wide="mode least_wait most_wait longest")
"""One stage of an option. The waits bound the time from the end of the stage before to this one's start."""

LINE = record(wide="stages count timed tailed reach")
"""The tables are up to date for the first `timed` jobs, and the tails for the last `tailed`."""

SUMS = np.dtype([("cost", np.int64), ("lateness", np.int64), ("reach", np.int64), ("floor", np.int64)])
"""What the first jobs of a line cost, by how much they miss deadlines, and what they ask of the peak.

`floor` goes with the tails: it is what the release dates of the last jobs ask of the peak.
"""

PLAIN, BY_TAILS, BY_WALK = range(3)
"""How places are priced: by Taillard's method on lengths alone, by the same with setups, waits and release
dates, or by timing all the jobs that follow."""


class Shop(NamedTuple):
    first_options: Array
    """For each job, and then the number of all options."""
    options: Array
    parts: Array
    lengths: Array
    """Both by option and stage."""
    has_successions: bool
    """Whether any machine has setups or their costs."""
    pricing: int
    weight: int
    floor: int
    """These two are the peak's, and 0 without one."""


class Orders(NamedTuple):
    lines: Array
    rows: Array
    chosen: Array
    """The option of each job, or -1 while it waits to be inserted."""
    ends: Array
    tails: Array
    """By line, number of jobs and stage. See `fill_ends` and `fill_tails`."""
    sums: Array
    times: Array
    """The starts and the ends of one job, as it is being timed."""


@inlined
def remove(shop: Shop, orders: Orders, job: int) -> None:
    option = orders.chosen[job]
    number, orders.chosen[job] = shop.options[option].line, -1
    if number < 0:
        return
    line, row, place = orders.lines[number], orders.rows[number], 0
    while row[unsigned(place)] != option:
        place += 1
    line.count -= 1
    for index in range(place, line.count):
        row[unsigned(index)] = row[unsigned(index + 1)]
    line.timed, line.tailed = min(line.timed, place), min(line.tailed, line.count - place)


@inlined
def put(shop: Shop, orders: Orders, option: int, place: int) -> None:
    number = shop.options[option].line
    orders.chosen[shop.options[option].job] = option
    if number < 0:
        return
    line, row = orders.lines[number], orders.rows[number]
    for index in range(line.count, place, -1):
        row[unsigned(index)] = row[unsigned(index - 1)]
    row[place] = option
    line.timed, line.tailed = min(line.timed, place), min(line.tailed, line.count - place)
    line.count += 1
