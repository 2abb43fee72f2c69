"""Walk through the terms of a model, without knowing the class of each construct."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sched_model.constructs.base import Definition, Part
from sched_model.constructs.values import Lookup
from sched_model.model import Model
from sched_model.names import field_of, order_of
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Op, Term
from schedport_xcsp.traversal import terms_of


def operands_of(holder: Constraint | Definition | Objective) -> Iterable[Term]:
    """Return the terms of a rule, an XCSP3 constraint, a definition or an objective."""
    return holder.operands() if isinstance(holder, Part) else terms_of(holder)


def stated_terms(model: Model) -> Iterator[Term]:
    """Yield the terms of the intervals, the constraints and the goals."""
    for interval in model.intervals:
        for tie in interval.ties:
            yield tie.term
    for constraint in model.constraints:
        yield from operands_of(constraint)
    for goal in model.goals:
        yield from terms_of(goal)


def names_behind(terms: Iterable[Term], definitions: Mapping[str, Definition]) -> dict[str, None]:
    """Return the names that the terms use, directly or through definitions, in the order of first use."""
    found: dict[str, None] = {}
    seen_lists: set[int] = set()
    pending = list(terms)[::-1]
    while pending:
        term = pending.pop()
        if isinstance(term, Op):
            pending += reversed(term.args)
        elif isinstance(term, str) and term not in found:
            found[term] = None
            definition = definitions.get(term)
            if isinstance(definition, Lookup):  # a list that many look-ups share is read once
                pending.append(definition.index)
                if id(definition.entries) not in seen_lists:
                    seen_lists.add(id(definition.entries))
                    pending += [entry for entry in reversed(definition.entries) if not isinstance(entry, int)]
            elif definition is not None:
                pending += reversed(definition.operands())
    return found


def intervals_behind(terms: Iterable[Term], model: Model) -> list[int]:
    """Return the intervals that the terms depend on, each once."""
    found: list[int] = []
    for name in names_behind(terms, model.definitions):
        if name in model.definitions:
            found += model.definitions[name].mentions()
        elif field := field_of(name):
            found.append(field[0])
        elif place := order_of(name):
            found += model.sequences[place[0]].intervals
    return list(dict.fromkeys(found))


def intervals_of(constraint: Constraint, model: Model) -> list[int]:
    """Return the intervals that a constraint depends on, each once."""
    own = constraint.mentions() if isinstance(constraint, Part) else ()
    return list(dict.fromkeys([*own, *intervals_behind(operands_of(constraint), model)]))


def without_unused_definitions(model: Model) -> Model:
    """Drop the definitions that nothing uses, whose indices would otherwise have to be in range."""
    if not model.definitions:
        return model
    used = names_behind(stated_terms(model), model.definitions)
    return replace(
        model, definitions={name: value for name, value in model.definitions.items() if name in used}
    )
