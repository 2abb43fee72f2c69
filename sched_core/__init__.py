"""Interval and sequence variables for PyCSP3, after the design of Sohaib Afifi's "PyCSP3-Scheduling"."""

from sched_core.bridge import hooks as _hooks
from sched_core.bridge.hooks import clear
from sched_core.constraints.alternative import alternative
from sched_core.constraints.no_overlap import SeqNoOverlap
from sched_core.constraints.precedence import (
    end_at_end,
    end_at_start,
    end_before_end,
    end_before_start,
    start_at_end,
    start_at_start,
    start_before_end,
    start_before_start,
)
from sched_core.errors import ModelError
from sched_core.expressions.accessors import end_of, length_of, presence_of, size_of, start_of
from sched_core.expressions.aggregates import makespan
from sched_core.functions.cumul import SeqCumulative, pulse
from sched_core.model import set_encoding
from sched_core.values import IntervalValue, interval_value
from sched_core.variables.interval import INTERVAL_MAX, INTERVAL_MIN, IntervalVar
from sched_core.variables.sequence import SequenceVar

__all__ = [
    "INTERVAL_MAX",
    "INTERVAL_MIN",
    "IntervalValue",
    "IntervalVar",
    "ModelError",
    "SeqCumulative",
    "SeqNoOverlap",
    "SequenceVar",
    "alternative",
    "clear",
    "end_at_end",
    "end_at_start",
    "end_before_end",
    "end_before_start",
    "end_of",
    "interval_value",
    "length_of",
    "makespan",
    "presence_of",
    "pulse",
    "set_encoding",
    "size_of",
    "start_at_end",
    "start_at_start",
    "start_before_end",
    "start_before_start",
    "start_of",
]

_hooks.install()
