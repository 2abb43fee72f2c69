"""Constraints on tasks, bins and flows."""

from collections.abc import Iterator

from schedport_xcsp import constraints as c
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader.notation import tuple_bodies, tuples
from schedport_xcsp.reader.parts import Parts
from schedport_xcsp.terms import Term, op, parse_integer


def no_overlap(parts: Parts) -> Iterator[c.Constraint]:
    zero_ignored = parts.flag("zeroIgnored", True)
    if not any(parts.text(tag).lstrip().startswith("(") for tag in ("origins", "lengths")):
        origins = parts.terms("origins")
        yield c.NoOverlap(origins, parts.terms("lengths", like=origins), zero_ignored)
        return
    corners, sizes = parts.matrix("origins"), parts.matrix("lengths")
    if list(map(len, corners)) != list(map(len, sizes)):
        raise FormatError("<origins> and <lengths> of <noOverlap> differ in shape")
    yield c.NoOverlapBoxes(corners, sizes, zero_ignored)


def cumulative(parts: Parts) -> Iterator[c.Constraint]:
    origins = parts.terms("origins")
    lengths, heights = parts.terms("lengths", like=origins), parts.terms("heights", like=origins)
    yield c.Cumulative(origins, lengths, heights, parts.condition())
    if parts.has("ends"):
        for origin, length, end in zip(origins, lengths, parts.terms("ends", like=origins), strict=True):
            yield c.Intension(op("eq", op("add", origin, length), end))


def bin_packing(parts: Parts) -> Iterator[c.Constraint]:
    bins = parts.terms("list")
    sizes = parts.values("sizes", like=bins)
    if parts.has("limits"):
        conditions = [c.Condition("le", limit) for limit in parts.terms("limits")]
    elif parts.has("loads"):
        conditions = [c.Condition("eq", load) for load in parts.terms("loads")]
    elif parts.has("conditions"):
        conditions = [parts.scope.condition(f"({body})") for body in tuple_bodies(parts.text("conditions"))]
        if start := parts.number("startIndex", on="conditions"):
            bins = tuple(op("sub", number, start) for number in bins)
    else:
        yield c.BinPacking(bins, sizes, parts.condition())
        return
    yield c.BinPacking(bins, sizes, conditions=tuple(conditions))


def knapsack(parts: Parts) -> Iterator[c.Constraint]:
    terms = parts.terms("list")
    if parts.has("limit"):
        weight, profit = c.Condition("le", parts.term("limit")), parts.condition()
    else:
        weight, profit = parts.condition(0), parts.condition(1)
    yield c.Sum(terms, parts.terms("weights", like=terms), weight)
    yield c.Sum(terms, parts.terms("profits", like=terms), profit)


def flow(parts: Parts) -> Iterator[c.Constraint]:
    """At each node, what leaves less what enters is its balance. The least node has the first balance."""
    terms, balances = parts.terms("list"), parts.terms("balance")
    arcs = [list(map(parse_integer, cells)) for cells in tuples(parts.text("arcs"))]
    parts.check_length("arcs", arcs, terms)
    nodes = [node for arc in arcs for node in arc]
    if not arcs or any(len(arc) != 2 for arc in arcs):
        raise FormatError("<arcs> of <flow> must be pairs of nodes")
    first, last = min(nodes), max(nodes)
    if last - first + 1 != len(balances):
        raise FormatError(f"<flow> has the nodes {first}..{last}, but {len(balances)} balances")
    signed: list[list[tuple[Term, int]]] = [[] for _ in balances]
    for term, (tail, head) in zip(terms, arcs, strict=True):
        signed[tail - first].append((term, 1))
        signed[head - first].append((term, -1))
    for pairs, balance in zip(signed, balances, strict=True):
        yield c.Sum(tuple(t for t, _ in pairs), tuple(sign for _, sign in pairs), c.Condition("eq", balance))
    if parts.has("weights"):
        yield c.Sum(terms, parts.terms("weights", like=terms), parts.condition())
