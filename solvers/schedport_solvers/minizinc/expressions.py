"""Terms in MiniZinc's syntax, each with the range of its values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum
from functools import reduce
from itertools import combinations, pairwise
from typing import NamedTuple

from schedport_xcsp.bounds import Bounds, combine
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term, op

_LONGEST_CHAIN = 8  # of one infix operator; MiniZinc recurses along a chain, so longer ones become calls
_RELATIONS = {"lt": "<", "le": "<=", "ge": ">=", "gt": ">", "eq": "=", "ne": "!="}


INDICATOR = """\
% Under a negation, MiniZinc 2.6 half-reifies a bare bool2int the wrong way. It fully reifies a variable.
function var int: indicator(var bool: holds) = let { var bool: named = holds } in bool2int(named);"""


class Level(IntEnum):
    """How tightly an expression binds."""

    EQUIVALENCE = 0
    DISJUNCTION = 1
    CONJUNCTION = 2
    RELATION = 3
    SUM = 4
    PRODUCT = 5
    ATOM = 6


class Expression(NamedTuple):
    text: str
    lo: int = 0
    hi: int = 1
    level: Level = Level.ATOM
    is_bool: bool = False

    def within(self, level: int) -> str:
        """Return the text for a place where only this level or a tighter one needs no brackets."""
        return self.text if self.level >= level else f"({self.text})"


def truth(text: str, level: Level = Level.ATOM) -> Expression:
    return Expression(text, level=level, is_bool=True)


def _as_number(test: Expression) -> Expression:
    return Expression(f"indicator({test.text})")


def array(items: Iterable[Expression | int]) -> str:
    return f"[{', '.join(str(item) if isinstance(item, int) else item.text for item in items)}]"


def hull(items: Sequence[Expression]) -> tuple[int, int]:
    return min(item.lo for item in items), max(item.hi for item in items)


def _span(operator: str, *operands: Expression) -> Bounds:
    return combine(operator, [(operand.lo, operand.hi) for operand in operands])


def set_text(domain: Domain) -> str:
    wide = [f"{lo}..{hi}" for lo, hi in domain.ranges if hi > lo + 1]
    single = [str(value) for lo, hi in domain.ranges if hi <= lo + 1 for value in range(lo, hi + 1)]
    pieces = [*wide, f"{{{', '.join(single)}}}"] if single or not wide else wide
    return " union ".join(pieces) if len(pieces) <= _LONGEST_CHAIN else f"array_union([{', '.join(pieces)}])"


def clipped(domain: Domain, lo: int, hi: int) -> Domain:
    return Domain.from_ranges((max(a, lo), min(b, hi)) for a, b in domain.ranges)


def all_of(tests: Sequence[Expression]) -> Expression:
    return _connected(tests, "/\\", "forall", "true", Level.CONJUNCTION)


def any_of(tests: Sequence[Expression]) -> Expression:
    return _connected(tests, "\\/", "exists", "false", Level.DISJUNCTION)


def _connected(tests: Sequence[Expression], sign: str, call: str, empty: str, level: Level) -> Expression:
    if len(tests) <= 1:
        return tests[0] if tests else truth(empty)
    if len(tests) > _LONGEST_CHAIN:
        return truth(f"{call}({array(tests)})")
    return truth(f" {sign} ".join(test.within(Level.RELATION) for test in tests), level)


def negation(test: Expression) -> Expression:
    return truth(f"not {test.within(Level.ATOM)}", Level.RELATION)


def compared(relation: str, a: Expression, b: Expression) -> Expression:
    return truth(f"{a.within(Level.SUM)} {_RELATIONS[relation]} {b.within(Level.SUM)}", Level.RELATION)


def member(value: Expression, domain: Domain) -> Expression:
    possible = clipped(domain, value.lo, value.hi)
    if not possible.ranges:
        return truth("false")
    return truth(f"{value.within(Level.SUM)} in {set_text(possible)}", Level.RELATION)


class Translator:
    """`require` posts a constraint at the top level. No value may pass `limit`, in either direction."""

    def __init__(
        self, variables: Mapping[str, Expression], limit: int, require: Callable[[Expression], None]
    ) -> None:
        self._variables, self._limit, self._require = variables, limit, require

    def integer(self, text: str, lo: int, hi: int, level: Level = Level.ATOM) -> Expression:
        """Return an integer expression. Raises `Unsupported` when it could overflow."""
        if (size := max(-lo, hi)) > self._limit:
            reach = f"{size:,}" if size < 10**30 else f"{size.bit_length()} bits"
            raise Unsupported(
                f"{text[:60]} can reach {reach}, and the solver's integers end at {self._limit:,}"
            )
        return Expression(text, lo, hi, level)

    def number(self, term: Term) -> Expression:
        value = self._translated(term)
        return _as_number(value) if value.is_bool else value

    def numbers(self, terms: Iterable[Term]) -> list[Expression]:
        return [self.number(term) for term in terms]

    def test(self, term: Term) -> Expression:
        value = self._translated(term)
        return value if value.is_bool else compared("ne", value, self.number(0))

    def total(self, addends: Sequence[Expression]) -> Expression:
        if len(addends) <= 1:
            return addends[0] if addends else self.number(0)
        lo, hi = _span("add", *addends)
        if len(addends) > _LONGEST_CHAIN:
            return self.integer(f"sum({array(addends)})", lo, hi)
        return self.integer(" + ".join(each.within(Level.SUM) for each in addends), lo, hi, Level.SUM)

    def product(self, a: Expression, b: Expression) -> Expression:
        if a.lo == a.hi == 1:
            return b
        text = f"{a.within(Level.PRODUCT)} * {b.within(Level.ATOM)}"
        return self.integer(text, *_span("mul", a, b), Level.PRODUCT)

    def extreme(self, name: str, items: Sequence[Expression]) -> Expression:
        """`name` is min or max."""
        return items[0] if len(items) == 1 else Expression(f"{name}({array(items)})", *_span(name, *items))

    def count(self, tests: Sequence[Expression]) -> Expression:
        return self.total([_as_number(test) for test in tests])

    def _translated(self, term: Term) -> Expression:
        if isinstance(term, str):
            return self._variables[term]
        if isinstance(term, int):
            return self.integer(str(term), term, term, Level.SUM if term < 0 else Level.ATOM)
        name, args = term
        match name:
            case "lt" | "le" | "ge" | "gt" | "eq" | "ne":
                pairs = combinations(self.numbers(args), 2) if name == "ne" else pairwise(self.numbers(args))
                return all_of([compared(name, a, b) for a, b in pairs])
            case "in" | "notin":
                found = self._membership(*args)
                return found if name == "in" else negation(found)
            case "not" | "and" | "or" | "xor" | "iff" | "imp":
                return self._logic(name, [self.test(arg) for arg in args])
            case "if":
                test, (a, b) = self.test(args[0]), self.numbers(args[1:])
                text = f"if {test.text} then {a.text} else {b.text} endif"
                return Expression(text, *_span(name, test, a, b))
            case "dist":
                return self.number(op("abs", op("sub", *args)))
            case "sqr" | "pow":
                return self._power(args[0], 2 if name == "sqr" else args[1])
        return self._arithmetic(name, self.numbers(args))

    def _membership(self, term: Term, members: Term) -> Expression:
        assert isinstance(members, Op)
        value, constants = self.number(term), [arg for arg in members.args if isinstance(arg, int)]
        others = [compared("eq", value, self.number(arg)) for arg in members.args if not isinstance(arg, int)]
        return any_of([member(value, Domain.of(constants)), *others] if constants else others)

    def _logic(self, name: str, tests: list[Expression]) -> Expression:
        texts = [test.within(Level.RELATION) for test in tests]
        match name:
            case "not":
                return negation(tests[0])
            case "and":
                return all_of(tests)
            case "or":
                return any_of(tests)
            case "imp":
                return truth(" -> ".join(texts), Level.EQUIVALENCE)
            case "iff":
                return all_of([truth(f"{a} <-> {b}", Level.EQUIVALENCE) for a, b in pairwise(texts)])
        if len(tests) == 2:
            return truth(" xor ".join(texts), Level.EQUIVALENCE)
        return truth(f"{self.count(tests).within(Level.ATOM)} mod 2 = 1", Level.RELATION)

    def _arithmetic(self, name: str, operands: list[Expression]) -> Expression:
        a, b = operands[0], operands[-1]
        match name:
            case "add":
                return self.total(operands)
            case "mul":
                return reduce(self.product, operands)
            case "min" | "max":
                return self.extreme(name, operands)
            case "neg":
                return Expression(f"-{a.within(Level.ATOM)}", *_span(name, a), Level.SUM)
            case "abs":
                return Expression(f"abs({a.text})", *_span(name, a))
            case "sub":
                text = f"{a.within(Level.SUM)} - {b.within(Level.PRODUCT)}"
                return self.integer(text, *_span(name, a, b), Level.SUM)
        return self._division(name, a, b)

    def _division(self, name: str, a: Expression, b: Expression) -> Expression:
        # In MiniZinc a zero divisor falsifies only the nearest comparison, but here the whole constraint.
        if b.lo <= 0 <= b.hi:
            self._require(compared("ne", b, self.number(0)))
        if b.lo == b.hi == 0:
            return self.number(0)
        if name == "mod":
            largest = max(-b.lo, b.hi) - 1
            lo, hi = max(min(a.lo, 0), -largest), min(max(a.hi, 0), largest)
        else:
            divisors = [value for value in (b.lo, -1, 1, b.hi) if value and b.lo <= value <= b.hi]
            lo, hi = (
                min(x // y for x in (a.lo, a.hi) for y in divisors),
                max(-(-x // y) for x in (a.lo, a.hi) for y in divisors),
            )
        return Expression(f"{a.within(Level.PRODUCT)} {name} {b.within(Level.ATOM)}", lo, hi, Level.PRODUCT)

    def _power(self, base: Term, exponent: Term) -> Expression:
        """Spell a power out as products, since solvers differ on `pow`, or lack it."""
        a, e = self.number(base), self.number(exponent)
        size = max(-a.lo, a.hi)
        if size > 1 and e.hi > 0:
            self.integer(f"pow({a.text}, {e.text})", 0, size ** min(e.hi, self._limit.bit_length()))
        if isinstance(exponent, int) and exponent > 0:
            if size <= 1:
                return a if exponent % 2 else self._arithmetic("abs", [a])
            return reduce(self.product, [a] * exponent)
        if e.lo < 0:
            self._require(self.test(op("or", op("ne", base, 0), op("ge", exponent, 0))))
        powers = range(max(e.lo, 1), e.hi + 1) if size > 1 else ()
        large = op("add", 0, *[op("mul", op("eq", exponent, n), op("pow", base, n)) for n in powers])
        small = op("if", op("eq", op("mod", exponent, 2), 0), op("abs", base), base)
        positive = op("if", op("le", op("abs", base), 1), small, large)
        return self.number(op("if", op("eq", exponent, 0), 1, positive))
