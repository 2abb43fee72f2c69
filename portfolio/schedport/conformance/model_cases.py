"""The suite's scheduling models, for solvers that take the model. The tests confirm each stated answer."""

from dataclasses import replace

from sched_model.analysis.horizon import with_horizon
from sched_model.constructs.base import Rule
from sched_model.constructs.grouping import Alternative
from sched_model.constructs.intervals import Intensity, Interval
from sched_model.constructs.levels import LevelLimit, Piece, Profile
from sched_model.constructs.sequences import Disjunctive, Sequence
from sched_model.constructs.states import StateRange, StateTimeline
from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.model import Horizon, Model
from sched_model.names import field_name
from schedport.conformance.cases import Case
from schedport.result import Status
from schedport_xcsp.instance import Objective

# A solver that compiles itself on first use may do so in any of these.
_TIME_LIMIT = 300.0


def _tasks(*sizes: int) -> tuple[Interval, ...]:
    return tuple(Interval(x, f"task {x}", size=(size, size)) for x, size in enumerate(sizes))


def _model(intervals: tuple[Interval, ...], *rules: Rule, horizon: int = 9) -> Model:
    """Return the model that asks for the least makespan."""
    ends = tuple(field_name(x.number, "end") for x in intervals if not x.optional)
    model = Model(
        intervals=intervals,
        sequences=tuple(rule.sequence for rule in rules if isinstance(rule, Disjunctive)),
        timelines=tuple({rule.timeline: None for rule in rules if isinstance(rule, StateRange)}),
        constraints=rules,
        objective=Objective(True, "maximum", ends, (1,) * len(ends)),
        horizon=Horizon("given", horizon),
    )
    return with_horizon(model)


def _case(name: str, model: Model, optimum: int | None, status: Status = Status.OPTIMUM) -> Case:
    return Case(
        f"model: {name}",
        "",
        "",
        status=status,
        optimum=optimum,
        file_name="model.json",
        time_limit=_TIME_LIMIT,
        model=model,
    )


_MACHINE = Sequence(0, "machine", intervals=(0, 1), types=(0, 1))
_OVEN = StateTimeline(0, "oven", transitions=((0, 2), (1, 0)), states=(0, 1))
_CREW = Profile(tuple(Piece("pulse", x, height) for x, height in enumerate([2, 2, 1])))
_WAYS = (
    Interval(0, "job"),
    Interval(1, "fast", size=(2, 2), optional=True),
    Interval(2, "slow", size=(4, 4), optional=True),
)
_NIGHT_OFF = Intensity(((0, 1), (2, 0), (5, 1)))

_SETUPS = _case("setups", _model(_tasks(2, 3), Disjunctive(_MACHINE, ((0, 3), (1, 0)))), optimum=6)
_TIGHT = _model(_tasks(2, 3), Disjunctive(_MACHINE), horizon=6)

MODEL_CASES = (
    _case("time lag", _model(_tasks(2, 3), TimeLag(0, 1, delay=1)), optimum=6),
    _SETUPS,
    _case(
        "alternative",
        _model(_WAYS, Alternative(0, (1, 2)), Forbidden(1, "extent", ((1, 3),)), horizon=5),
        optimum=4,
    ),
    _case("calendar", _model((Interval(0, "task", size=(3, 3), intensity=_NIGHT_OFF),)), optimum=6),
    _case("cumulative function", _model(_tasks(2, 3, 4), LevelLimit(_CREW, most=3), horizon=7), optimum=5),
    _case(
        "state function",
        _model(_tasks(2, 3), StateRange(_OVEN, 0, 0, 0), StateRange(_OVEN, 1, 1, 1)),
        optimum=6,
    ),
    _case("horizon too short", _model(_tasks(2, 3), Disjunctive(_MACHINE), horizon=4), None, Status.UNSAT),
    replace(
        _SETUPS,
        name="model: starting solution",
        start={"t0.start": 0, "t0.end": 2, "t1.start": 5, "t1.end": 8},
    ),
    replace(_SETUPS, name="model: bound met", bound=6),
    replace(_SETUPS, name="model: bound not met", bound=5, status=Status.UNSAT, optimum=None),
    replace(_case("all solutions", replace(_TIGHT, objective=None), None, Status.SAT), solutions=6),
)
