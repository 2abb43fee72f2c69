"""A machine with transition times.

The part of the transitions that does not depend on the pair is added to the lengths, so that `no_overlap`
knows of it. For a constant transition, that is all. What remains is posted in one of three ways:

- a literal that orders each pair, which searches best, but is quadratic;
- a cumulative for each type, when the members are many and their types few;
- the arcs of a circuit, when only neighbours count, or when the model needs the circuit anyway.
"""

from collections import Counter
from functools import cached_property
from operator import add, gt, sub

from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.constructs.sequences import Disjunctive, Neighbour
from schedport_solvers.cpsat.affine import constant
from schedport_solvers.cpsat.constructs.base import Context, described
from schedport_solvers.cpsat.constructs.leads import NEVER, ClosePairs
from schedport_solvers.cpsat.constructs.orders import Order
from schedport_solvers.cpsat.constructs.successions import circuit_of
from schedport_solvers.cpsat.scheduling.tasks import Demand

_MOST_TYPES_FOR_TRIANGLES = 64
_FEW_PAIRS = 2000


class _Gaps:
    """A matrix, cut down to the types that can occur. Those are numbered from 0, as `kinds` says.

    The entry from a type to itself is `NEVER` if only one member has the type, so no minimum counts it.
    """

    def __init__(self, matrix: Matrix, order: Order) -> None:
        types = order.sequence.types
        counts = Counter(types[i] for i in order.possible)
        numbers = {kind: number for number, kind in enumerate(counts)}
        self.kinds = {i: numbers[types[i]] for i in order.possible}
        self.is_single = [count == 1 for count in counts.values()]
        self.rows = [
            [NEVER if row[b] == FORBIDDEN else row[b] for b in counts]
            for row in map(matrix.__getitem__, counts)
        ]
        for kind, is_single in enumerate(self.is_single):
            if is_single:
                self.rows[kind][kind] = NEVER
        self.after = [_finite(min(row)) for row in self.rows]
        self.before = [_finite(min(map(sub, column, self.after))) for column in zip(*self.rows, strict=True)]
        self.shortest = [NEVER] * len(counts)
        for i, kind in self.kinds.items():
            self.shortest[kind] = min(self.shortest[kind], order.members[i].window.length[0])

    def rest(self, a: int, b: int) -> int:
        """Return the part of a transition that the longer lengths do not cover."""
        return self.rows[a][b] - self.after[a] - self.before[b]

    def _real(self, a: int) -> list[int]:
        """Return a row, with a transition that cannot occur as one that asks nothing."""
        row = self.rows[a]
        return [*row[:a], 0, *row[a + 1 :]] if self.is_single[a] else row

    @cached_property
    def longest(self) -> int:
        """The greatest transition."""
        return max(max(self._real(a)) for a in range(len(self.rows)))

    @cached_property
    def is_folded(self) -> bool:
        """Whether the longer lengths cover every transition."""
        return all(max(map(sub, self._real(a), self.before)) <= after for a, after in enumerate(self.after))

    @cached_property
    def has_no_shortcut(self) -> bool:
        """Whether a member in between is known never to save time, so that neighbours decide all pairs."""
        if self.is_folded or len(self.rows) > _MOST_TYPES_FOR_TRIANGLES:
            return self.is_folded
        for a, row in enumerate(self.rows):
            direct = self._real(a)
            for b, to_middle in enumerate(map(add, row, self.shortest)):
                if any(map(gt, direct, map(to_middle.__add__, self.rows[b]))):
                    return False
        return True


def _finite(gap: int) -> int:
    return gap if gap < NEVER // 2 else 0


class Setups:
    """A no-overlap with transitions that exempts no member.

    Make all of them before any order literal, which must know every transition that holds between its pair.
    """

    def __init__(self, out: Context, rule: Disjunctive, matrix: Matrix, order: Order) -> None:
        self._out, self._rule, self._order = out, rule, order
        self._gaps = _Gaps(matrix, order)
        if rule.direct and self._gaps.has_no_shortcut:
            order.hold_everywhere(matrix)

    def post(self) -> None:
        """Post the machine, and its transitions in the way that suits their kind and number."""
        out, rule, order, gaps = self._out, self._rule, self._order, self._gaps
        tasks = [order.members[i].task(gaps.before[kind], gaps.after[kind]) for i, kind in gaps.kinds.items()]
        out.timeline.no_overlap(tasks)
        if gaps.is_folded and (len(order.instants) < 2 or gaps.longest == 0):
            return
        if self._needs_circuit():
            circuit_of(out, rule.sequence)
            return
        pairs = ClosePairs([order.stretches[i] for i in order.possible], gaps.longest)
        size_by_types = len(gaps.rows) * len(order.possible)
        open_pairs = min(pairs.count, len(order.possible) * (len(order.possible) - len(order.kept) + 1))
        if open_pairs > max(_FEW_PAIRS, size_by_types) and not order.instants:
            out.spend(size_by_types, described(rule))
            _by_types(out, order, gaps)
        else:
            out.spend(2 * open_pairs, described(rule))
            _by_pairs(order, gaps, pairs, rule.direct)

    def _needs_circuit(self) -> bool:
        if not self._gaps.has_no_shortcut:
            return self._rule.direct
        asked_for = self._out.once("with neighbours", lambda: _with_neighbours(self._out))
        return self._rule.sequence.number in asked_for


def _with_neighbours(out: Context) -> set[int]:
    return {each.sequence.number for each in out.model.definitions.values() if isinstance(each, Neighbour)}


def _by_pairs(order: Order, gaps: _Gaps, pairs: ClosePairs, direct: bool) -> None:
    for first, second in pairs:
        i, j = order.possible[first], order.possible[second]
        if i in order.kept and j in order.kept and not (direct and abs(order.kept[i] - order.kept[j]) == 1):
            continue
        a, b = gaps.kinds[i], gaps.kinds[j]
        # Two instants can be at one time if either way round needs no transition, and must then go that way.
        may_tie = (
            i in order.instants and j in order.instants and (gaps.rows[a][b] == 0) != (gaps.rows[b][a] == 0)
        )
        if gaps.rest(a, b) or gaps.rest(b, a) or may_tie:
            order.before(i, j)


def _by_types(out: Context, order: Order, gaps: _Gaps) -> None:
    """No member may run during another, or during the transition from that one to its own type.

    So for each type there is a cumulative which its members fill alone. Every other member takes one unit of
    it, for its own length and its transition to the type.
    """
    members = order.members
    end_of_time = max(members[i].window.end[1] for i in order.possible)
    for target in range(len(gaps.rows)):
        reach = [min(row[target], end_of_time) for row in gaps.rows]
        own = [i for i, kind in gaps.kinds.items() if kind == target]
        others = [(i, kind) for i, kind in gaps.kinds.items() if kind != target and gaps.rest(kind, target)]
        if gaps.rest(target, target):
            out.timeline.no_overlap([members[i].task(after=reach[target]) for i in own], is_resource=False)
        if others:
            capacity, one = constant(len(others)), constant(1)
            demands: list[Demand] = [(members[i].task(), capacity) for i in own]
            demands += [(members[i].task(after=reach[kind]), one) for i, kind in others]
            out.timeline.cumulative(demands, capacity, is_resource=False)
