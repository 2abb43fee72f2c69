"""The small model of one neighbourhood, and the way back from its solutions."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from sched_model.constructs.grouping import Grouping
from sched_model.constructs.levels import LevelLimit, Piece, Profile
from sched_model.constructs.sequences import Adjacent, Disjunctive, SameOrder
from sched_model.model import Model
from sched_model.names import field_name, order_name
from schedport_solvers.cpsat.neighbourhoods import slices
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy, Level, Line, Resource, States, Summand
from schedport_solvers.cpsat.neighbourhoods.folding import Folder, reprice
from schedport_solvers.cpsat.neighbourhoods.part import Part, Role
from schedport_solvers.cpsat.neighbourhoods.placing import SHIFT, Placing
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective, Values
from schedport_xcsp.terms import Op, Term
from schedport_xcsp.traversal import map_terms

Item = TypeVar("Item")

_VARIABLES_PER_INTERVAL = 5
_FEW_VARIABLES = 20


class Cut:
    """`model` minimises the summands that can change, which now come to `cost`.

    `kept_orders` has, for a sequence of the small model, the members that time lags keep in order.
    """

    def __init__(self, anatomy: Anatomy, schedule: Schedule, part: Part) -> None:
        self._anatomy, self._schedule = anatomy, schedule
        self._placing = placing = Placing(anatomy, schedule, part)
        self._constraints: list[Constraint] = []
        self.kept_orders: dict[int, list[int]] = {}
        self._post_lags()
        self._variables = self._free_variables(part)
        self._slices: dict[int, slices.Slice] = {}
        self._resources = _gathered(anatomy.resources_of, [*placing.roles, *self._variables])
        statements = set(_gathered(anatomy.statements_of, [*placing.roles, *self._variables]))
        statements.update(self._slice_lines())
        self._folder = Folder(placing, self._variables, self._slices)
        self._post_activities()
        self._post_resources()
        self._summands: dict[int, Summand] = {}
        for position in sorted(statements):
            self._post_statement(position)
        self.cost = sum(schedule.costs[position] for position in self._summands)
        self.model = self._assembled()

    def _post_lags(self) -> None:
        """They come first, because the windows that they narrow make the slices smaller."""
        for position in _gathered(self._anatomy.lags_of, self._placing.roles):
            self._placing.post(self._anatomy.lags[position])

    def _free_variables(self, part: Part) -> dict[str, None]:
        """A variable that depends on a moving task has to move too, as has one that depends on that."""
        anatomy, moving = self._anatomy, self._placing.moving
        found = dict.fromkeys(part.variables)
        most = len(found) + (_FEW_VARIABLES + _VARIABLES_PER_INTERVAL * len(moving) if moving else 0)
        owners: list[int | str] = list(self._placing.roles) if anatomy.model.variables else []
        seen: set[int | Resource] = set()
        for owner in owners:  # it grows as it is read
            for user in (*anatomy.statements_of.get(owner, ()), *anatomy.resources_of.get(owner, ())):
                if user in seen or len(found) >= most:
                    continue
                seen.add(user)
                reads = anatomy.reads[user] if isinstance(user, int) else anatomy.resource_reads.get(user)
                new = sorted(reads.variables - found.keys()) if reads else []
                found |= dict.fromkeys(new)
                owners += new
        return found

    def _slice_lines(self) -> list[int]:
        """Slice the sequences that something moves on, and return the statements that read their orders."""
        anatomy, placed = self._anatomy, set[int]()
        lines = [resource for resource in self._resources if isinstance(resource, Line)]
        for line in lines:  # it grows by the sequences that share an order with these
            cut = slices.slice_of(self._placing, line, len(self._slices))
            self._slices[line.sequence.number] = cut
            placed.update(line.sequence.intervals[i] for i in (cut.places if line.is_read else ()))
            shared = [rule for rule in line.order_rules if isinstance(rule, SameOrder)]
            for other in (anatomy.lines[each.number] for rule in shared for each in (rule.one, rule.two)):
                if other not in self._resources:
                    self._resources[other] = None
                    lines.append(other)
        for resource, reads in anatomy.resource_reads.items():
            if not placed.isdisjoint(reads.placed):
                self._resources[resource] = None
        return list(_gathered(anatomy.place_readers, placed))

    def _post_activities(self) -> None:
        anatomy, placing = self._anatomy, self._placing
        for x in placing.moving:
            for forbidden in anatomy.forbidden.get(x, ()):
                self._constraints.append(replace(forbidden, interval=placing.number(x)))
        roots = dict.fromkeys(anatomy.roots[x] for x in placing.moving)
        groupings = _gathered(anatomy.inner_rules, [root for root in roots if root not in placing.collapsed])
        for rule in groupings | _gathered(anatomy.groupings_of, placing.roles):
            self._post_grouping(rule)

    def _post_grouping(self, rule: Grouping) -> None:
        placing = self._placing
        members = [x for x in rule.members if placing.is_possible(x)]
        if not all(placing.role(x) is Role.SHIFTED for x in (rule.main, *members)):
            numbers = tuple(map(placing.number, members))
            self._constraints.append(replace(rule, main=placing.number(rule.main), members=numbers))

    def _post_resources(self) -> None:
        order_rules: dict[int, Adjacent | SameOrder] = {}
        for resource in self._resources:
            if isinstance(resource, Line):
                for machine in resource.machines:
                    self._post_machine(resource, machine)
                order_rules |= {id(rule): rule for rule in resource.order_rules}
            elif isinstance(resource, Level):
                self._post_level(resource)
            else:
                self._post_states(resource)
        for rule in order_rules.values():
            self._post_order_rule(rule)

    def _post_machine(self, line: Line, rule: Disjunctive) -> None:
        cut = self._slices[line.sequence.number]
        kept = slices.keep_order(self._placing, line, rule, cut)
        self.kept_orders[cut.sequence.number] = [cut.places[i] for i in kept]
        lags_say_all = len(kept) == len(cut.places) and not (rule.transitions and rule.direct)
        if line.is_read or line.order_rules or not lags_say_all:
            self._constraints.append(replace(rule, sequence=cut.sequence))

    def _post_order_rule(self, rule: Adjacent | SameOrder) -> None:
        if isinstance(rule, Adjacent):
            cut = self._slices[rule.sequence.number]
            if rule.first in cut.places and rule.second in cut.places:
                self._constraints.append(
                    Adjacent(cut.sequence, cut.places[rule.first], cut.places[rule.second])
                )
            return
        one, two = self._slices[rule.one.number], self._slices[rule.two.number]
        pairs = []
        for i, j in rule.pairs:
            if i in one.places and j in two.places:
                pairs.append((one.places[i], two.places[j]))
            elif rule.same_rank:  # one of the two stays absent, and so the other has to
                for x in rule.one.intervals[i], rule.two.intervals[j]:
                    absent = self._folder.fold(Op("not", (field_name(x, "present"),)))
                    self._constraints += [] if absent == 1 else [Intension(absent)]
        self._constraints.append(SameOrder(one.sequence, two.sequence, tuple(pairs), rule.same_rank))

    def _post_level(self, level: Level) -> None:
        placing, rule, fold = self._placing, level.rule, self._folder.fold
        if level.heights is not None:
            users = slices.users(placing, level)
            pulses = [Piece("pulse", placing.number(x), level.heights[x]) for x in users]
            self._constraints.append(LevelLimit(Profile(tuple(pulses)), most=rule.most))
            return
        pieces = tuple([small for piece in rule.profile.pieces for small in self._pieces(piece)])
        least, most = (None if limit is None else fold(limit) for limit in (rule.least, rule.most))
        during = None if rule.during is None else placing.number(rule.during)
        self._constraints.append(
            replace(rule, profile=Profile(pieces), least=least, most=most, during=during)
        )

    def _pieces(self, piece: Piece) -> list[Piece]:
        """A fixed interval of constant height becomes steps at fixed times, which add up to few tasks."""
        placing, (kind, x, term, _) = self._placing, piece
        if x is not None and not placing.is_possible(x):
            return []
        height = self._folder.fold(term)
        if x is None:
            return [piece._replace(height=height)]
        if x in placing.roles or not isinstance(height, int):
            return [Piece(kind, placing.number(x), height)]
        start, end = self._schedule.starts[x], self._schedule.ends[x]
        steps = [Piece("at", None, height, end if kind == "end" else start)]
        return [*steps, Piece("at", None, -height, end)] if kind == "pulse" else steps

    def _post_states(self, states: States) -> None:
        for rule in slices.claims(self._placing, states):
            number, condition = self._placing.number(rule.interval), self._folder.fold(rule.condition)
            self._constraints.append(replace(rule, interval=number, condition=condition))

    def _post_statement(self, position: int) -> None:
        statement, fold = self._anatomy.statements[position], self._folder.fold
        if isinstance(statement, Summand):
            self._summands[position] = Summand(statement.weight, fold(statement.term))
        elif isinstance(statement, Intension):
            if (predicate := fold(statement.predicate)) != 1:
                self._constraints.append(Intension(predicate))
        elif isinstance(statement, Constraint):
            self._constraints.append(map_terms(statement, fold))
        else:
            fold(statement)  # the small model then has the definition, and keeps its index in range

    def _assembled(self) -> Model:
        placing, whole = self._placing, self._anatomy.model
        variables = {name: whole.variables[name] for name in self._variables}
        terms: tuple[Term, ...] = tuple([summand.term for summand in self._summands.values()])
        weights = tuple([summand.weight for summand in self._summands.values()])
        return Model(
            variables=variables | {SHIFT: Domain.between(-placing.most_shift, 0)},
            intervals=placing.intervals(),
            sequences=tuple([cut.sequence for cut in self._slices.values()]),
            timelines=whole.timelines,
            definitions=self._folder.definitions,
            constraints=(*placing.lags, *self._constraints),
            objective=Objective(True, "sum", terms, weights),
        )

    def present_values(self) -> dict[str, int]:
        """Return the schedule as it is, on the names of the small model."""
        schedule, values = self._schedule, {name: self._schedule.others[name] for name in self._variables}
        for x in self._placing.moving:
            number = self._placing.number(x)
            values[field_name(number, "present")] = int(schedule.present[x])
            values[field_name(number, "start")] = schedule.starts[x]
            values[field_name(number, "end")] = schedule.ends[x]
        return values | {SHIFT: 0}

    def applied(self, values: Values) -> Schedule:
        """Return the whole schedule with a solution of the small model put into it."""
        placing, schedule, model = self._placing, self._schedule.copy(), self._anatomy.model
        for x, role in placing.roles.items():
            if role is Role.SHIFTED:
                schedule.starts[x] += values[SHIFT]
                schedule.ends[x] += values[SHIFT]
                continue
            number = placing.number(x)
            schedule.present[x] = bool(values.get(field_name(number, "present"), 1))
            schedule.starts[x] = values[field_name(number, "start")]
            schedule.ends[x] = values[field_name(number, "end")]
            if model.intervals[x].has_own_size:
                schedule.others[field_name(x, "size")] = values.get(field_name(number, "size"), 0)
        schedule.others |= {name: values[name] for name in self._variables}
        for number, cut in self._slices.items():
            for position in cut.places.keys() - {cut.first_sentinel, cut.last_sentinel}:
                name = order_name(number, "tie", position)
                schedule.others.pop(name, None)
                if tie := values.get(order_name(cut.sequence.number, "tie", cut.places[position])):
                    schedule.others[name] = tie
        reprice(self._anatomy, schedule, self._summands)
        return schedule


def _gathered(index: Mapping[Any, list[Item]], keys: Iterable[int | str]) -> dict[Item, None]:
    """Return all that the index has for these keys, each once and in a repeatable order."""
    return {item: None for key in keys if key in index for item in index[key]}
