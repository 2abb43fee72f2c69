"""A whole XCSP3 instance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from schedport_xcsp.constraints import Constraint, Terms
from schedport_xcsp.domains import Domain

Values: TypeAlias = Mapping[str, int]


@dataclass(frozen=True, slots=True)
class Objective:
    """`kind` aggregates the products `coefficients[i] * terms[i]`. A lone expression is a sum of one."""

    minimize: bool
    kind: Literal["sum", "product", "minimum", "maximum", "nValues"]
    terms: Terms
    coefficients: Terms


@dataclass(frozen=True, slots=True)
class Instance:
    """`variables` is in the file's order, with array cells named like `x[2][0]`.

    `arrays` gives each array's shape; a hole is a cell that is missing from `variables`. Symbolic values
    are numbered by their position in `symbols`, and `symbolic` names the variables that take them.
    """

    variables: Mapping[str, Domain]
    constraints: tuple[Constraint, ...]
    objective: Objective | None = None
    arrays: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    symbols: tuple[str, ...] = ()
    symbolic: frozenset[str] = frozenset()

    def declarations(self) -> dict[str, dict[str, Domain]]:
        """Return the cells of each array, and each lone variable by itself, in the file's order."""
        declared: dict[str, dict[str, Domain]] = {}
        for name, domain in self.variables.items():
            declared.setdefault(name.partition("[")[0], {})[name] = domain
        return declared
