"""Constraints that are stated as formulas.

One on a single task narrows its modes. One on several becomes ties, budgets or lags, where it has that form.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from sched_model.building import eq, implies
from sched_model.constructs.base import Rule
from sched_model.names import field_name
from schedport_solvers.local.outline.evaluation import NoValue, predicate_of
from schedport_solvers.local.outline.parts import END, FOREVER, START, Choice, Mode, Point
from schedport_solvers.local.outline.reading import neighbours
from schedport_solvers.local.outline.reading.curves import true_times
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_solvers.local.outline.reading.terms import (
    by_start,
    fields_by_task,
    period_overlapped,
    seen_in,
    simplified,
    time_name,
    time_of,
    values_by_mode,
    views_of,
)
from schedport_solvers.local.outline.reading.timing import add_lag, keep_to
from schedport_xcsp.bounds import meet
from schedport_xcsp.constraints import Intension
from schedport_xcsp.linear import Linear, linear_form
from schedport_xcsp.terms import Op, Term, names_in

_MOST_CASES = 2500
"""Of the modes of two tasks, for one formula."""


def read_own_formulas(draft: Draft) -> list[Term]:
    """Absorb the formulas on one task each, and return the others."""
    shared = []
    for predicate in _predicates(draft):
        try:
            parts = list(_conjuncts(simplified(draft, predicate)))
        except NoValue:
            draft.outline.remainder.append(Intension(predicate))
            continue
        for part in parts:
            fields = fields_by_task(draft, part)
            if fields is None or len(fields) != 1:
                shared.append(part)
            elif not _read_own(draft, part, *fields.popitem()):
                draft.outline.remainder.append(Intension(part))
    return shared


def _predicates(draft: Draft) -> Iterator[Term]:
    yield from draft.formulas
    for constraint in draft.model.constraints:
        if isinstance(constraint, Rule):
            continue
        if (predicate := predicate_of(constraint)) is None:
            draft.outline.remainder.append(constraint)
        else:
            yield predicate
    for interval in draft.model.intervals:
        for tie in interval.ties:
            if not neighbours.is_length_by_type(draft, interval, tie):
                yield implies(interval.presence, eq(field_name(interval.number, tie.field), tie.term))


def _conjuncts(term: Term) -> Iterator[Term]:
    match term:
        case Op("and", parts):
            for part in parts:
                yield from _conjuncts(part)
        case Op("le", (Op("max", (Op("sub", (Op("min"), Op("max"))), 0)), 0)):
            yield term  # no overlap, which is read as a whole
        case Op("le", (Op("max", parts), limit)) | Op("ge", (limit, Op("max", parts))):
            for part in parts:
                yield from _conjuncts(Op("le", (part, limit)))
        case Op("le", (int(small), int(large))) if small <= large:
            pass
        case _ if not (isinstance(term, int) and term):
            yield term


def at_most_zero(term: Term) -> list[Linear] | None:
    """Return a comparison as linear forms that are each at most 0. An equation has two."""
    if not isinstance(term, Op) or len(term.args) != 2 or term.name not in ("le", "lt", "ge", "gt", "eq"):
        return None
    small, large = term.args[::-1] if term.name in ("ge", "gt") else term.args
    if term.name == "eq":
        return [linear_form(small, large), linear_form(large, small)]
    weights, constant = linear_form(small, large)
    return [Linear(weights, constant + (term.name in ("lt", "gt")))]


def _read_own(draft: Draft, term: Term, task: int, names: list[str]) -> bool:
    is_read = True
    for view, numbers in views_of(draft, task, names):
        try:
            left = seen_in(draft, term, view)
            for number, part in product(numbers, _conjuncts(left)):
                _narrow(draft, part, task, draft.outline.tasks[task][number])
        except NoValue:
            is_read = False
    return is_read


def _narrow(draft: Draft, term: Term, task: int, mode: Mode) -> None:
    """Absorb a formula on the start and the end of a mode. Raises `NoValue`."""
    start, end = time_name(task, START), time_name(task, END)
    names = set(names_in(term))
    if len(names) == 2 and mode.length[0] == mode.length[1]:
        term, names = by_start(term, task, mode.length[0]), {start}
    if not names:
        if not simplified(draft, term):
            draft.unusable.add(mode)
    elif len(names) == 1:
        keep_to(draft, mode, END if end in names else START, true_times(term, names.pop()))
    elif mode.length[0] > 0 and (period := _period_avoided(term, task)):
        draft.closures[mode].append(("extent", (period,)))
    else:
        for weights, constant in at_most_zero(term) or [Linear({}, 0)]:
            if weights not in ({end: 1, start: -1}, {end: -1, start: 1}):
                raise NoValue
            mode.length = meet(mode.length, (0, -constant) if weights[end] > 0 else (constant, FOREVER))


def _period_avoided(term: Term, task: int) -> tuple[int, int] | None:
    """Return the period of `overlap_length(task, period) == 0`."""
    match term:
        case Op("eq" | "le", (overlap, 0)):
            return period_overlapped(overlap, task)
    return None


def read_shared_formulas(draft: Draft, terms: list[Term]) -> None:
    """Absorb what can be of the formulas on several tasks, and keep the others in the remainder."""
    for term in terms:
        forms = at_most_zero(term)
        if _read_tie(draft, term) or _read_budgets(draft, forms or _clause(term)):
            continue
        if not (
            (forms and len(forms) == 1 and neighbours.read_lag(draft, forms[0])) or _read_pair(draft, term)
        ):
            draft.outline.remainder.append(Intension(term))


def _read_tie(draft: Draft, term: Term) -> bool:
    if not (isinstance(term, Op) and term.name in ("eq", "iff")):
        return False
    choices = []
    for side in term.args:
        if (found := values_by_mode(draft, side)) is None or not set(found[1]) <= {0, 1}:
            return False
        choices.append(Choice(found[0], tuple(mode for mode, value in enumerate(found[1]) if value)))
    for choice in choices[1:]:
        draft.tie(choices[0], choice)
    return True


def _clause(term: Term) -> list[Linear] | None:
    """Return a disjunction as a linear form: at least one of its parts is not 0."""
    if not (isinstance(term, Op) and term.name == "or"):
        return None
    return [Linear({Op("ne", (part, 0)): -1 for part in term.args}, 1)]


def _read_budgets(draft: Draft, forms: list[Linear] | None) -> bool:
    for weights, constant in forms or ():
        amounts: dict[int, list[int]] = {}
        for part, weight in weights.items():
            if (found := values_by_mode(draft, part)) is None:
                return False
            task, values = found
            before = amounts.get(task) or [0] * len(values)
            amounts[task] = [amount + weight * value for amount, value in zip(before, values, strict=True)]
        draft.add_budget(amounts, -constant)
    return forms is not None


def _read_pair(draft: Draft, term: Term) -> bool:
    """Read a formula on two tasks, case by case of their modes. The cases that can be read always are."""
    fields = fields_by_task(draft, term)
    if fields is None or len(fields) != 2:
        return False
    one, other = fields
    cases = list(product(views_of(draft, one, fields[one]), views_of(draft, other, fields[other])))
    if len(cases) > _MOST_CASES:
        return False
    read = 0
    for (view, modes), (other_view, other_modes) in cases:
        with suppress(NoValue):
            for part in _conjuncts(seen_in(draft, term, view | other_view)):
                _read_case(draft, part, {one: modes, other: other_modes})
            read += 1
    return read == len(cases)


def _read_case(draft: Draft, term: Term, modes: dict[int, tuple[int, ...]]) -> None:
    if term == 0:
        draft.limit_choices([(1, Choice(*each)) for each in modes.items()], 1)
        return
    forms = at_most_zero(term)
    weights, constant = forms[0] if forms else Linear({}, 0)
    times = {weight: time_of(part) for part, weight in weights.items()}
    before, after = times.get(1), times.get(-1)
    if not (forms and len(weights) == 2 and before and after and before[0] != after[0]):
        raise NoValue
    add_lag(
        draft, Point(*before, modes[before[0]]), Point(*after, modes[after[0]]), constant, len(forms) == 2
    )
