"""The outcome of checking a plan."""

from dataclasses import asdict, dataclass, field
from typing import Any

from schedport.plans.breaches import Breach

FORMAT = 1


@dataclass(frozen=True)
class Verdict:
    """`valid` is None when nothing is found broken, but time ran out before all could be judged.

    Only a valid plan has `objectives` and `kpis`.
    """

    valid: bool | None
    broken: list[Breach] = field(default_factory=list)
    objectives: list[int] = field(default_factory=list)
    kpis: dict[str, int] = field(default_factory=dict)
    unscheduled: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}
