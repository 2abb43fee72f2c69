"""Which way the statements of a model push each interval.

Most statements are easiest to meet for an interval that is absent, or has no length: a precedence, a
deadline, a machine, a capacity, a makespan. An interval that only such statements mention just vanishes.
So we look for what resists: something that holds its start early and its end late, or that may want it
present. A statement that is not known to be harmless counts as all three.
"""

from collections.abc import Iterable

from sched_core.constraints.alternative import Alternative
from sched_core.constraints.bounds import TimeWindow
from sched_core.constraints.forbidden import Forbidden
from sched_core.constraints.grouping import Span
from sched_core.constraints.no_overlap import NoOverlap
from sched_core.constraints.precedence import Precedence
from sched_core.constraints.rule import Formula
from sched_core.functions.levels import Level
from sched_core.functions.segments import StateRange
from sched_core.terms import Deferred, Op, Term, bounds, parts
from sched_core.variables.attribute import Accessor, Attribute
from sched_core.variables.interval import IntervalVar


class Pressures:
    def __init__(self) -> None:
        self.start_held_early: dict[IntervalVar, None] = {}
        self.end_held_late: dict[IntervalVar, None] = {}
        self.wanted: dict[IntervalVar, None] = {}

    def require(self, term: Term) -> None:
        """Take in a posted constraint."""
        if isinstance(term, Op) and term.name == "and":
            for part in term.args:
                self.require(part)
        elif isinstance(term, Op) and (term.name == "le" or term.name == "lt"):
            self.push(term.args[0], down=True)
            self.push(term.args[1], down=False)
        elif isinstance(term, Precedence):
            self._precedence(term)
        elif isinstance(term, TimeWindow):
            self.unknown(term.earliest, term.latest)
        elif isinstance(term, Formula):
            self.require(term.formula)
        elif isinstance(term, Span | Alternative):
            self.wanted.update(dict.fromkeys(term.intervals))
        elif isinstance(term, Deferred) and _only_takes_room(term):
            self.unknown(*term.operands())
        else:
            self.unknown(term)

    def _precedence(self, rule: Precedence) -> None:
        for x, side, down in zip(rule.intervals, rule.sides, (True, False), strict=True):
            self._hold(x, side, down)
            if rule.exact:
                self._hold(x, side, not down)
        if not isinstance(rule.delay, int):
            self.unknown(rule.delay)

    def _hold(self, x: IntervalVar, field: str, down: bool) -> None:
        if field == "start" and down:
            self.start_held_early[x] = None
        elif field == "end" and not down:
            self.end_held_late[x] = None
        elif (field == "size" or field == "length") and not down:
            self.start_held_early[x] = self.end_held_late[x] = None

    def push(self, term: Term, down: bool) -> None:
        """Take in a term that the model wants small, or else large."""
        match term:
            case int():
                pass
            case Attribute():
                self._hold(term.interval, term.field, down)
                if term.field == "present":
                    self.wanted[term.interval] = None
            case Accessor(attribute=attribute, absent=0):
                self._hold(attribute.interval, attribute.field, down)
                if not down:
                    self.wanted[attribute.interval] = None
            case Op("add" | "min" | "max", args):
                for arg in args:
                    self.push(arg, down)
            case Op("sub", (added, taken)):
                self.push(added, down)
                self.push(taken, not down)
            case Op("mul", (factor, int() as weight)):
                self.push(factor, down == (weight > 0))
            case _:
                self.unknown(term)

    def unknown(self, *terms: Term) -> None:
        """Take in terms that the model may push either way."""
        for term in terms:
            for part in parts(term):
                if isinstance(part, Attribute):
                    self._hold(part.interval, part.field, down=True)
                    self._hold(part.interval, part.field, down=False)
                    self.wanted[part.interval] = None
                elif isinstance(part, Deferred):
                    self._hold_all(part.mentions())

    def _hold_all(self, intervals: Iterable[IntervalVar]) -> None:
        for x in intervals:
            self.start_held_early[x] = self.end_held_late[x] = self.wanted[x] = None


def _only_takes_room(rule: Deferred) -> bool:
    if isinstance(rule, Level):
        has_floor = rule.least is not None and rule.least != 0
        are_loads = all(piece.kind == "pulse" and bounds(piece.height)[0] >= 0 for piece in rule.pieces)
        return are_loads and not has_floor
    if isinstance(rule, StateRange):
        return not any(rule.aligned)
    if isinstance(rule, NoOverlap):
        return not rule.direct  # else a task in between may spare a setup
    return isinstance(rule, Forbidden) and rule.construct == "forbid_extent"
