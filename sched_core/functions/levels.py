"""The level of a cumulative function: its value at a time, and bounds on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from sched_core.algebra import add, all_of, choose, implies, le, lt, maximum, mul, neg, sub
from sched_core.constraints.rule import Rule
from sched_core.lowering.bins import post_bins
from sched_core.lowering.context import Lowering
from sched_core.lowering.horizon import Horizon
from sched_core.lowering.resources import Task, post_cumulative, tasks_of
from sched_core.terms import Bounds, Deferred, Term, bounds
from sched_core.variables.attribute import Side
from sched_core.variables.interval import IntervalVar

PieceKind: TypeAlias = Literal["pulse", "start", "end", "at"]
Period: TypeAlias = IntervalVar | tuple[int, int]


class Piece(NamedTuple):
    """A pulse over the interval, or a step at its start, at its end or at a time."""

    kind: PieceKind
    interval: IntervalVar | None
    height: Term
    time: int = 0


class _Span(NamedTuple):
    """A lowered piece: `height` from `start` until `end`, or for ever."""

    name: str
    start: Term
    end: Term | None
    present: Term
    height: Term


def _span(out: Lowering, piece: Piece) -> _Span:
    if piece.interval is None:
        return _Span("step", piece.time, None, 1, out.term(piece.height))
    x = out.placement(piece.interval)
    start, end = x.end if piece.kind == "end" else x.start, x.end if piece.kind == "pulse" else None
    return _Span(piece.interval.name, start, end, x.present, out.term(piece.height))


def _level(spans: Sequence[_Span], time: Term) -> Term:
    def counts(span: _Span) -> Term:
        return all_of(span.present, le(span.start, time), 1 if span.end is None else lt(time, span.end))

    return add(*(mul(counts(span), span.height) for span in spans))


def _level_bounds(pieces: Sequence[Piece]) -> Bounds:
    ranges = [bounds(piece.height) for piece in pieces]
    return sum(min(lo, 0) for lo, _ in ranges), sum(max(hi, 0) for _, hi in ranges)


def _keep_dates(horizon: Horizon, pieces: Sequence[Piece]) -> None:
    horizon.date(max((piece.time for piece in pieces), default=0))


@dataclass(frozen=True, eq=False)
class LevelAt(Deferred):
    """The function's value at an interval's start or end."""

    pieces: tuple[Piece, ...]
    interval: IntervalVar
    side: Side
    absent: Term

    def bounds(self) -> Bounds:
        (lo, hi), absent = _level_bounds(self.pieces), bounds(self.absent)
        return (min(lo, absent[0]), max(hi, absent[1])) if self.interval.optional else (lo, hi)

    def operands(self) -> Sequence[Term]:
        return [self.absent, *(piece.height for piece in self.pieces)]

    def mentions(self) -> Sequence[IntervalVar]:
        return [self.interval, *(piece.interval for piece in self.pieces if piece.interval)]

    def survey(self, horizon: Horizon) -> None:
        horizon.date(max((piece.time + 1 for piece in self.pieces), default=0))
        horizon.keep_apart(self.mentions())

    def lower(self, out: Lowering) -> Term:
        x = out.placement(self.interval)
        level = _level([_span(out, piece) for piece in self.pieces], getattr(x, self.side))
        return choose(x.present, level, out.term(self.absent))


@dataclass(frozen=True, eq=False, repr=False)
class Level(Rule):
    """`least <= f(t) <= most` at every `t >= 0`, or at every `t` of a period. Either limit may be None."""

    tag = "cumulative"

    pieces: tuple[Piece, ...]
    least: Term | None
    most: Term | None
    during: Period | None
    name: str | None

    def operands(self) -> Sequence[Term]:
        limits = (limit for limit in (self.least, self.most) if limit is not None)
        return [*limits, *(piece.height for piece in self.pieces)]

    def survey(self, horizon: Horizon) -> None:
        _keep_dates(horizon, self.pieces)
        if isinstance(self.during, tuple):
            horizon.date(self.during[1])

    def _ceilings(self, out: Lowering) -> Iterator[tuple[Sequence[Piece], Term]]:
        """Yield each limit as `g <= ceiling`: a lower limit on `f` is an upper limit on `-f`."""
        if self.most is not None:
            yield self.pieces, out.term(self.most)
        if self.least is not None:
            yield (
                [piece._replace(height=neg(piece.height)) for piece in self.pieces],
                neg(out.term(self.least)),
            )

    def _period(self, out: Lowering) -> _Span:
        if isinstance(self.during, IntervalVar):
            return _span(out, Piece("pulse", self.during, 1))
        start, end = (0, None) if self.during is None else self.during
        return _Span("window", max(start, 0), None if end is None else max(start, end, 0), 1, 1)

    def lower(self, out: Lowering) -> Term:
        """Check the level where the period starts, and wherever it can rise."""
        period, checks = self._period(out), []
        for pieces, ceiling in self._ceilings(out):
            spans = [_span(out, piece) for piece in pieces]
            rises = [span.start for span in spans if bounds(span.height)[1] > 0]
            rises += [span.end for span in spans if span.end is not None and bounds(span.height)[0] < 0]
            for time in dict.fromkeys([period.start, *rises]):
                checks.append(implies(_level([period], time), le(_level(spans, time), ceiling)))
        return all_of(*checks)

    def post(self, out: Lowering) -> None:
        if not self._post_as_bins(out):
            for pieces, ceiling in self._ceilings(out):
                self._post_ceiling(out, [p._replace(height=out.term(p.height)) for p in pieces], ceiling)

    def _post_as_bins(self, out: Lowering) -> bool:
        if not (
            isinstance(self.during, tuple) and isinstance(self.least, int) and isinstance(self.most, int)
        ):
            return False
        if not all(_is_plain(p) and p.interval and not p.interval.optional for p in self.pieces):
            return False
        tasks = tasks_of(out, [(p.interval, out.term(p.height)) for p in self.pieces if p.interval])
        return post_bins(out, list(tasks), self.during, (self.least, self.most))

    def _post_ceiling(self, out: Lowering, pieces: Sequence[Piece], ceiling: Term) -> None:
        """Post one `cumulative`.

        A rise at `t` is a task from `t` to beyond the last event. A fall is a task from 0 to `t`, and that
        much more capacity. A period is a task that takes up the capacity that it may not use.
        """
        highest = _level_bounds(pieces)[1]
        if highest <= bounds(ceiling)[0]:
            return
        tasks = list(tasks_of(out, [(p.interval, p.height) for p in pieces if p.interval and _is_plain(p)]))
        capacity, last_event = ceiling, max([out.end_of_time, *(piece.time for piece in pieces)])
        if self.during is not None:
            period, capacity = self._period(out), highest
            if isinstance(self.during, IntervalVar):
                length = out.placement(self.during).length
            else:
                length, last_event = sub(period.end or 0, period.start), max(last_event, self.during[1])
            withheld = mul(period.present, maximum(sub(highest, ceiling), 0))
            tasks.append(Task(period.name, period.start, length, withheld))
        for name, time, change in (
            step for p in pieces if not _is_plain(p) for step in _steps(_span(out, p))
        ):
            if time == 0:
                capacity = sub(capacity, change)
                continue
            rise, fall = maximum(change, 0), maximum(neg(change), 0)
            tasks += [Task(name, time, last_event + 1 - bounds(time)[0], rise), Task(name, 0, time, fall)]
            capacity = add(capacity, fall)
        post_cumulative(out, tasks, capacity)


def _is_plain(piece: Piece) -> bool:
    return piece.kind == "pulse" and bounds(piece.height)[0] >= 0


def _steps(span: _Span) -> Iterator[tuple[str, Term, Term]]:
    yield span.name, span.start, mul(span.present, span.height)
    if span.end is not None:
        yield span.name, span.end, mul(span.present, neg(span.height))
