"""The item of an array that an expression picks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sched_core.arguments import integer
from sched_core.bridge.conversion import as_term, is_operand
from sched_core.errors import ModelTypeError
from sched_core.lookup import lookup
from schedport_xcsp.terms import Term


@dataclass(frozen=True, eq=False)
class Selection:
    """`items[index]`. The accessors accept it, and it can be indexed further."""

    index: Term
    items: tuple[Any, ...]

    def __getitem__(self, index: Any) -> "Selection":
        if not all(hasattr(item, "__getitem__") for item in self.items):
            raise ModelTypeError("an array is given more indices than it has dimensions")
        position = index if is_operand(index) else integer(index, "an index")
        return Selection(self.index, tuple(item[position] for item in self.items))

    __iter__ = None

    def term(self, value_of: Callable[[Any], Term]) -> Term:
        """Return the chosen item's value."""
        values = [
            item.term(value_of) if isinstance(item, Selection) else value_of(item) for item in self.items
        ]
        return lookup(self.index, values, "an array of intervals")

    def __repr__(self) -> str:
        return "a selection array[expression], which only the accessors such as start_of accept"


def select(items: Sequence[Any], index: object) -> Selection:
    return Selection(as_term(index, "an index"), tuple(items))
