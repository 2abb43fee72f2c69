"""An interval with an intensity, where `W(t)` is the work that its calendar allows before time `t`.

    p  =>  W(e - 1) < W(s) + size * granularity <= W(e)      (the shortest rule; a size of 0 has no length)
    p  =>  W(e) = W(s) + size * granularity                  (the exact rule)

An interval with few placements gets a table of them, which prunes best. Any other gets the formula. There, an
instant is a stretch of constant rate and an offset into it, and `element`s on the calendar's lists give `W`.
The lists are written once, so each interval costs the same, whatever the horizon and the range of its size.
"""

from itertools import islice, pairwise
from typing import NamedTuple

from sched_model.constructs.intervals import Interval
from sched_model.lowering.context import Lowering, Placement
from sched_model.lowering.target.algebra import add, all_of, bounds, eq, implies, le, lt, mul, sub
from sched_model.lowering.target.declarations import Known
from sched_model.lowering.work import WorkCurve
from sched_model.window import Window
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

MOST_ROWS = 1_000
"""In the table of one interval."""
_MOST_ROWS_IN_ALL = 100_000


class Options(NamedTuple):
    """The sizes and lengths that an interval can have, and its `(start, size, length)` if those are few."""

    sizes: Domain
    lengths: Domain
    rows: list[tuple[int, int, int]] | None = None


def _curve(out: Lowering, x: Interval) -> WorkCurve:
    intensity = x.intensity
    assert intensity is not None
    return out.once(("curve", id(intensity)), lambda: WorkCurve(intensity))


def options(out: Lowering, x: Interval, window: Window) -> Options:
    """Return what the calendar leaves of the window. Without any size, the interval cannot be present."""
    curve = _curve(out, x)
    sizes = x.size[0], min(x.size[1], curve.most_size(window))
    if sizes[0] > sizes[1]:
        return Options(Domain(()), Domain(()))
    users = out.once("calendar users", lambda: sum(y.intensity is not None for y in out.model.intervals))
    most_rows = min(MOST_ROWS, _MOST_ROWS_IN_ALL // users)
    if (window.start[1] - window.start[0] + 1) * (sizes[1] - sizes[0] + 1) <= most_rows:
        rows = list(islice(curve.placements(window, sizes), most_rows + 1))
        if len(rows) <= most_rows:
            return Options(Domain.of(row[1] for row in rows), Domain.of(row[2] for row in rows), rows)
    longest = out.once(("longest", curve, window, sizes[1]), lambda: curve.longest(window, sizes[1]))
    lengths = Domain.between(window.length[0], longest)
    return Options(Domain.between(*sizes) if lengths.ranges else Domain(()), lengths)


def post(out: Lowering, x: Interval, here: Placement, found: Options) -> None:
    """Tie the interval's length to its start and its size."""
    if found.rows:
        absent = (0, None, None, None)
        out.table(
            [here.present, here.start, here.size, here.length], [absent, *[(1, *r) for r in found.rows]]
        )
    else:
        out.at_end(lambda: _post_formula(out, x, here))  # the lists go up to the end of time


def _post_formula(out: Lowering, x: Interval, here: Placement) -> None:
    """While there is no work to do, the two instants are cut loose from the interval, and can be the same."""
    assert x.intensity is not None
    curve = _curve(out, x)
    goal = mul(here.present, here.size, curve.unit)
    first, last = curve.stretch_at(bounds(here.start)[0]), curve.stretch_at(bounds(here.end)[1])
    stretches = Domain.between(first, last)
    if x.intensity.exact:
        before, _ = _work_before(out, x, "start", here.start, here.present, stretches)
        after, _ = _work_before(out, x, "end", here.end, here.present, stretches)
        out.require(eq(after, add(before, goal)))
        return
    works = all_of(here.present, lt(0, here.size))
    out.require(implies(all_of(here.present, eq(here.size, 0)), eq(here.length, 0)))
    if works == 0:
        return
    before, _ = _work_before(out, x, "start", here.start, works, stretches)
    working = Domain.of(k for k in stretches if curve.rates[k])
    if works == 1 and working.ranges:
        stretches = working
    almost, rate = _work_before(out, x, "last", sub(here.end, 1), works, stretches)
    rest = sub(add(before, goal), almost)  # what is left for the last instant
    most = bounds(rate)[1]
    rest = out.clamped(rest, min(bounds(works)[0], most), most, f"{x.name}_rest")
    out.require(all_of(le(works, rest), le(rest, rate)))


def _work_before(
    out: Lowering, x: Interval, label: str, time: Term, applies: Term, stretches: Domain
) -> tuple[Term, Term]:
    """Return `W(time)` and the rate at that instant, or else those of any instant, when it does not apply."""
    curve, name = _curve(out, x), f"{x.name}_{label}"
    times, spans, done, rates = out.once(("calendar lists", curve), lambda: _lists(curve, out.end_of_time))

    def stretch_of(known: Known) -> int | None:
        return curve.stretch_at(known.value(time)) if known.value(applies) else None

    stretch = out.one_of(f"{name}_stretch", stretches, stretch_of)
    since, span = out.element(stretch, times, f"{name}_since"), out.element(stretch, spans, f"{name}_span")
    offset = out.between(f"{name}_offset", 0, bounds(span)[1] - 1, mul(applies, sub(time, since)))
    out.require(lt(offset, span))
    out.require(implies(applies, eq(add(since, offset), time)))
    rate = out.element(stretch, rates, f"{name}_rate")
    gained = mul(rate, offset)
    if not isinstance(rate, int):
        gained = out.variable(gained, f"{name}_gained")
    return add(out.element(stretch, done, f"{name}_done"), gained), rate


def _lists(curve: WorkCurve, end_of_time: int) -> tuple[tuple[int, ...], ...]:
    """Return when each stretch begins, how long it lasts, the work before it, and its rate."""
    count = curve.stretch_at(end_of_time) + 1
    times = curve.times[:count]
    spans = [until - since for since, until in pairwise([*times, end_of_time + 1])]
    return tuple(times), tuple(spans), tuple(curve.done[:count]), tuple(curve.rates[:count])
