"""The horizon of a model that does not give one, and the proof that it keeps an optimal schedule.

Take any schedule, and delete each unit of time that lies after the last date of the model, and is neither
taken up by an interval's length nor by a lag reserved after a start or an end. Starts and ends keep their
order and never move later, and the result ends by `last date + lengths + lags`: that is the horizon. It is
proved when this compression can break no constraint and cannot worsen the objective.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sched_core.algebra import linear_difference, rewrite
from sched_core.constraints.rule import Formula, Rule
from sched_core.expressions.lookup import Index, Lookup
from sched_core.expressions.times import Duration, HorizonValue
from sched_core.lowering.survey import Survey
from sched_core.terms import Bounds, Deferred, Op, Term, Var, bounds, intervals_in, is_total, parts
from sched_core.variables.attribute import Attribute, Side
from sched_core.variables.interval import IntervalVar
from sched_core.variables.window import INTERVAL_MAX

# What a term may do under compression.
RISE, STAY, FALL = 1, 0, -1

Point = tuple[IntervalVar, Side]


class _Moment(NamedTuple):
    """A term whose value is one of the points plus an offset, or else stays put at `fixed` or less."""

    points: list[Point]
    least_offset: int = 0
    most_offset: int = 0
    fixed: int | None = None


class Horizon:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._last_date = 0
        self._lags: dict[Point, int] = {}
        self._ordered: dict[Point, None] = {}
        self._moves: dict[Term, bool] = {}
        self._seen: dict[tuple[Deferred, int], bool] = {}

    def date(self, time: int) -> None:
        """Keep all time up to this one."""
        self._last_date = max(self._last_date, time)

    def lag(self, x: IntervalVar, side: Side, units: int) -> None:
        """Keep this much time after the interval's start or end."""
        if units > 0:
            point = self._survey.root_of(x), side
            self._lags[point] = max(self._lags.get(point, 0), units)

    def keep_apart(self, intervals: Iterable[IntervalVar]) -> None:
        """Keep one more unit after each start and end, so that those that differ still do."""
        for x in map(self._survey.root_of, intervals):
            self._ordered[x, "start"] = self._ordered[x, "end"] = None

    def value(self, intervals: Iterable[IntervalVar]) -> int:
        work: dict[IntervalVar, int] = {}
        for x in intervals:
            if window := self._survey.window(x):
                is_dated = window.end[0] > window.start[0] + window.length[0]
                self.date(window.end[0] if is_dated else window.start[0])
                root = self._survey.root_of(x)
                longest = window.length[1] if window.length[1] < INTERVAL_MAX else max(window.length[0], 1)
                if x.profile:
                    self.date(x.profile.last_change)
                    size = x.size[1] if x.size[1] < INTERVAL_MAX else x.size[0]
                    longest = max(longest, x.profile.final_length(size))
                work[root] = max(work.get(root, 0), longest, self._lags.get((root, "start"), 0))
        after_ends = sum(units for (_, side), units in self._lags.items() if side == "end")
        return self._last_date + sum(work.values()) + after_ends + len(self._ordered)

    def bounds(self, term: Term) -> Bounds:
        """Return bounds that take in what the posted constraints say of the intervals."""

        def ranged(leaf: Var | Deferred) -> Term:
            lo, hi = bounds(leaf)
            if isinstance(leaf, Attribute) and leaf.field != "present":
                window = self._survey.window(leaf.interval)
                if window is None or not (leaf.field == "size" and leaf.interval.profile):
                    lo, hi = getattr(window, leaf.field.replace("size", "length"), (0, 0))
                else:
                    lo, hi = leaf.bounds_if_present()
            elif isinstance(leaf, Deferred) and hi >= INTERVAL_MAX and leaf.options():
                hi = max(self.bounds(option)[1] for option in leaf.options())
            return Var("", lo, hi)

        return bounds(rewrite(term, ranged))

    def pins(self, term: Term) -> bool:
        """Keep all the time in which the term's intervals can lie. Return False if one has no upper bound."""
        windows = [window for window in map(self._survey.window, intervals_in(term)) if window]
        latest = max((window.end[1] for window in windows), default=0)
        if latest == INTERVAL_MAX or any(part == HorizonValue(beyond_all=False) for part in parts(term)):
            return False
        self.date(latest)
        return True

    def moves(self, term: Term) -> bool:
        """Say whether the term depends on a time, or on a length without upper bound."""
        if isinstance(term, Op):
            if term not in self._moves:
                self._moves[term] = any(map(self.moves, term.args))
            return self._moves[term]
        if not isinstance(term, Attribute):
            return isinstance(term, Deferred)
        x, window = term.interval, self._survey.window(term.interval)
        if term.field == "present" or window is None:
            return False
        if term.field == "size" and x.profile:
            return x.size[1] == INTERVAL_MAX
        return term.field == "start" or term.field == "end" or window.length[1] == INTERVAL_MAX

    def keeps(self, term: Term, way: int) -> bool:
        """Reserve what it takes for the term to change only this way, and say whether that is enough."""
        if not self.moves(term):
            return True
        if isinstance(term, Attribute):
            return way == FALL and not (term.field == "size" and term.interval.profile)
        if isinstance(term, Deferred):
            if (term, way) not in self._seen:
                self._seen[term, way] = self._keeps_deferred(term, way)
            return self._seen[term, way]
        assert isinstance(term, Op)
        match term.name, term.args:
            case "le" | "lt", (a, b):
                strict = int(term.name == "lt")
                holds = way == FALL or self._keeps_order(a, b, strict)
                return holds & (way == RISE or self._keeps_order(b, a, 1 - strict))
            case "eq" | "ne", (a, b):
                strict = int(way != (RISE if term.name == "eq" else FALL))
                both = [(p, q, k) for p, q in ((a, b), (b, a)) for k in range(strict + 1)]
                return _all(self._keeps_order(*order) for order in both)
            case "not", (a,):
                return self.keeps(a, -way)
            case "and" | "or" | "min", args:
                return _all(self.keeps(arg, way) for arg in args)
            case "max", args:
                moving = [arg for arg in args if not self.keeps(arg, way)]
                floor = self.bounds(term)[0] if moving else 0
                return _all(self._expires(arg, floor) for arg in moving)
            case "if", (condition, *branches):
                return self.keeps(condition, STAY) & _all(self.keeps(branch, way) for branch in branches)
            case "abs" | "dist", args:
                return self._keeps_distance(args[0], args[1] if len(args) == 2 else 0, way)
            case "div", (a, int() as divisor):
                return self.keeps(a, way if divisor > 0 else -way)
            case "mul", args if not isinstance(args[-1], int):
                rising = all(self.bounds(arg)[0] >= 0 for arg in args)
                return _all(self.keeps(arg, way if rising else STAY) for arg in args)
            case "add" | "sub" | "neg" | "mul", _:
                return self._keeps_sum(linear_difference(term)[0], way)
        return _all(self.keeps(arg, STAY) for arg in term.args)

    def _keeps_deferred(self, term: Deferred, way: int) -> bool:
        if isinstance(term, Duration):
            return way == FALL and None not in (self._moment(term.start), self._moment(term.end))
        if isinstance(term, HorizonValue):
            return term.beyond_all
        return self._keeps_choice(term, way) & _all(
            self.keeps(option, way) for option in dict.fromkeys(term.options())
        )

    def _keeps_choice(self, term: Deferred, way: int) -> bool:
        term.survey(self)
        if isinstance(term, Rule) and way != RISE and not isinstance(term, Formula):
            self.keep_apart(term.mentions())
        if isinstance(term, Lookup | Index):
            # An index stays below the size of its array, so a time that is one comes before that date.
            (index,) = term.operands()
            if (moment := self._moment(index)) and moment.points:
                self.date((term.size if isinstance(term, Index) else len(term.entries)) - moment.least_offset)
                return True
        return _all(self.keeps(operand, STAY) for operand in term.operands())

    def _keeps_sum(self, weights: dict[Term, int], way: int) -> bool:
        return _all(self.keeps(part, way if weight > 0 else -way) for part, weight in weights.items())

    def _split(self, a: Term, b: Term) -> tuple[dict[Term, int], dict[Term, int], int]:
        """Return `a - b` as the moving parts added, those taken away, and an upper bound on the rest."""
        weights, rest = linear_difference(a, b)
        added, taken = {}, {}
        for part, weight in weights.items():
            if not self.moves(part) or self.keeps(part, STAY):
                rest += max(weight * bound for bound in self.bounds(part))
            elif weight > 0:
                added[part] = weight
            else:
                taken[part] = -weight
        return added, taken, rest

    def _keeps_order(self, a: Term, b: Term, gap: int) -> bool:
        """Keep `a + gap <= b` true where it is."""
        if bounds(a)[1] + gap <= bounds(b)[0] and is_total(a, b):
            return True  # it holds in every schedule, as the `0 <= overlap` in `overlap == 0` does
        added, taken, rest = self._split(a, b)
        rest += gap
        if len(taken) == 1 and len(added) <= 1:
            ((later, weight),) = taken.items()
            units = -(-rest // weight)
            if not added and (x := self._length_of(later)):
                self.lag(x, "start", units)
                return True
            if not added and isinstance(later, Op) and (later.name == "dist" or later.name == "abs"):
                # `|p - q| >= units` is one of two orders, so keep whichever holds.
                p, q = later.args if later.name == "dist" else (later.args[0], 0)
                return self._keeps_order(p, q, units) & self._keeps_order(q, p, units)
            after = self._moment(later)
            before = self._moment(*added) if added else _Moment([], fixed=0)
            if after and before and all(each == weight for each in added.values()):
                for point in before.points:
                    self.lag(*point, units + before.most_offset - after.least_offset)
                if before.fixed is not None:
                    self.date(units + before.fixed - after.least_offset)
                return True
        return self._keeps_sum(added, FALL) & self._keeps_sum(taken, RISE)

    def _expires(self, term: Term, floor: int) -> bool:
        """Say whether the term is `date - time`, and keep the time in which it exceeds the floor."""
        added, taken, rest = self._split(term, floor)
        if added or len(taken) != 1 or not (moment := self._moment(*taken)):
            return False
        self.date(-(-rest // max(taken.values())) - moment.least_offset)
        return True

    def _keeps_distance(self, a: Term, b: Term, way: int) -> bool:
        """The distance between two moments shrinks, once the offsets and dates in them are kept."""
        added, taken, _ = self._split(a, b)
        if not (added or taken):
            return True
        simple = all(len(side) <= 1 and all(w == 1 for w in side.values()) for side in (added, taken))
        if way != FALL or not simple or not all(self._moment(part) for part in (*added, *taken)):
            return False
        return self._keeps_order(a, b, 0) & self._keeps_order(b, a, 0)

    def _length_of(self, term: Term) -> IntervalVar | None:
        """Return the interval of which the term is the length, or else something that does not move."""
        if isinstance(term, Attribute):
            is_length = term.field == "length" or (term.field == "size" and not term.interval.profile)
            return term.interval if is_length else None
        if isinstance(term, Deferred) and len(moving := [*filter(self.moves, term.options())]) == 1:
            return self._length_of(moving[0]) if self._keeps_choice(term, STAY) else None
        return None

    def _moment(self, term: Term) -> _Moment | None:
        if (
            isinstance(term, Attribute)
            and (term.field == "start" or term.field == "end")
            and self.moves(term)
        ):
            return _Moment([(term.interval, term.field)])
        if isinstance(term, HorizonValue):
            return _Moment([]) if term.beyond_all else None
        if self.keeps(term, STAY):
            return _Moment([], fixed=self.bounds(term)[1])
        match term:
            case Deferred() if term.options() and self._keeps_choice(term, STAY):
                return self._either(term.options())
            case Op("min" | "max", args):
                return self._either(args)
            case Op("if", (condition, *branches)) if self.keeps(condition, STAY):
                return self._either(branches)
            case Op("add" | "sub"):
                (added, taken, most), least = self._split(term, 0), -self._split(0, term)[2]
                if not taken and list(added.values()) == [1] and (inner := self._moment(*added)):
                    fixed = None if inner.fixed is None else inner.fixed + most
                    return _Moment(inner.points, inner.least_offset + least, inner.most_offset + most, fixed)
        return None

    def _either(self, terms: Iterable[Term]) -> _Moment | None:
        found = [self._moment(term) for term in terms]
        moments = [moment for moment in found if moment]
        if len(moments) < len(found):
            return None
        return _Moment(
            [point for moment in moments for point in moment.points],
            min(moment.least_offset for moment in moments),
            max(moment.most_offset for moment in moments),
            max((moment.fixed for moment in moments if moment.fixed is not None), default=None),
        )

    def allow_for(self, term: Term) -> None:
        """Leave room for the constants of a term that defeats the proof."""
        for part in parts(term):
            if isinstance(part, int) and abs(part) < INTERVAL_MAX:
                self.date(abs(part))


def _all(checks: Iterable[bool]) -> bool:
    """Run every check, since each reserves time."""
    return all(list(checks))
