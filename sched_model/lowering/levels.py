"""Limits on a cumulative function.

    least <= f(t) <= most at every t >= 0, or at every t of a period or of an interval

Each limit is one `cumulative`, and a lower limit on `f` is an upper limit on `-f`. A rise at `t` is a task
from `t` to beyond the last event. A fall is a task from 0 to `t`, and that much more capacity. A period is a
task that takes up the capacity that it may not use.
"""

from collections.abc import Iterator, Sequence

from sched_model.constructs.levels import LevelLimit, Piece
from sched_model.lowering.bins import post_bins
from sched_model.lowering.context import Lowering
from sched_model.lowering.modes import tasks_of
from sched_model.lowering.target.algebra import add, bounds, maximum, mul, neg, sub
from sched_model.lowering.target.resources import Task, post_cumulative
from schedport_xcsp.terms import Term


def post_limit(out: Lowering, rule: LevelLimit) -> None:
    """Make the rule hold."""
    pieces = [piece._replace(height=out.term(piece.height)) for piece in rule.profile.pieces]
    least, most = (None if limit is None else out.term(limit) for limit in (rule.least, rule.most))
    if rule.period and isinstance(least, int) and isinstance(most, int):
        all_run = all(_is_plain(p) and not out.model.intervals[p.interval or 0].optional for p in pieces)
        if all_run and post_bins(out, _pulses(out, pieces), rule.period, (least, most)):
            return
    if most is not None:
        _post_ceiling(out, rule, pieces, most)
    if least is not None:
        _post_ceiling(out, rule, [piece._replace(height=neg(piece.height)) for piece in pieces], neg(least))


def _post_ceiling(out: Lowering, rule: LevelLimit, pieces: Sequence[Piece], ceiling: Term) -> None:
    highest = sum(max(bounds(piece.height)[1], 0) for piece in pieces)
    if highest <= bounds(ceiling)[0]:
        return
    tasks, capacity = _pulses(out, pieces), ceiling
    last_event = max([out.end_of_time, *[piece.time for piece in pieces]])
    if (period := _period(out, rule, last_event)) is not None:
        tasks.append(period._replace(height=mul(period.height, maximum(sub(highest, ceiling), 0))))
        capacity = highest
    for piece in pieces:
        for name, time, change in () if _is_plain(piece) else _steps(out, piece):
            if time == 0:
                capacity = sub(capacity, change)
                continue
            rise, fall = maximum(change, 0), maximum(neg(change), 0)
            tasks += [Task(name, time, last_event + 1 - bounds(time)[0], rise), Task(name, 0, time, fall)]
            capacity = add(capacity, fall)
    post_cumulative(out, tasks, capacity)


def _period(out: Lowering, rule: LevelLimit, last_event: int) -> Task | None:
    """Return the time in which the limit applies, as a task of height 0 or 1; or None when that is always."""
    if rule.during is not None:
        x = out.places[rule.during]
        return Task(out.name_of(rule.during), x.start, x.length, x.present)
    if rule.period is None:
        return None
    start, end = max(rule.period[0], 0), rule.period[1]
    if end <= start:
        return Task("window", start, 0, 1)
    # The level stays the same after the last event, so one instant stands for all later ones.
    start, end = min(start, last_event), min(end, last_event + 1)
    return None if start == 0 and end > last_event else Task("window", start, end - start, 1)


def _is_plain(piece: Piece) -> bool:
    return piece.kind == "pulse" and bounds(piece.height)[0] >= 0


def _pulses(out: Lowering, pieces: Sequence[Piece]) -> list[Task]:
    return list(
        tasks_of(out, [(p.interval, p.height) for p in pieces if p.interval is not None and _is_plain(p)])
    )


def _steps(out: Lowering, piece: Piece) -> Iterator[tuple[str, Term, Term]]:
    """Yield a name, the time and the amount of each change that the piece makes."""
    if piece.interval is None:
        yield "step", piece.time, piece.height
        return
    name, x = out.name_of(piece.interval), out.places[piece.interval]
    yield name, x.end if piece.kind == "end" else x.start, mul(x.present, piece.height)
    if piece.kind == "pulse":
        yield name, x.end, mul(x.present, neg(piece.height))
