"""The statements of a model that `schedport explain` may retract, and the model without some of them.

A premise is a posted constraint, one side of a bound on an interval's start or end, or the user's horizon.
Sizes and the domains of variables are what the model is made of, and always hold.
"""

import re
from collections.abc import Iterable, Iterator
from copy import copy
from typing import Any, NamedTuple

from sched_core import model
from sched_core.bridge.membership import plain_operators
from sched_core.bridge.premises import document_of, our_constraint, posted_entities, record_origins
from sched_core.constraints.rule import Rule
from sched_core.errors import ModelError, Origin
from sched_core.lowering.context import Lowering
from sched_core.variables.interval import IntervalVar
from sched_core.variables.window import UNBOUNDED, Window

_WORDS = {
    ("start", 0): "starts at {} or later",
    ("start", 1): "starts by {}",
    ("end", 0): "ends at {} or later",
    ("end", 1): "ends by {}",
}


class Bound(NamedTuple):
    interval: IntervalVar
    field: str
    side: int


class Premise(NamedTuple):
    """`subject` is one of PyCSP3's entities, a `Bound`, or None for the horizon."""

    kind: str
    origin: Origin
    text: str
    intervals: list[IntervalVar]
    subject: Any


def keep_premises_apart() -> None:
    """Call before building. Expressions then simplify on no bound that may be retracted."""
    record_origins()
    initialise = IntervalVar.__init__

    def initialise_unbounded(self: IntervalVar, *args: Any, **options: Any) -> None:
        initialise(self, *args, **options)
        self.window = _window(self, [])

    IntervalVar.__init__ = initialise_unbounded  # type: ignore[method-assign]


def _window(x: IntervalVar, kept: Iterable[Bound]) -> Window | None:
    ranges = {"start": list(UNBOUNDED), "end": list(UNBOUNDED)}
    for _, field, side in kept:
        ranges[field][side] = getattr(x, field)[side]
    relaxed = copy(x)
    vars(relaxed).update((field, tuple(sides)) for field, sides in ranges.items())
    return relaxed._window()


class Premises:
    def __init__(self) -> None:
        self._model = model.current()
        self._horizon = self._model.horizon
        with plain_operators():
            entities = posted_entities()
            self._definitions = [entity for entity in entities if entity.is_definition]
            constraints = [_constraint(entity) for entity in entities if not entity.is_definition]
            self.all = [*self._bounds(), *constraints]
            self._whole = self._lower(self.all, self._horizon)[1]

    def _bounds(self) -> Iterator[Premise]:
        for x in self._model.intervals.values():
            for (field, side), words in _WORDS.items():
                if (limit := getattr(x, field)[side]) != UNBOUNDED[side]:
                    yield Premise(
                        "bound", x.origin, f"{x.name} {words.format(limit)}", [x], Bound(x, field, side)
                    )
        if self._horizon is not None and (origin := self._model.horizon_origin):
            yield Premise("bound", origin, f"the horizon is {self._horizon}", [], None)

    def document(self, positions: list[int]) -> tuple[bytes, list[str]] | None:
        """Return the XCSP3 text with only these premises, and the warnings that go with its UNSAT.

        Return None when they cannot be lowered, as when an intensity table outgrows its limit.
        """
        kept = [self.all[position] for position in positions]
        horizon = self._horizon if any(premise.subject is None for premise in kept) else None
        try:
            with plain_operators():
                text, lowering = self._lower(kept, horizon)
                if not lowering.proof_warnings:
                    return text, []
                # No horizon is proved to be enough, so leave much more room than the whole model had.
                horizon = 2 * max(lowering.horizon, self._whole.end_of_time)
                text, _ = self._lower(kept, horizon)
        except ModelError:
            return None
        related = {x for premise in kept for x in premise.intervals}
        if related.isdisjoint(lowering.open_intervals):
            return text, []
        return text, [f"the conflict is proved only for schedules that end by {horizon}, an assumed horizon"]

    def _lower(self, kept: list[Premise], horizon: int | None) -> tuple[bytes, Lowering]:
        bounds: dict[IntervalVar, list[Bound]] = {x: [] for x in self._model.intervals.values()}
        for premise in kept:
            if isinstance(premise.subject, Bound):
                bounds[premise.subject.interval].append(premise.subject)
        for x, sides in bounds.items():
            x.window = _window(x, sides)
        self._model.horizon = horizon
        text = document_of(
            [*self._definitions, *(each.subject for each in kept if each.kind == "constraint")]
        )
        assert self._model.lowering is not None
        return text, self._model.lowering


def _constraint(entity: Any) -> Premise:
    posted = our_constraint(entity)
    if posted is None:
        text = str(entity.constraint if hasattr(entity, "constraint") else entity)
        return Premise(
            "constraint", entity.origin, re.sub(r"^intension\(function:(.*)\)$", r"\1", text), [], entity
        )
    text = repr(posted.term) if isinstance(posted.term, Rule) else str(posted.term)
    return Premise(
        "constraint", posted.origin, "false" if posted.term == 0 else text, posted.intervals, entity
    )
