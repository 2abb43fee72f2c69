"""Checks on what users pass. Each error names the construct and the argument."""

from numbers import Integral, Real

from sched_core.errors import ModelError, ModelTypeError
from sched_core.terms import Bounds


def integer(value: object, what: str) -> int:
    """Accept Python and NumPy integers and whole floats."""
    if type(value) is int:
        return value
    if isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer()):
        return int(value)  # type: ignore[call-overload, no-any-return]
    raise ModelTypeError(f"{what} must be an integer, not {value!r}")


def inclusive_range(value: object, what: str) -> Bounds:
    """Accept an integer, an inclusive `(lo, hi)` as a tuple or list, or a `range`."""
    if isinstance(value, range) and value.step == 1:
        lo, hi = value.start, value.stop - 1
    elif isinstance(value, tuple | list) and len(value) == 2:
        lo, hi = integer(value[0], what), integer(value[1], what)
    elif isinstance(value, Real):
        lo = hi = integer(value, what)
    else:
        raise ModelTypeError(f"{what} must be an integer, a pair (lo, hi) or a range, not {value!r}")
    if lo > hi:
        raise ModelError(f"{what} is the empty range {lo}..{hi}")
    return lo, hi
