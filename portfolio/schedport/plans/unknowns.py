"""The values that a plan does not give, and the part of a model that can be judged without them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from sched_model.constructs.base import Rule
from sched_model.constructs.intervals import Interval
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.model import Model
from sched_model.names import field_of, order_of
from sched_model.walking import names_behind, operands_of
from schedport.plans.draft import Draft
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.terms import Term


@dataclass(frozen=True)
class Unknowns:
    model: Model
    intervals: frozenset[int] = frozenset()
    variables: frozenset[str] = frozenset()

    @classmethod
    def of(cls, draft: Draft) -> "Unknowns":
        model = draft.model
        intervals = frozenset(range(len(model.intervals))) - draft.places.keys()
        return cls(model, intervals, frozenset(model.variables) - draft.variables.keys())

    def affect_terms(self, terms: Iterable[Term]) -> bool:
        if not (self.intervals or self.variables):
            return False
        return any(map(self._affect_name, names_behind(terms, self.model.definitions)))

    def _affect_name(self, name: str) -> bool:
        if name in self.model.definitions:
            return not self.intervals.isdisjoint(self.model.definitions[name].mentions())
        if field := field_of(name):
            return field[0] in self.intervals
        if place := order_of(name):
            return not self.intervals.isdisjoint(self.model.sequences[place[0]].intervals)
        return name in self.variables

    def affect(self, constraint: Constraint) -> bool:
        is_mentioned = isinstance(constraint, Rule) and not self.intervals.isdisjoint(constraint.mentions())
        return is_mentioned or self.affect_terms(operands_of(constraint))

    def judgeable_model(self) -> Model:
        """Return a model in which the unknown intervals may be absent, without what that would misjudge."""
        constraints = tuple(each for each in self.model.constraints if self._can_judge(each))
        return replace(
            self.model, intervals=tuple(map(self._loosened, self.model.intervals)), constraints=constraints
        )

    def _loosened(self, interval: Interval) -> Interval:
        ties = tuple(tie for tie in interval.ties if not self.affect_terms([tie.term]))
        return replace(interval, ties=ties, optional=interval.optional or interval.number in self.intervals)

    def _can_judge(self, constraint: Constraint) -> bool:
        """Leaving a task out cannot break a lag, a machine or a capacity, so these still judge the others."""
        if self.affect_terms(operands_of(constraint)):
            return False
        if isinstance(constraint, LevelLimit) and _is_capacity(constraint):
            return True
        is_tolerant = isinstance(constraint, TimeLag | TimeWindow | Forbidden | Disjunctive | StateRule)
        return is_tolerant or not self.affect(constraint)


def _is_capacity(rule: LevelLimit) -> bool:
    """Whether it is an upper limit on pulses that only take up room."""
    heights = [piece.height if piece.kind == "pulse" else None for piece in rule.profile.pieces]
    return rule.least in (None, 0) and all(isinstance(height, int) and height >= 0 for height in heights)
