"""The variables of each interval.

An interval of fixed length is one variable, its start. The member of an alternative has none but its
presence: it borrows main's times, since its own do not matter when it is absent.
"""

from sched_model.constructs.intervals import Interval
from sched_model.window import Window
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, constant
from schedport_solvers.cpsat.constructs.base import Context, Placement

_NOWHERE = Window((0, 0), (0, 0), (0, 0))


def place_all(out: Context) -> None:
    """Fill `out.placements`."""
    for interval in out.model.intervals:
        waiting = [interval.number]
        while (main := out.survey.main_of.get(waiting[-1])) is not None and main not in out.placements:
            waiting.append(main)
        for x in reversed(waiting):
            if x not in out.placements:
                out.placements[x] = _placement(out, out.model.intervals[x])


def _placement(out: Context, interval: Interval) -> Placement:
    present, window = _presence(out, interval), out.survey.window(interval.number)
    main = out.placements.get(out.survey.main_of.get(interval.number, -1))
    if window and main:
        window = window.within(main.window)
    if window is None or present == FALSE:
        out.sat.clause([~present])
        zero = constant(0)
        size = constant(interval.size[0]) if interval.intensity else zero
        return Placement(FALSE, zero, zero, zero, size, zero, _NOWHERE)
    start, length, end = _borrowed_times(out, window, present, main) if main else _own_times(out, window)
    size = out.sat.new_between(*interval.size) if interval.intensity else length
    return Placement(present, start, length, end, size, main.finish if main else end, window)


def _presence(out: Context, interval: Interval) -> Literal:
    if not interval.optional:
        return TRUE
    shared = out.survey.shared_presence(interval.presence)
    if isinstance(shared, int) or shared in out.model.variables:
        return out.encoder.literal(shared)
    return out.once(shared, out.sat.new_literal)


def _starts(window: Window) -> tuple[int, int]:
    """The window does not tighten the start when the end has no bound but the greatest time."""
    return window.start[0], min(window.start[1], window.end[1] - window.length[0])


def _own_times(out: Context, window: Window) -> tuple[Affine, Affine, Affine]:
    sat = out.sat
    start, length = sat.new_between(*_starts(window)), sat.new_between(*window.length)
    sat.starts.update(index for index, _ in start.pairs)
    if not length.pairs:
        return start, length, start + length.constant
    end = sat.end_of(start, length)
    sat.confine(end, (window.end,))
    return start, length, end


def _borrowed_times(
    out: Context, window: Window, present: Literal, main: Placement
) -> tuple[Affine, Affine, Affine]:
    """A fixed length is kept, so that a machine sees how long the member takes before it is chosen."""
    shortest, longest = window.length
    out.sat.confine(main.start, (_starts(window),), present)
    if shortest == longest:
        return main.start, constant(shortest), main.start + shortest
    out.sat.confine(main.length, (window.length,), present)
    out.sat.confine(main.end, (window.end,), present)
    return main.start, main.length, main.end


def post_ties(out: Context) -> None:
    """Post the expressions and the strides that the intervals were declared with."""
    sat = out.sat
    for interval in out.model.intervals:
        placed = out.placements[interval.number]
        for field, term in interval.ties:
            sat.compare(placed.field(field), "eq", out.encoder.value(term), placed.guards)
        for field, first, step in interval.strides:
            lo, hi = sat.bounds(placed.field(field) - first)
            steps = sat.new_between(lo // step, hi // step)
            sat.compare(placed.field(field), "eq", steps * step + first, placed.guards)
