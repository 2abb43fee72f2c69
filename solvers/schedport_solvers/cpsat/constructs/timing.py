"""Time lags and windows are linear constraints, and forbidden periods are holes in a domain."""

from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.window import INTERVAL_MAX
from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import FALSE, constant
from schedport_solvers.cpsat.constructs.base import Context, Placement
from schedport_solvers.cpsat.ranges import Ranges
from schedport_solvers.cpsat.scheduling.tasks import Task
from schedport_xcsp.domains import Domain

Periods = tuple[tuple[int, int], ...]


def post(out: Context) -> None:
    """Post every rule on when intervals run."""
    for window in out.model.rules(TimeWindow):
        _time_window(out, window)
    for forbidden in out.model.rules(Forbidden):
        _forbidden(out, forbidden)
    for lag in out.model.rules(TimeLag):
        _time_lag(out, lag)


def _time_lag(out: Context, rule: TimeLag) -> None:
    before, after = out.placements[rule.before], out.placements[rule.after]
    earlier = before.start if rule.before_side == "start" else before.finish
    later = after.start if rule.after_side == "start" else after.finish
    delay = rule.delay if isinstance(rule.delay, int) else out.encoder.value(rule.delay)
    out.sat.compare(earlier + delay, "eq" if rule.exact else "le", later, before.guards + after.guards)


def _time_window(out: Context, rule: TimeWindow) -> None:
    placed = out.placements[rule.interval]
    out.sat.compare(placed.start, "ge", out.encoder.value(rule.earliest), placed.guards)
    out.sat.compare(placed.end, "le", out.encoder.value(rule.latest), placed.guards)


def _forbidden(out: Context, rule: Forbidden) -> None:
    placed = out.placements[rule.interval]
    if placed.present == FALSE:
        return
    if rule.what == "end":
        out.sat.confine(placed.end, _outside(out, rule.periods, 1, 0), placed.present)
        return
    shortest, longest = placed.window.length
    # To end by a period's opening, an interval must start at least its length before it.
    starts = _outside(out, rule.periods, 0 if rule.what == "start" else 1 - shortest, -1)
    out.sat.confine(placed.start, starts, placed.present)
    known = out.allowed_starts.get(rule.interval)
    out.allowed_starts[rule.interval] = starts if known is None else ranges.intersect(known, starts)
    if rule.what == "extent" and shortest < longest:
        _avoid(out, placed, rule.periods)


def _outside(out: Context, periods: Periods, first: int, last: int) -> Ranges:
    """Return the times that lie in no `a + first .. b + last`."""

    def complement() -> Ranges:
        holes = Domain.from_ranges((a + first, b + last) for a, b in periods)
        return ranges.complement(holes.ranges)

    return out.once(("outside", id(periods), first, last), complement)


def _avoid(out: Context, placed: Placement, periods: Periods) -> None:
    """An interval of variable length shares a machine with the periods."""
    blocks = out.once(("blocks", id(periods)), lambda: _blocks(periods))
    earliest, latest = placed.window.start[0], placed.window.end[1]
    tasks = [task for a, b, task in blocks if a < latest and earliest < b]
    out.timeline.no_overlap([placed.task(), *tasks], is_resource=False)


def _blocks(periods: Periods) -> list[tuple[int, int, Task]]:
    """Join the periods that overlap. Two that only touch stay apart, since an instant fits between them."""
    joined: list[tuple[int, int]] = []
    for a, b in periods:
        if joined and a < joined[-1][1]:
            joined[-1] = joined[-1][0], max(b, joined[-1][1])
        else:
            joined.append((a, b))
    clipped = [(max(a, -1), min(b, INTERVAL_MAX + 1)) for a, b in joined]
    return [(a, b, Task(constant(a), constant(b - a))) for a, b in clipped if a < b]
