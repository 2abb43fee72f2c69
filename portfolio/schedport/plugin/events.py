"""What a solver's output can say. The host believes none of it unchecked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from schedport.result import Status
from schedport_xcsp.instance import Values


@dataclass(frozen=True, slots=True)
class Found:
    """A solution: values by variable name, or the text of an `<instantiation>`, which is parsed on need."""

    solution: Values | str


@dataclass(frozen=True, slots=True)
class Claim:
    """The solver says that it holds a solution with this objective."""

    objective: int


@dataclass(frozen=True, slots=True)
class Bound:
    """The solver has proved that no solution is better than this objective."""

    value: int


@dataclass(frozen=True, slots=True)
class Verdict:
    """The search has ended in OPTIMUM, SAT or UNSAT.

    When the job asks for all solutions, UNSAT after the last one says that there is no other.
    """

    status: Status


@dataclass(frozen=True, slots=True)
class Failure:
    """The solver cannot go on. `status` is ERROR, UNSUPPORTED or MEMOUT."""

    message: str
    status: Status = Status.ERROR


@dataclass(frozen=True, slots=True)
class Notice:
    """Something that the user should know. It becomes a warning in the result, once."""

    message: str


@dataclass(frozen=True, slots=True)
class Outlook:
    """How a solver with `follows_cores` is doing. It says so when its search begins, and after any change."""

    is_stalled: bool
    """Whether it has gone without progress for so long that its cores may serve a prover better."""
    busy_cores: int
    """How many threads work. Cores that it is asked to give up are handed on once this has fallen."""
    most_cores: int | None
    """The most that it can use, or None for any number."""
    proof_seconds: float
    """How long a proof may take at this size: about 1 for a 13 by 10 job shop, and 100 for 30 by 20."""


Event: TypeAlias = Found | Claim | Bound | Verdict | Failure | Notice | Outlook
Parser: TypeAlias = Callable[[str], Iterable[Event]]
