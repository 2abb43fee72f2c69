"""The `<objectives>` section."""

from typing import Any

from schedport_xcsp.constraints import Terms
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.instance import Objective
from schedport_xcsp.limits import MAX_OBJECTIVE_BITS
from schedport_xcsp.reader.document import Located, Node, check_attributes, children_of, unknown_element
from schedport_xcsp.reader.magnitude import bits
from schedport_xcsp.reader.parts import Parts
from schedport_xcsp.reader.scope import Scope

_KINDS = ("expression", "sum", "product", "minimum", "maximum", "nValues", "lex")


def read_objective(section: Node, scope: Scope) -> Objective | None:
    check_attributes(section, {"combination"})  # which means nothing for one objective
    objective = None
    for node in children_of(section):
        if node.tag not in ("minimize", "maximize"):
            raise unknown_element(node)
        with Located(node):
            if objective:
                raise Unsupported(f"a second objective, <{node.tag}>, is not in XCSP3-core")
            parts = Parts(node, scope)
            objective = _objective(parts)
            parts.refuse_unread()
            _check_size(objective, scope)
    return objective


def _objective(parts: Parts) -> Objective:
    minimize = parts.node.tag == "minimize"
    kind: Any = parts.attribute("type", "expression")
    if kind not in _KINDS:
        raise Unsupported(f"a <{parts.node.tag}> of type {kind[:40]!r} is not in XCSP3-core")
    if kind == "expression":
        return Objective(minimize, "sum", (parts.scope.term(parts.text("list")),), (1,))
    if not (terms := parts.terms("list")):
        raise FormatError(f"<{parts.node.tag}> has an empty list")
    if kind == "lex":
        return Objective(minimize, "sum", terms, _place_values(terms, parts.scope))
    return Objective(minimize, kind, terms, parts.coefficients(terms))


def _place_values(terms: Terms, scope: Scope) -> Terms:
    """Return weights under which one step of a variable outweighs all the variables after it."""
    weights, weight = [], 1
    for term in reversed(terms):
        if not isinstance(term, str):
            raise Unsupported("an objective of type 'lex' takes only variables")
        weights.append(weight)
        weight *= scope.variables[term].hi - scope.variables[term].lo + 1
        _check_bits(weight.bit_length())
    return tuple(reversed(weights))


def _check_size(objective: Objective, scope: Scope) -> None:
    pairs = zip(objective.coefficients, objective.terms, strict=True)
    sizes = [bits(coefficient, scope.variables) + bits(term, scope.variables) for coefficient, term in pairs]
    _check_bits(sum(sizes) if objective.kind == "product" else max(sizes) + len(sizes).bit_length())


def _check_bits(size: float) -> None:
    if size > MAX_OBJECTIVE_BITS:
        raise Unsupported(f"the objective can have more than {MAX_OBJECTIVE_BITS:,} bits")
