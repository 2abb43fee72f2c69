"""A model with two solutions and no objective."""

from sched_core import IntervalVar

IntervalVar("rest", start=(0, 1), size=2)
