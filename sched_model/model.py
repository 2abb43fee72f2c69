"""The model: all that the user stated, as one immutable value whose size is linear in the script's."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.intervals import Interval
from sched_model.constructs.sequences import Sequence
from sched_model.constructs.states import StateTimeline
from sched_model.errors import Origin
from sched_model.names import field_name
from sched_model.timescale import Timescale
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import Term

ENCODINGS = ("auto", "global", "pairwise", "cumulative")

Kind = TypeVar("Kind", bound=Constraint)


@dataclass(frozen=True, slots=True)
class Horizon:
    """The time by which intervals without an upper bound end. `analysis.horizon.with_horizon` fills it in.

    - `given` by `set_horizon`: it is part of the model, and the checker enforces it.
    - `proved`: some optimal schedule ends by then. A solver may ignore it, and so does the checker.
    - `assumed`: the same, but not proved. Every proof is then shown with `doubt`, so solvers keep within it.
    - `unneeded`: every interval has an upper bound.

    `later_ends` has the intervals that may end after `time`, with their own limit: a declared bound is never
    cut, so an interval may end as late as those that it stands for.
    """

    kind: Literal["given", "proved", "assumed", "unneeded"] = "unneeded"
    time: int = INTERVAL_MAX
    later_ends: Mapping[int, int] = field(default_factory=dict)
    doubt: str = ""
    origin: Origin = field(default=Origin(), compare=False)

    def latest_end(self, interval: int) -> int:
        """Return the time by which the horizon makes this interval end."""
        return self.later_ends.get(interval, self.time)


@dataclass(frozen=True)
class Model:
    """A scheduling model. `names` lists the names that its terms and its solutions use.

    A solution meets each constraint, and gives each definition a value. A zero divisor anywhere rules it out.
    """

    variables: Mapping[str, Domain] = field(default_factory=dict)
    intervals: tuple[Interval, ...] = ()
    sequences: tuple[Sequence, ...] = ()
    timelines: tuple[StateTimeline, ...] = ()
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    """Each refers only to those before it."""
    constraints: tuple[Constraint, ...] = ()
    """In the order of posting: scheduling rules, and XCSP3 constraints on any names."""
    objective: Objective | None = None
    objective_origin: Origin = field(default=Origin(), compare=False)
    horizon: Horizon = Horizon()
    encoding: str = "auto"
    """How no-overlap is lowered: one of `ENCODINGS`."""
    helpers: frozenset[str] = frozenset()
    """The variables that the user did not declare, and that a result does not show."""
    arrays: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    symbols: tuple[str, ...] = ()
    symbolic: frozenset[str] = frozenset()
    """These three are as in an XCSP3 `Instance`."""
    annotations: str = ""
    """PyCSP3's advice to solvers, as an `<annotations>` element for the lowered file."""
    warnings: tuple[str, ...] = ()
    """Likely slips in the script, each with its file and line."""
    timescale: Timescale | None = None
    calendars_until: int = INTERVAL_MAX
    """How far the weekly calendars are written out: see `unrolling`."""
    setups: Mapping[int, int] = field(default_factory=dict)
    """For each interval that is the setup before a member of a sequence, that member."""
    later_goals: tuple[Objective, ...] = ()
    """The goals that rank below `objective`, in order."""
    kpis: Mapping[str, Term] = field(default_factory=dict)
    """The figures that a result reports, by the user's names."""
    due_dates: Mapping[int, int] = field(default_factory=dict)
    """The time after which an interval counts as late, by its number. It only serves to show a plan."""
    kpi_definitions: Mapping[str, Definition] = field(default_factory=dict)
    """The definitions that only KPIs use. They stay apart, so that they ask nothing of a solution."""

    def __post_init__(self) -> None:
        if self.objective is None:  # a pass that takes the objective away means all the goals
            object.__setattr__(self, "later_goals", ())

    @classmethod
    def of(cls, instance: Instance) -> "Model":
        """Return the model that says just what an XCSP3 instance says."""
        return cls(
            variables=instance.variables,
            constraints=instance.constraints,
            objective=instance.objective,
            arrays=instance.arrays,
            symbols=instance.symbols,
            symbolic=instance.symbolic,
        )

    @property
    def is_plain(self) -> bool:
        """Whether the model is an XCSP3 instance as it stands, with no scheduling construct."""
        has_rules = any(isinstance(constraint, Rule) for constraint in self.constraints)
        return not (self.intervals or self.definitions or has_rules)

    @property
    def goals(self) -> tuple[Objective, ...]:
        """All the goals, by rank."""
        return (self.objective, *self.later_goals) if self.objective else ()

    def with_goals(self, goals: Iterable[Objective]) -> "Model":
        """Return the model with these goals, by rank, in place of its own."""
        ranked = tuple(goals)
        return replace(self, objective=ranked[0] if ranked else None, later_goals=ranked[1:])

    def plain_part(self) -> Instance:
        """Return the variables, XCSP3 constraints and objective, which may use any name of the model."""
        constraints = tuple(each for each in self.constraints if not isinstance(each, Rule))
        return Instance(self.variables, constraints, self.objective, self.arrays, self.symbols, self.symbolic)

    def rules(self, kind: type[Kind]) -> list[Kind]:
        """Return the constraints of one class."""
        return [constraint for constraint in self.constraints if isinstance(constraint, kind)]

    def period_times(self) -> dict[str, int]:
        """Return the times of the intervals that stand for fixed periods, which a solution may leave out."""
        periods = [interval for interval in self.intervals if interval.is_period]
        starts = {field_name(x.number, "start"): x.start[0] for x in periods}
        return starts | {field_name(x.number, "end"): x.start[0] + x.size[0] for x in periods}

    def decisions(self) -> Iterator[str]:
        """Yield the names that make up a solution, apart from those that break ties in sequences."""
        yield from self.variables
        for interval in self.intervals:
            if interval.optional:
                yield field_name(interval.number, "present")
            yield field_name(interval.number, "start")
            yield field_name(interval.number, "end")
            if interval.has_own_size:
                yield field_name(interval.number, "size")


def origin_of(constraint: Constraint) -> Origin:
    """Return where the user stated a constraint."""
    return Origin(constraint.file, constraint.source.line)
