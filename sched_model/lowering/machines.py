"""No-overlap, with its transitions.

    p(a) and p(b)  =>  e(a) + gap(a, b) <= s(b)  or  e(b) + gap(b, a) <= s(a)

One global constraint keeps the members apart, and `transitions` chooses how the gaps are kept. Solvers
disagree on a task that may be empty, so such a member is left out, and gets the formula with each other one.
The machines of a flexible shop are together one `noOverlap` in two dimensions, time and machine.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.sequences import Disjunctive
from sched_model.lowering.context import Lowering
from sched_model.lowering.machine_choice import Shop
from sched_model.lowering.modes import Modes, tasks_of
from sched_model.lowering.order import Order
from sched_model.lowering.target.algebra import add, all_of, any_of, bounds, choose, implies, le, lt, mul
from sched_model.lowering.target.resources import Box, Task, post_boxes, post_cumulative, post_machine
from sched_model.lowering.transitions import Transitions, Way
from schedport_xcsp.terms import Term


class Machine:
    """One no-overlap rule. `covered` has the positions that the global takes, and `loose` the others."""

    def __init__(self, out: Lowering, rule: Disjunctive) -> None:
        self._out, self._rule = out, rule
        self._members, self._types = rule.sequence.intervals, rule.sequence.types
        self._places = [out.places[x] for x in self._members]
        self.gaps = Transitions.of(out, rule)
        possible = [i for i, x in enumerate(self._places) if x.present != 0]
        self.covered = [i for i in possible if self._is_covered(i)]
        self.loose = [i for i in possible if not self._is_covered(i)]

    def _is_covered(self, i: int) -> bool:
        x, encoding = self._places[i], self._out.model.encoding
        pad = 0 if self._rule.zero_ignored else self.gaps.pads[i]
        is_solid = bounds(x.length)[0] + pad > 0
        return is_solid and encoding != "pairwise" and (encoding != "global" or x.present == 1)

    def post(self) -> None:
        """Make the rule hold."""
        out, way = self._out, self.gaps.way
        for i, j in self._pairs():
            out.require(self._apart(i, j))
        if shop := out.choices.shop_of.get(id(self._rule)):
            out.once(("shop", id(shop)), lambda: _post_shop(out, shop))
        else:
            is_redundant = way is Way.PAIRS and all(self._has_gap(*pair) for pair in self._rivals)
            with out.block("redundant" if is_redundant else None):
                post_machine(out, self._tasks(), out.model.encoding)
        if way is Way.BY_TYPE:
            self._post_gaps_by_type()
        elif way is Way.SUCCESSORS:
            self._post_gaps_to_successors()

    def _tasks(self) -> list[Task]:
        if any(self.gaps.pads):
            return [self._task(i, self.gaps.pads[i], 1) for i in self.covered]
        return list(tasks_of(self._out, [(self._members[i], 1) for i in self.covered]))

    def _task(self, i: int, pad: int, height: int) -> Task:
        x = self._places[i]
        return Task(self._out.name_of(self._members[i]), x.start, add(x.length, pad), mul(x.present, height))

    def _has_gap(self, i: int, j: int) -> bool:
        return bool(self._rule.gap(i, j) or self._rule.gap(j, i))

    @cached_property
    def _rivals(self) -> list[tuple[int, int]]:
        covered = set(self.covered)
        return [(i, j) for i, j in self.gaps.rivals() if i in covered and j in covered]

    def _pairs(self) -> Iterator[tuple[int, int]]:
        """Yield the pairs that no global constraint settles."""
        if self.gaps.way is Way.PAIRS:
            yield from (pair for pair in self._rivals if self._has_gap(*pair))
        yield from combinations(self.loose, 2)
        yield from ((min(i, j), max(i, j)) for i in self.loose for j in self.covered)

    def _counts(self, i: int) -> Term:
        x = self._places[i]
        return all_of(x.present, lt(0, x.length)) if self._rule.zero_ignored else x.present

    def _apart(self, i: int, j: int) -> Term:
        if self._are_exclusive(self._members[i], self._members[j]):
            return 1
        rule, a, b = self._rule, self._places[i], self._places[j]
        forth, back = (0, 0) if self.gaps.way is Way.SUCCESSORS else (rule.gap(i, j), rule.gap(j, i))
        a_first = 0 if forth == FORBIDDEN else le(add(a.end, forth), b.start)
        b_first = 0 if back == FORBIDDEN else le(add(b.end, back), a.start)
        either = any_of(a_first, b_first)
        if (forth == 0) != (back == 0) and not rule.zero_ignored and bounds(add(a.length, b.length))[0] == 0:
            # Two instants at one time come in the order that the sequence gives them.
            either = choose(Order.of(self._out, rule.sequence).precedes(i, j), a_first, b_first)
        elif self._is_ordered(i, forth, j) or self._is_ordered(j, back, i):
            return 1
        return implies(all_of(self._counts(i), self._counts(j)), either)

    def _are_exclusive(self, a: int, b: int) -> bool:
        """Say whether two intervals are members of an alternative that takes one only."""
        main_of = self._out.survey.main_of
        modes = Modes.of(self._out, main_of[a]) if a in main_of and main_of[a] == main_of.get(b) else None
        return modes is not None and a in modes.members and b in modes.members

    def _is_ordered(self, i: int, gap: int, j: int) -> bool:
        return gap != FORBIDDEN and self._out.survey.separates(self._members[i], gap, self._members[j])

    def _post_gaps_by_type(self) -> None:
        """For each type, lengthen the others by their gap to it, and let none of them meet one of that type.

        The lengthened tasks may meet each other. So each takes one unit of a resource that is large enough
        for all those that can, and a task of the type takes the whole of it.
        """
        out = self._out
        shortest = min((bounds(self._places[i].length)[0] for i in self.covered), default=1)
        for kind in dict.fromkeys(self._types[i] for i in self.covered):
            own = [i for i in self.covered if self._types[i] == kind]
            if gap := self.gaps.between(kind, kind):
                post_machine(out, [self._task(i, gap, 1) for i in own], out.model.encoding)
            gaps = {
                i: self.gaps.between(self._types[i], kind) for i in self.covered if self._types[i] != kind
            }
            if others := [self._task(i, gap, 1) for i, gap in gaps.items() if gap]:
                capacity = min(len(others), 2 + max(gaps.values()) // shortest)
                post_cumulative(out, [*others, *[self._task(i, 0, capacity) for i in own]], capacity)

    def _post_gaps_to_successors(self) -> None:
        """Members of one type share their list of gaps. After the last member there is none."""
        out, order = self._out, Order.of(self._out, self._rule.sequence)
        gaps_from = {
            a: (*[self.gaps.between(a, b) for b in self._types], 0) for a in dict.fromkeys(self._types)
        }
        counted = (*map(self._counts, range(len(self._members))), 0)
        for i, x in enumerate(self._places):
            following, applies = order.successor(i), counted[i]
            if self._rule.zero_ignored:
                applies = all_of(applies, out.element(following, counted))
            gap = out.element(following, gaps_from[self._types[i]], f"{out.name_of(self._members[i])}_setup")
            if gap != 0:
                out.require(implies(applies, le(add(x.end, gap), order.next_start(i))))


def _post_shop(out: Lowering, shop: Shop) -> None:
    """Each operation is a box, of its length in time by 1 in machines."""
    pads: dict[int, int] = {}
    fixed = []
    for number, machine in enumerate(shop.machines):
        rule = out.survey.machines[machine]
        for x, pad in zip(rule.sequence.intervals, Transitions.of(out, rule).pads, strict=True):
            pads[x] = pad
            if not out.model.intervals[x].optional:
                fixed.append(Box(out.places[x].start, add(out.places[x].length, pad), number))
    chosen = [
        Box(
            out.places[main].start,
            _padded_length(out, main, {x: pads[x] for x in members}),
            out.choices.variable(main),
        )
        for main, members in shop.operations.items()
    ]
    post_boxes(out, chosen + fixed)


def _padded_length(out: Lowering, main: int, pads: dict[int, int]) -> Term:
    """Return an operation's length, with the gap that follows it on the machine that it chooses."""
    modes, hint = Modes.of(out, main), f"{out.name_of(main)}_occupied"
    if modes is None or not any(pads.values()):
        return out.places[main].length
    lengths = {x: add(out.places[x].length, pad) for x, pad in pads.items()}
    # A member that cannot be present repeats another's value, since solvers disagree on a length of 0.
    whole = modes.column(dict.fromkeys(modes.members, next(iter(lengths.values()))) | lengths, hint)
    return add(out.places[main].length, modes.column(pads, hint) or 0) if whole is None else whole
