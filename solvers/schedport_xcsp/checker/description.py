"""A violated constraint in words."""

from collections.abc import Sequence

from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.terms import term_text
from schedport_xcsp.traversal import variables_of

_MOST_VALUES = 40
_MOST_TEXT = 200


def describe(constraint: Constraint, fault: str, instance: Instance, values: Values) -> str:
    """Return one line with the constraint's element, id, line and note, and the values of its variables."""
    source, kind = constraint.source, type(constraint).__name__
    words = [f"the {source.tag or kind[0].lower() + kind[1:]} constraint"]
    if isinstance(constraint, Intension):
        words.append(_shortened(term_text(constraint.predicate)))
    if source.line:
        words.append(f"at line {source.line}")
    if labels := [repr(_shortened(label)) for label in (source.id, source.note) if label]:
        words.append(f"({', '.join(labels)})")
    return f"{' '.join(words)} {fault}{assignment(variables_of(constraint), instance, values)}"


def assignment(names: Sequence[str], instance: Instance, values: Values) -> str:
    pairs = [f"{name} = {shown_value(name, values[name], instance)}" for name in names[:_MOST_VALUES]]
    if len(names) > _MOST_VALUES:
        pairs.append(f"and {len(names) - _MOST_VALUES} more")
    return ": " + ", ".join(pairs) if pairs else ""


def shown_value(name: str, value: int, instance: Instance) -> str:
    is_symbol = name in instance.symbolic and 0 <= value < len(instance.symbols)
    return instance.symbols[value] if is_symbol else str(value)


def domain_text(name: str, instance: Instance) -> str:
    domain = instance.variables[name]
    symbolic = name in instance.symbolic
    return _shortened(" ".join(instance.symbols[value] for value in domain) if symbolic else str(domain))


def _shortened(text: str) -> str:
    return text if len(text) <= _MOST_TEXT else text[:_MOST_TEXT] + "..."
