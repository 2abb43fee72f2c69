"""Terms that depend on one time, as piecewise-linear functions of it.

No algebra of functions is needed. It is enough to find the times at which a term may bend or jump, from the
inside out. Between two of those it is linear, so two evaluations tell all about it.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

from schedport_solvers.local.outline.evaluation import NoValue, operands_of, value_of
from schedport_solvers.local.outline.parts import FOREVER, Point, Ranges, TimeCost
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Op, Term

_MOST_PIECES = 2000
_LINEAR = ("add", "sub", "neg")


class Piece(NamedTuple):
    """From `time` until the next piece, the function is `value + slope * (t - time)`."""

    time: int
    value: int
    slope: int

    def at(self, time: int) -> int:
        return self.value + self.slope * (time - self.time)


def pieces_of(term: Term, name: str) -> list[Piece]:
    """Return the fewest pieces from time 0 on. Raises `NoValue` when the term is not piecewise linear."""
    pieces = [_piece(term, name, time) for time in sorted(_bends(term, name))]
    kept = [pieces.pop()]
    while pieces:  # from the right, so that a hinge begins where it leaves 0
        piece, following = pieces.pop(), kept[-1]
        is_instant = piece.time + 1 == following.time
        if following.at(piece.time) == piece.value and (is_instant or piece.slope == following.slope):
            kept[-1] = Piece(piece.time, piece.value, following.slope)
        elif not (is_instant and pieces and pieces[-1].at(piece.time) == piece.value):
            kept.append(piece)
    return kept[::-1]


def _piece(term: Term, name: str, time: int) -> Piece:
    value = value_of(term, {name: time})
    return Piece(time, value, value_of(term, {name: time + 1}) - value)


def _bends(term: Term, name: str) -> set[int]:
    if not isinstance(term, Op):
        return {0}
    operands = operands_of(term)
    times = set().union(*(_bends(operand, name) for operand in operands))
    if term.name in _LINEAR:
        return times
    for since, until in pairwise([*sorted(times), FOREVER]):
        lines = [_piece(operand, name, since) for operand in operands] if since + 1 < until else []
        sloping = sum(line.slope != 0 for line in lines)
        if sloping > (term.name == "mul") and term.name in ("mul", "div", "mod", "pow", "sqr"):
            raise NoValue
        # Any other operator changes its course only where two operands cross, or one crosses 0.
        for one, other in combinations([*lines, Piece(since, 0, 0)], 2):
            if one.slope != other.slope:
                crossing = since + (other.value - one.value) // (one.slope - other.slope)
                times.update(time for time in (crossing, crossing + 1) if since < time < until)
    if len(times) > _MOST_PIECES:
        raise NoValue
    return times


def true_times(term: Term, name: str) -> Ranges:
    """Return the times at which a term is not 0. Raises `NoValue`."""
    truth = Op("ne", (term, 0))
    stretches = pairwise([*sorted(_bends(truth, name)), FOREVER + 1])
    return Domain.from_ranges((a, b - 1) for a, b in stretches if value_of(truth, {name: a})).ranges


def time_costs(pieces: list[Piece], point: Point) -> tuple[int, list[TimeCost]]:
    """Split a function into a constant and hinges. Those of a convex function have no negative weight."""
    lowest = next((index for index, piece in enumerate(pieces) if piece.slope >= 0), 0)
    costs = [TimeCost(point, pieces[lowest].time, tardy=pieces[lowest].slope)]
    for index, (before, piece) in enumerate(pairwise(pieces), 1):
        if index <= lowest:
            costs.append(TimeCost(point, piece.time, early=min(piece.slope, 0) - before.slope))
        else:
            costs.append(TimeCost(point, piece.time, tardy=piece.slope - before.slope))
        costs.append(TimeCost(point, piece.time - 1, late=piece.value - before.at(piece.time)))
    costs = [cost for cost in costs if cost.early or cost.tardy or cost.late]
    return pieces[0].value - sum(cost.at(0) for cost in costs), costs
