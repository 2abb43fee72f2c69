"""What every named constraint has in common."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from sched_core.errors import Origin, caller
from sched_core.terms import Bounds, Deferred, Term

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering
    from sched_core.lowering.survey import Survey
    from sched_core.variables.interval import IntervalVar


@dataclass(frozen=True, eq=False, repr=False)
class Rule(Deferred):
    """A constraint, which is also a truth value: `lower` gives the formula that says it holds."""

    # The class of the XCSP3 block that holds its constraints, and whether it gets a block of its own.
    tag: ClassVar[str] = ""
    own_block: ClassVar[bool] = False
    # False when `lower` gives a formula that implies the rule, but may be false while the rule holds.
    negatable: ClassVar[bool] = True

    construct: str
    intervals: tuple[IntervalVar, ...]
    origin: Origin = field(default_factory=caller, kw_only=True)

    def bounds(self) -> Bounds:
        return 0, 1

    def mentions(self) -> Sequence[IntervalVar]:
        return self.intervals

    def assume(self, facts: Survey) -> None:
        """Tell `facts` what follows from the rule holding unconditionally."""

    def post(self, out: Lowering) -> None:
        """Make the rule hold unconditionally. This is where a global constraint replaces the formula."""
        out.require(self.lower(out))

    def __repr__(self) -> str:
        names = [x.name for x in self.intervals]
        return f"{self.construct}({', '.join(names if len(names) <= 5 else [*names[:4], '...'])})"


@dataclass(frozen=True, eq=False, repr=False)
class Formula(Rule):
    """A rule that a term says in full."""

    formula: Term

    def options(self) -> Sequence[Term]:
        return (self.formula,)

    def assume(self, facts: Survey) -> None:
        facts.assume(self.formula)

    def lower(self, out: Lowering) -> Term:
        return out.term(self.formula)
