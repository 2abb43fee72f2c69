"""Opening hours, as the user stated them.

A weekly calendar has no end, so no back end reads it. `sched_model.unrolling` writes it out, as far as the
horizon, into the `Intensity` and the `Forbidden` rules that name it.
"""

from dataclasses import dataclass
from typing import TypeAlias

Periods: TypeAlias = tuple[tuple[int, int], ...]
"""Sorted periods `[a, b)`, in steps."""

Shifts: TypeAlias = tuple[tuple[int, int], ...]
"""The shifts that begin on one day, in seconds on the clock since its midnight. One may end the next day."""


@dataclass(frozen=True, slots=True)
class Calendar:
    """It is open during each day's shifts, except in the `closed` periods."""

    name: str
    week: tuple[Shifts, ...] | None = None
    """From Monday to Sunday. Without it the calendar is open around the clock, and needs no timescale."""
    exceptions: tuple[tuple[int, Shifts], ...] = ()
    """The days that have other shifts than `week` gives them, by `date.toordinal`."""
    closed: Periods = ()
