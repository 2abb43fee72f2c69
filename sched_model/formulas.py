"""Each construct as a formula on the model's own names, for whoever does not take it natively.

A back end uses these for a rule that stands inside a formula (`Holds`), and for any construct that it lacks.
They are simple rather than small: that of a no-overlap or a limit is quadratic in the number of intervals.
"""

from collections.abc import Iterator
from functools import singledispatch
from itertools import combinations

from sched_model.building import add, all_of, any_of, choose, eq, implies, le, lt, minimum, mul
from sched_model.constructs.base import FORBIDDEN, Rule
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.levels import LevelAt, LevelLimit, Piece, Profile
from sched_model.constructs.sequences import Adjacent, Disjunctive, SameOrder, Sequence
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.model import Model
from sched_model.names import field_name, order_name
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.terms import Term


@singledispatch
def formula(rule: Rule, model: Model) -> Term:
    """Return the term that is 1 when the rule holds, and 0 when it does not. A `StateRule` has none."""
    raise TypeError(f"{type(rule).__name__} has no formula")


def _start(interval: int) -> str:
    return field_name(interval, "start")


def _end(interval: int) -> str:
    return field_name(interval, "end")


def _all_present(model: Model, *intervals: int) -> Term:
    return all_of(*[model.intervals[x].presence for x in intervals])


def _coincide(a: int, b: int) -> Term:
    return all_of(eq(_start(a), _start(b)), eq(_end(a), _end(b)))


@formula.register
def _time_lag(rule: TimeLag, model: Model) -> Term:
    earlier = add(field_name(rule.before, rule.before_side), rule.delay)
    later = field_name(rule.after, rule.after_side)
    relation = eq(earlier, later) if rule.exact else le(earlier, later)
    return implies(_all_present(model, rule.before, rule.after), relation)


@formula.register
def _time_window(rule: TimeWindow, model: Model) -> Term:
    released = 1 if rule.earliest == 0 else le(rule.earliest, _start(rule.interval))
    in_time = 1 if rule.latest == INTERVAL_MAX else le(_end(rule.interval), rule.latest)
    return implies(_all_present(model, rule.interval), all_of(released, in_time))


@formula.register
def _forbidden(rule: Forbidden, model: Model) -> Term:
    start, end, avoided = _start(rule.interval), _end(rule.interval), []
    for a, b in rule.periods:
        before = lt(start, a) if rule.what == "start" else le(end, a)
        after = lt(b, end) if rule.what == "end" else le(b, start)
        avoided.append(before if b >= INTERVAL_MAX else any_of(before, after))
    return implies(_all_present(model, rule.interval), all_of(*avoided))


@formula.register
def _alternative(rule: Alternative, model: Model) -> Term:
    presences = [model.intervals[x].presence for x in rule.members]
    chosen = eq(add(*presences), mul(model.intervals[rule.main].presence, rule.cardinality))
    together = [implies(p, _coincide(x, rule.main)) for x, p in zip(rule.members, presences, strict=True)]
    return all_of(chosen, *together)


@formula.register
def _span(rule: Span, model: Model) -> Term:
    main = model.intervals[rule.main].presence
    members = [(x, model.intervals[x].presence) for x in rule.members]
    inside = [
        implies(p, all_of(main, le(_start(rule.main), _start(x)), le(_end(x), _end(rule.main))))
        for x, p in members
    ]
    opened = any_of(*[all_of(p, le(_start(x), _start(rule.main))) for x, p in members])
    closed = any_of(*[all_of(p, le(_end(rule.main), _end(x))) for x, p in members])
    return all_of(*inside, implies(main, all_of(opened, closed)))


@formula.register
def _synchronize(rule: Synchronize, model: Model) -> Term:
    return all_of(
        *[implies(_all_present(model, rule.main, x), _coincide(x, rule.main)) for x in rule.members]
    )


def precedes(sequence: Sequence, first: int, second: int, model: Model) -> Term:
    """Return whether one member comes before another, given that both are present.

    The times decide it where the two cannot have the same length. Only otherwise does it take their ranks.
    """
    a, b = sequence.intervals[first], sequence.intervals[second]
    window_a, window_b = model.intervals[a].window(), model.intervals[b].window()
    if window_a is None or window_b is None or window_a.length[1] < window_b.length[0]:
        return le(_start(a), _start(b))
    if window_b.length[1] < window_a.length[0]:
        return lt(_start(a), _start(b))
    return lt(order_name(sequence.number, "rank", first), order_name(sequence.number, "rank", second))


def _may_be_empty(interval: int, model: Model) -> bool:
    window = model.intervals[interval].window()
    return window is not None and window.length[0] == 0


def _counts(rule: Disjunctive, position: int, model: Model) -> Term:
    x = rule.sequence.intervals[position]
    return all_of(_all_present(model, x), lt(_start(x), _end(x)) if rule.zero_ignored else 1)


def _followed_by(rule: Disjunctive, first: int, second: int, gap: int) -> Term:
    members = rule.sequence.intervals
    return 0 if gap == FORBIDDEN else le(add(_end(members[first]), gap), _start(members[second]))


