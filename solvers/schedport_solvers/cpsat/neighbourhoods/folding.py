"""Terms of the whole model as terms of a small one: what cannot change becomes a constant."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from sched_model.building import add, apply
from sched_model.constructs.base import Definition
from sched_model.constructs.sequences import Neighbour, Sequence
from sched_model.constructs.values import Alias, Index, Lookup
from sched_model.names import Field, OrderField, field_name, field_of, order_name, order_of
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy
from schedport_solvers.cpsat.neighbourhoods.part import Part, Role
from schedport_solvers.cpsat.neighbourhoods.placing import SHIFT, Placing
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_solvers.cpsat.neighbourhoods.slices import Slice
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Op, Term
from schedport_xcsp.total_terms import value_of


class Folder:
    """`definitions` collects those that the small model needs. `slices` are by the whole's numbers."""

    def __init__(self, placing: Placing, variables: Collection[str], slices: Mapping[int, Slice]) -> None:
        self._placing, self._variables, self._slices = placing, variables, slices
        self._model, self._schedule = placing.anatomy.model, placing.schedule
        self.definitions: dict[str, Definition] = {}
        self._names: dict[str, Term] = {}
        self._lists: dict[int, tuple[Term, ...]] = {}
        self._ranks: dict[int, dict[int, int]] = {}

    def fold(self, term: Term) -> Term:
        """Return the term on the names of the small model."""
        if isinstance(term, int):
            return term
        if isinstance(term, str):
            if term not in self._names:
                self._names[term] = self._name(term)
            return self._names[term]
        if term.name == "if" and isinstance(test := self.fold(term.args[0]), int):
            return self.fold(term.args[1 if test else 2])
        return _operation(term.name, tuple([self.fold(arg) for arg in term.args]))

    def _name(self, name: str) -> Term:
        model = self._model
        if name in model.definitions:
            return self._defined(model.definitions[name])
        if name in model.variables:
            return name if name in self._variables else self._schedule.others[name]
        if field := field_of(name):
            return self._field(*field)
        if place := order_of(name):
            return self._place(model.sequences[place[0]], place[1], place[2])
        return model.horizon.time

    def _field(self, x: int, field: Field) -> Term:
        placing, schedule, declared = self._placing, self._schedule, self._model.intervals[x]
        role = placing.role(x)
        if field == "size" and declared.intensity is None:
            field = "length"
        if field == "present":
            is_open = role is Role.FREE and declared.optional
            return field_name(placing.number(x), field) if is_open else int(schedule.present[x])
        if field == "size" and not declared.has_own_size:
            return declared.size[0]
        if role is Role.FREE or role is Role.HELD:
            return field_name(placing.number(x), field)
        if field == "length":
            return schedule.ends[x] - schedule.starts[x]
        return schedule.others[field_name(x, field)] if field == "size" else placing.time(x, field)

    def _define(self, definition: Definition) -> str:
        name = f"@{len(self.definitions)}"
        self.definitions[name] = definition
        return name

    def _defined(self, definition: Definition) -> Term:
        match definition:
            case Alias(term):
                folded = self.fold(term)
                # A name keeps a long term from being walked once for each of its uses.
                return self._define(Alias(folded)) if isinstance(folded, Op) else folded
            case Index(term, size):
                folded = self.fold(term)
                is_settled = isinstance(folded, int) and 0 <= folded < size
                return folded if is_settled else self._define(Index(folded, size))
            case Lookup(index, entries):
                folded = self.fold(index)
                if isinstance(folded, int) and 0 <= folded < len(entries):
                    return self.fold(entries[folded])
                return self._define(Lookup(folded, self._list(entries)))
        assert isinstance(definition, Neighbour), "the normal form has no other definitions"
        return self._neighbour(definition)

    def _list(self, entries: tuple[Term, ...]) -> tuple[Term, ...]:
        if self._placing.anatomy.reader.is_constant(entries):
            return entries
        if id(entries) not in self._lists:
            self._lists[id(entries)] = tuple(map(self.fold, entries))
        return self._lists[id(entries)]

    def _slice_with(self, sequence: Sequence, position: int, forward: bool) -> Slice | None:
        """Return the slice that decides this neighbour, or None if it stays what it is."""
        cut = self._slices.get(sequence.number)
        if cut is None or position not in cut.places:
            return None
        return None if position == (cut.last_sentinel if forward else cut.first_sentinel) else cut

    def _rank(self, sequence: Sequence, position: int) -> int | None:
        if sequence.number not in self._ranks:
            self._ranks[sequence.number] = {i: rank for rank, i in enumerate(self._schedule.order(sequence))}
        return self._ranks[sequence.number].get(position)

    def _neighbour_now(self, sequence: Sequence, position: int, forward: bool) -> int:
        """Return a neighbour's position, as `sched_model.names` defines it."""
        if (rank := self._rank(sequence, position)) is None:
            return position
        order, rank = self._schedule.order(sequence), rank + (1 if forward else -1)
        return order[rank] if 0 <= rank < len(order) else len(sequence.intervals)

    def _neighbour(self, wanted: Neighbour) -> Term:
        sequence, position = wanted.sequence, wanted.position
        if cut := self._slice_with(sequence, position, wanted.forward):
            boundary, absent = self.fold(wanted.boundary), self.fold(wanted.absent)
            small = replace(wanted, sequence=cut.sequence, position=cut.places[position])
            return self._define(replace(small, boundary=boundary, absent=absent))
        other = self._neighbour_now(sequence, position, wanted.forward)
        if other == position:
            return self.fold(wanted.absent)
        if other == len(sequence.intervals):
            return self.fold(wanted.boundary)
        if wanted.column == "type":
            return sequence.types[other]
        return self._field(sequence.intervals[other], wanted.column)

    def _place(self, sequence: Sequence, wanted: OrderField, position: int) -> Term:
        """A sequence whose ranks or ties are read has no sentinels, so its slice has the same ranks."""
        if cut := self._slice_with(sequence, position, wanted == "next"):
            name = order_name(cut.sequence.number, wanted, cut.places[position])
            if wanted in ("rank", "tie"):
                return name
            return self._define(Lookup(name, (*cut.places, len(sequence.intervals))))
        if wanted == "tie":
            return self._schedule.others.get(order_name(sequence.number, wanted, position), 0)
        if wanted == "rank":
            return self._rank(sequence, position) or 0
        return self._neighbour_now(sequence, position, wanted == "next")


