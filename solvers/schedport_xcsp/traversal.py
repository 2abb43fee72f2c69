"""List or replace the terms of any constraint, without knowing its class."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import cache
from typing import Any, TypeVar

from schedport_xcsp.constraints import Condition, Constraint
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import Op, Term, names_in

Holder = TypeVar("Holder", bound=Constraint | Objective)

# Fields that hold terms: alone, in conditions, or in tuples of any depth. The others hold plain data.
_TERM_FIELDS = frozenset(
    {"predicate", "terms", "lists", "matrix", "coefficients", "values", "occurs", "condition", "conditions"}
    | {"index", "row", "column", "first", "second", "value", "origins", "lengths", "heights", "bins"}
    | {"successors", "size"}
)


@cache
def _term_fields(kind: type) -> tuple[str, ...]:
    return tuple(f.name for f in fields(kind) if f.name in _TERM_FIELDS and f.type != tuple[int, ...])


def terms_of(holder: Constraint | Objective) -> Iterator[Term]:
    """Yield each whole term, the operands of conditions included, in the order of the fields."""
    kind: type = type(holder)
    for name in _term_fields(kind):
        yield from _terms_in(getattr(holder, name))


def variables_of(holder: Constraint | Objective) -> list[str]:
    """Return the variables in order of first occurrence, each once."""
    return list(dict.fromkeys(name for term in terms_of(holder) for name in names_in(term)))


def used_variables(instance: Instance) -> set[str]:
    """Return the variables that occur in a constraint or in the objective."""
    used = set(variables_of(instance.objective)) if instance.objective else set()
    return used.union(*map(variables_of, instance.constraints))


def map_terms(holder: Holder, change: Callable[[Term], Term]) -> Holder:
    """Return a copy in which each term that `terms_of` yields is replaced. The source is kept."""
    kind: type = type(holder)
    changed = {name: _mapped(getattr(holder, name), change) for name in _term_fields(kind)}
    return replace(holder, **changed)


def _terms_in(content: object) -> Iterator[Term]:
    if isinstance(content, int | str | Op):
        yield content
    elif isinstance(content, Condition):
        yield from _terms_in(content.operand)
    elif isinstance(content, tuple):
        for item in content:
            yield from _terms_in(item)


def _mapped(content: object, change: Callable[[Term], Term]) -> Any:
    if isinstance(content, int | str | Op):
        return change(content)
    if isinstance(content, Condition):
        return Condition(content.operator, _mapped(content.operand, change))
    if isinstance(content, tuple):
        return tuple([_mapped(item, change) for item in content])
    return content
