"""What it takes for one member of a sequence to come before another.

On a machine that is a precedence: the first ends, and its transition passes, before the second starts. Only
two instants can then tie, and a variable for each puts those in one order for all uses. Where members may
overlap, each has one key that sorts as its start, its length and its tie do.
"""

from collections import defaultdict
from functools import cached_property

from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.constructs.sequences import Disjunctive, Sequence
from schedport_solvers.cpsat.affine import FALSE, Affine, Literal, constant, count
from schedport_solvers.cpsat.constructs.base import Context
from schedport_solvers.cpsat.constructs.leads import NEVER, Condition, Moment, lead, moment, together


def order_of(out: Context, sequence: Sequence) -> "Order":
    """Return the one `Order` of a sequence."""
    return out.once(("order", sequence.number), lambda: Order(out, sequence))


def _machines_by_sequence(out: Context) -> dict[int, list[Disjunctive]]:
    found = defaultdict(list)
    for rule in out.survey.machines:
        found[rule.sequence.number].append(rule)
    return found


class Order:
    """Members go by their positions. `possible` lists those that can be present.

    `machines` holds the sequence's no-overlap rules, without those that may exempt a member.
    """

    def __init__(self, out: Context, sequence: Sequence) -> None:
        self._out, self.sequence = out, sequence
        self.members = [out.placements[x] for x in sequence.intervals]
        self.possible = [i for i, member in enumerate(self.members) if member.present != FALSE]
        self.instants = {i for i in self.possible if self.members[i].may_be_empty}
        stated = out.once("machines", lambda: _machines_by_sequence(out))[sequence.number]
        self.machines = [rule for rule in stated if not (rule.zero_ignored and self.instants)]
        self._neighbour_gaps = [rule.transitions for rule in self.machines if rule.transitions]
        self._gaps = [rule.transitions for rule in self.machines if rule.transitions and not rule.direct]
        self.kept = {i: rank for rank, i in enumerate(out.kept_orders.get(sequence.number, ()))}
        """The rank of each member among those whose order is known."""
        self._pairs: dict[tuple[int, int], Literal] = {}

    @property
    def name(self) -> str:
        """The sequence, for a message."""
        return f"the order of the sequence {self.sequence.name!r}"

    @cached_property
    def stretches(self) -> list[tuple[Moment, Moment]]:
        """The start and the end of each member."""
        return [(member.opening(), member.closing()) for member in self.members]

    @cached_property
    def ties(self) -> dict[int, Affine]:
        """A variable for each member that can have the start and the end of another."""
        tying = sorted(self.instants) if self.machines else self.possible
        made = {i: self._out.sat.new_between(0, len(tying) - 1) for i in tying}
        self._out.ties[self.sequence.number] = made
        return made

    def hold_everywhere(self, transitions: Matrix) -> None:
        """Take the transitions of a `direct` rule as holding between all pairs, which they are known to."""
        self._gaps.append(transitions)

    def gap(self, i: int, j: int, neighbours: bool = False) -> int:
        """Return the least time between two members of a machine, which may be `NEVER`."""
        types, longest = self.sequence.types, 0
        for matrix in self._neighbour_gaps if neighbours else self._gaps:
            entry = matrix[types[i]][types[j]]
            if entry == FORBIDDEN:
                return NEVER
            longest = max(longest, entry)
        return longest

    def condition(self, i: int, j: int, neighbours: bool = False) -> Condition:
        """Return what holds exactly when `i` comes before `j`, given that both are present."""
        if i in self.kept and j in self.kept:
            distance = self.kept[j] - self.kept[i]
            if distance < 0 or (neighbours and distance > 1):
                return None
            if not self._neighbour_gaps:
                return ()
        if not self.machines:
            return lead(self._keys[i], 1, self._keys[j])
        in_time = lead(self.stretches[i][1], self.gap(i, j, neighbours), self.stretches[j][0])
        if i in self.instants and j in self.instants:
            first, second = (moment(self.ties[k], 0, len(self.ties) - 1) for k in (i, j))
            return together([in_time, lead(first, 1, second)])
        return in_time

    def before(self, i: int, j: int) -> Literal:
        """Return the literal that says whether `i` comes before `j`, when both are present."""
        if i > j:
            return ~self.before(j, i)
        if (i, j) not in self._pairs:
            guards = self.members[i].guards + self.members[j].guards
            self._pairs[i, j] = self._out.leads.either(self.condition(i, j), self.condition(j, i), guards)
        return self._pairs[i, j]

    def learn(self, i: int, j: int, literal: Literal) -> None:
        """Take a literal that already does what `before` would make one for."""
        self._pairs.setdefault((min(i, j), max(i, j)), literal if i < j else ~literal)

    def rank(self, i: int) -> Affine:
        """Return how many present members come before this one, or 0 when it is absent."""
        if (present := self.members[i].present) == FALSE:
            return constant(0)
        sat, others = self._out.sat, [j for j in self.possible if j != i]
        self._out.spend(2 * len(others), self.name)
        return sat.simple(
            count(sat.all_of([present, self.members[j].present, self.before(j, i)]) for j in others)
        )

    @cached_property
    def _keys(self) -> dict[int, Moment]:
        sat, keys = self._out.sat, {}
        lengths = [self.members[i].window.length for i in self.possible]
        spread = max(hi for _, hi in lengths) - min(lo for lo, _ in lengths) + 1
        for i, tie in self.ties.items():
            member = self.members[i]
            key = (member.start * spread + member.length) * len(self.ties) + tie
            own = sat.new_between(*sat.bounds(key))
            sat.compare(own, "eq", key)
            keys[i] = moment(own, *sat.bounds(own))
        return keys
