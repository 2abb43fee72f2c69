"""Intervals, and the names of their fields.

- CP Optimizer's size under an intensity is the work rounded down, and a task may end anywhere in a pause that
  follows its work. That is our meaning when work is all or nothing, and the end is kept out of the pauses.
  Any other intensity becomes a formula on the work done.
- An absent interval has no times there. Ours may have any, so one whose bare times the model reads gets spare
  variables.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from docplex.cp import modeler
from docplex.cp.expression import interval_var
from docplex.cp.function import CpoStepFunction

from sched_model.building import add, all_of, any_of, eq, le, lt, maximum, minimum, mul, sub, within
from sched_model.constructs.intervals import Intensity, Interval
from sched_model.model import Model
from sched_model.names import field_name, field_of
from sched_model.walking import stated_terms
from schedport_solvers.cpoptimizer.context import Context, Expression
from schedport_xcsp.bounds import EITHER, Bounds
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Op, Term, op


def declare_all(out: Context) -> dict[str, Term]:
    """Fill `out.intervals`, and bind the fields' names.

    Return the terms of the fields that a solution cannot read from CP Optimizer's intervals: the times that
    absent ones have, and the sizes that are variables of their own.
    """
    read_when_absent = _read_when_absent(out.model)
    stand_ins: dict[str, Term] = {}
    for interval in out.model.intervals:
        out.intervals.append(_declared(out, interval))
        stand_ins |= _bind_times(out, interval, interval.number in read_when_absent)
        stand_ins |= _bind_size(out, interval)
    return stand_ins


def is_paced_natively(interval: Interval) -> bool:
    """Say whether the interval has an intensity that CP Optimizer reads as we do."""
    intensity = interval.intensity
    if intensity is None or not (intensity.exact or interval.size[0] > 0):
        return False
    return all(rate in (0, intensity.granularity) for _, rate in intensity.steps)


def _declared(out: Context, interval: Interval) -> Expression:
    window, is_possible = out.window(interval.number), out.windows[interval.number] is not None
    variable = interval_var(window.start, window.end, window.length, optional=interval.optional)
    out.cpo.add(variable)
    if not is_possible and interval.optional:
        variable.set_absent()
    elif not is_possible:
        out.require(0)
    elif (intensity := interval.intensity) and is_paced_natively(interval):
        in_percent = ((time, 100 if rate else 0) for time, rate in intensity.steps)
        calendar = out.once(id(intensity), lambda: CpoStepFunction(list(in_percent)))
        variable.set_size(interval.size)
        variable.set_intensity(calendar)
        if not intensity.exact:
            out.cpo.add(modeler.forbid_end(variable, calendar))
    return variable


def _bind_natively(out: Context, name: str, span: Bounds, absent: int) -> None:
    out.native_fields.add(name)
    out.bind(name, span, partial(out.accessor, name, absent))


def _bind_times(out: Context, interval: Interval, needs_spares: bool) -> dict[str, Term]:
    x, window = interval.number, out.window(interval.number)
    start, end, length = field_name(x, "start"), field_name(x, "end"), field_name(x, "length")
    out.bind(field_name(x, "present"), EITHER, partial(modeler.presence_of, out.intervals[x]))
    _bind_natively(out, start, window.start, window.start[0])
    _bind_natively(out, end, window.end, window.end[0])
    _bind_natively(out, length, window.length, window.end[0] - window.start[0])
    if not (interval.optional and needs_spares):
        return {start: window.start[0], end: window.end[0]}
    spares: dict[str, Term] = {start: out.draft.fresh(window.start), end: out.draft.fresh(window.end)}
    spare_length = sub(spares[end], spares[start])
    out.require(within(spare_length, *window.length))
    for name, spare in (*spares.items(), (length, spare_length)):
        out.cpo.add(modeler.if_then(out.value(interval.presence), out.accessor(name, 0) == out.value(spare)))
        out.define(name, spare)
    return spares


def _bind_size(out: Context, interval: Interval) -> dict[str, Term]:
    x = interval.number
    size, least = field_name(x, "size"), interval.size[0]
    if interval.intensity is None:
        out.native_fields.add(size)
        out.define(size, field_name(x, "length"))
        return {}
    if out.windows[x] is None or not interval.has_own_size:
        out.define(size, least)
        return {size: least}
    if is_paced_natively(interval):
        _bind_natively(out, size, interval.size, least)
        return {size: least}
    out.draft.domains[size] = Domain.between(*interval.size)
    return {size: size}


def post_declarations(out: Context) -> None:
    """Post what the intervals were declared with, beyond their ranges."""
    for interval in out.model.intervals:
        x = interval.number
        asked = [eq(field_name(x, field), term) for field, term in interval.ties]
        for field, first, step in interval.strides:
            asked.append(eq(op("mod", field_name(x, field), step), first % step))
        if interval.intensity and not is_paced_natively(interval):
            asked.append(_does_its_work(x, interval.intensity))
        for formula in asked:
            out.require(op("imp", interval.presence, formula))


def _does_its_work(interval: int, intensity: Intensity) -> Term:
    start, end = field_name(interval, "start"), field_name(interval, "end")
    goal = add(_work_before(start, intensity), mul(field_name(interval, "size"), intensity.granularity))
    if intensity.exact:
        return eq(_work_before(end, intensity), goal)
    no_sooner = any_of(eq(start, end), lt(_work_before(sub(end, 1), intensity), goal))
    return all_of(le(goal, _work_before(end, intensity)), no_sooner)


def _work_before(time: Term, intensity: Intensity) -> Term:
    """Add up, for each step, its rate times the part of it that lies before the time."""
    step_ends = [since for since, _ in intensity.steps[1:]]
    parts = []
    for (since, rate), until in zip(intensity.steps, [*step_ends, None], strict=True):
        if rate:
            reached = time if until is None else minimum(time, until)
            parts.append(mul(maximum(sub(reached, since), 0), rate))
    return add(*parts)


def _read_when_absent(model: Model) -> set[int]:
    """Return the intervals with a time that some term reads with no test of their presence around it."""
    terms = [*stated_terms(model), *(term for each in model.definitions.values() for term in each.operands())]
    return {x for term in terms for x in _unguarded(term, frozenset())}


def _unguarded(term: Term, present: frozenset[int]) -> Iterator[int]:
    """`present` has the intervals without which the term's value does not matter."""
    match term:
        case str() if (found := field_of(term)) and found[1] != "present" and found[0] not in present:
            yield found[0]
        case Op("if", (test, then, otherwise)):
            yield from _unguarded(test, present)
            yield from _unguarded(then, present | _needed([test]))
            yield from _unguarded(otherwise, present)
        case Op(operator, args):
            if operator in ("and", "mul"):
                present |= _needed(args)
            elif operator == "or":
                present |= _needed(arg.args[0] for arg in args if isinstance(arg, Op) and arg.name == "not")
            for arg in args:
                yield from _unguarded(arg, present)


def _needed(truths: Iterable[Term]) -> set[int]:
    """Return intervals that must be present for all these terms to be true."""
    needed: set[int] = set()
    for truth in truths:
        if isinstance(truth, Op) and truth.name == "and":
            needed |= _needed(truth.args)
        elif isinstance(truth, str) and (found := field_of(truth)) and found[1] == "present":
            needed.add(found[0])
    return needed
