"""What a result says of its tasks. Every result loads this module, so it stays light."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class PlannedTask:
    """One row of a plan. Work that is not scheduled has no times.

    `setup` is the changeover just before the task, and `lateness` how long after its due date it ends, or 0.
    Each is None where the model has no such thing. `setup_start` is when work on the setup begins, if it is
    one of `Setups` and takes time.
    """

    task: str
    resource: str | None = None
    start: int | None = None
    end: int | None = None
    setup: int | None = None
    lateness: int | None = None
    setup_start: int | None = None


@dataclass(frozen=True)
class Move:
    """A task that has other times or another resource than in the earlier plan."""

    before: PlannedTask
    after: PlannedTask


@dataclass(frozen=True)
class Changes:
    """How a plan differs from the one that its run started from.

    `repairs` says why the earlier plan could not be taken as it was, and is empty if it could. `added` has
    the tasks that it did not list, and `removed` those that the model no longer has.
    """

    repairs: list[str] = field(default_factory=list)
    unchanged: int = 0
    frozen: int = 0
    moved: list[Move] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Changes":
        moved = [
            Move(PlannedTask(**each["before"]), PlannedTask(**each["after"])) for each in fields["moved"]
        ]
        return cls(**{**fields, "moved": moved})
