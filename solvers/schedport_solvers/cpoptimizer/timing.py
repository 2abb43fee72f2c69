"""Precedences and forbidden periods. Like all that post a rule, these say whether they could do it natively.

- `X_at_Y(a, b, d)` is `X(a) + d = Y(b)` in CP Optimizer, and so in a `TimeLag`. The language has already
  turned its own `start_at_end` and `end_at_start` round.
- CP Optimizer lets an interval of no length lie inside a forbidden extent, and we do not.
"""

from docplex.cp import modeler
from docplex.cp.expression import INTERVAL_MIN
from docplex.cp.function import CpoStepFunction

from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.window import INTERVAL_MAX
from schedport_solvers.cpoptimizer.context import Context, Expression
from schedport_xcsp.domains import Domain


def time_lag(out: Context, rule: TimeLag) -> bool:
    if rule.before == rule.after or not isinstance(rule.delay, int):
        return False
    precedence = getattr(modeler, f"{rule.before_side}_{'at' if rule.exact else 'before'}_{rule.after_side}")
    out.cpo.add(precedence(out.intervals[rule.before], out.intervals[rule.after], out.value(rule.delay)))
    return True


def forbidden(out: Context, rule: Forbidden) -> bool:
    if rule.what == "extent" and out.may_be_empty(rule.interval):
        return False
    allowed = out.once(id(rule.periods), lambda: _outside(rule.periods))
    out.cpo.add(getattr(modeler, f"forbid_{rule.what}")(out.intervals[rule.interval], allowed))
    return True


def _outside(periods: tuple[tuple[int, int], ...]) -> Expression:
    """Return the step function that is 0 in the periods, and 1 elsewhere."""
    closed = Domain.from_ranges((max(a, -1), min(b, INTERVAL_MAX) - 1) for a, b in periods)
    steps = [(INTERVAL_MIN, 1)]
    for first, last in closed.ranges:
        is_for_ever = last + 1 == INTERVAL_MAX
        steps += [(first, 0)] if is_for_ever else [(first, 0), (last + 1, 1)]
    return CpoStepFunction(steps)
