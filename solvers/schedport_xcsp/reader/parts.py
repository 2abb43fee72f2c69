"""The children and attributes of a constraint or an objective, with a record of which have been read."""

from collections.abc import Callable, Collection, Sized
from typing import Any

from schedport_xcsp.constraints import Condition, Terms
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader.document import Node, check_attributes, children_of, text_of, unknown_element
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.terms import Term, parse_integer

_FLAGS = {"true": True, "1": True, "false": False, "0": False}


class Parts:
    """An element without children stands for its own `<list>`, or for its `<function>` if it is an intension.

    In a group or a slide, `fill` replaces the parameters of each text.
    """

    def __init__(self, node: Node, scope: Scope) -> None:
        self.node, self.scope = node, scope
        self.fill: Callable[[str], str] = str
        self.cache: dict[object, Any] = {}
        """For what is costly to read, and the same for each member of a group."""
        self._children: dict[str, list[tuple[Node, str]]] = {}
        self._read: set[tuple[str, int]] = set()
        self._attributes: dict[Node, set[str]] = {}
        for child in children_of(node) if len(node) else ():
            self._children.setdefault(child.tag, []).append((child, text_of(child)))
        if not self._children:
            self._children["function" if node.tag == "intension" else "list"] = [(node, node.text or "")]

    def refuse_unread(self) -> None:
        """Raise `Unsupported` for any child or attribute that played no part in the meaning."""
        check_attributes(self.node, self._attributes.get(self.node, ()))
        for tag, children in self._children.items():
            for position, (child, _) in enumerate(children):
                if (tag, position) not in self._read:
                    raise unknown_element(child)
                check_attributes(child, self._attributes.get(child, ()))

    def count(self, tag: str) -> int:
        return len(self._children.get(tag, ()))

    def has(self, tag: str) -> bool:
        if tag not in self._children:
            return False
        # In a group, PyCSP3 passes `None` for a child that only some members have.
        text = self._children[tag][0][1]
        is_none = len(text) < 20 and "%" in text and self.text(tag).strip() == "None"
        return not is_none or "None" in self.scope.variables or "None" in self.scope.symbols

    def text(self, tag: str, position: int = 0) -> str:
        if position >= self.count(tag):
            raise FormatError(f"<{self.node.tag}> has no {'second ' * position}<{tag}>")
        self._read.add((tag, position))
        text = self._children[tag][position][1]
        return self.fill(text) if "%" in text else text

    def attribute(self, name: str, default: str, on: str | None = None, position: int = 0) -> str:
        """Return an attribute of the element, or of its child with the tag `on`."""
        if on is not None and on not in self._children:
            return default
        node = self.node if on is None else self._children[on][position][0]
        self._attributes.setdefault(node, set()).add(name)
        return self.fill(node.get(name, default)).strip()

    def number(self, name: str, on: str | None = None, position: int = 0) -> int:
        return parse_integer(self.attribute(name, "0", on, position))

    def choice(self, name: str, choices: Collection[str], default: str, on: str | None = None) -> Any:
        value = self.attribute(name, default, on).lower()
        if value not in choices:
            raise FormatError(f"'{name}' is {value[:40]!r}, but must be one of {', '.join(choices)}")
        return value

    def flag(self, name: str, default: bool, on: str | None = None) -> bool:
        return _FLAGS[self.choice(name, _FLAGS, str(default), on)]

    def terms(self, tag: str, position: int = 0, *, like: Sized | None = None) -> Terms:
        """Read a list, which must be as long as `like`."""
        terms = self.scope.terms(self.text(tag, position))
        self.check_length(tag, terms, like)
        return terms

    def values(self, tag: str, *, like: Sized | None = None) -> tuple[int, ...]:
        values = self.scope.values(self.text(tag))
        self.check_length(tag, values, like)
        return values

    def check_length(self, tag: str, items: Sized, like: Sized | None) -> None:
        if like is not None and len(items) != len(like):
            raise FormatError(f"<{tag}> of <{self.node.tag}> has {len(items)} items, but needs {len(like)}")

    def term(self, tag: str) -> Term:
        return self.terms(tag, like=range(1))[0]

    def lists(self) -> tuple[Terms, ...]:
        """Read all the `<list>` children, which must be equally long."""
        first = self.terms("list")
        return (
            first,
            *[self.terms("list", position, like=first) for position in range(1, self.count("list"))],
        )

    def matrix(self, tag: str = "matrix") -> tuple[Terms, ...]:
        return self.scope.matrix(self.text(tag))

    def coefficients(self, terms: Terms) -> Terms:
        return self.terms("coeffs", like=terms) if self.has("coeffs") else (1,) * len(terms)

    def excepted(self) -> tuple[int, ...]:
        return self.values("except") if self.has("except") else ()

    def condition(self, position: int = 0) -> Condition:
        return self.scope.condition(self.text("condition", position))
