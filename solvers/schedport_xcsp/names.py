"""Compact references to array cells, such as `x[]` and `y[2..4][0]`."""

import re
from collections.abc import Mapping
from itertools import product

from schedport_xcsp.errors import FormatError

_REFERENCE = re.compile(r"([^\[\]]+)((?:\[(?:[0-9]{1,18}(?:\.\.[0-9]{1,18})?)?\])+)")


def is_compact(token: str) -> bool:
    return "[]" in token or (".." in token and token.endswith("]"))


def index_ranges(token: str, arrays: Mapping[str, tuple[int, ...]]) -> tuple[str, list[range]]:
    """Return the array that the token names, and the indices that it selects in each dimension."""
    match = _REFERENCE.fullmatch(token)
    if not match or match[1] not in arrays:
        raise FormatError(f"{token[:60]!r} does not refer to a declared array")
    shape, selectors = arrays[match[1]], match[2][1:-1].split("][")
    if len(selectors) != len(shape):
        raise FormatError(f"{token!r} has {len(selectors)} indices, but the array has {len(shape)}")
    ranges = []
    for selector, extent in zip(selectors, shape, strict=True):
        lo, _, hi = selector.partition("..")
        ranges.append(range(int(lo), int(hi or lo) + 1) if selector else range(extent))
        if ranges[-1].stop > extent:
            raise FormatError(f"{token!r} reaches past the end of the array")
        if not ranges[-1]:
            raise FormatError(f"{token!r} has a range of indices that runs backwards")
    return match[1], ranges


def cell_names(array: str, ranges: list[range]) -> list[str]:
    """Return the cells' names in row-major order, holes included."""
    suffixes = [[f"[{index}]" for index in indices] for indices in ranges]
    return [array + "".join(cell) for cell in product(*suffixes)]


def expand(token: str, arrays: Mapping[str, tuple[int, ...]]) -> list[str]:
    """Return the cells that a reference selects, holes included. Raises `FormatError` if it selects none."""
    return cell_names(*index_ranges(token, arrays))
