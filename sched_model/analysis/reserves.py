"""The time that compressing a schedule must leave alone. `horizon` explains the idea."""

from collections.abc import Iterable
from typing import TypeAlias

from sched_model.analysis.survey import Survey
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.intervals import Interval
from sched_model.constructs.levels import LevelAt, LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.names import Side
from sched_model.window import INTERVAL_MAX, Window

Point: TypeAlias = tuple[int, Side]


class Reserves:
    """All time up to the last date is kept, and after it each interval's length and the lags behind it."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self.last_date = 0
        self._lags: dict[Point, int] = {}
        self._kept_apart: set[int] = set()
        self._seen: set[tuple[int, str]] = set()

    def date(self, time: int) -> None:
        """Keep all time up to this one."""
        self.last_date = max(self.last_date, time)

    def declared_dates(self, interval: Interval, window: Window) -> None:
        """Keep all time up to the interval's lower bounds, and up to the last change of its pace."""
        is_dated = window.end[0] > window.start[0] + window.length[0]
        self.date(window.end[0] if is_dated else window.start[0])
        self.date(interval.intensity.last_change if interval.intensity else 0)

    @property
    def lags(self) -> Iterable[int]:
        """The time that is kept after each start or end that has some."""
        return self._lags.values()

    def lag(self, x: int, side: Side, units: int) -> None:
        """Keep this much time after the interval's start or end."""
        if units > 0:
            point = self._survey.root_of(x), side
            self._lags[point] = max(self._lags.get(point, 0), units)

    def keep_apart(self, intervals: Iterable[int]) -> None:
        """Keep one more unit after each start and end, so that those that differ still do."""
        self._kept_apart.update(map(self._survey.root_of, intervals))

    def provide_for(self, construct: Rule | Definition) -> None:
        """Keep the time that leaves a rule true, or a definition's choice the same."""
        match construct:
            case TimeLag(before, after, before_side, after_side, delay) if delay != 0:
                lo, hi = self._survey.ranges.of(delay)
                self.lag(before, before_side, hi)
                self.lag(after, after_side, -lo)
            case Forbidden(_, what, periods) if self._is_new(periods, what):
                for period in periods:
                    self.date(_last_finite(period) + (what == "end"))
            case Disjunctive() if construct.transitions:
                self._provide_for_transitions(construct)
            case LevelLimit(profile, period=period):
                self.date(max((piece.time for piece in profile.pieces), default=0))
                self.date(_last_finite(period) if period else 0)
            case LevelAt(profile):
                self.date(max((piece.time + 1 for piece in profile.pieces), default=0))
                self.keep_apart(construct.mentions())
            case StateRule(timeline, interval):
                # A changeover claims the instants on either side of it, which a transition may follow.
                room = 2 + max(0, *map(max, timeline.transitions or [[0]]))
                self.date(room)
                self.lag(interval, "end", room)

    def _is_new(self, shared: object, use: str) -> bool:
        is_new = (id(shared), use) not in self._seen
        self._seen.add((id(shared), use))
        return is_new

    def _provide_for_transitions(self, rule: Disjunctive) -> None:
        assert rule.transitions is not None
        types = set(rule.sequence.types)
        longest = {kind: max(map(rule.transitions[kind].__getitem__, types)) for kind in types}
        for x, kind in zip(rule.sequence.intervals, rule.sequence.types, strict=True):
            self.lag(x, "end", longest[kind])

    def total(self) -> int:
        """Return the time by which a compressed schedule ends."""
        work: dict[int, int] = {}
        for interval in self._survey.model.intervals:
            if window := self._survey.stated_window(interval.number):
                self.declared_dates(interval, window)
                root = self._survey.root_of(interval.number)
                longest = window.length[1] if window.length[1] < INTERVAL_MAX else max(window.length[0], 1)
                if interval.intensity:
                    size = interval.size[1] if interval.size[1] < INTERVAL_MAX else interval.size[0]
                    longest = max(longest, interval.intensity.final_length(size))
                work[root] = max(work.get(root, 0), longest, self._lags.get((root, "start"), 0))
        after_ends = sum(units for (_, side), units in self._lags.items() if side == "end")
        return self.last_date + sum(work.values()) + after_ends + 2 * len(self._kept_apart)


def _last_finite(period: tuple[int, int]) -> int:
    """Of a period that never ends, it is enough to keep the first instant."""
    return period[1] if period[1] < INTERVAL_MAX else period[0] + 1
