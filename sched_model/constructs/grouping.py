"""One interval that stands for several."""

from collections.abc import Sequence
from dataclasses import dataclass

from sched_model.constructs.base import Rule


@dataclass(frozen=True, slots=True)
class Grouping(Rule):
    """A rule between a main interval and its members."""

    main: int
    members: tuple[int, ...]

    def mentions(self) -> Sequence[int]:
        return self.main, *self.members


@dataclass(frozen=True, slots=True)
class Alternative(Grouping):
    """When main is present, exactly `cardinality` members are, with its start and end. Otherwise none is.

    Main and the members are all different.
    """

    cardinality: int = 1


@dataclass(frozen=True, slots=True)
class Span(Grouping):
    """Main is present exactly when a member is, and runs from the first start to the last end of those."""


@dataclass(frozen=True, slots=True)
class Synchronize(Grouping):
    """When main is present, each present member has its start and end."""
