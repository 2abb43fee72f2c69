"""Where terms have a value. A constraint with a term that has none is violated."""

from collections.abc import Iterable

from schedport_xcsp.terms import Op, Term, op


def preconditions(terms: Iterable[Term]) -> list[Term]:
    """Return the formulas that hold exactly when every term has a value."""
    found: list[Term] = []
    for term in terms:
        if isinstance(term, Op):
            _collect(term, found)
    return found


def _collect(node: Op, found: list[Term]) -> None:
    if node.name in ("div", "mod"):
        found.append(op("ne", node.args[1], 0))
    elif node.name == "pow":
        found.append(op("or", op("ne", node.args[0], 0), op("ge", node.args[1], 0)))
    for child in node.args:
        if isinstance(child, Op):
            _collect(child, found)
