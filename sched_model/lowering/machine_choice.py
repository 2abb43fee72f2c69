"""One variable for the choice of an alternative, in place of a presence for each member.

In a flexible shop, that variable is the operation's machine, and a member is present when it has the number
of the member's machine. The members of an alternative that a budget weighs are numbered likewise, though they
are on no machine.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from sched_model.analysis.survey import Survey
from sched_model.lowering.target.algebra import eq
from sched_model.lowering.target.declarations import Declarations, Known
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

Numbers: TypeAlias = dict[int, int]
"""The number of each member of an alternative that can be present."""


class Shop(NamedTuple):
    """Machines that alternatives connect, as positions in `Survey.machines`, and their operations by main."""

    machines: list[int]
    operations: dict[int, Numbers]


class MachineChoices:
    """`numbers` has every alternative that gets a variable, and `budgeted` those that are on no machine."""

    def __init__(self, out: Declarations, survey: Survey) -> None:
        self._out, self._survey = out, survey
        is_auto = survey.model.encoding == "auto"
        shops = list(_shops(survey)) if is_auto else []
        self.shop_of = {id(survey.machines[machine]): shop for shop in shops for machine in shop.machines}
        """By the `id` of a no-overlap rule."""
        self.budgeted = dict(_budgeted_modes(survey)) if is_auto else {}
        self.numbers = {main: numbers for shop in shops for main, numbers in shop.operations.items()}
        self.numbers |= self.budgeted
        self._variables: dict[int, Term] = {}
        # For each presence, the operation and the machine's number that stand for it.
        self._owners: dict[Term, tuple[int, int]] = {}
        for main, numbers in self.numbers.items():
            for member, number in numbers.items():
                self._owners.setdefault(self._shared_presence(member), (main, number))

    def _shared_presence(self, x: int) -> Term:
        return self._survey.shared_presence(self._survey.model.intervals[x].presence)

    def variable(self, main: int) -> Term:
        """Return the operation's machine. Operations whose members are present together share it."""
        out, numbers = self._out, self.numbers[main]

        def chosen(known: Known) -> int | None:
            return next((number for x, number in numbers.items() if known.schedule.present[x]), None)

        if main not in self._variables:
            key = tuple([(self._shared_presence(member), number) for member, number in numbers.items()])
            hint = (
                f"{self._survey.model.intervals[main].name}_{'mode' if main in self.budgeted else 'machine'}"
            )
            self._variables[main] = out.once(
                ("machine", key), lambda: out.one_of(hint, Domain.of(numbers.values()), chosen)
            )
        return self._variables[main]

    def presence(self, shared: Term) -> Term | None:
        """Return the lowered form of a shared presence, if a choice stands for it."""
        if shared not in self._owners:
            return None
        main, number = self._owners[shared]
        return eq(self.variable(main), number)


def _takes_one_member(survey: Survey, main: int) -> bool:
    return survey.alternatives[main].cardinality == 1 and not survey.model.intervals[main].optional


def _possible_members(survey: Survey, main: int) -> list[int]:
    return [x for x in survey.alternatives[main].members if survey.stated_window(x)]


def _budgeted_modes(survey: Survey) -> Iterator[tuple[int, Numbers]]:
    for main, rule in survey.alternatives.items():
        possible = _possible_members(survey, main)
        is_weighed = sum(x in survey.budgeted for x in possible) > 1
        if (
            is_weighed
            and _takes_one_member(survey, main)
            and not any(map(survey.machines_of.get, rule.members))
        ):
            yield main, {x: number for number, x in enumerate(possible)}


def _shops(survey: Survey) -> Iterator[Shop]:
    seen: set[int] = set()
    for first in range(len(survey.machines)):
        if first not in seen:
            machines, mains = _connected(survey, first, seen)
            if len(machines) > 1 and (shop := _shop(survey, sorted(machines), mains)):
                yield shop


def _connected(survey: Survey, first: int, seen: set[int]) -> tuple[list[int], list[int]]:
    """Return the machines that alternatives connect to this one, and the mains of those alternatives."""
    machines, mains = [first], dict[int, None]()
    seen.add(first)
    for machine in machines:
        for x in survey.machines[machine].sequence.intervals:
            main = survey.main_of.get(x, -1)
            if survey.model.intervals[x].optional and main in survey.alternatives and main not in mains:
                mains[main] = None
                for member in survey.alternatives[main].members:
                    machines += [other for other in survey.machines_of.get(member, ()) if other not in seen]
                    seen.update(survey.machines_of.get(member, ()))
    return machines, list(mains)


def _shop(survey: Survey, machines: list[int], mains: list[int]) -> Shop | None:
    """Return None unless each operation is mandatory, and each of its members has a machine to itself."""
    number_of = {machine: number for number, machine in enumerate(machines)}
    operations: dict[int, Numbers] = {}
    for main in mains:
        held = {x: survey.machines_of.get(x, []) for x in _possible_members(survey, main)}
        if not (held and _takes_one_member(survey, main)) or any(len(each) != 1 for each in held.values()):
            return None
        operations[main] = {x: number_of[machine] for x, (machine,) in held.items()}
        if len(set(operations[main].values())) < len(held):
            return None
    for machine in machines:
        for x in survey.machines[machine].sequence.intervals:
            is_member = x in operations.get(survey.main_of.get(x, x), {})
            window = survey.stated_window(x)
            if window and (window.length[0] == 0 or survey.model.intervals[x].optional != is_member):
                return None
    return Shop(machines, operations)
