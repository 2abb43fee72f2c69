"""Which way the statements of a model push each interval.

Most statements are easiest to meet for an interval that is absent, or has no length: a precedence, a
deadline, a machine, a capacity, a makespan. An interval that only such statements mention just vanishes.
So we look for what resists: something that holds its start early and its end late, or that may want it
present. A statement that is not known to be harmless counts as all three.
"""

from collections.abc import Sequence

from sched_core.recording import bounds
from sched_model.constructs.base import Rule
from sched_model.constructs.grouping import Alternative, Span
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.states import StateRange
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.model import Model
from sched_model.names import field_name, field_of
from sched_model.walking import names_behind, operands_of
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.terms import Op, Term


class Pressures:
    """The numbers of the intervals that the model pushes in each way."""

    def __init__(self, model: Model) -> None:
        self._definitions = model.definitions
        self.start_held_early: set[int] = set()
        self.end_held_late: set[int] = set()
        self.wanted: set[int] = set()
        self._unknown: list[Term] = []
        for constraint in model.constraints:
            self._require(constraint)
        for interval in model.intervals:
            for field, term in interval.ties:
                self._unknown += [field_name(interval.number, field), term]
        for goal in model.goals:
            for term in operands_of(goal):
                self._push(term, down=goal.minimize)
        self._push_both_ways()

    def _require(self, constraint: Constraint) -> None:
        match constraint:
            case Intension(Op("le" | "lt" | "ge" | "gt" as comparison, (left, right))):
                self._push(left, down=comparison[0] == "l")
                self._push(right, down=comparison[0] != "l")
                return
            case TimeLag(before, after, before_side, after_side, _, exact):
                for x, side, down in (before, before_side, True), (after, after_side, False):
                    self._hold(x, side, down)
                    if exact:
                        self._hold(x, side, not down)
            case Span() | Alternative():
                self.wanted.update(constraint.mentions())
            case Rule() if not _only_takes_room(constraint):
                self._hold_all(constraint.mentions())
        self._unknown += operands_of(constraint)

    def _hold(self, x: int, field: str, down: bool) -> None:
        is_longer = (field == "size" or field == "length") and not down
        if is_longer or (field == "start" and down):
            self.start_held_early.add(x)
        if is_longer or (field == "end" and not down):
            self.end_held_late.add(x)

    def _push(self, term: Term, down: bool) -> None:
        """Take in a term that the model wants small, or else large."""
        match term:
            case str(name) if found := field_of(name):
                self._hold(*found, down)
                if found[1] == "present":
                    self.wanted.add(found[0])
            case Op("if", (str(test), str(name), 0)) if (found := field_of(name)) and test == field_name(
                found[0], "present"
            ):
                self._hold(*found, down)
                if not down:
                    self.wanted.add(found[0])
            case Op("add" | "min" | "max", args):
                for arg in args:
                    self._push(arg, down)
            case Op("sub", (added, taken)):
                self._push(added, down)
                self._push(taken, not down)
            case Op("mul", (factor, int(weight))):
                self._push(factor, down == (weight > 0))
            case _:
                self._unknown.append(term)

    def _push_both_ways(self) -> None:
        """Take in the terms that the model may push either way."""
        for name in names_behind(self._unknown, self._definitions):
            if name in self._definitions:
                self._hold_all(self._definitions[name].mentions())
            elif found := field_of(name):
                self._hold(*found, down=True)
                self._hold(*found, down=False)
                self.wanted.add(found[0])

    def _hold_all(self, intervals: Sequence[int]) -> None:
        for held in self.start_held_early, self.end_held_late, self.wanted:
            held.update(intervals)


def _only_takes_room(rule: Rule) -> bool:
    if isinstance(rule, LevelLimit):
        has_floor = rule.least is not None and rule.least != 0
        are_loads = all(
            piece.kind == "pulse" and bounds(piece.height)[0] >= 0 for piece in rule.profile.pieces
        )
        return are_loads and not has_floor
    if isinstance(rule, StateRange):
        return not (rule.start_aligned or rule.end_aligned)
    if isinstance(rule, Disjunctive):
        return not rule.direct  # else a task in between may spare a setup
    return isinstance(rule, TimeWindow) or (isinstance(rule, Forbidden) and rule.what == "extent")
