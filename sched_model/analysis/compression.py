"""Which way a term can change when a schedule is compressed. `horizon` explains the idea.

`keeps(term, way)` answers that, and on its way reserves the time that makes the answer true. To keep
`end + 5 <= start`, for one, it reserves five units after that end.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sched_model.analysis.ranges import Ranges
from sched_model.analysis.reserves import Point, Reserves
from sched_model.analysis.survey import Survey
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.timing import TimeLag, TimeWindow
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.decomposing import BASIC_RULES
from sched_model.formulas import formula
from sched_model.names import HORIZON, field_name, field_of
from sched_model.window import INTERVAL_MAX, Window
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

# What a term may do under compression.
RISE, STAY, FALL = 1, 0, -1


class _Moment(NamedTuple):
    """A term whose value is one of the points plus an offset, or else stays put at `fixed` or less."""

    points: list[Point]
    least_offset: int = 0
    most_offset: int = 0
    fixed: int | None = None


class Compression:
    def __init__(self, survey: Survey, reserves: Reserves) -> None:
        self._survey, self._reserves = survey, reserves
        self._model = model = survey.model
        self._bounds = survey.ranges.of
        self._bounds_in_any_schedule = Ranges(
            model.variables, model.intervals, model.definitions, lambda _: Window()
        ).of
        self._moving: dict[Term, bool] = {}
        self._answers: dict[tuple[str, int], bool] = {}

    def keeps_rule(self, rule: Rule, way: int) -> bool:
        """Say whether the truth of a rule changes only this way."""
        if isinstance(rule, TimeWindow) or not isinstance(rule, BASIC_RULES):
            return self.keeps(formula(rule, self._model), way)
        is_steady = _all(self.keeps(operand, STAY) for operand in rule.operands())
        if is_steady or not isinstance(rule, TimeLag):  # a delay that moves has no useful bound
            self._reserves.provide_for(rule)
        if way != RISE:
            self._reserves.keep_apart(rule.mentions())
        return is_steady

    def keeps(self, term: Term, way: int) -> bool:
        """Reserve what it takes for the term to change only this way, and say whether that is enough."""
        if isinstance(term, int) or not self._moves(term):
            return True
        if isinstance(term, Op):
            return self._keeps_operation(term, way)
        if field := field_of(term):
            return way == FALL and not self._is_paced_size(*field)
        if (term, way) not in self._answers:
            self._answers[term, way] = term != HORIZON and self._keeps_definition(
                self._model.definitions[term], way
            )
        return self._answers[term, way]

    def _is_paced_size(self, x: int, field: str) -> bool:
        return field == "size" and self._model.intervals[x].intensity is not None

    def _moves(self, term: Term) -> bool:
        """Say whether the term may depend on a time, or on a length without upper bound."""
        if isinstance(term, int):
            return False
        if isinstance(term, Op):
            if term not in self._moving:
                self._moving[term] = any(map(self._moves, term.args))
            return self._moving[term]
        if (found := field_of(term)) is None:
            return term not in self._model.variables
        x, field = found
        if field == "present" or self._survey.stated_window(x) is None:
            return False
        return field == "start" or field == "end" or self._bounds(term)[1] == INTERVAL_MAX

    def _keeps_operation(self, term: Op, way: int) -> bool:
        match term:
            case Op("le" | "lt" | "ge" | "gt" as name, (a, b)):
                a, b = (a, b) if name[0] == "l" else (b, a)
                strict = int(name[1] == "t")
                stays_true = way == FALL or self._keeps_order(a, b, strict)
                return stays_true & (way == RISE or self._keeps_order(b, a, 1 - strict))
            case Op("eq" | "ne" as name, (a, b)):
                gaps = [0] if way == (RISE if name == "eq" else FALL) else [0, 1]
                return _all(self._keeps_order(p, q, gap) for p, q in ((a, b), (b, a)) for gap in gaps)
            case Op("not", (a,)):
                return self.keeps(a, -way)
            case Op("and" | "or" | "min", args):
                return _all(self.keeps(arg, way) for arg in args)
            case Op("max", args):
                doubtful = [arg for arg in args if not self.keeps(arg, way)]
                floor = self._bounds(term)[0] if doubtful else 0
                return _all(self._keeps_above(arg, floor, way) for arg in doubtful)
            case Op("if", (condition, *branches)):
                return self.keeps(condition, STAY) & _all(self.keeps(branch, way) for branch in branches)
            case Op("abs" | "dist", args):
                return self._keeps_distance(args[0], args[1] if len(args) == 2 else 0, way)
            case Op("div", (a, int(divisor))):
                return self.keeps(a, way if divisor > 0 else -way)
            case Op("mul", args) if not any(isinstance(arg, int) for arg in args):
                rising = all(self._bounds(arg)[0] >= 0 for arg in args)
                return _all(self.keeps(arg, way if rising else STAY) for arg in args)
            case Op("add" | "sub" | "neg" | "mul"):
                return self._keeps_sum(linear_form(term).weights, way)
        return _all(self.keeps(arg, STAY) for arg in term.args)

    def _options(self, definition: Definition) -> Sequence[Term]:
        """Return the terms among which a definition chooses, but for the constants of a long list."""
        match definition:
            case Lookup(_, entries):
                constants = [entry for entry in entries if isinstance(entry, int)]
                return [*dict.fromkeys(e for e in entries if not isinstance(e, int)), *sorted(constants)[-1:]]
            case Neighbour(sequence, _, _, "type", boundary, absent):
                return [max(sequence.types), boundary, absent]
            case Neighbour(sequence, _, _, column, boundary, absent) if column != "type":
                return [*(field_name(x, column) for x in sequence.intervals), boundary, absent]
            case FirstStart(intervals, absent):
                return [*(field_name(x, "start") for x in intervals), absent]
            case Alias(term):
                return [term]
        return []

    def _keeps_definition(self, definition: Definition, way: int) -> bool:
        if isinstance(definition, Holds):
            return self.keeps_rule(definition.rule, way)
        return self._keeps_choice(definition) & _all(
            self.keeps(each, way) for each in self._options(definition)
        )

    def _keeps_choice(self, definition: Definition) -> bool:
        """Say whether a definition still chooses the same option."""
        self._reserves.provide_for(definition)
        match definition:
            case Lookup(index, entries):
                return self._keeps_index(index, len(entries))
            case Index(index, size):
                return self._keeps_index(index, size)
            case Neighbour() | FirstStart() | Alias():
                return True
        return _all(self.keeps(operand, STAY) for operand in definition.operands())

    def _keeps_index(self, index: Term, size: int) -> bool:
        # An index stays below the size of its list, so a time that is one comes before that date.
        if (moment := self._moment(index)) and moment.points:
            self._reserves.date(size - moment.least_offset)
            return True
        return self.keeps(index, STAY)

    def _keeps_sum(self, weights: dict[Term, int], way: int) -> bool:
        return _all(self.keeps(part, way if weight > 0 else -way) for part, weight in weights.items())

    def _split(self, a: Term, b: Term) -> tuple[dict[Term, int], dict[Term, int], int]:
        """Return `a - b` as the moving parts added, those taken away, and an upper bound on the rest."""
        weights, rest = linear_form(a, minus=b)
        added, taken = {}, {}
        for part, weight in weights.items():
            if self.keeps(part, STAY):
                rest += max(weight * bound for bound in self._bounds(part))
            elif weight > 0:
                added[part] = weight
            else:
                taken[part] = -weight
        return added, taken, rest

    def _keeps_order(self, a: Term, b: Term, gap: int) -> bool:
        """Keep `a + gap <= b` true where it is."""
        added, taken, rest = self._split(a, b)
        rest += gap
        if not added and taken and self._always_at_least(taken, rest):
            return True  # it holds in every schedule, as the `0 <= overlap` in `overlap == 0` does
        if len(taken) == 1 and len(added) <= 1:
            ((later, weight),) = taken.items()
            units = -(-rest // weight)
            if all(each == weight for each in added.values()) and self._keeps_gap(list(added), later, units):
                return True
        return self._keeps_sum(added, FALL) & self._keeps_sum(taken, RISE)

    def _always_at_least(self, weights: dict[Term, int], least: int) -> bool:
        lowest = sum(weight * self._bounds_in_any_schedule(part)[0] for part, weight in weights.items())
        # An index or a divisor inside must keep its value too, and those never rise.
        return lowest >= least and _all(self.keeps(part, FALL) for part in weights)

    def _keeps_gap(self, earlier: list[Term], later: Term, units: int) -> bool:
        """Keep `later` at least this much above 0, or above the one term in `earlier`."""
        if not earlier and (x := self._length_of(later)) is not None:
            self._reserves.lag(x, "start", units)
            return True
        if not earlier and isinstance(later, Op) and (later.name == "dist" or later.name == "abs"):
            # `|p - q| >= units` is one of two orders, so keep whichever holds.
            p, q = later.args if later.name == "dist" else (later.args[0], 0)
            return self._keeps_order(p, q, units) & self._keeps_order(q, p, units)
        after = self._moment(later)
        before = self._moment(earlier[0]) if earlier else _Moment([], fixed=0)
        if not (after and before):
            return False
        for point in before.points:
            self._reserves.lag(*point, units + before.most_offset - after.least_offset)
        if before.fixed is not None:
            self._reserves.date(units + before.fixed - after.least_offset)
        return True

    def _keeps_above(self, term: Term, floor: int, way: int) -> bool:
        """Say whether `max(term, floor)` changes only this way, though the term itself may not."""
        added, taken, rest = self._split(term, floor)
        if not added and len(taken) == 1 and (moment := self._moment(*taken)):
            # It is `date - time`, so keep the time in which it exceeds the floor.
            self._reserves.date(-(-rest // max(taken.values())) - moment.least_offset)
            return True
        return floor >= 0 and self._keeps_distance(term, 0, way)

    def _keeps_distance(self, a: Term, b: Term, way: int) -> bool:
        """The distance between two moments shrinks, once the offsets and dates in them are kept."""
        added, taken, _ = self._split(a, b)
        if not (added or taken):
            return True
        simple = all(len(side) <= 1 and all(w == 1 for w in side.values()) for side in (added, taken))
        if way != FALL or not simple or not all(self._moment(part) for part in (*added, *taken)):
            return False
        return self._keeps_order(a, b, 0) & self._keeps_order(b, a, 0)

    def _alternatives(self, term: Term) -> Sequence[Term] | None:
        """Return the terms of which this one is a choice that compression leaves alone, or None."""
        match term:
            case Op("if", (condition, *branches)) if self.keeps(condition, STAY):
                return branches
            case str(name) if definition := self._model.definitions.get(name):
                options = self._options(definition)
                return options if options and self._keeps_choice(definition) else None
        return None

    def _length_of(self, term: Term) -> int | None:
        """Return the interval of which the term is the length, or else something that does not move."""
        if isinstance(term, str) and (found := field_of(term)):
            is_length = found[1] in ("length", "size") and not self._is_paced_size(*found)
            return found[0] if is_length else None
        moving = [option for option in self._alternatives(term) or () if self._moves(option)]
        return self._length_of(moving[0]) if len(moving) == 1 else None

    def _moment(self, term: Term) -> _Moment | None:
        if isinstance(term, str) and (found := field_of(term)) and self._moves(term):
            x, field = found
            return _Moment([(x, field)]) if field == "start" or field == "end" else None
        if self.keeps(term, STAY):
            return _Moment([], fixed=self._bounds(term)[1])
        match term:
            case Op("min" | "max", args):
                return self._either(args)
            case Op("add" | "sub"):
                (added, taken, most), least = self._split(term, 0), -self._split(0, term)[2]
                if not taken and list(added.values()) == [1] and (inner := self._moment(*added)):
                    fixed = None if inner.fixed is None else inner.fixed + most
                    return _Moment(inner.points, inner.least_offset + least, inner.most_offset + most, fixed)
                return None
        options = self._alternatives(term)
        return None if options is None else self._either(options)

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


def _all(checks: Iterable[bool]) -> bool:
    """Run every check, since each reserves time."""
    return all(list(checks))
