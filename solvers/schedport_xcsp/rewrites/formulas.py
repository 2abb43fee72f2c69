"""The normal form of expressions.

In it, every operation has a value: `div` and `mod` see no negative operand and no zero divisor, and `pow`
does not occur. What the domains decide is a constant. Comparisons have two operands, sets hold constants,
and the only connectives are `and` and `or`, over comparisons and each other.
"""

from itertools import combinations, pairwise
from typing import Protocol, TypeAlias

from schedport_xcsp.bounds import EITHER, FALSE, TRUE, Bounds, combine, is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Op, Term, op

Sized: TypeAlias = tuple[Term, Bounds]

_OPPOSITE = {"lt": "ge", "le": "gt", "eq": "ne", "in": "notin", "and": "or"}
_OPPOSITE |= {second: first for first, second in _OPPOSITE.items()}
_BLIND_TO_SHIFT = {"lt", "le", "ge", "gt", "eq", "ne", "sub", "dist"}
_ASSOCIATIVE = ("add", "mul", "min", "max")


class Scope(Protocol):
    domains: dict[str, Domain]

    def require(self, formula: Term) -> None: ...

    def variable(self, term: Term, within: Bounds | None = None) -> str: ...


def normal(term: Term, scope: Scope) -> Sized:
    """Return the term in normal form, with its span. What must hold for it to have a value is posted."""
    if isinstance(term, int):
        return term, (term, term)
    if isinstance(term, str):
        ranges = scope.domains[term].ranges
        return _sized(term, (ranges[0][0], ranges[-1][1]))
    name, args = term
    if name in ("in", "notin") and isinstance(args[1], Op):
        member = _member(normal(args[0], scope), [normal(each, scope) for each in args[1].args])
        return member if name == "in" else _negated(member)
    operands = [normal(arg, scope) for arg in args]
    match name:
        case "and" | "or" | "not" | "imp" | "xor" | "iff":
            return _logic(name, [truth(operand) for operand in operands], scope)
        case "eq" | "ne" if len(args) > 2:
            pairs = pairwise(operands) if name == "eq" else combinations(operands, 2)
            return _connected("and", [_applied(name, a, b) for a, b in pairs])
        case "if":
            return _choice(truth(operands[0]), operands[1], operands[2])
        case "sqr":
            return _power(operands[0], (2, (2, 2)), scope)
        case "pow":
            return _power(operands[0], operands[1], scope)
        case "div" | "mod":
            return _division(name, operands[0], operands[1], scope)
    return _applied(name, *operands)


def truth(operand: Sized) -> Sized:
    """Return the predicate that the operand is not zero."""
    term, span = operand
    if is_predicate(term):
        return operand
    return _applied("eq", operand, (1, TRUE)) if span == EITHER else _applied("ne", operand, (0, FALSE))


def _sized(term: Term, span: Bounds) -> Sized:
    return span[0] if span[0] == span[1] else term, span


def _applied(name: str, *operands: Sized) -> Sized:
    if len(operands) == 1 and name in _ASSOCIATIVE:
        return operands[0]
    terms, spans = zip(*operands, strict=True)
    if name in _BLIND_TO_SHIFT and terms[0] == terms[1]:
        spans = (FALSE, FALSE)
    return _sized(Op(name, terms), combine(name, spans))


def _negated(predicate: Sized) -> Sized:
    term, (lo, hi) = predicate
    return _opposite(term), (1 - hi, 1 - lo)


def _opposite(term: Term) -> Term:
    if not isinstance(term, Op):
        return int(not term)
    return Op(
        _OPPOSITE[term.name], tuple(map(_opposite, term.args)) if term.name in ("and", "or") else term.args
    )


def _connected(name: str, predicates: list[Sized]) -> Sized:
    decisive = int(name == "or")
    parts: dict[Term, None] = {}
    for term, _ in predicates:
        if term == decisive:
            return decisive, (decisive, decisive)
        if isinstance(term, Op):
            parts |= dict.fromkeys(term.args if term.name == name else [term])
    if not parts:
        return 1 - decisive, (1 - decisive, 1 - decisive)
    return Op(name, tuple(parts)) if len(parts) > 1 else next(iter(parts)), EITHER