def _operation(name: str, args: tuple[Term, ...]) -> Term:
    if name == "set":
        return Op(name, args)
    operands = (args[0], *args[1].args) if name in ("in", "notin") and isinstance(args[1], Op) else args
    if all(isinstance(operand, int) for operand in operands):
        return _constant(name, args)
    if name == "mul" and 0 in args:
        return 0
    if name == "max":
        args = _without_earlier_shifted(args)
    return apply(name, *args) if name in ("add", "mul", "max", "min") else Op(name, args)


def _constant(name: str, args: tuple[Term, ...]) -> int:
    if name == "pow" and isinstance(args[1], int) and args[1] < 0:
        return _constant("div", (1, _constant("pow", (args[0], -args[1]))))
    return int(value_of(Op(name, args), {}))


def _without_earlier_shifted(args: tuple[Term, ...]) -> tuple[Term, ...]:
    """Of the times that shift together, only the latest can be the greatest."""
    others, times = [], []
    for arg in args:
        match arg:
            case Op("add", (first, int(time))) if first == SHIFT:
                times.append(time)
            case _:
                others.append(arg)
    return (*others, add(SHIFT, max(times))) if times else args


def reprice(anatomy: Anatomy, schedule: Schedule, positions: Iterable[int]) -> None:
    """Work out what these summands cost in the schedule. Raises `ValueError` if an index is out of range."""
    folder = Folder(Placing(anatomy, schedule, Part()), (), {})
    for position in positions:
        weight, term = anatomy.summands[position]
        if not isinstance(value := folder.fold(term), int):
            raise ValueError("the cost has no value, so this is no solution")
        schedule.costs[position] = weight * value


def priced_schedule(anatomy: Anatomy, values: Values) -> Schedule | None:
    """Return a solution as a schedule with its costs, or None if the cost has no value."""
    schedule = Schedule.of(anatomy.model, values)
    schedule.costs = [0] * len(anatomy.summands)
    try:
        reprice(anatomy, schedule, range(len(anatomy.summands)))
    except ValueError:
        return None
    return schedule
