"""Time lags, time windows and forbidden periods.

    time lag      p(a) and p(b)  =>  side(a) + delay <= side(b), or = when exact
    time window   p  =>  earliest <= s and e <= latest
    forbidden     p  =>  the start, the end or the whole interval lies in one opening between the periods

Constant dates are in the domains already, and so are forbidden periods, as holes, when they depend on the
start alone. Otherwise a few periods get a clause each, and many get one variable that chooses the opening.
"""

from bisect import bisect_left, bisect_right

from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.lowering.context import Lowering
from sched_model.lowering.target.algebra import add, all_of, any_of, bounds, domain_of, eq, implies, le
from sched_model.lowering.target.declarations import Known
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

MOST_CLAUSES = 8
"""For the forbidden periods of one rule."""


def time_lag(out: Lowering, rule: TimeLag) -> Term:
    """Return the rule's formula."""
    a, b = out.places[rule.before], out.places[rule.after]
    earlier, later = add(getattr(a, rule.before_side), out.term(rule.delay)), getattr(b, rule.after_side)
    return implies(all_of(a.present, b.present), (eq if rule.exact else le)(earlier, later))


def time_window(out: Lowering, rule: TimeWindow) -> Term:
    """Return the rule's formula."""
    x = out.places[rule.interval]
    return implies(x.present, all_of(le(out.term(rule.earliest), x.start), le(x.end, out.term(rule.latest))))


def _openings(out: Lowering, rule: Forbidden) -> list[Bounds]:
    """Return the sorted ranges in which the start, the end, or else both of them, must lie."""

    def between_periods() -> list[Bounds]:
        # A period leaves its first instant to an end, and its last to a start.
        closes_early, opens_late = rule.what == "start", rule.what == "end"
        found, opens = [], 0
        for a, b in rule.periods:
            found.append((opens, a - closes_early))
            opens = max(opens, INTERVAL_MAX + 1 if b >= INTERVAL_MAX else b + opens_late)
        return [(lo, hi) for lo, hi in [*found, (opens, INTERVAL_MAX)] if lo <= hi]

    return out.once(("openings", id(rule.periods), rule.what), between_periods)


def allowed_starts(out: Lowering, rule: Forbidden, lengths: Bounds) -> Domain:
    """Return the starts that the rule allows an interval with some length in this range."""
    shortest, longest = (0, 0) if rule.what == "start" else lengths
    reach = longest if rule.what == "end" else 0
    return out.once(
        ("allowed starts", id(rule.periods), rule.what, shortest, reach),
        lambda: Domain.from_ranges((lo - reach, hi - shortest) for lo, hi in _openings(out, rule)),
    )


def post_forbidden(out: Lowering, rule: Forbidden) -> None:
    """Post what the holes in the start's domain do not say already."""
    x = out.places[rule.interval]
    if rule.what == "start" or isinstance(x.length, int):
        starts = domain_of(x.start)
        if starts & allowed_starts(out, rule, bounds(x.length)) == starts:
            return
    first, last = x.end if rule.what == "end" else x.start, x.start if rule.what == "start" else x.end
    openings = _openings(out, rule)
    earliest = bisect_left(openings, bounds(last)[0], key=lambda opening: opening[1])
    latest = bisect_right(openings, bounds(first)[1], key=lambda opening: opening[0]) - 1
    if earliest > latest:
        out.require(eq(x.present, 0))
    elif latest - earliest <= MOST_CLAUSES:
        out.require(
            implies(x.present, all_of(le(openings[earliest][0], first), le(last, openings[latest][1])))
        )
        for k in range(earliest, latest):
            out.require(implies(x.present, any_of(le(last, openings[k][1]), le(openings[k + 1][0], first))))
    else:
        _post_choice(out, rule, first, last, (earliest, latest))


def _post_choice(out: Lowering, rule: Forbidden, first: Term, last: Term, candidates: Bounds) -> None:
    """Choose the opening that holds `first` and `last`. All rules on these periods share the two lists."""
    name, present = out.name_of(rule.interval), out.places[rule.interval].present
    openings = _openings(out, rule)
    opens, closes = out.once(
        ("opening lists", id(openings)),
        lambda: (tuple([lo for lo, _ in openings]), tuple([min(hi, out.end_of_time) for _, hi in openings])),
    )

    def chosen(known: Known) -> int | None:
        return bisect_right(opens, known.value(first)) - 1 if known.value(present) else None

    opening = out.between(f"{name}_opening", *candidates, chosen)
    since, until = (
        out.element(opening, opens, f"{name}_opens"),
        out.element(opening, closes, f"{name}_closes"),
    )
    out.require(implies(present, all_of(le(since, first), le(last, until))))
