"""The scheduling constructs in CP-SAT's own terms, with a file for each file of `sched_model.constructs`.

Every encoding is exact: it keeps each solution of the model, and adds none. The other files here hold what
several constructs share, or what one is too large for.
"""

from schedport_solvers.cpsat.constructs import (
    calendars,
    grouping,
    intervals,
    levels,
    sequences,
    states,
    timing,
)
from schedport_solvers.cpsat.constructs.base import Context


def post_intervals(out: Context) -> None:
    """Give each interval its variables, and post the rules that narrow them."""
    intervals.place_all(out)
    intervals.post_ties(out)
    timing.post(out)
    calendars.post(out)  # it skips the starts that `timing` has ruled out
    grouping.post(out)


def post_resources(out: Context) -> None:
    """Post the rules on sequences, cumulative functions and state functions."""
    sequences.post(out)
    levels.post(out)
    states.post(out)
