"""What every named constraint has in common."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sched_core.errors import Origin, caller
from sched_core.terms import Bounds, Deferred

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering
    from sched_core.lowering.survey import Survey
    from sched_core.variables.interval import IntervalVar


@dataclass(frozen=True, eq=False)
class Rule(Deferred):
    """A constraint, which is also a truth value: `lower` gives the formula that says it holds."""

    construct: str
    intervals: tuple[IntervalVar, ...]
    origin: Origin = field(default_factory=caller, kw_only=True)

    def bounds(self) -> Bounds:
        return 0, 1

    def survey(self, facts: Survey) -> None:
        """Tell `facts` what this rule means for the horizon and for the sharing of variables."""

    def post(self, out: Lowering) -> None:
        """Make the rule hold unconditionally. This is where a global constraint replaces the formula."""
        out.require(self.lower(out))
