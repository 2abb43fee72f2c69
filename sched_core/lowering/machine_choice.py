"""Flexible shops: machines among which alternatives choose, as one `noOverlap` in two dimensions.

Each operation has one variable for its machine, and is a box of its length in time by 1 in machines. A member
is present when that variable has its machine's number. The members of an alternative that a budget weighs are
numbered likewise, though they are on no machine.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from sched_core.algebra import eq
from sched_core.terms import Term, Var
from sched_core.variables.attribute import presence
from sched_core.variables.interval import IntervalVar

if TYPE_CHECKING:
    from sched_core.constraints.rule import Rule
    from sched_core.lowering.context import Lowering
    from sched_core.lowering.survey import Survey


class Shop(NamedTuple):
    """Machines that alternatives connect, with their numbers, and that of each operation's members."""

    machines: dict[Rule, int]
    operations: dict[IntervalVar, dict[IntervalVar, int]]


class MachineChoices:
    def __init__(self, out: Lowering) -> None:
        self._out = out
        shops = list(_shops(out.survey)) if out.encoding == "auto" else []
        self.shop_of = {machine: shop for shop in shops for machine in shop.machines}
        self.numbers = {main: numbers for shop in shops for main, numbers in shop.operations.items()}
        self.budgeted = dict(_budgeted_modes(out.survey)) if out.encoding == "auto" else {}
        self.numbers |= self.budgeted
        self._variables: dict[IntervalVar, Term] = {}
        # For each presence, the operation and the machine's number that stand for it.
        self._owners: dict[Term, tuple[IntervalVar, int]] = {}
        for main, numbers in self.numbers.items():
            for member, number in numbers.items():
                self._owners.setdefault(out.survey.shared_presence(presence(member)), (main, number))

    def variable(self, main: IntervalVar) -> Term:
        """Return the operation's machine. Operations whose members are present together share it."""
        out, numbers = self._out, self.numbers[main]
        if main not in self._variables:
            key = tuple((out.survey.shared_presence(presence(member)), n) for member, n in numbers.items())
            hint = f"{main.name}_{'mode' if main in self.budgeted else 'machine'}"
            self._variables[main] = out.once(("machine", key), lambda: out.one_of(hint, numbers.values()))
        return self._variables[main]

    def presence(self, shared: Term) -> Term | None:
        if shared not in self._owners:
            return None
        main, number = self._owners[shared]
        return eq(self.variable(main), number)

    def post_shop(self, shop: Shop) -> None:
        out = self._out
        boxes = [(main, self.variable(main)) for main in shop.operations]
        boxes += [(x, n) for machine, n in shop.machines.items() for x in machine.intervals if not x.optional]
        if len(boxes) < 2:
            return
        taken: dict[Var, None] = {}
        starts = out.distinct([out.placement(x).start for x, _ in boxes], "start", taken)
        machines = out.distinct([machine for _, machine in boxes], "machine", taken)
        lengths: list[Term] = [out.placement(x).length for x, _ in boxes]
        if not all(isinstance(length, int) for length in lengths):
            lengths = [*out.distinct(lengths, "length", taken)]
        origins = "".join(f"({start},{machine})" for start, machine in zip(starts, machines, strict=True))
        out.emit("noOverlap", origins=origins, lengths="".join(f"({length},1)" for length in lengths))


def _budgeted_modes(survey: Survey) -> Iterator[tuple[IntervalVar, dict[IntervalVar, int]]]:
    for main, (members, exclusive) in survey.alternatives.items():
        possible = [x for x in members if survey.window(x)]
        is_weighed = sum(x in survey.budgeted for x in possible) > 1
        if is_weighed and exclusive and not main.optional and not any(x in survey.machines for x in members):
            yield main, {x: number for number, x in enumerate(possible)}


def _shops(survey: Survey) -> Iterator[Shop]:
    rank = {machine: i for i, machine in enumerate(survey.machine_order)}
    seen: dict[Rule, None] = {}
    for first in rank:
        if first in seen:
            continue
        seen[first] = None
        group = [first]
        mains: dict[IntervalVar, None] = {}
        for machine in group:
            for main in (survey.main_of[x] for x in machine.intervals if x.optional and x in survey.main_of):
                if main in survey.alternatives and main not in mains:
                    mains[main] = None
                    held = (survey.machines.get(member, {}) for member in survey.alternatives[main].intervals)
                    for other in (other for each in held for other in each if other not in seen):
                        seen[other] = None
                        group.append(other)
        numbered = {machine: n for n, machine in enumerate(sorted(group, key=rank.__getitem__))}
        if len(group) > 1 and (shop := _shop(survey, numbered, list(mains))):
            yield shop


def _shop(survey: Survey, machines: dict[Rule, int], mains: list[IntervalVar]) -> Shop | None:
    """Return None unless each operation is mandatory, and each of its members has a machine to itself."""
    operations = {}
    for main in mains:
        members = [x for x in survey.alternatives[main].intervals if survey.window(x)]
        held = [survey.machines.get(member, {}) for member in members]
        if main.optional or not survey.alternatives[main].exclusive or any(len(each) != 1 for each in held):
            return None
        operations[main] = {
            member: machines[next(iter(each))] for member, each in zip(members, held, strict=True)
        }
        if not members or len(dict.fromkeys(operations[main].values())) < len(members):
            return None
    for x in (x for machine in machines for x in machine.intervals):
        if window := survey.window(x):
            is_member = x in operations.get(survey.main_of.get(x, x), {})
            if window.length[0] == 0 or x.optional != is_member:
                return None
    return Shop(machines, operations)
