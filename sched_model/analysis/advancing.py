"""Which way a term can change when tasks on calendars are advanced. `calendar_horizon` explains the idea.

Compression shifts all that follows an idle time. Advancing moves only the tasks that start next, and may
change the pauses in them. So it keeps less: a start stays behind what it followed, but an end may pass
anything, and the length of a task that pauses may go either way.
"""

from sched_model.analysis.compression import RISE, STAY, Compression
from sched_model.analysis.reserves import Reserves
from sched_model.analysis.survey import Survey
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.grouping import Grouping, Span
from sched_model.constructs.intervals import Interval
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder, Sequence
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden
from sched_model.constructs.values import Alias, FirstStart, Index, Lookup
from sched_model.formulas import formula
from sched_model.names import field_of
from sched_model.unrolling import calendars_of
from schedport_xcsp.terms import Term


class Advancing(Compression):
    """`stretched` has the intervals whose length may change.

    `links_starts` says whether some task may have to start at the very time at which another one starts.
    """

    def __init__(self, survey: Survey, reserves: Reserves) -> None:
        super().__init__(survey, reserves)
        self.links_starts = False
        self._on_calendars = set(calendars_of(survey.model))
        pausing = [x.number for x in survey.model.intervals if x.pauses and not _takes_its_size(x)]
        self.stretched = {*survey.spans, *pausing, *(main for x in pausing for main in survey.mains_above(x))}
        self._machines = {
            rule.sequence.number
            for rule in survey.machines
            if not rule.zero_ignored and survey.spans.keys().isdisjoint(rule.mentions())
        }

    def keeps_rule(self, rule: Rule, way: int) -> bool:
        """Advancing may make a rule true that was false, so only a rule that is wanted can be kept."""
        match rule:
            case StateRule():
                is_kept = False
            case Forbidden(x, calendars=calendars):
                is_kept = not (calendars and x in self._survey.spans)
            case Grouping():
                is_kept = self._keeps_grouping(rule)
            case Disjunctive():
                is_kept = self._survey.spans.keys().isdisjoint(rule.mentions())
            case Adjacent(sequence):
                is_kept = self._keeps_ranks(sequence)
            case SameOrder(one, two):
                is_kept = self._keeps_ranks(one) and self._keeps_ranks(two)
            case LevelLimit():
                is_kept = self._keeps_limit(rule)
            case _:
                return self.keeps(formula(rule, self._model), way)
        self._reserves.provide_for(rule)
        return is_kept and way == RISE and all(self.keeps(operand, STAY) for operand in rule.operands())

    def _keeps_ranks(self, sequence: Sequence) -> bool:
        return sequence.number in self._machines

    def _keeps_grouping(self, rule: Grouping) -> bool:
        """Intervals that run together must stay equally long, which is sure if only one can pause."""
        survey = self._survey
        if isinstance(rule, Span):
            return survey.spans[rule.main] is rule and rule.main not in self._on_calendars
        if not survey.spans.keys().isdisjoint(rule.mentions()):
            return False
        if self._on_calendars.isdisjoint(rule.mentions()) and self.stretched.isdisjoint(rule.mentions()):
            return True
        choice = survey.alternatives.get(rule.main)
        is_one_choice = choice is not None and choice is rule and choice.cardinality == 1
        main = self._model.intervals[rule.main]
        return is_one_choice and main.intensity is None and rule.main not in self._on_calendars

    def _keeps_limit(self, rule: LevelLimit) -> bool:
        """Tasks that come to run together did so before. So pulses keep the limit that they move towards."""
        pieces = rule.profile.pieces
        moving = [piece for piece in pieces if piece.interval is not None]
        if rule.during is not None or any(
            piece.kind != "pulse" or piece.interval in self._survey.spans for piece in moving
        ):
            return False
        heights = [self._bounds(piece.height) for piece in moving]
        keeps_most = rule.most is None or all(lo >= 0 for lo, _ in heights)
        keeps_least = (
            rule.least is None
            or all(hi <= 0 for _, hi in heights)
            or self._bounds(rule.least)[1] <= self._survey.ranges.of_level(rule.profile)[0]
        )
        return keeps_most and keeps_least

    def keeps(self, term: Term, way: int) -> bool:
        if isinstance(term, str) and (found := field_of(term)) and found[1] in ("length", "size"):
            return not self._moves(term)
        return super().keeps(term, way)

    def _moves(self, term: Term) -> bool:
        if isinstance(term, str) and (found := field_of(term)) and found[1] in ("length", "size"):
            return found[0] in self.stretched and not self._is_paced_size(*found)
        return super()._moves(term)

    def _length_of(self, term: Term) -> int | None:
        return None  # reserving time keeps no length up

    def _keeps_choice(self, definition: Definition) -> bool:
        if isinstance(definition, Neighbour):
            return self._keeps_ranks(definition.sequence)
        return isinstance(definition, Lookup | Index | FirstStart | Alias) and super()._keeps_choice(
            definition
        )

    def _keeps_order(self, a: Term, b: Term, gap: int) -> bool:
        """Of the orders between two times, those are kept that make a start wait."""
        taken, added, most_excess = self._split(b, a)
        if added and taken:
            if len(added) > 1 or len(taken) > 1:
                return False
            before, after = self._moment(*added), self._moment(*taken)
            if not (before and after) or any(side == "end" for _, side in after.points):
                return False
            least_wait = (gap - most_excess) // max(taken.values()) + before.least_offset - after.most_offset
            if least_wait < 0:
                return False
            self.links_starts |= least_wait == 0 and any(side == "start" for _, side in before.points)
        return super()._keeps_order(a, b, gap)

    def _keeps_distance(self, a: Term, b: Term, way: int) -> bool:
        """Only the distance from a date is sure to shrink."""
        added, taken, _ = self._split(a, b)
        return not (added and taken) and super()._keeps_distance(a, b, way)


def _takes_its_size(interval: Interval) -> bool:
    """Say whether the length is the size, as it is at full pace wherever the interval fits in an opening."""
    pace = interval.intensity
    return interval.is_unbroken and pace is not None and pace.pace == ((0, pace.granularity),)
