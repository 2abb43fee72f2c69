"""An interval's variables.

    p  =>  s, e and the length lie in their ranges, and each tied field equals its term

Only what can vary gets a variable, and the domains say all that they can. An interval that equals its main
when present uses main's start and length, since its own do not matter when it is absent.
"""

from collections import defaultdict

from sched_model.constructs.intervals import Interval
from sched_model.constructs.timing import Forbidden
from sched_model.lowering import calendars
from sched_model.lowering.context import Lowering, Placement
from sched_model.lowering.target.algebra import add, all_of, bounds, divide, eq, implies, sub, within
from sched_model.lowering.target.declarations import Known
from sched_model.lowering.timing import allowed_starts
from sched_model.names import Field, field_of
from sched_model.window import Window
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term


def place_all(out: Lowering) -> None:
    """Declare the variables of all intervals, and then post what may depend on those of others."""
    closed: dict[int, list[Forbidden]] = defaultdict(list)
    for rule in out.model.rules(Forbidden):
        closed[rule.interval].append(rule)

    def place(x: int) -> None:
        if x not in out.places:
            if x in out.survey.main_of:
                place(out.survey.main_of[x])
            out.places[x] = _placed(out, out.model.intervals[x], closed[x])

    for interval in out.model.intervals:
        place(interval.number)
    for interval in out.model.intervals:
        _post_ties(out, interval)


def _placed(out: Lowering, x: Interval, closed: list[Forbidden]) -> Placement:
    window = out.survey.window(x.number)
    options = calendars.options(out, x, window) if window and x.intensity else None
    if window is None or (options and not options.sizes.ranges):
        return _absent(out, x)
    if x.number in out.survey.main_of:
        main = out.places[out.survey.main_of[x.number]]
        start, length = main.start, window.length[0] if window.length[0] == window.length[1] else main.length
    else:
        starts = Domain((window.start,))
        for rule in closed:
            starts &= allowed_starts(out, rule, window.length)
        if not starts.ranges:
            return _absent(out, x)
        start = _field(out, x, "start", starts)
        length = _own(out, x, "length", options.lengths) if options else _length(out, x, window, start)
    end = window.end[0] if length == sub(window.end[0], start) else add(start, length)
    size = _own(out, x, "size", options.sizes) if options else length
    here = Placement(start, end, size, length, _presence(out, x))
    if not (options and options.rows):  # a table holds only what fits
        # An inferred horizon cuts the domains, but is no constraint.
        asked = out.survey.stated_window(x.number) or window
        fits = within(start, *asked.start), within(length, *asked.length), within(end, *asked.end)
        out.require(implies(here.present, all_of(*fits)))
    if options:
        calendars.post(out, x, here, options)
    return here


def _absent(out: Lowering, x: Interval) -> Placement:
    """An interval that cannot fit is absent. If it is mandatory, there is no solution."""
    present = _presence(out, x)
    out.require(eq(present, 0))
    return Placement(0, 0, 0 if x.intensity is None else x.size[0], 0, present)


def _length(out: Lowering, x: Interval, window: Window, start: Term) -> Term:
    alternative = out.survey.alternatives.get(x.number)
    members = map(out.survey.stated_window, alternative.members if alternative else ())
    ranges = [member.length for member in members if member]
    if all(lo == hi for lo, hi in ranges):
        lengths = Domain.from_ranges(ranges) & Domain((window.length,))
        if lengths.ranges:
            return _own(out, x, "length", lengths)
    if window.end[0] == window.end[1] and bounds(start)[1] <= window.end[0] and not x.ties:
        return sub(window.end[0], start)
    return _field(out, x, "length", Domain((window.length,)))


def _field(out: Lowering, x: Interval, field: Field, domain: Domain) -> Term:
    """Use the user's own variable where one is given and it cannot be negative."""
    ties = dict(x.ties)
    given = ties.get(field, ties.get("size") if field == "length" else None)
    if isinstance(given, str) and given in out.model.variables and out.model.variables[given].lo >= 0:
        return out.term(given)
    return _own(out, x, field, domain)


def _own(out: Lowering, x: Interval, field: Field, domain: Domain) -> Term:
    def stated(known: Known) -> int | None:
        value = known.schedule.field(x.number, field)
        return value if known.schedule.present[x.number] or value in domain else None

    return out.one_of(f"{x.name}_{field}", domain, stated)


def _presence(out: Lowering, x: Interval) -> Term:
    shared = out.survey.shared_presence(x.presence)
    field = field_of(shared) if isinstance(shared, str) else None
    if field is None:  # a constant, or one of the model's variables
        return out.term(shared)
    if (chosen := out.choices.presence(shared)) is not None:
        return chosen
    owner = out.model.intervals[field[0]]
    return out.once(("present", owner.number), lambda: _own(out, owner, "present", Domain.between(0, 1)))


def _post_ties(out: Lowering, x: Interval) -> None:
    here = out.places[x.number]
    for field, term in x.ties:
        out.require(implies(here.present, eq(getattr(here, field), out.term(term))))
    for field, first, step in x.strides:
        offset = sub(getattr(here, field), first % step - step)  # positive, which solvers need of a dividend
        out.require(implies(here.present, eq(divide("mod", offset, step), 0)))
