"""What is posted at this moment, read from PyCSP3's own records so that `unpost` is respected."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from pycsp3.classes.auxiliary.conditions import Condition
from pycsp3.classes.entities import CtrEntities, ECtr
from pycsp3.classes.nodes import Node, TypeNode

from sched_core import model
from sched_core.bridge.operand import Expr
from sched_core.bridge.posting import Ours
from sched_core.constraints.rule import Rule
from sched_core.terms import Op, Term


class Statements:
    """`terms` are the posted scheduling constraints, and `rules` the named ones that always hold."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self._others: list[Any] = []
        if model.current().has_expressions:
            self._collect(CtrEntities.items)
        self.rules: list[Rule] = []
        for term in self.terms:
            if isinstance(term, Rule):
                self.rules.append(term)
            elif isinstance(term, Op) and term.name == "and":
                self.rules += [part for part in term.args if isinstance(part, Rule)]

    def _collect(self, entities: list[Any]) -> None:
        for entity in entities:
            if not isinstance(entity, ECtr):
                self._collect(getattr(entity, "entities", []))
            elif isinstance(entity.constraint, Ours):
                self.terms.append(entity.constraint.posted.term)
            elif entity.constraint is not None:
                self._others.append(entity.constraint)

    @cached_property
    def held(self) -> list[Expr]:
        """The scheduling expressions that stand in PyCSP3's own constraints."""
        found: list[Expr] = []
        for constraint in self._others:
            for argument in filter(None, constraint.arguments.values()):
                found += _expressions_in(argument.content)
        return found


def _expressions_in(content: Any) -> Iterator[Expr]:
    if isinstance(content, Expr):
        yield content
    elif isinstance(content, list | tuple | set | frozenset):
        for item in content:
            if type(item) is not int:
                yield from _expressions_in(item)
    elif isinstance(content, str):  # PyCSP3 keeps some arguments as text
        operands = model.current().operands
        yield from (operands[key] for key in re.findall(r"@\d+", content))
    elif isinstance(content, Node) and content.type is TypeNode.SET:
        yield from _expressions_in([member.cnt for member in content.cnt])
    elif isinstance(content, Condition):
        yield from _expressions_in(getattr(content, "variable", None))
