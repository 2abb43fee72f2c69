"""No-overlap, with optional transition times."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from sched_core.algebra import add, all_of, any_of, choose, implies, le, lt, ne
from sched_core.arguments import Matrix, flag, paper_names
from sched_core.bridge.operand import Expr
from sched_core.constraints.rule import Rule
from sched_core.errors import ModelError
from sched_core.lowering.context import Lowering
from sched_core.lowering.horizon import Horizon
from sched_core.lowering.order import Order
from sched_core.lowering.resources import post_machine
from sched_core.lowering.survey import Survey
from sched_core.terms import Term, bounds
from sched_core.variables.sequence import SequenceLike, SequenceVar, one_sequence
from sched_core.variables.transitions import FORBIDDEN, read_transitions, shortcut

# Looking for a shortcut is cubic in the number of types.
_MOST_TYPES_CHECKED = 200


@dataclass(frozen=True, eq=False, repr=False)
class NoOverlap(Rule):
    """`p(a) and p(b)  =>  e(a) + gap(a, b) <= s(b) or e(b) + gap(b, a) <= s(a)` for each pair.

    When `direct`, the gaps hold between neighbours only. When `zero_ignored`, a pair is exempt if either of
    the two has no length.
    """

    tag, own_block = "sequence", True

    sequence: SequenceVar
    transitions: Matrix | None
    direct: bool
    zero_ignored: bool

    @property
    def types(self) -> tuple[int, ...]:
        return self.sequence.types

    def gap(self, i: int, j: int) -> int:
        return self.transitions[self.types[i]][self.types[j]] if self.transitions else 0

    def survey(self, horizon: Horizon) -> None:
        if self.transitions:
            for i, x in enumerate(self.intervals):
                horizon.lag(x, "end", max(self.gap(i, j) if j != i else 0 for j in range(len(self.types))))

    def assume(self, facts: Survey) -> None:
        facts.add_machine(self, self.zero_ignored)

    def lower(self, out: Lowering) -> Term:
        direct = self._needs_neighbours(out)
        pairs = combinations(range(len(self.intervals)), 2)
        apart = [self._apart(out, i, j, with_gaps=not direct) for i, j in pairs]
        return all_of(*apart, *(self._neighbour_gaps(out) if direct else ()))

    def post(self, out: Lowering) -> None:
        """Post one global constraint, and a disjunction for each pair that it does not settle."""
        direct = self._needs_neighbours(out)
        with_gaps = bool(self.transitions) and not direct
        covered = self._covered(out)
        if with_gaps or not all(covered):
            for i, j in combinations(range(len(covered)), 2):
                if not (covered[i] and covered[j]) or (with_gaps and (self.gap(i, j) or self.gap(j, i))):
                    out.require(self._apart(out, i, j, with_gaps))
        solid = [i for i, inside in enumerate(covered) if inside]
        shop = out.choices.shop_of.get(self)
        redundant = with_gaps and all(self.gap(i, j) or self.gap(j, i) for i, j in combinations(solid, 2))
        with out.block("redundant" if redundant and shop is None else None):
            if shop is None:
                post_machine(out, [self.intervals[i] for i in solid])
            elif shop.machines[self] == 0:
                out.choices.post_shop(shop)
        if direct:
            out.require(all_of(*self._neighbour_gaps(out)))

    def _covered(self, out: Lowering) -> list[bool]:
        """Say which intervals the global constraint takes. Solvers disagree on those that may be empty."""
        places = map(out.placement, self.intervals)
        if out.encoding == "global":
            return [x.present == 1 and bounds(x.length)[0] > 0 for x in places]
        return [out.encoding != "pairwise" and bounds(x.length)[0] > 0 for x in places]

    def _needs_neighbours(self, out: Lowering) -> bool:
        """Gaps between neighbours hold between all pairs anyway, unless a task in between is a shortcut."""
        if not (self.direct and self.transitions):
            return False
        stays: dict[int, int] = {}
        for kind, x in zip(self.types, self.intervals, strict=True):
            shortest = bounds(out.placement(x).length)[0]
            stays[kind] = min(shortest, stays.get(kind, shortest))
        if len(stays) > _MOST_TYPES_CHECKED or (self.zero_ignored and not all(stays.values())):
            return True
        return shortcut(self.transitions, stays) is not None

    def _counts(self, out: Lowering, i: int) -> Term:
        x = out.placement(self.intervals[i])
        return all_of(x.present, lt(0, x.length)) if self.zero_ignored else x.present

    def _apart(self, out: Lowering, i: int, j: int, with_gaps: bool) -> Term:
        if out.survey.are_exclusive(self.intervals[i], self.intervals[j]):
            return 1
        a, b = out.placement(self.intervals[i]), out.placement(self.intervals[j])
        forth, back = (self.gap(i, j), self.gap(j, i)) if with_gaps else (0, 0)
        a_first = 0 if forth == FORBIDDEN else le(add(a.end, forth), b.start)
        b_first = 0 if back == FORBIDDEN else le(add(b.end, back), a.start)
        either = any_of(a_first, b_first)
        if (forth == 0) != (back == 0) and not self.zero_ignored and bounds(add(a.length, b.length))[0] == 0:
            # Two instants at one time come in the order that the sequence gives them.
            either = choose(Order.of(out, self.sequence).precedes(i, j), a_first, b_first)
        elif self._is_ordered(out, i, forth, j) or self._is_ordered(out, j, back, i):
            return 1
        return implies(all_of(self._counts(out, i), self._counts(out, j)), either)

    def _is_ordered(self, out: Lowering, i: int, gap: int, j: int) -> bool:
        return gap != FORBIDDEN and out.survey.separates(self.intervals[i], gap, self.intervals[j])

    def _neighbour_gaps(self, out: Lowering) -> Iterator[Term]:
        order, n = Order.of(out, self.sequence), len(self.intervals)
        for i, interval in enumerate(self.intervals):
            x, following = out.placement(interval), order.successor(i)
            counts = self._counts(out, i)
            if self.zero_ignored:
                counts = all_of(
                    counts, out.element(following, [*(self._counts(out, j) for j in range(n)), 0])
                )
            gaps = [self.gap(i, j) if j != i else 0 for j in range(n)]
            yield from (implies(counts, ne(following, j)) for j in range(n) if gaps[j] == FORBIDDEN)
            if any(gap > 0 for gap in gaps):
                gap = out.element(following, [*(max(gap, 0) for gap in gaps), 0], f"{interval.name}_setup")
                yield implies(counts, le(add(x.end, gap), order.next_start(i)))


def _no_overlap(
    construct: str, sequence: SequenceVar, matrix: object, direct: bool, zero_ignored: object
) -> Expr:
    what = f"{construct} on {sequence.name!r}"
    transitions = None if matrix is None else read_transitions(matrix, what)
    if transitions is not None:
        for x, kind in zip(sequence.intervals, sequence.types, strict=True):
            if kind >= len(transitions):
                size = len(transitions)
                raise ModelError(
                    f"{what}: the {size} by {size} matrix is too small for {x!r}, of type {kind}"
                )
        if not any(map(any, transitions)):
            transitions = None
    exempt = flag(zero_ignored, f"{what}: zero_ignored")
    return Expr(NoOverlap(construct, sequence.intervals, sequence, transitions, direct, exempt))


@paper_names(seq="sequence")
def SeqNoOverlap(
    sequence: SequenceLike, transition_matrix: Any = None, is_direct: bool = False, zero_ignored: bool = False
) -> Expr:
    """No two present intervals overlap.

    `transition_matrix[type(a)][type(b)]` is the least gap from `a` to a later `b`.
    With `is_direct`, the matrix applies to neighbours only. `zero_ignored` exempts intervals of no length.
    """
    members, direct = one_sequence(sequence, "SeqNoOverlap"), flag(is_direct, "SeqNoOverlap: is_direct")
    return _no_overlap("SeqNoOverlap", members, transition_matrix, direct, zero_ignored)


def no_overlap_pairwise(intervals: SequenceLike, *, zero_ignored: bool = False) -> Expr:
    """`SeqNoOverlap` without transition times. The encoding, not the name, decides how it is lowered."""
    members = one_sequence(intervals, "no_overlap_pairwise")
    return _no_overlap("no_overlap_pairwise", members, None, False, zero_ignored)


def disjunctive(intervals: SequenceLike, transition_times: Any = None, *, zero_ignored: bool = False) -> Expr:
    """`SeqNoOverlap`. For a plain list, the matrix is indexed by position."""
    return _no_overlap(
        "disjunctive", one_sequence(intervals, "disjunctive"), transition_times, False, zero_ignored
    )
