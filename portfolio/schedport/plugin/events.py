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


Event: TypeAlias = Found | Claim | Bound | Verdict | Failure
Parser: TypeAlias = Callable[[str], Iterable[Event]]
