"""State functions: a resource that is in one state at a time, such as an oven's temperature."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sched_model.constructs.base import Matrix, Rule
from schedport_xcsp.terms import Term


@dataclass(frozen=True, slots=True)
class StateTimeline:
    """A series of disjoint segments, each with a state of 0 or more, and no state between them.

    A solution does not list the segments: the rules on the function hold when some series meets them all. The
    gap between two segments is at least their entry in `transitions`, which obey the triangle inequality.
    `initial_state` is a segment that begins before time 0, and ends at or after it. `states` lists the states
    that may occur, and is given whenever `transitions` is. `number` is the position in `Model.timelines`.
    """

    number: int
    name: str
    transitions: Matrix | None = None
    initial_state: int | None = None
    states: tuple[int, ...] | None = None
    is_named: bool = False

    def __hash__(self) -> int:
        return self.number


@dataclass(frozen=True, slots=True)
class StateRule(Rule):
    """Asks something of the function, when the interval is present and `condition` is 1.

    Such a rule has no truth value of its own. Where the user writes one inside a formula, the formula gets a
    0/1 variable, and that variable is the rule's `condition`.
    """

    timeline: StateTimeline
    interval: int
    condition: Term = field(default=1, kw_only=True)

    def mentions(self) -> Sequence[int]:
        return (self.interval,)

    def operands(self) -> Sequence[Term]:
        return (self.condition,)


@dataclass(frozen=True, slots=True)
class StateRange(StateRule):
    """Throughout the interval there is a state in `lo..hi`. It asks nothing of an interval of no length.

    With `one_segment`, which a function with transitions always has, the interval lies within a single
    segment. `start_aligned` makes a segment start with the interval, and `end_aligned` makes one end with it.
    """

    lo: int
    hi: int
    one_segment: bool = True
    start_aligned: bool = False
    end_aligned: bool = False


@dataclass(frozen=True, slots=True)
class NoState(StateRule):
    """The interval meets no segment. It asks nothing of an interval of no length."""


@dataclass(frozen=True, slots=True)
class Changeover(StateRule):
    """The state is `before` at `s - 1`, none during the interval, and `after` at `e`.

    `before` is not asked when it is None, nor at `s = 0` of a function without an initial state.
    """

    before: int | None
    after: int
