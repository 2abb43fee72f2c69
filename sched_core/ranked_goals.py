"""The value that `lexicographic` makes, and that `minimize` and `maximize` take apart."""

from collections.abc import Iterable, Iterator
from typing import Any, NoReturn

from sched_core.errors import ModelTypeError


class RankedGoals:
    """It lists its goals, which are expressions, and is itself no number."""

    def __init__(self, goals: Iterable[Any]) -> None:
        self.goals = tuple(goals)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.goals)

    def _refuse(self, *_: object) -> NoReturn:
        raise ModelTypeError(
            "lexicographic(...) is a ranking and not a number: pass it to minimize or maximize as it is. "
            "To turn one goal the other way, negate it inside, as in lexicographic(late, -profit)"
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def __repr__(self) -> str:
        return f"lexicographic({', '.join(map(repr, self.goals))})"
