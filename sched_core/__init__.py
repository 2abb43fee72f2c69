"""Interval and sequence variables for PyCSP3, after the design of Sohaib Afifi's "PyCSP3-Scheduling"."""

from sched_core import import_paths as _import_paths
from sched_core import visu
from sched_core.bridge import hooks as _hooks
from sched_core.bridge.hooks import clear
from sched_core.bridge.operand import Expr as IntervalExpr
from sched_core.calendars.calendar import Calendar
from sched_core.constraints.bounds import deadline, release_date, time_window
from sched_core.constraints.forbidden import forbid_end, forbid_extent, forbid_start
from sched_core.constraints.grouping import alternative, span, synchronize
from sched_core.constraints.no_overlap import SeqNoOverlap, disjunctive, no_overlap_pairwise
from sched_core.constraints.overlap import must_overlap, overlap_at_least
from sched_core.constraints.precedence import (
    chain,
    end_at_end,
    end_at_start,
    end_before_end,
    end_before_start,
    start_at_end,
    start_at_start,
    start_before_end,
    start_before_start,
    strict_chain,
)
from sched_core.constraints.presence import (
    all_present_or_all_absent,
    at_least_k_present,
    at_most_k_present,
    exactly_k_present,
    if_present_then,
    presence_implies,
    presence_or,
    presence_or_all,
    presence_xor,
)
from sched_core.constraints.sequence import (
    before,
    first,
    last,
    previous,
    same_common_subsequence,
    same_sequence,
)
from sched_core.data import load_table
from sched_core.errors import HorizonWarning, ModelError, ModelWarning
from sched_core.expressions.accessors import (
    end_of,
    end_time,
    length_of,
    presence_of,
    presence_time,
    size_of,
    start_of,
    start_time,
)
from sched_core.expressions.aggregates import (
    count_present,
    earliest_start,
    expr_max,
    expr_min,
    latest_end,
    makespan,
    overlap_length,
    span_length,
)
from sched_core.expressions.element import ElementArray, ElementMatrix, element, element2d
from sched_core.expressions.sequence_expr import (
    end_of_next,
    end_of_prev,
    length_of_next,
    length_of_prev,
    next_arg,
    prev_arg,
    size_of_next,
    size_of_prev,
    start_of_next,
    start_of_prev,
    type_of_next,
    type_of_prev,
)
from sched_core.functions.always_in import always_in
from sched_core.functions.cumul_functions import (
    CumulExpr,
    CumulFunction,
    SeqCumulative,
    cumul_range,
    height_at_end,
    height_at_start,
    pulse,
    step_at,
    step_at_end,
    step_at_start,
)
from sched_core.functions.state_functions import (
    StateFunction,
    always_constant,
    always_equal,
    always_no_state,
    requires_state,
    sets_state,
)
from sched_core.goals.curves import piecewise_linear
from sched_core.goals.kpis import kpi
from sched_core.goals.lateness import count_late, earliness, tardiness
from sched_core.goals.ranking import lexicographic
from sched_core.goals.setups import total_setup_cost, total_setup_time
from sched_core.goals.soft import soft
from sched_core.recording import set_encoding
from sched_core.times import set_horizon, set_timescale, to_date, to_steps
from sched_core.values import (
    IntervalValue,
    ModelStatistics,
    SolutionStatistics,
    interval_value,
    model_statistics,
    solution_statistics,
)
from sched_core.variables.arrays import IntervalVarArray, IntervalVarDict, SequenceVarArray
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import SequenceVar
from sched_core.variables.setups import Setups
from sched_core.variables.transitions import TransitionMatrix
from sched_model.window import INTERVAL_MAX, INTERVAL_MIN

__version__ = "0.1.0"

# One class serves every expression and constraint.
CumulConstraint = CumulHeightExpr = StateConstraint = IntervalExpr

__all__ = [
    "INTERVAL_MAX",
    "INTERVAL_MIN",
    "Calendar",
    "CumulConstraint",
    "CumulExpr",
    "CumulFunction",
    "CumulHeightExpr",
    "ElementArray",
    "ElementMatrix",
    "HorizonWarning",
    "IntervalExpr",
    "IntervalValue",
    "IntervalVar",
    "IntervalVarArray",
    "IntervalVarDict",
    "ModelError",
    "ModelStatistics",
    "ModelWarning",
    "SeqCumulative",
    "SeqNoOverlap",
    "SequenceVar",
    "SequenceVarArray",
    "Setups",
    "SolutionStatistics",
    "StateConstraint",
    "StateFunction",
    "TransitionMatrix",
    "all_present_or_all_absent",
    "alternative",
    "always_constant",
    "always_equal",
    "always_in",
    "always_no_state",
    "at_least_k_present",
    "at_most_k_present",
    "before",
    "chain",
    "clear",
    "count_late",
    "count_present",
    "cumul_range",
    "deadline",
    "disjunctive",
    "earliest_start",
    "earliness",
    "element",
    "element2d",
    "end_at_end",
    "end_at_start",
    "end_before_end",
    "end_before_start",
    "end_of",
    "end_of_next",
    "end_of_prev",
    "end_time",
    "exactly_k_present",
    "expr_max",
    "expr_min",
    "first",
    "forbid_end",
    "forbid_extent",
    "forbid_start",
    "height_at_end",
    "height_at_start",
    "if_present_then",
    "interval_value",
    "kpi",
    "last",
    "latest_end",
    "length_of",
    "length_of_next",
    "length_of_prev",
    "lexicographic",
    "load_table",
    "makespan",
    "model_statistics",
    "must_overlap",
    "next_arg",
    "no_overlap_pairwise",
    "overlap_at_least",
    "overlap_length",
    "piecewise_linear",
    "presence_implies",
    "presence_of",
    "presence_or",
    "presence_or_all",
    "presence_time",
    "presence_xor",
    "prev_arg",
    "previous",
    "pulse",
    "release_date",
    "requires_state",
    "same_common_subsequence",
    "same_sequence",
    "set_encoding",
    "set_horizon",
    "set_timescale",
    "sets_state",
    "size_of",
    "size_of_next",
    "size_of_prev",
    "soft",
    "solution_statistics",
    "span",
    "span_length",
    "start_at_end",
    "start_at_start",
    "start_before_end",
    "start_before_start",
    "start_of",
    "start_of_next",
    "start_of_prev",
    "start_time",
    "step_at",
    "step_at_end",
    "step_at_start",
    "strict_chain",
    "synchronize",
    "tardiness",
    "time_window",
    "to_date",
    "to_steps",
    "total_setup_cost",
    "total_setup_time",
    "type_of_next",
    "type_of_prev",
    "visu",
]

_import_paths.install(globals())
_hooks.install()
