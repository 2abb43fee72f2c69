"""Interval variables: tasks whose start, length and presence the solver chooses."""

from collections.abc import Iterable

from sched_core import model
from sched_core.arguments import inclusive_range
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.terms import Bounds

INTERVAL_MIN = 0
INTERVAL_MAX = 2**30 - 1
_UNBOUNDED = (INTERVAL_MIN, INTERVAL_MAX)


class IntervalVar:
    """A task that occupies `[start, end)` when it is present."""

    def __init__(
        self,
        name: str | None = None,
        start: object = None,
        end: object = None,
        size: object = None,
        length: object = None,
        *,
        optional: bool = False,
    ) -> None:
        known = model.current().intervals
        self.name = f"_interval_{len(known)}" if name is None else name
        if self.name in known:
            raise ModelError(
                f"IntervalVar: the name {self.name!r} is already used at {known[self.name].origin}"
            )
        self.origin = caller()
        self.optional = optional
        self.start = self._bound(start, "start")
        self.end = self._bound(end, "end")
        self.size = self._bound(size, "size")
        self.length = self.size if length is None else self._bound(length, "length")
        known[self.name] = self

    def _bound(self, value: object, what: str) -> Bounds:
        return _UNBOUNDED if value is None else inclusive_range(value, f"IntervalVar {self.name!r}: {what}")

    def __repr__(self) -> str:
        return f"IntervalVar({self.name!r})"


def one_interval(value: object, construct: str) -> IntervalVar:
    if not isinstance(value, IntervalVar):
        raise ModelTypeError(f"{construct}: expected an IntervalVar, not {value!r}")
    return value


def interval_list(values: object, construct: str) -> tuple[IntervalVar, ...]:
    if not isinstance(values, Iterable):
        raise ModelTypeError(f"{construct}: expected a list of IntervalVar, not {values!r}")
    return tuple(one_interval(value, construct) for value in values)
