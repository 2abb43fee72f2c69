"""Reading a solution back."""

from dataclasses import dataclass

from sched_core import model
from sched_core.bridge.hooks import solved_value
from sched_core.errors import ModelError
from sched_core.terms import Deferred, Term, Var, rewrite
from sched_core.variables.interval import IntervalVar


@dataclass(frozen=True)
class IntervalValue:
    start: int
    length: int
    present: bool = True
    name: str | None = None

    @property
    def end(self) -> int:
        return self.start + self.length


def _value(lowered: Term) -> int:
    def solved(leaf: Var | Deferred) -> Term:
        assert isinstance(leaf, Var)
        value = solved_value(leaf.name)
        return leaf.lo if value is None else value

    result = rewrite(lowered, solved)
    assert isinstance(result, int)
    return result


def interval_value(interval: IntervalVar) -> IntervalValue | None:
    """Return the interval's place in the latest solution, or None when it is absent."""
    lowering = model.current().lowering
    if lowering is None:
        raise ModelError("interval_value: the model has not been solved")
    x = lowering.placement(interval)
    return IntervalValue(_value(x.start), _value(x.length), name=interval.name) if _value(x.present) else None