def _logic(name: str, predicates: list[Sized], scope: Scope) -> Sized:
    match name:
        case "not":
            return _negated(predicates[0])
        case "imp":
            return _connected("or", [_negated(predicates[0]), predicates[1]])
        case "iff":
            return _connected("and", [_same_truth(a, b) for a, b in pairwise(predicates)])
        case "xor" if len(predicates) == 2:
            return _same_truth(predicates[0], _negated(predicates[1]))
        case "xor":
            ones = _applied("add", *predicates)
            return truth(_division("mod", ones, (2, (2, 2)), scope))
    return _connected(name, predicates)


def _same_truth(a: Sized, b: Sized) -> Sized:
    for known, other in ((a, b), (b, a)):
        if known[1] != EITHER:
            return other if known[0] else _negated(other)
    return _applied("eq", a, b)


def _member(element: Sized, members: list[Sized]) -> Sized:
    term, (lo, hi) = element
    values = sorted({value for value, _ in members if isinstance(value, int) and lo <= value <= hi})
    options = [_applied("eq", element, each) for each in members if not isinstance(each[0], int)]
    if len(values) == hi - lo + 1:
        return 1, TRUE
    if len(values) == 1:
        options.append(_applied("eq", element, (values[0], (values[0], values[0]))))
    elif values:
        options.append((op("in", term, op("set", *values)), EITHER))
    return _connected("or", options)


def _choice(test: Sized, then: Sized, otherwise: Sized) -> Sized:
    if test[1] != EITHER:
        return then if test[0] else otherwise
    return _applied("if", test, then, otherwise)


def _at_least(least: int, operand: Sized, scope: Scope) -> Sized:
    term, (lo, hi) = operand
    return operand if lo >= least else normal(scope.variable(term, (least, max(least, hi))), scope)


def _division(name: str, a: Sized, b: Sized, scope: Scope) -> Sized:
    """Both round towards zero, so they follow from the operands' sizes and signs."""
    sizes = [x if x[1][0] >= 0 else _applied("abs", x) for x in (a, b)]
    result = _applied(name, sizes[0], _at_least(1, sizes[1], scope))
    for signed in (a, b) if name == "div" else (a,):
        if signed[1][0] < 0:
            result = normal(scope.variable(result[0]), scope)
            result = _choice(_applied("lt", signed, (0, FALSE)), _applied("neg", result), result)
    return result


def _power(base: Sized, exponent: Sized, scope: Scope) -> Sized:
    """Return a product, or a choice among products when the exponent varies."""
    if exponent[1][0] < 0:
        x, n = base[0], exponent[0]
        scope.require(op("or", op("ne", x, 0), op("ge", n, 0)))
        vanishes = op("and", op("lt", n, 0), op("gt", op("abs", x), 1))
        return normal(op("if", vanishes, 0, _power(base, _applied("abs", exponent), scope)[0]), scope)
    span = combine("pow", [base[1], exponent[1]])
    if span[0] == span[1]:
        return span[0], span
    if max(-base[1][0], base[1][1]) <= 1:  # only the exponent's parity and whether it is zero matter
        odd = truth(_division("mod", exponent, (2, (2, 2)), scope))
        return _choice(truth(exponent), _choice(odd, base, _applied("abs", base)), (1, TRUE))
    factor, terms = scope.variable(base[0]), []
    product: Term = 1
    for count in range(exponent[1][1] + 1):
        if count:
            product = scope.variable(op("mul", product, factor), combine("pow", [base[1], (count, count)]))
        if count >= exponent[1][0]:
            terms.append(op("mul", op("eq", exponent[0], count), product))
    return normal(scope.variable(op("add", *terms) if len(terms) > 1 else product, span), scope)
