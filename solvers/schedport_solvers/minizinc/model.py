"""A MiniZinc model under construction: its variables, the items posted so far, and what they include."""

import re
from collections.abc import Callable, Sequence
from itertools import count
from math import prod

from schedport_solvers.minizinc.expressions import (
    Expression,
    Translator,
    array,
    compared,
    member,
    negation,
    set_text,
)
from schedport_xcsp.constraints import Condition
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.names import cell_names


def identifier(name: str) -> str:
    """The prefix keeps a name clear of MiniZinc's keywords and library."""
    return f"v_{name}" if name.isascii() else f"u_{name.encode().hex()}"


def _reference(name: str) -> str:
    head, bracket, indices = name.partition("[")
    return identifier(head) + bracket + indices.replace("][", ",")


def comment(text: str) -> str:
    return "% " + re.sub(r"[^ -~\xa0-\u2027]+", " ", text)


class Model:
    def __init__(self, instance: Instance, limit: int) -> None:
        self.instance = instance
        self.includes: set[str] = set()
        self.definitions: list[str] = []
        self.items: list[str] = []
        self._tables: dict[tuple[tuple[int, ...], ...], str] = {}
        self._numbers = count(1)
        variables: dict[str, Expression] = {}
        self.terms = Translator(variables, limit, self.post)
        for name, domain in instance.variables.items():
            variables[name] = self.terms.integer(_reference(name), domain.lo, domain.hi)

    def post(self, test: Expression) -> None:
        if test.text != "true":
            self.items.append(f"constraint {test.text};")

    def post_global(self, name: str, *arguments: str | Sequence[Expression | int]) -> None:
        # Each global's own file, since some solvers' libraries do not load under "globals.mzn".
        self.includes.add(name)
        texts = [argument if isinstance(argument, str) else array(argument) for argument in arguments]
        self.items.append(f"constraint {name}({', '.join(texts)});")

    def new_variable(self, lo: int, hi: int, definition: str = "") -> Expression:
        name = f"value_{next(self._numbers)}"
        self.items.append(f"var {lo}..{hi}: {name}{definition and ' = '}{definition};")
        return Expression(name, lo, hi)

    def tester(self, condition: Condition) -> Callable[[Expression], Expression]:
        """Return the condition as a function. Its divisors are guarded even if that is never called."""
        relation, operand = condition
        if not isinstance(operand, Domain):
            limit = self.terms.number(operand)
            return lambda value: compared(relation, value, limit)
        return lambda value: member(value, operand) if relation == "in" else negation(member(value, operand))

    def post_condition(self, value: Expression, condition: Condition) -> None:
        self.post(self.tester(condition)(value))

    def table(self, rows: tuple[tuple[int, ...], ...]) -> str:
        """Return the name of a table with at least one row. Equal tables are defined once."""
        if rows not in self._tables:
            name = self._tables[rows] = f"table_{len(self._tables) + 1}"
            body = "\n   | ".join(", ".join(map(str, row)) for row in rows)
            self.definitions.append(f"array[int, int] of int: {name} =\n  [| {body} |];")
        return self._tables[rows]

    def declarations(self) -> list[str]:
        lines: list[str] = []
        for name, members in self.instance.declarations().items():
            if name in self.instance.arrays:
                lines += _array_declaration(name, self.instance.arrays[name], members)
            else:
                lines.append(f"var {set_text(members[name])}: {identifier(name)};")
        return lines


def _array_declaration(name: str, shape: tuple[int, ...], members: dict[str, Domain]) -> list[str]:
    """The array takes the union of its cells' domains, and constraints narrow the cells. Holes are fixed."""
    union = Domain.from_ranges(pair for domain in set(members.values()) for pair in domain.ranges)
    indices = ", ".join(f"0..{extent - 1}" for extent in shape)
    lines = [f"array[{indices}] of var {set_text(union)}: {identifier(name)};"]
    if len(members) < prod(shape):
        hole = Domain.of([union.lo])
        members = {cell: members.get(cell, hole) for cell in cell_names(name, list(map(range, shape)))}
    narrower: dict[Domain, list[str]] = {}
    for cell, domain in members.items():
        if domain != union:
            narrower.setdefault(domain, []).append(_reference(cell))
    for domain, cells in narrower.items():
        if len(cells) == 1:
            lines.append(f"constraint {cells[0]} in {set_text(domain)};")
        else:
            lines.append(f"constraint forall(cell in [{', '.join(cells)}])(cell in {set_text(domain)});")
    return lines
