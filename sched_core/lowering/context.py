"""The state of one lowering: what has been declared and required so far."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from sched_core.lowering.placement import Placement, place
from sched_core.lowering.survey import Survey
from sched_core.lowering.xml import Global
from sched_core.model import Model
from sched_core.terms import Deferred, Op, Term, Var, bounds, build, eq, rewrite
from sched_core.variables.interval import IntervalVar

T = TypeVar("T")


class Lowering:
    def __init__(self, model: Model, survey: Survey, taken_names: Iterable[str]) -> None:
        self.survey = survey
        self.encoding = model.encoding
        self.horizon = survey.horizon(model.intervals.values()) if model.horizon is None else model.horizon
        self.variables: dict[str, Var] = {}
        self._taken = dict.fromkeys(taken_names)
        self._pending: list[Term | Global] = []
        self._memo: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` built for this key, so that all users of an encoding share it."""
        if key not in self._memo:
            self._memo[key] = make()
        made: T = self._memo[key]
        return made

    def placement(self, interval: IntervalVar) -> Placement:
        return self.once(interval, lambda: place(self, interval))

    def term(self, term: Term) -> Term:
        """Return the lowered form of a term."""
        return rewrite(term, self._leaf)

    def _leaf(self, leaf: Var | Deferred) -> Term:
        return leaf if isinstance(leaf, Var) else self.once(leaf, lambda: leaf.lower(self))

    def new_var(self, hint: str, lo: int, hi: int) -> Var:
        """Declare a variable, with a valid and unused id that stays close to the hint."""
        plain = unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")
        name = stem = stem if stem[:1].isalpha() else f"v{stem}"
        while name in self._taken:
            name = f"{stem}_{len(self._taken)}" if name == stem else f"{name}_"
        self._taken[name] = None
        self.variables[name] = Var(name, lo, hi)
        return self.variables[name]

    def copy(self, term: Term, hint: str) -> Var:
        """Declare a new variable that equals the lowered term."""
        variable = self.new_var(hint, *bounds(term))
        self.require(eq(variable, term))
        return variable

    def variable(self, term: Term, hint: str) -> Var:
        """Return a variable that equals the lowered term, for the places where XCSP3 takes nothing else."""
        return term if isinstance(term, Var) else self.once(("variable", term), lambda: self.copy(term, hint))

    def require(self, formula: Term) -> None:
        """Make a lowered formula hold."""
        if isinstance(formula, Op) and formula.name == "and":
            for part in formula.args:
                self.require(part)
        elif isinstance(formula, Var):
            self._pending.append(Op("eq", (formula, 1)))
        elif formula == 0:
            # Solvers reject a constraint without variables.
            self._pending.append(Op("eq", (self.new_var("impossible", 0, 1), 2)))
        elif formula != 1:
            self._pending.append(formula)

    def require_sum(self, products: Iterable[tuple[int, Term]], operator: str, limit: int) -> None:
        """Make `sum(coefficient * term) <operator> limit` hold."""
        weights: dict[Var, int] = {}
        for coefficient, term in products:
            if isinstance(term, int):
                limit -= coefficient * term
            else:
                variable = self.variable(term, "term")
                weights[variable] = weights.get(variable, 0) + coefficient
        weights = {variable: weight for variable, weight in weights.items() if weight}
        if len(weights) < 2:
            self.require(
                build(operator, build("add", *(build("mul", *pair) for pair in weights.items())), limit)
            )
            return
        coefficients = {} if set(weights.values()) == {1} else {"coeffs": list(weights.values())}
        self.emit(
            Global("sum", {"list": list(weights), **coefficients, "condition": f"({operator},{limit})"})
        )

    def emit(self, constraint: Global) -> None:
        self._pending.append(constraint)

    def drain(self) -> list[Term | Global]:
        """Hand over the constraints made since the last call."""
        made, self._pending = self._pending, []
        return made
