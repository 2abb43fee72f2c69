"""The statements of a model that `schedport explain` may retract, and the model without some of them.

A premise is a posted constraint, one side of a bound on an interval's start or end, an interval's calendars,
or the user's horizon. Sizes and the domains of variables are what the model is made of, and always hold.
"""

import linecache
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sched_model.analysis.horizon import with_horizon
from sched_model.constructs.intervals import Interval
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden
from sched_model.errors import Origin
from sched_model.model import Horizon, Model, origin_of
from sched_model.names import Side, field_name
from sched_model.unrolling import reaching
from sched_model.walking import intervals_of, names_behind, stated_terms, without_unused_definitions
from sched_model.window import INTERVAL_MAX, UNBOUNDED
from sched_model.wording import statement_text, time_words
from schedport.explaining.explanation import Culprit
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.markup import constraint_text

_WORDS: dict[tuple[Side, int], str] = {
    ("start", 0): "starts at {} or later",
    ("start", 1): "starts by {}",
    ("end", 0): "ends at {} or later",
    ("end", 1): "ends by {}",
}


class _Bound(NamedTuple):
    """`limit` is 0 for the lower one, and 1 for the upper."""

    interval: int
    side: Side
    limit: int


class Premise(NamedTuple):
    subject: Constraint | _Bound | Horizon
    intervals: list[int]


class Subset(NamedTuple):
    """A model with only some premises, and the warnings that go with a proof that it has no solution."""

    model: Model
    warnings: list[str]


class Premises:
    """`file` is the XCSP3 file that the model was read from, if it was."""

    def __init__(self, model: Model, file: str | None = None) -> None:
        self.model, self._file = model, file
        self._definitions = [each for each in model.constraints if self._only_defines(each)]
        self._pausing = _held_to_open_starts(model)
        self.all = list(self._bounds())
        for constraint in model.constraints:
            if not self._only_defines(constraint):
                self.all.append(Premise(constraint, intervals_of(constraint, model)))
        # A declared bound may reach past the horizon. Retracting it must not leave less room than it gave.
        self._latest_ends = [_latest_end(interval, model.horizon) for interval in model.intervals]

    def _only_defines(self, constraint: Constraint) -> bool:
        """A state rule with a condition gives the meaning of a word in a formula, and that is the premise."""
        if isinstance(constraint, StateRule):
            return constraint.condition != 1
        return self._file is None and "defining" in constraint.source.classes

    def _bounds(self) -> Iterator[Premise]:
        for interval in self.model.intervals:
            for side, limit in _WORDS:
                if getattr(interval, side)[limit] != UNBOUNDED[limit] and not interval.is_period:
                    yield Premise(_Bound(interval.number, side, limit), [interval.number])
        if self.model.horizon.kind == "given":
            yield Premise(self.model.horizon, [])

    def culprit(self, position: int) -> Culprit:
        """Return a premise in the user's words."""
        subject, intervals = self.all[position]
        names = [self.model.intervals[x].name for x in intervals]
        if isinstance(subject, Horizon):
            return _culprit(
                "bound", subject.origin, f"the horizon is {time_words(subject.time, self.model)}", names
            )
        if isinstance(subject, _Bound):
            interval = self.model.intervals[subject.interval]
            time = getattr(interval, subject.side)[subject.limit]
            words = _WORDS[subject.side, subject.limit].format(time_words(time, self.model))
            return _culprit("bound", interval.origin, f"{interval.name} {words}", names)
        if self._file is not None:
            return Culprit(
                "constraint", self._file, subject.source.line, " ".join(constraint_text(subject).split())
            )
        return _culprit("constraint", origin_of(subject), statement_text(subject, self.model), names)

    def subset(self, positions: list[int]) -> Subset:
        """Return the model with only these premises, and no objective."""
        kept = [self.all[position] for position in positions]
        subjects = [premise.subject for premise in kept]
        bounds = {each for each in subjects if isinstance(each, _Bound)}
        model = replace(
            self.model,
            intervals=tuple(_relaxed(interval, bounds) for interval in self.model.intervals),
            constraints=(*self._definitions, *(each for each in subjects if isinstance(each, Constraint))),
            objective=None,
            horizon=Horizon(),
        )
        model = _without_retracted_pauses(without_unused_definitions(model), self._pausing)
        if any(isinstance(each, Horizon) for each in subjects):
            time = self.model.horizon.time
            later = {
                x: end
                for x, end in enumerate(self._latest_ends)
                if end > time and _is_open(model.intervals[x])
            }
            doubts = [f"the conflict is {self.model.horizon.doubt}"] if self.model.horizon.doubt else []
            return Subset(replace(model, horizon=replace(self.model.horizon, later_ends=later)), doubts)
        model = with_horizon(model) if model.intervals else model
        if model.horizon.kind != "assumed":
            return Subset(model, [])
        # No horizon is proved to be enough, so leave much more room than the whole model had.
        time = min(2 * max(model.horizon.time, *self._latest_ends), INTERVAL_MAX - 1)
        model = reaching(replace(model, horizon=replace(model.horizon, time=time)), time)
        time = min(time, model.calendars_until)
        is_cut = model.calendars_until < INTERVAL_MAX
        if not (is_cut or any(_is_open(model.intervals[x]) for premise in kept for x in premise.intervals)):
            return Subset(model, [])
        end = time_words(time, model)
        return Subset(
            model, [f"the conflict is proved only for schedules that end by {end}, an assumed horizon"]
        )


def _culprit(kind: str, origin: Origin, text: str, intervals: list[str]) -> Culprit:
    return Culprit(kind, origin.file, origin.line, text, linecache.getline(*origin).strip(), intervals)


def _held_to_open_starts(model: Model) -> set[int]:
    """Return the intervals that pause. The rule on the start of each stands for its whole calendar."""
    return {rule.interval for rule in model.rules(Forbidden) if rule.calendars and rule.what == "start"}


def _without_retracted_pauses(model: Model, pausing: set[int]) -> Model:
    """A task whose calendar is retracted may take any time from its size on, unless its size is in use."""
    retracted = pausing - _held_to_open_starts(model)
    used = names_behind(stated_terms(model), model.definitions) if retracted else {}

    def freed(x: Interval) -> Interval:
        is_size_used = field_name(x.number, "size") in used or any(tie.field == "size" for tie in x.ties)
        if x.number not in retracted or is_size_used or x.strides or x.intensity is None:
            return x
        return replace(x, size=x.intensity.window(UNBOUNDED, x.size).length, intensity=None)

    return replace(model, intervals=tuple(map(freed, model.intervals)))


def _is_open(interval: Interval) -> bool:
    window = interval.window()
    return window is not None and window.is_open


def _latest_end(interval: Interval, horizon: Horizon) -> int:
    if (window := interval.window()) is None:
        return 0
    return horizon.latest_end(interval.number) if window.is_open else window.end[1]


def _relaxed(interval: Interval, kept: set[_Bound]) -> Interval:
    def sides(side: Side) -> tuple[int, int]:
        lo, hi = getattr(interval, side)
        return (
            lo if _Bound(interval.number, side, 0) in kept else UNBOUNDED[0],
            hi if _Bound(interval.number, side, 1) in kept else UNBOUNDED[1],
        )

    return interval if interval.is_period else replace(interval, start=sides("start"), end=sides("end"))
