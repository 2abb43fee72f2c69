"""Pairs of formulas for the two cases of a condition, merged into the definitions that they amount to."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from schedport_solvers.local.recognition.statement import Statement
from schedport_xcsp.terms import Op, Term, names_in, op


def merge_order_flags(statement: Statement) -> None:
    """Read `b => x, not b => y` as the definition `b = x` and the disjunction `x or y`, which imply both."""
    cases: dict[Term, dict[bool, tuple[int, Op]]] = defaultdict(dict)
    for index, test, truth, conclusion in _implications(statement):
        if isinstance(test, str) and conclusion.name in ("le", "lt", "ge", "gt"):
            cases[test][truth] = index, conclusion
    both = {flag: case for flag, case in cases.items() if len(case) == 2}
    if not both:
        return
    terms = [term for resource in statement.resources for entry in resource.entries for term in entry]
    terms += [*statement.formulas, statement.objective or 0]
    uses = Counter(name for term in terms for name in names_in(term))
    for flag, case in both.items():
        (first, then), (second, otherwise) = case[True], case[False]
        if uses[str(flag)] == 2:
            statement.formulas[first] = op("eq", flag, then)
            statement.formulas[second] = op("or", then, otherwise)


def merge_case_values(statement: Statement) -> None:
    """Read `b => z = x, not b => z = y` as `z = if(b, x, y)`, the end of an optional task for one."""
    cases: dict[tuple[Term, Term], dict[bool, tuple[int, Term]]] = defaultdict(dict)
    for index, test, truth, conclusion in _implications(statement):
        if conclusion.name == "eq" and len(conclusion.args) == 2:
            for name, value in (conclusion.args, conclusion.args[::-1]):
                if isinstance(name, str) and statement.domains[name].size > 2:
                    cases[name, test][truth] = index, value
    merged: set[int] = set()
    for (name, test), case in cases.items():
        if len(case) == 2 and merged.isdisjoint(index for index, _ in case.values()):
            (first, then), (second, otherwise) = case[True], case[False]
            statement.formulas[first] = op("eq", name, op("if", test, then, otherwise))
            statement.formulas[second] = 1
            merged |= {first, second}


def _implications(statement: Statement) -> Iterator[tuple[int, Term, bool, Op]]:
    """Yield a formula's position, a test, and what the formula asks when the test has the truth value."""
    for index, formula in enumerate(statement.formulas):
        match formula:
            case Op("imp", (test, Op() as conclusion)):
                yield index, *_plain_test(test, True, statement), conclusion
            case Op("or", (one, other)):
                for test, asked in ((one, other), (other, one)):
                    if isinstance(asked, Op):
                        yield index, *_plain_test(test, False, statement), asked


def _plain_test(test: Term, truth: bool, statement: Statement) -> tuple[Term, bool]:
    """Spell a test and its opposite alike. The test is a bare variable only if that is 0 or 1."""
    match test:
        case Op("not", (inner,)):
            return _plain_test(inner, not truth, statement)
        case Op("ne", args):
            return _plain_test(Op("eq", args), not truth, statement)
        case Op("eq", (str(flag), 0 | 1 as value)) if statement.domains[flag].ranges == ((0, 1),):
            return flag, truth == (value == 1)
        case str() if statement.domains[test].ranges != ((0, 1),):
            return op("eq", test, 0), not truth
    return test, truth
