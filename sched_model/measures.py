"""Whether a term is a date or a duration, so that the numbers beside it can be shown as one."""

from typing import Literal, TypeAlias

from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.values import FirstStart
from sched_model.model import Model
from sched_model.names import field_of
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

Measure: TypeAlias = Literal["date", "duration"]

_OF_FIELDS: dict[str, Measure] = {"start": "date", "end": "date", "length": "duration", "size": "duration"}
_OF_DATE_COUNTS: dict[int, Measure] = {0: "duration", 1: "date"}


def measure_of(term: Term, model: Model) -> Measure | None:
    """Return None for a plain number, and wherever it is not clear."""
    match term:
        case str(name):
            return _of_name(name, model)
        case Op("if" | "min" | "max" as name, args):
            options = [arg for arg in (args[1:] if name == "if" else args) if not isinstance(arg, int)]
            # The offset in `max(end - 60, 0)` may be a due date or a duration.
            measures = {None if has_offset(option) else measure_of(option, model) for option in options}
            return measures.pop() if len(measures) == 1 else None
        case Op("add" | "sub"):
            parts = [(measure_of(part, model), weight) for part, weight in linear_form(term).weights.items()]
            if parts and all(measure for measure, _ in parts):
                return _OF_DATE_COUNTS.get(sum(weight for measure, weight in parts if measure == "date"))
        case Op("abs", (inner,)) if measure_of(inner, model) == "duration":
            return "duration"
        case Op("mod", (inner, int())) if measure_of(inner, model):
            return "duration"
    return None


def has_offset(term: Term) -> bool:
    """Say whether the term is a sum with a constant, which always stands last."""
    return isinstance(term, Op) and term.name == "add" and isinstance(term.args[-1], int)


def _of_name(name: str, model: Model) -> Measure | None:
    definition = model.definitions.get(name)
    if isinstance(definition, Neighbour):
        return _OF_FIELDS.get(definition.column)
    if isinstance(definition, FirstStart):
        return "date"
    return _OF_FIELDS.get(field[1]) if (field := field_of(name)) else None
