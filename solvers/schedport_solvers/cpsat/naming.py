"""The names of `sched_model.names`, as they come from outside: in solutions, and in terms to watch."""

import re
from collections.abc import Iterator
from itertools import count

from sched_model.building import choose
from sched_model.constructs.sequences import Sequence
from sched_model.model import Model
from sched_model.names import HORIZON, field_name, field_of, order_name
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Term, substitute

_FIELD = re.compile(r"t(0|[1-9][0-9]{0,17})\.(start|end|size|length|present)")
_PLACE = re.compile(r"q(0|[1-9][0-9]{0,17})\.(?:tie|rank|next|previous)(0|[1-9][0-9]{0,17})")


def has_name(model: Model, name: str) -> bool:
    """Say whether a term of the model could use this name."""
    if field := _FIELD.fullmatch(name):
        return int(field[1]) < len(model.intervals)
    if place := _PLACE.fullmatch(name):
        number, position = int(place[1]), int(place[2])
        return number < len(model.sequences) and position < len(model.sequences[number].intervals)
    return name in model.variables or name in model.definitions or name == HORIZON


def without_absent_times(term: Term, model: Model) -> Term:
    """Return the term with each time of an absent interval as 0, so that it tells no solutions apart."""

    def settled(name: str) -> Term:
        field = field_of(name)
        if field is None or field[1] == "present":
            return name
        interval = model.intervals[field[0]]
        return choose(interval.presence, name, 0)

    return substitute(term, settled)


def meaningful(values: Values, model: Model) -> Iterator[tuple[str, int]]:
    """Yield the variables, the presences, and the times of the intervals that are known to be present."""
    for name, value in values.items():
        if name in model.variables:
            yield name, value
        elif field := _FIELD.fullmatch(name):
            if (number := int(field[1])) >= len(model.intervals):
                continue
            interval = model.intervals[number]
            if field[2] == "present":
                yield name, int(value != 0 or not interval.optional)
            elif not interval.optional or values.get(field_name(number, "present")):
                yield name, value


def tie_ranks(values: Values, model: Model, sequence: Sequence, positions: list[int]) -> dict[int, int]:
    """Number the present members at these positions in the solution's order, or none if it does not tell.

    A solution may break ties with any numbers. The translation's own are ranks.
    """
    keys = []
    for position in positions:
        x = sequence.intervals[position]
        if model.intervals[x].optional and not values.get(field_name(x, "present")):
            continue
        start, end = values.get(field_name(x, "start")), values.get(field_name(x, "end"))
        if start is None or end is None:
            return {}
        keys.append((start, end, values.get(order_name(sequence.number, "tie", position), 0), position))
    return dict(zip((key[-1] for key in sorted(keys)), count()))
