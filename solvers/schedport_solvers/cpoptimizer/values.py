"""Defined values. Each is an expression, and not a variable, since the free edition counts variables.

CP Optimizer's `height_at_start` is one interval's own share, and ours the whole function's value. So that is
a formula, as is the truth of a rule, which CP Optimizer cannot put inside an expression.
"""

from sched_model.building import within
from sched_model.constructs.base import Definition
from sched_model.constructs.levels import LevelAt
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.formulas import first_start, formula, level_at
from sched_model.names import HORIZON
from schedport_solvers.cpoptimizer.context import Context
from schedport_solvers.cpoptimizer.plain import look_up
from schedport_solvers.cpoptimizer.sequences import define_neighbour
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Term


def define_all(out: Context) -> None:
    """Bind each definition's name, and post what must hold for it to have a value."""
    out.define(HORIZON, out.model.horizon.time)
    for name, definition in out.model.definitions.items():
        if isinstance(definition, Neighbour):
            define_neighbour(out, name, definition)
        else:
            out.define(name, _term(out, definition))


def _term(out: Context, definition: Definition) -> Term:
    match definition:
        case Alias(term):
            return term
        case Index(term, size):
            out.require(within(term, 0, size - 1))
            return term
        case Lookup(index, entries):
            return look_up(out, index, entries)
        case Holds(rule):
            return formula(rule, out.model)
        case FirstStart(intervals, absent):
            latest = max((out.window(x).start[1] for x in intervals), default=0)
            return first_start(intervals, absent, latest, out.model)
        case LevelAt():
            return level_at(definition, out.model)
    raise Unsupported(f"the value {type(definition).__name__} has no translation to CP Optimizer")
