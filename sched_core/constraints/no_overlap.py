"""No-overlap, with optional transition times."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from sched_core.bridge.operand import Expr
from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.resources import Demand, post_cumulative, post_no_overlap
from sched_core.lowering.survey import Survey
from sched_core.terms import Term, add, all_of, any_of, bounds, implies, le
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import SequenceVar


@dataclass(frozen=True, eq=False)
class NoOverlap(Rule):
    """`p(a) and p(b)  =>  e(a) + gap(a, b) <= s(b) or e(b) + gap(b, a) <= s(a)` for each pair."""

    types: tuple[int, ...]
    transitions: tuple[tuple[int, ...], ...] | None

    def _gap(self, i: int, j: int) -> int:
        return self.transitions[self.types[i]][self.types[j]] if self.transitions else 0

    def _apart(self, out: Lowering, i: int, j: int) -> Term:
        a, b = out.placement(self.intervals[i]), out.placement(self.intervals[j])
        either = any_of(le(add(a.end, self._gap(i, j)), b.start), le(add(b.end, self._gap(j, i)), a.start))
        return implies(all_of(a.present, b.present), either)

    def survey(self, facts: Survey) -> None:
        for kind in self.types if self.transitions else ():
            facts.add_delay(max(self.transitions[kind]) if self.transitions else 0)

    def lower(self, out: Lowering) -> Term:
        return all_of(*(self._apart(out, i, j) for i, j in combinations(range(len(self.intervals)), 2)))

    def post(self, out: Lowering) -> None:
        """Post one global constraint, and a disjunction for each pair that it does not settle."""
        places = [out.placement(x) for x in self.intervals]
        covered = [out.encoding != "pairwise" and bounds(x.length)[0] > 0 for x in places]
        solid = [x for x, inside in zip(self.intervals, covered, strict=True) if inside]
        if out.encoding != "cumulative" and all(out.placement(x).present == 1 for x in solid):
            post_no_overlap(out, solid)
        else:
            post_cumulative(out, [Demand(x, 1) for x in solid], 1)
        if self.transitions or not all(covered):
            for i, j in combinations(range(len(places)), 2):
                if self._gap(i, j) or self._gap(j, i) or not (covered[i] and covered[j]):
                    out.require(self._apart(out, i, j))


def SeqNoOverlap(
    sequence: SequenceVar | Iterable[IntervalVar], transition_matrix: Sequence[Sequence[int]] | None = None
) -> Expr:
    """No two present intervals overlap, and `transition_matrix[type(a)][type(b)]` separates `a` from a later `b`."""
    if not isinstance(sequence, SequenceVar):
        sequence = SequenceVar(sequence)
    transitions = None if transition_matrix is None else tuple(map(tuple, transition_matrix))
    return Expr(NoOverlap("SeqNoOverlap", sequence.intervals, sequence.types, transitions))
