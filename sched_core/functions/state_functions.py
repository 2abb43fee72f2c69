"""State functions: a resource that is in one state at a time, such as an oven's temperature."""

from collections.abc import Iterable
from typing import Any

from sched_core import stating
from sched_core.arguments import flag, integer, paper_names, shown
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.recording import current
from sched_core.variables.interval import IntervalVar, new_name, one_interval
from sched_core.variables.periods import IntervalOrPeriod, interval_for_period, is_period
from sched_core.variables.transitions import read_transitions
from sched_model.analysis.shortcuts import shortcut
from sched_model.constructs.states import Changeover, NoState, StateRange, StateTimeline
from sched_model.window import INTERVAL_MAX


class StateFunction:
    """A series of disjoint segments, each with a state of 0 or more. The solver chooses them.

    `transitions[a][b]` is the least gap between a segment in state `a` and a later one in state `b`.
    `initial_state` is a segment that ends at or after time 0. `states` limits the states that may occur.
    """

    def __init__(
        self,
        name: str | None = None,
        transitions: Any = None,
        initial_state: int | None = None,
        states: Iterable[int] | None = None,
    ) -> None:
        self._recording, self.origin = current(), caller()
        self.name = new_name(name, self._recording.state_functions, "StateFunction", "_state")
        what = f"StateFunction {self.name!r}"
        self.transitions = transitions
        self.gaps = None if transitions is None else read_transitions(transitions, what)
        self.states = None if self.gaps is None else list(range(len(self.gaps)))
        if states is not None:
            if not isinstance(states, Iterable):
                raise ModelTypeError(f"{what}: states must be a list of integers, not {shown(states)}")
            self.states = sorted({self.state(state, what): None for state in states})
        if self.states == []:
            raise ModelError(f"{what}: there is no state")
        if self.gaps and self.states and (way := shortcut(self.gaps, dict.fromkeys(self.states, 0))):
            a, b, c = way
            raise ModelError(
                f"{what}: the transitions break the triangle inequality: going from state {a} to state {c} "
                f"takes longer, or is forbidden, than going by way of state {b}"
            )
        self.initial_state = (
            None if initial_state is None else self.state(initial_state, f"{what}: initial_state")
        )
        timelines, states_allowed = (
            self._recording.timelines,
            None if self.states is None else tuple(self.states),
        )
        is_named = name is not None
        self.recorded = StateTimeline(
            len(timelines), self.name, self.gaps, self.initial_state, states_allowed, is_named
        )
        timelines.append(self.recorded)
        self._recording.state_functions[self.name] = self

    @property
    def num_states(self) -> int | None:
        return None if self.states is None else len(self.states)

    def state(self, value: object, what: str) -> int:
        """Check that the argument of a construct is one of the function's states."""
        state = integer(value, f"{what}: a state", at_least=0)
        if self.states is not None and not self.states.count(state):
            raise ModelError(
                f"{what}: {state} is not one of the states {shown(self.states)} of {self.name!r}"
            )
        return state

    def __repr__(self) -> str:
        return f"StateFunction({self.name!r})"


def _subject(construct: str, function: object, interval: object) -> tuple[StateFunction, IntervalVar]:
    if not isinstance(function, StateFunction):
        raise ModelTypeError(f"{construct}: expected a StateFunction, not {shown(function)}")
    if function._recording is not current():
        raise ModelError(f"{construct}: {function!r} belongs to a model that clear() has ended")
    return function, (interval_for_period if is_period(interval) else one_interval)(interval, construct)


def _aligned(construct: str, start: object, end: object) -> tuple[bool, bool]:
    return flag(start, f"{construct}: is_start_aligned"), flag(end, f"{construct}: is_end_aligned")


def _equal(
    construct: str, function: object, interval: object, value: object, aligned: tuple[bool, bool]
) -> Expr:
    f, x = _subject(construct, function, interval)
    state = f.state(value, f"{construct} of {x!r}")
    return stating.state(construct, StateRange, f.recorded, x.number, state, state, True, *aligned)


@paper_names(func="state_func")
def always_equal(
    state_func: StateFunction,
    interval: IntervalOrPeriod,
    value: int,
    is_start_aligned: bool = False,
    is_end_aligned: bool = False,
) -> Expr:
    """The interval lies in one segment with this state. An aligned segment starts or ends with it."""
    aligned = _aligned("always_equal", is_start_aligned, is_end_aligned)
    return _equal("always_equal", state_func, interval, value, aligned)


@paper_names(func="state_func", state="required_state")
def requires_state(interval: IntervalOrPeriod, state_func: StateFunction, required_state: int) -> Expr:
    """`always_equal(state_func, interval, required_state)`"""
    return _equal("requires_state", state_func, interval, required_state, (False, False))


@paper_names(func="state_func")
def always_constant(
    state_func: StateFunction,
    interval: IntervalOrPeriod,
    is_start_aligned: bool = False,
    is_end_aligned: bool = False,
) -> Expr:
    """The interval lies in one segment, of any state."""
    f, x = _subject("always_constant", state_func, interval)
    aligned = _aligned("always_constant", is_start_aligned, is_end_aligned)
    return stating.state("always_constant", StateRange, f.recorded, x.number, 0, INTERVAL_MAX, True, *aligned)


def state_in(function: object, interval: object, lo: object, hi: object, start: object, end: object) -> Expr:
    f, x = _subject("always_in", function, interval)
    least, most = (integer(state, f"always_in of {x!r}: a state") for state in (lo, hi))
    if least > most:
        raise ModelError(f"always_in of {x!r}: the range {least}..{most} is empty")
    one_segment = f.gaps is not None
    aligned = _aligned("always_in", start, end)
    return stating.state(
        "always_in", StateRange, f.recorded, x.number, max(least, 0), most, one_segment, *aligned
    )


@paper_names(func="state_func")
def always_no_state(
    state_func: StateFunction,
    interval: IntervalOrPeriod,
    is_start_aligned: bool = False,
    is_end_aligned: bool = False,
) -> Expr:
    """The interval meets no segment. There is thus none to align, and the two flags change nothing."""
    f, x = _subject("always_no_state", state_func, interval)
    return stating.state("always_no_state", NoState, f.recorded, x.number)


@paper_names(func="state_func", before="before_state", after="after_state")
def sets_state(
    interval: IntervalOrPeriod, state_func: StateFunction, before_state: int | None, after_state: int
) -> Expr:
    """A changeover: `before_state` just before it, no state during it, and `after_state` at its end."""
    f, x = _subject("sets_state", state_func, interval)
    before = None if before_state is None else f.state(before_state, f"sets_state of {x!r}")
    after = f.state(after_state, f"sets_state of {x!r}")
    return stating.state("sets_state", Changeover, f.recorded, x.number, before, after)
