"""`x.start`, `x.end`, `x.size` and `x.length`: the ranges that an interval was declared with.

They are `(lo, hi)` tuples, but read like the interval's times, and Python would answer `a.end <= b.start` at
once by comparing two tuples. So they refuse what makes sense only for times. A comparison that also makes
sense for ranges, as when tasks are sorted by size, gives a `RangeTest`: Python takes it as a Boolean, and the
model refuses it.
"""

import operator
from collections.abc import Callable
from numbers import Real
from typing import Any, ClassVar, NoReturn

from sched_core.errors import ModelTypeError


def _misuse(field: str, what: str = "") -> ModelTypeError:
    sizes = f", or {field}_of(x)" if field == "size" or field == "length" else ""
    return ModelTypeError(
        f"{what}{': ' if what else ''}x.{field} is the range (lo, hi) that the interval was declared with, "
        f"not its {field} in the schedule. In a model, write start_of(x) and end_of(x){sizes}, as in "
        f"end_of(a) <= start_of(b). The declared numbers are x.{field}_min and x.{field}_max, and the solved "
        "ones are in interval_value(x)"
    )


def refuse_declared_range(value: object, what: str) -> None:
    """Refuse a declared range, or a comparison of two, where the model expects an expression."""
    if isinstance(value, DeclaredRange | RangeTest):
        raise _misuse(value.field, what)


class RangeTest(int):
    """The answer to a comparison of two declared ranges, which stays one under `&`, `|` and `^`."""

    field: str

    def __new__(cls, answer: int, field: str = "start") -> "RangeTest":
        test = super().__new__(cls, answer)
        test.field = field
        return test

    def __and__(self, other: Any) -> Any:
        return RangeTest(int(self) & other, self.field) if isinstance(other, int) else NotImplemented

    def __or__(self, other: Any) -> Any:
        return RangeTest(int(self) | other, self.field) if isinstance(other, int) else NotImplemented

    def __xor__(self, other: Any) -> Any:
        return RangeTest(int(self) ^ other, self.field) if isinstance(other, int) else NotImplemented

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> NoReturn:
        raise _misuse(self.field)

    def __repr__(self) -> str:
        return repr(bool(self))


def _comparison(compare: Callable[[Any, Any], bool]) -> Callable[["DeclaredRange", object], Any]:
    is_order = compare is not operator.eq and compare is not operator.ne

    def method(self: "DeclaredRange", other: object) -> Any:
        if isinstance(other, DeclaredRange):
            if is_order and other.field != self.field:
                raise _misuse(self.field)
            return RangeTest(compare(tuple(self), tuple(other)), self.field)
        if isinstance(other, tuple):
            return compare(tuple(self), other)
        if is_order or isinstance(other, Real):
            raise _misuse(self.field)
        return NotImplemented

    return method


class DeclaredRange(tuple[int, int]):
    __slots__ = ()

    field: ClassVar[str]

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __hash__ = tuple.__hash__

    def _refuse(self, *_: object) -> NoReturn:
        raise _misuse(self.field)

    __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = _refuse
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _refuse

    def __add__(self, other: Any) -> Any:
        return (*self, *self._plain_tuple(other))

    def __radd__(self, other: Any) -> Any:
        return (*self._plain_tuple(other), *self)

    def _plain_tuple(self, other: object) -> tuple[Any, ...]:
        if isinstance(other, DeclaredRange) or not isinstance(other, tuple):
            self._refuse()
        return other


# A class for each field, since a tuple has no room for an attribute.
class StartRange(DeclaredRange):
    __slots__ = ()
    field = "start"


class EndRange(DeclaredRange):
    __slots__ = ()
    field = "end"


class SizeRange(DeclaredRange):
    __slots__ = ()
    field = "size"


class LengthRange(DeclaredRange):
    __slots__ = ()
    field = "length"
