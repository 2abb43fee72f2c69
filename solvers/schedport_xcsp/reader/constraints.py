"""One short function for each constraint element."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from schedport_xcsp import constraints as c
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader.document import Node
from schedport_xcsp.reader.scope import Scope


@dataclass(frozen=True)
class Parts:
    """The children of a constraint element. Inside a group, `fill` replaces the parameters."""

    node: Node
    scope: Scope
    fill: Callable[[str], str] = str

    def has(self, tag: str) -> bool:
        return self.node.find(tag) is not None

    def text(self, tag: str) -> str:
        child = self.node.find(tag) if len(self.node) else self.node
        if child is None:
            raise FormatError(f"<{self.node.tag}> has no <{tag}>")
        return self.fill(child.text or "")

    def terms(self, tag: str) -> c.Terms:
        return self.scope.terms(self.text(tag))

    def coefficients(self, terms: c.Terms) -> c.Terms:
        return self.terms("coeffs") if self.has("coeffs") else (1,) * len(terms)

    def condition(self) -> c.Condition:
        return self.scope.condition(self.text("condition"))


def _sum(parts: Parts) -> c.Constraint:
    terms = parts.terms("list")
    return c.Sum(terms, parts.coefficients(terms), parts.condition())


_READERS: dict[str, Callable[[Parts], c.Constraint]] = {
    "intension": lambda parts: c.Intension(parts.scope.term(parts.text("function"))),
    "sum": _sum,
    "minimum": lambda parts: c.Extremum("minimum", parts.terms("list"), parts.condition()),
    "maximum": lambda parts: c.Extremum("maximum", parts.terms("list"), parts.condition()),
    "noOverlap": lambda parts: c.NoOverlap(
        parts.terms("origins"), parts.terms("lengths"), parts.node.get("zeroIgnored") != "false"
    ),
    "cumulative": lambda parts: c.Cumulative(
        parts.terms("origins"), parts.terms("lengths"), parts.terms("heights"), parts.condition()
    ),
}


def read_constraint(tag: str, parts: Parts, source: c.Source) -> c.Constraint:
    if tag not in _READERS:
        raise Unsupported(f"the element <{tag}> is not supported")
    return replace(_READERS[tag](parts), source=source)