def apart(rule: Disjunctive, i: int, j: int, model: Model) -> Term:
    """Return what a no-overlap asks of the members at two positions, without `direct` transitions."""
    forth, back = (0, 0) if rule.direct else (rule.gap(i, j), rule.gap(j, i))
    i_first, j_first = _followed_by(rule, i, j, forth), _followed_by(rule, j, i, back)
    either = any_of(i_first, j_first)
    may_tie = all(_may_be_empty(rule.sequence.intervals[k], model) for k in (i, j))
    if may_tie and (forth == 0) != (back == 0) and not rule.zero_ignored:
        # Two instants at one time come in the order that the sequence gives them.
        in_order = precedes(rule.sequence, i, j, model)
        either = all_of(implies(in_order, i_first), any_of(in_order, j_first))
    return implies(all_of(_counts(rule, i, model), _counts(rule, j, model)), either)


def _neighbour_gaps(rule: Disjunctive, model: Model) -> Iterator[Term]:
    positions = range(len(rule.sequence.intervals))
    for i in positions:
        following = order_name(rule.sequence.number, "next", i)
        for j in positions:
            if j != i and rule.gap(i, j):
                applies = all_of(eq(following, j), _counts(rule, i, model), _counts(rule, j, model))
                yield implies(applies, _followed_by(rule, i, j, rule.gap(i, j)))


@formula.register
def _disjunctive(rule: Disjunctive, model: Model) -> Term:
    pairs = combinations(range(len(rule.sequence.intervals)), 2)
    gaps = _neighbour_gaps(rule, model) if rule.direct else ()
    return all_of(*[apart(rule, i, j, model) for i, j in pairs], *gaps)


@formula.register
def _adjacent(rule: Adjacent, model: Model) -> Term:
    a, b = rule.sequence.intervals[rule.first], rule.sequence.intervals[rule.second]
    comes_next = eq(order_name(rule.sequence.number, "next", rule.first), rule.second)
    return implies(_all_present(model, a, b), all_of(le(_end(a), _start(b)), comes_next))


@formula.register
def _same_order(rule: SameOrder, model: Model) -> Term:
    one, two = rule.one, rule.two
    both = {(i, j): _all_present(model, one.intervals[i], two.intervals[j]) for i, j in rule.pairs}
    parts = []
    if rule.same_rank:
        for i, j in rule.pairs:
            parts.append(eq(_all_present(model, one.intervals[i]), _all_present(model, two.intervals[j])))
            same = eq(order_name(one.number, "rank", i), order_name(two.number, "rank", j))
            parts.append(implies(both[i, j], same))
    else:
        for (i, j), (k, m) in combinations(rule.pairs, 2):
            agree = eq(precedes(one, i, k, model), precedes(two, j, m, model))
            parts.append(implies(all_of(both[i, j], both[k, m]), agree))
    return all_of(*parts)


def _extent(piece: Piece) -> tuple[Term, Term | None]:
    """Return the time from which a piece counts, and the time until which it does, if any."""
    if piece.interval is None:
        return piece.time, None
    if piece.kind == "pulse":
        return _start(piece.interval), _end(piece.interval)
    return _start(piece.interval) if piece.kind == "start" else _end(piece.interval), None


def _covers(piece: Piece, time: Term, model: Model) -> Term:
    since, until = _extent(piece)
    present = 1 if piece.interval is None else _all_present(model, piece.interval)
    return all_of(present, le(since, time), 1 if until is None else lt(time, until))


def level(profile: Profile, time: Term, model: Model) -> Term:
    """Return the value of a cumulative function at a time."""
    return add(*[mul(_covers(piece, time, model), piece.height) for piece in profile.pieces])


def level_at(value: LevelAt, model: Model) -> Term:
    """Return the term that a `LevelAt` stands for."""
    reached = level(value.profile, field_name(value.interval, value.side), model)
    return choose(_all_present(model, value.interval), reached, value.absent)


def _turning_points(profile: Profile, rising: bool) -> Iterator[Term]:
    """Yield the times at which the level may rise, or else those at which it may fall."""
    for piece in profile.pieces:
        since, until = _extent(piece)
        is_known = isinstance(piece.height, int)
        turns_at_first = not isinstance(piece.height, int) or (piece.height > 0) == rising
        if turns_at_first:
            yield since
        if until is not None and not (is_known and turns_at_first):
            yield until


@formula.register
def _level_limit(rule: LevelLimit, model: Model) -> Term:
    """A limit holds if it does where its period starts, and wherever the level can move toward it."""
    first, last = rule.period or (0, None)
    opening: Term = max(first, 0) if rule.during is None else _start(rule.during)

    def applies(time: Term) -> Term:
        if rule.during is not None:
            return _covers(Piece("pulse", rule.during, 1), time, model)
        return all_of(1 if opening == 0 else le(opening, time), 1 if last is None else lt(time, last))

    checks = []
    for limit, rising in (rule.most, True), (rule.least, False):
        if limit is not None:
            for time in dict.fromkeys([opening, *_turning_points(rule.profile, rising)]):
                reached = level(rule.profile, time, model)
                checks.append(implies(applies(time), le(reached, limit) if rising else le(limit, reached)))
    return all_of(*checks)


def first_start(intervals: tuple[int, ...], absent: Term, end_of_time: int, model: Model) -> Term:
    """Return the term that a `FirstStart` stands for, given a time that no start exceeds."""
    presences = [model.intervals[x].presence for x in intervals]
    # An absent interval counts as one that cannot be the first.
    anchor = next((x for x in intervals if not model.intervals[x].optional), None)
    filler = end_of_time if anchor is None else _start(anchor)
    starts = [
        _start(x) if p == 1 else choose(p, _start(x), filler)
        for x, p in zip(intervals, presences, strict=True)
    ]
    return minimum(*starts) if anchor is not None else choose(any_of(*presences), minimum(*starts), absent)
