"""A solution, in which any expression can be evaluated, whether the solved model holds it or not."""

from collections.abc import Mapping
from collections.abc import Sequence as Items
from dataclasses import replace

from sched_core.errors import ModelError, ModelIndexError
from sched_model.checker import Schedule, read_schedule
from sched_model.checker.values import OutOfRange
from sched_model.constructs.base import Definition
from sched_model.constructs.sequences import Sequence
from sched_model.constructs.states import StateRule
from sched_model.constructs.values import Holds
from sched_model.model import Model
from sched_model.names import field_of
from sched_model.walking import names_behind
from schedport_xcsp.checker import Undefined
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Term


class Solved:
    """The values that a solver gave to a model."""

    def __init__(self, model: Model, values: Values) -> None:
        self._model, self._values = model, values
        self._schedule: Schedule | None = None
        self._posted = {id(rule) for rule in model.rules(StateRule)}

    def place(self, interval: int, name: str) -> tuple[int, int] | None:
        """Return the start and the end of an interval, or None when it is absent."""
        if interval >= len(self._model.intervals):
            raise ModelError(
                f"IntervalVar({name!r}) has no value: it was declared after the model was solved"
            )
        schedule = self._read()
        return (schedule.starts[interval], schedule.ends[interval]) if schedule.present[interval] else None

    def value(
        self,
        term: Term,
        definitions: Mapping[str, Definition],
        sequences: Items[Sequence],
        variables: Mapping[str, Domain],
    ) -> int:
        """Return a term's value. It may use the definitions, sequences and variables of the whole script."""
        schedule = self._read()
        # The checker's reading looks these up in its model, so widen that to what came later.
        schedule.model = replace(self._model, definitions=definitions, sequences=tuple(sequences))
        for name in names_behind([term], definitions):
            if name in definitions:
                self._prepare(name, definitions[name], schedule)
            elif field := field_of(name):
                self._require_solved([field[0]])
            elif name in variables and name not in schedule:
                if name.count("."):
                    raise _not_held()
                # Solvers leave out a variable that nothing constrains.
                schedule[name] = self._values.get(name, variables[name].lo)
        try:
            return schedule.value(term)
        except OutOfRange as error:
            raise ModelIndexError(f"value: {error}") from None
        except Undefined:
            raise ModelError(
                "this expression has no value in this solution, because it divides by 0"
            ) from None

    def _read(self) -> Schedule:
        if self._schedule is None:
            self._schedule = read_schedule(self._model, self._values)
        return self._schedule

    def _require_solved(self, intervals: Items[int]) -> None:
        if max(intervals, default=-1) >= len(self._model.intervals):
            raise ModelError(
                "this expression has no value: an interval in it was declared after the model was solved"
            )

    def _prepare(self, name: str, definition: Definition, schedule: Schedule) -> None:
        self._require_solved(definition.mentions())
        if isinstance(definition, Holds) and isinstance(definition.rule, StateRule):
            if id(definition.rule) in self._posted:
                schedule[name] = 1
            elif name in self._model.definitions:  # it stands in a formula, as a variable
                schedule[name] = schedule.value(*self._model.definitions[name].operands())
            else:
                raise _not_held()


def _not_held() -> ModelError:
    return ModelError("this expression has no value, because the model that was solved does not hold it")
