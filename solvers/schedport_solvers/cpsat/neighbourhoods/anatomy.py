"""A model, indexed so that a step finds at once what a moving task touches.

An *activity* is an interval with all that share its times: the members of its alternatives, and those that
are synchronised with it. It goes by the number of its top interval, its root. Activities move as a whole.

A *statement* is a plain constraint, one summand of the cost, or a definition that may lack a value.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from sched_model.analysis.survey import Survey
from sched_model.constructs.base import FORBIDDEN, Matrix, Rule
from sched_model.constructs.grouping import Grouping, Span
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder, Sequence
from sched_model.constructs.states import StateRange, StateRule, StateTimeline
from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.constructs.values import Index, Lookup
from sched_model.model import Model
from sched_model.walking import operands_of
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.neighbourhoods.normal_form import normal_form
from schedport_solvers.cpsat.neighbourhoods.reads import Reader, Reads
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.linear import linear_sum
from schedport_xcsp.terms import Op, Term

_AGGREGATES = {"product": "mul", "maximum": "max", "minimum": "min"}


class Summand(NamedTuple):
    """The cost, which is always minimised, is a constant and the sum of `weight * term`."""

    weight: int
    term: Term


Statement = Constraint | Summand | str


@dataclass(eq=False)
class Line:
    """A sequence, with the rules on it."""

    sequence: Sequence
    machines: list[Disjunctive] = field(default_factory=list)
    order_rules: list[Adjacent | SameOrder] = field(default_factory=list)
    reach: int = 0
    """No transition is longer."""
    is_read: bool = False
    """Whether a term depends on its order."""
    is_sliceable: bool = True
    """Whether members that are far from all that moves can be left out."""


@dataclass(eq=False)
class Level:
    """A limit on a cumulative function."""

    rule: LevelLimit
    heights: dict[int, int] | None
    """By interval, if this is just a constant capacity over constant pulses."""


@dataclass(eq=False)
class States:
    """A state function, with the rules on it."""

    timeline: StateTimeline
    rules: list[StateRule] = field(default_factory=list)
    reach: int = 0
    is_sliceable: bool = True


Resource = Line | Level | States


class Anatomy:
    """Raises `Unsupported` for a model that cannot be searched by neighbourhoods."""

    def __init__(self, stated: Model) -> None:
        self.survey = survey = Survey(stated)
        self.model = model = normal_form(stated)
        numbers = range(len(model.intervals))
        self.windows = [survey.window(x) for x in numbers]
        self.roots = [survey.root_of(x) for x in numbers]
        self.activities: dict[int, list[int]] = {x: [x] for x in numbers if self.roots[x] == x}
        """The intervals of each, the root first."""
        for x in numbers:
            if self.roots[x] != x:
                self.activities[self.roots[x]].append(x)
        if not (self.activities or model.variables):
            raise Unsupported("the model has nothing to set free")
        self.reader = Reader(model)
        self.reads_sizes = any(
            isinstance(each, Neighbour) and each.column == "size" for each in model.definitions.values()
        )

        self.lags: list[TimeLag] = []
        self.lags_of: dict[int, list[int]] = defaultdict(list)
        self.forbidden: dict[int, list[Forbidden]] = defaultdict(list)
        self.inner_rules: dict[int, list[Grouping]] = defaultdict(list)
        """By root: the alternatives and synchronisations that make up the activity."""
        self.groupings_of: dict[int, list[Grouping]] = defaultdict(list)
        """By interval: its other groupings, such as spans."""
        self.lines = [Line(sequence) for sequence in model.sequences]
        self.levels: list[Level] = []
        self.states = [States(timeline) for timeline in model.timelines]
        self.resources_of: dict[int | str, list[Resource]] = defaultdict(list)
        """By interval or variable."""

        self.offset, self.summands = _cost_of(model)
        self.statements: list[Statement] = [*self.summands]
        self.statements += [
            name for name, each in model.definitions.items() if isinstance(each, Index | Lookup)
        ]
        self._reaches: dict[int, int] = {}
        for constraint in model.constraints:
            self._file(constraint)
        self.reads = [self.reader.of(_terms_of(statement)) for statement in self.statements]
        self.statements_of: dict[int | str, list[int]] = defaultdict(list)
        """By interval or variable, the positions of the statements that read it."""
        self.place_readers: dict[int, list[int]] = defaultdict(list)
        self._index_statements()
        self.resource_reads: dict[Resource, Reads] = {}
        """For the few resources whose rules hold more than constants."""
        self._index_resources()

    def _file(self, constraint: Constraint) -> None:
        match constraint:
            case TimeLag(before, after):
                self.lags_of[before].append(len(self.lags))
                self.lags_of[after].append(len(self.lags))
                self.lags.append(constraint)
            case Forbidden(x):
                self.forbidden[x].append(constraint)
            case Grouping(main, members):
                is_inner = all(self.survey.main_of.get(x) == main for x in members)
                if is_inner and not isinstance(constraint, Span):
                    self.inner_rules[self.roots[main]].append(constraint)
                else:
                    for x in constraint.mentions():
                        self.groupings_of[x].append(constraint)
            case Disjunctive(sequence, transitions):
                line = self.lines[sequence.number]
                line.machines.append(constraint)
                line.reach = max(line.reach, self._reach(transitions))
            case Adjacent(sequence):
                self.lines[sequence.number].order_rules.append(constraint)
            case SameOrder(one, two):
                self.lines[one.number].order_rules.append(constraint)
                self.lines[two.number].order_rules.append(constraint)
            case LevelLimit():
                self.levels.append(Level(constraint, _plain_heights(constraint)))
            case StateRule(timeline):
                self.states[timeline.number].rules.append(constraint)
            case Rule():
                raise Unsupported(f"the rule {type(constraint).__name__} has no neighbourhoods")
            case _:
                self.statements.append(constraint)

    def _reach(self, transitions: Matrix | None) -> int:
        if not transitions:
            return 0
        if id(transitions) not in self._reaches:
            has_ban = any(FORBIDDEN in row for row in transitions)
            self._reaches[id(transitions)] = NEVER if has_ban else max(map(max, transitions))
        return self._reaches[id(transitions)]

    def _index_statements(self) -> None:
        for position, reads in enumerate(self.reads):
            for owner in reads.owners():
                self.statements_of[owner].append(position)
            for x in reads.placed:
                self.place_readers[x].append(position)

    def _index_resources(self) -> None:
        for level in self.levels:
            self._index(level, level.rule.mentions(), level.rule.operands())
        for states in self.states:
            self._index(states, [r.interval for r in states.rules], [r.condition for r in states.rules])
            states.reach = self._reach(states.timeline.transitions)
            states.is_sliceable = all(map(_has_one_state, states.rules))
        for number, line in enumerate(self.lines):
            line.is_read = number in self.reader.ordered
            line.is_sliceable = not line.order_rules and number not in self.reader.ranked
            if line.machines or line.order_rules or line.is_read:
                self._index(line, line.sequence.intervals, ())

    def _index(self, resource: Resource, members: Iterable[int], terms: Iterable[Term]) -> None:
        reads = self.reader.of(terms)
        if reads.intervals or reads.variables:
            self.resource_reads[resource] = reads
        for owner in dict.fromkeys([*members, *reads.owners()]):
            self.resources_of[owner].append(resource)


def _terms_of(statement: Statement) -> Iterable[Term]:
    if isinstance(statement, Constraint):
        return operands_of(statement)
    return [statement.term if isinstance(statement, Summand) else statement]


def _cost_of(model: Model) -> tuple[int, list[Summand]]:
    objective = model.objective
    if objective is None or objective.kind == "nValues":
        raise Unsupported("neighbourhoods need an objective that is a term")
    sign = 1 if objective.minimize else -1
    products = tuple(
        term if factor == 1 else Op("mul", (factor, term))
        for factor, term in zip(objective.coefficients, objective.terms, strict=True)
    )
    terms = products if objective.kind == "sum" else [Op(_AGGREGATES[objective.kind], products)]
    weights, offset = linear_sum((sign, term) for term in terms)
    return offset, [Summand(weight, term) for term, weight in weights.items()]


def _plain_heights(rule: LevelLimit) -> dict[int, int] | None:
    has_floor = rule.least is not None and not (isinstance(rule.least, int) and rule.least <= 0)
    if has_floor or not isinstance(rule.most, int) or rule.period or rule.during is not None:
        return None
    heights: dict[int, int] = {}
    for kind, x, height, _ in rule.profile.pieces:
        if kind != "pulse" or x is None or not isinstance(height, int) or height < 0:
            return None
        if height:
            heights[x] = heights.get(x, 0) + height
    return heights


def _has_one_state(rule: StateRule) -> bool:
    """Where a claim can choose its state, a far claim can force that choice through those between them."""
    can_choose = isinstance(rule, StateRange) and not (rule.one_segment and rule.lo == rule.hi)
    return isinstance(rule.condition, int) and not can_choose
