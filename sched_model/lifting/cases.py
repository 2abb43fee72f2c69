"""Formulas that hold in one case of a test, as models written for MIP solvers have them.

- `b => x` and `not b => y`, of two orders of a pair of tasks, amount to `b = x` and `x or y`.
- `b => z = x` and `not b => z = y` amount to `z = if(b, x, y)`.
- With `b => o = s`, a task that starts at `o`, and uses a resource only if `b`, may as well start at `s`.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sched_model.lifting.clauses import ORDERS, at_most_zero
from sched_model.lifting.statement import Entry, Fact, Statement
from schedport_xcsp.linear import linear_form, linear_sum
from schedport_xcsp.terms import Op, Term, op


class _Case(NamedTuple):
    """The fact says that the conclusion holds when the test has this truth value."""

    fact: Fact
    test: Term
    truth: bool
    conclusion: Op


def merge_cases(statement: Statement) -> None:
    """Replace pairs of cases by what they amount to."""
    cases = list(_cases(statement))
    merged: set[Fact] = set()
    _share_starts(cases, statement)
    added = [*_order_flags(cases, merged, statement), *_case_values(cases, merged, statement)]
    statement.facts = [fact for fact in statement.facts if fact not in merged] + added


def _cases(statement: Statement) -> Iterator[_Case]:
    for fact in statement.facts:
        match fact.content:
            case Op("imp", (test, Op() as conclusion)):
                yield _Case(fact, *_plain_test(test, True, statement), conclusion)
            case Op("or", (one, other)):
                for test, conclusion_or_name in ((one, other), (other, one)):
                    if isinstance(conclusion_or_name, Op):
                        yield _Case(fact, *_plain_test(test, False, statement), conclusion_or_name)


def _plain_test(test: Term, truth: bool, statement: Statement) -> tuple[Term, bool]:
    """Spell a test and its opposite alike. The test is a bare name only if that is 0 or 1."""
    match test:
        case Op("not", (inner,)):
            return _plain_test(inner, not truth, statement)
        case Op("ne", (_, _) as args):
            return _plain_test(Op("eq", args), not truth, statement)
        case Op("eq", (flag, 0 | 1 as value)) if statement.is_flag(flag):
            return flag, truth == (value == 1)
        case str() if not statement.is_flag(test):
            return op("eq", test, 0), not truth
    return test, truth


def _order_flags(cases: list[_Case], merged: set[Fact], statement: Statement) -> Iterator[Fact]:
    by_flag: dict[str, dict[bool, _Case]] = defaultdict(dict)
    for case in cases:
        if isinstance(case.test, str) and case.conclusion.name in ORDERS:
            by_flag[case.test][case.truth] = case
    for flag, both in by_flag.items():
        if len(both) < 2 or not _are_opposed(both[True].conclusion, both[False].conclusion):
            continue
        then, otherwise = both[True], both[False]
        either = op("or", then.conclusion, otherwise.conclusion)
        if _exclude_each_other(then.conclusion, otherwise.conclusion, statement):
            origins = then.fact.origins + otherwise.fact.origins
            merged |= {then.fact, otherwise.fact}
            yield statement.fact(op("eq", flag, then.conclusion), *origins)
            yield statement.fact(either, *origins)
        else:  # the flag is free when both orders hold, so its two formulas stay
            yield statement.fact(either)


def _are_opposed(one: Op, other: Op) -> bool:
    weights, opposite = at_most_zero(one).weights, at_most_zero(other).weights
    return sum(opposite.get(part) == -weight for part, weight in weights.items()) >= 2


def _exclude_each_other(one: Op, other: Op, statement: Statement) -> bool:
    """Two sums cannot both be at most 0 when their total is always positive."""
    forms = at_most_zero(one), at_most_zero(other)
    total = linear_sum((weight, part) for form in forms for part, weight in form.weights.items())
    least = sum(statement.range(op("mul", weight, part))[0] for part, weight in total.weights.items())
    return least + forms[0].constant + forms[1].constant > 0


def _equalities(cases: list[_Case]) -> Iterator[tuple[_Case, str, Term]]:
    for case in cases:
        if case.conclusion.name == "eq" and len(case.conclusion.args) == 2:
            for name, value in (case.conclusion.args, case.conclusion.args[::-1]):
                if isinstance(name, str):
                    yield case, name, value


def _case_values(cases: list[_Case], merged: set[Fact], statement: Statement) -> Iterator[Fact]:
    values: dict[tuple[str, Term], dict[bool, tuple[Fact, Term]]] = defaultdict(dict)
    for case, name, value in _equalities(cases):
        if not statement.is_flag(name):
            values[name, case.test][case.truth] = case.fact, value
    for (name, test), both in values.items():
        if len(both) == 2:
            (first, then), (second, otherwise) = both[True], both[False]
            if first not in merged and second not in merged:
                merged |= {first, second}
                formula = op("eq", name, op("if", test, then, otherwise))
                yield statement.fact(formula, *first.origins, *second.origins)


def _share_starts(cases: list[_Case], statement: Statement) -> None:
    equal: dict[tuple[Term, Term], str] = {
        (name, case.test): value
        for case, name, value in _equalities(cases)
        if case.truth and isinstance(value, str) and isinstance(case.test, str)
    }

    def shared(entry: Entry, zero_ignored: bool) -> Entry:
        for size in (entry.height, entry.length) if zero_ignored else ():
            weights, constant = linear_form(size)
            key = entry.start, next(iter(weights), 0)
            if len(weights) == 1 and constant == 0 and key in equal:
                return entry._replace(start=equal[key])
        return entry

    for resource in statement.resources if equal else ():
        resource.entries = [shared(entry, resource.zero_ignored) for entry in resource.entries]
