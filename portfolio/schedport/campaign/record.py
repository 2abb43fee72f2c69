"""What a run is, and what is kept of it."""

import hashlib
import json
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from schedport.result import Status


def answer_text(status: Status, objective: int | None) -> str:
    return status if objective is None else f"{status} {objective}"


def digest(value: object) -> str:
    """Return a fingerprint of bytes, or of anything that JSON can hold."""
    content = value if isinstance(value, bytes) else json.dumps(value, sort_keys=True).encode()
    return hashlib.sha256(content).hexdigest()[:32]


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All that makes one run differ from another. `variant` and `encoding` are empty where none applies."""

    family: str
    instance: str
    variant: str
    encoding: str
    solver: str
    seed: int
    time_limit: float
    cores: int
    memory_limit: int | None
    data_digest: str
    model_digest: str
    solver_digest: str

    @cached_property
    def id(self) -> str:
        return digest([getattr(self, each.name) for each in fields(Setup)])

    @property
    def title(self) -> str:
        words = [f"{self.family}/{self.instance}", self.variant, self.encoding, self.solver]
        return " ".join([*filter(None, words), f"seed {self.seed}"])

    def contents(self) -> dict[str, str]:
        """Return what each of the run's names stood for."""
        return {
            json.dumps(["data", self.family, self.instance]): self.data_digest,
            json.dumps(["model", self.family, self.variant]): self.model_digest,
            json.dumps(["solver", self.solver]): self.solver_digest,
        }


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """`seconds` and `trace` are on the whole command's clock, and `solve_seconds` on the solver's."""

    status: Status
    objective: int | None = None
    bound: int | None = None
    sense: str | None = None
    seconds: float = 0.0
    solve_seconds: float | None = None
    cpu_seconds: float = 0.0
    peak_memory_mb: int = 0
    variable_count: int | None = None
    constraint_count: int | None = None
    message: str | None = None
    host: str = ""
    finished_at: str = ""
    versions: dict[str, str | None] = field(default_factory=dict)
    trace: list[dict[str, Any]] = field(default_factory=list)
    solvers: list[dict[str, Any]] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    solution: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Record(Outcome, Setup):
    """A finished run."""

    @property
    def feasible(self) -> bool:
        return self.status in (Status.OPTIMUM, Status.SAT)

    @property
    def solved(self) -> bool:
        return self.feasible or self.status is Status.UNSAT

    @property
    def proved(self) -> bool:
        """Whether nothing was left to find. Without an objective, any solution settles the question."""
        return self.solved and (self.status is not Status.SAT or self.sense is None)
