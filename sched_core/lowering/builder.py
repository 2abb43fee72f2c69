"""An XCSP3 instance under construction. It turns lowered terms into the forms that all solvers get right.

A wide sum, maximum or minimum becomes that global constraint, no global names a variable twice, `div` and
`mod` never see a negative operand, and a constraint that is already there is not repeated.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from sched_core import algebra
from sched_core.algebra import absolute, any_of, choose, eq, linear_difference, lt, mul, ne, neg
from sched_core.lowering.xml import Block, Global, spaced
from sched_core.terms import Op, Term, Var, bounds

T = TypeVar("T")

# Solvers propagate an expression on more variables than this poorly.
_NARROW = 3
_EXTREMA = {"max": "maximum", "min": "minimum"}
_SUMS = dict.fromkeys(["add", "sub", "neg"])
_MIRRORED = {"le": "ge", "lt": "gt", "eq": "eq", "ne": "ne"}
_NOT_IN_AN_ID = re.compile(r"[^A-Za-z0-9]+")


class Builder:
    def __init__(self, taken_names: Iterable[str]) -> None:
        self.variables: dict[str, Var] = {}
        self.current = Block()
        self._uses = dict.fromkeys(taken_names, 1)
        self._posted: dict[Op | Global, None] = {}
        self._memo: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` built for this key, so that all users of an encoding share it."""
        if key not in self._memo:
            self._memo[key] = make()
        made: T = self._memo[key]
        return made

    def made(self, key: Hashable) -> Any:
        """Return what `once` holds for this key, or None."""
        return self._memo.get(key)

    @contextmanager
    def block(self, tag: str | None) -> Iterator[None]:
        """Gather what is required meanwhile in a block of this class."""
        outer = self.current
        if tag:
            outer.items.append(inner := Block(tag))
            self.current = inner
        yield
        self.current = outer

    def new_var(self, hint: str, lo: int, hi: int, values: Sequence[int] | None = None) -> Var:
        """Declare a variable, with a valid and unused id that stays close to the hint."""
        plain = (
            hint if hint.isascii() else unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode()
        )
        stem = _NOT_IN_AN_ID.sub("_", plain).strip("_")
        name = stem = stem if stem[:1].isalpha() else f"v{stem}"
        while name in self._uses:
            self._uses[stem] += 1
            name = f"{stem}_{self._uses[stem]}"
        self._uses[name] = 1
        self.variables[name] = Var(name, lo, hi, values)
        return self.variables[name]

    def one_of(self, hint: str, values: Iterable[int]) -> Term:
        """Return a new variable with these values, or the value when there is just one."""
        domain = sorted(dict.fromkeys(values))
        lo, hi = domain[0], domain[-1]
        return lo if lo == hi else self.new_var(hint, lo, hi, domain if hi - lo >= len(domain) else None)

    def between(self, hint: str, lo: int, hi: int) -> Term:
        """Return a new variable with this range, or the value when there is just one."""
        return lo if lo == hi else self.new_var(hint, lo, hi)

    def copy(self, term: Term, hint: str) -> Var:
        """Declare a new variable that equals the lowered term."""
        lo, hi = bounds(term)
        values = term.values if isinstance(term, Var) else None
        match term:
            case Op("mul", (switch, int() as factor)) if bounds(switch) == (0, 1) and abs(factor) > 1:
                values = [lo, hi]
        variable = self.new_var(hint, lo, hi, values)
        self.require(eq(variable, term))
        return variable

    def variable(self, term: Term, hint: str) -> Var:
        """Return a variable that equals the lowered term, for the places where XCSP3 takes nothing else."""
        return term if isinstance(term, Var) else self.once(("variable", term), lambda: self.copy(term, hint))

    def distinct(self, terms: Iterable[Term], hint: str, taken: dict[Var, None] | None = None) -> list[Var]:
        """Return a variable for each term, all different, and none of those in `taken`, which grows."""
        taken, found = {} if taken is None else taken, []
        repeats: dict[Var, int] = {}
        for term in terms:
            variable = original = self.variable(term, "constant" if isinstance(term, int) else hint)
            while variable in taken:
                repeats[original] = repeats.get(original, 0) + 1
                variable = self._twin(original, repeats[original])
            taken[variable] = None
            found.append(variable)
        return found

    def _twin(self, original: Var, number: int) -> Var:
        return self.once(("twin", original, number), lambda: self.copy(original, f"{original}_copy"))

    def clamped(self, term: Term, lo: int, hi: int, hint: str) -> Term:
        """Require the term to lie in a range, and return an equal one whose bounds show it."""
        least, most = bounds(term)
        if lo <= least and most <= hi:
            return term

        def make() -> Term:
            inside = self.between(hint, max(lo, least), min(hi, most)) if lo <= most and least <= hi else lo
            self.require(eq(inside, term))
            return inside

        return self.once(("clamped", term, lo, hi), make)

    def emit(self, tag: str, **children: str | Iterable[Term]) -> None:
        self._add(Global(tag, tuple((name, spaced(content)) for name, content in children.items())))

    def _add(self, constraint: Op | Global) -> None:
        if constraint not in self._posted:
            self._posted[constraint] = None
            self.current.items.append(constraint)

    def require(self, formula: Term) -> None:
        """Make a lowered formula hold."""
        formula = algebra.truth(formula)
        if isinstance(formula, int):
            if not formula:  # solvers reject a constraint without variables
                never = self.once("impossible", lambda: self.new_var("impossible", 0, 1))
                self._add(Op("eq", (never, 0)))
                self._add(Op("eq", (never, 1)))
        elif not isinstance(formula, Op):
            self._add(Op("eq", (formula, 1)))
        elif (clauses := _clauses(formula)) is not None:
            for clause in clauses:
                self.require(clause)
        elif formula.name == "not":
            self._add(Op("eq", (self.tree(formula.args[0]), 0)))
        elif formula.name not in _MIRRORED or not self._as_global(formula.name, *formula.args):
            tree = self.tree(formula)
            if tree is formula:
                self._add(formula)
            else:
                self.require(tree)

    def _as_global(self, operator: str, a: Term, b: Term) -> bool:
        """Post a wide comparison as a `maximum`, `minimum` or `sum`. Return False for a narrow one."""
        for left, right, sign in (a, b, operator), (b, a, _MIRRORED[operator]):
            if (
                isinstance(left, Op)
                and left.name in _EXTREMA
                and not isinstance(right, Op)
                and _is_wide(left)
            ):
                terms = self.operands(left.args, "value")
                if isinstance(right, Var) and terms.count(right):
                    right = self._twin(right, 1)
                self.emit(_EXTREMA[left.name], list=terms, condition=f"({sign},{right})")
                return True
        if _width(a) + _width(b) <= _NARROW or not (_is_sum(a) or _is_sum(b)):
            return False
        if _width(a) <= 2 and _width(b) <= 2:
            return False
        self.require_sum(a, operator, b)
        return True

    def require_sum(self, a: Term, operator: str, b: Term) -> None:
        """Make `a <operator> b` hold, as a `sum` constraint when that has two terms or more."""
        weights, constant = linear_difference(self.tree(a, keep_top=True), self.tree(b, keep_top=True))
        whole = algebra.add(*(mul(part, weight) for part, weight in weights.items()))
        formula = algebra.build(operator, whole, -constant)
        if len(weights) < 2 or isinstance(formula, int):
            self.require(formula)
            return
        coefficients = list(weights.values())
        if max(coefficients) < 0:
            coefficients, constant, operator = [-c for c in coefficients], -constant, _MIRRORED[operator]
        children: dict[str, Iterable[Term]] = {"list": self.operands(list(weights), "term")}
        if any(c != 1 for c in coefficients):
            children["coeffs"] = coefficients
        self.emit("sum", **children, condition=f"({operator},{-constant})")

    def operands(self, terms: Sequence[Term], hint: str) -> list[Term]:
        """Return what can stand for the terms in the list of a sum, a maximum or an objective."""
        trees = [self.tree(term) for term in terms]
        fit = [t if isinstance(t, Op) and _width(t) <= _NARROW else self.variable(t, hint) for t in trees]
        taken: dict[Var, None] = {}
        return [t if isinstance(t, Op) else self.distinct([t], hint, taken)[0] for t in fit]

    def tree(self, term: Term, keep_top: bool = False) -> Term:
        """Return an equal term that is safe in an expression: the same object when it already is."""
        if not isinstance(term, Op):
            return term
        if not keep_top and (_is_sum(term) or term.name in _EXTREMA) and _is_wide(term):
            return self.variable(term, _EXTREMA.get(term.name, "total"))
        inner = keep_top and _is_sum(term)
        args = [self.tree(arg, inner and _is_sum(arg)) for arg in term.args]
        if (term.name == "div" or term.name == "mod") and (bounds(args[0])[0] < 0 or bounds(args[1])[0] < 1):
            return self._signed_division(term.name, *args)
        if all(new is old for new, old in zip(args, term.args, strict=True)):
            return term
        return algebra.build(term.name, *args)

    def _signed_division(self, name: str, a: Term, b: Term) -> Term:
        divisor = self.clamped(absolute(b), 1, max(1, bounds(absolute(b))[1]), "divisor")
        size = algebra.divide(name, self._natural(absolute(a)), self._natural(divisor))
        negative = lt(a, 0) if name == "mod" else ne(lt(a, 0), lt(b, 0))
        return choose(negative, neg(size), size)

    def _natural(self, term: Term) -> Term:
        return term if isinstance(term, int) else self.variable(term, "magnitude")

    def element(self, index: Term, entries: Sequence[Term], hint: str = "entry") -> Term:
        """Return `entries[index]`, for an index whose bounds lie within the list."""
        lo, hi = bounds(index)
        reachable = index.values if isinstance(index, Var) and index.values else range(lo, hi + 1)
        possible = list(dict.fromkeys(entries[i] for i in reachable))
        if len(possible) == 1:
            return possible[0]

        def make() -> Term:
            position = self.variable(index, "index")
            ranges = [bounds(entry) for entry in possible]
            if all(isinstance(entry, int) for entry in entries):
                value, listed = self.one_of(hint, (least for least, _ in ranges)), entries
            else:
                value = self.new_var(hint, min(r[0] for r in ranges), max(r[1] for r in ranges))
                listed = self.distinct(entries, hint, {position: None})
            self.emit("element", list=listed, index=[position], value=[value])
            return value

        return self.once(("element", index, tuple(entries)), make)

    def table(self, terms: Sequence[Term], rows: Iterable[Sequence[int | None]]) -> None:
        """Make the terms take the values of one of the rows, in which None stands for any value."""
        ranges = [bounds(term) for term in terms]
        free = [i for i, (lo, hi) in enumerate(ranges) if lo < hi]
        fitting = (
            r for r in rows if all(v is None or lo <= v <= hi for v, (lo, hi) in zip(r, ranges, strict=True))
        )
        kept = list(dict.fromkeys(tuple(row[i] for i in free) for row in fitting))
        if any(row.count(None) == len(free) for row in kept):
            return
        if not kept:
            self.require(0)
            return
        scope = self.distinct([terms[i] for i in free], "value")
        if len(scope) == 1:
            self.emit("extension", list=scope, supports=sorted(row[0] or 0 for row in kept))
            return
        kept.sort(key=lambda row: [(value is None, value) for value in row])
        text = "".join(
            f"({','.join(['*' if value is None else str(value) for value in row])})" for row in kept
        )
        self.emit("extension", list=scope, supports=text)


def _clauses(formula: Op) -> Sequence[Term] | None:
    """Return smaller formulas that together say the same, or None."""
    match formula:
        case Op("and", args):
            return args
        case Op("or", args):
            wide = [arg for arg in args if isinstance(arg, Op) and arg.name == "and"]
            if len(wide) == 1:
                others = [arg for arg in args if arg is not wide[0]]
                return [any_of(*others, part) for part in wide[0].args]
        case Op("le" | "lt" as name, (Op("max", args), right)):
            if not isinstance(right, Op):
                return [algebra.build(name, arg, right) for arg in args]
        case Op("le" | "lt" as name, (left, Op("min", args))):
            if not isinstance(left, Op):
                return [algebra.build(name, left, arg) for arg in args]
    return None


def _is_sum(term: Term) -> bool:
    if not isinstance(term, Op):
        return False
    scaled = term.name == "mul" and len(term.args) == 2 and isinstance(term.args[1], int)
    return term.name in _SUMS or (scaled and _is_sum(term.args[0]))


def _width(term: Term) -> int:
    """Count the occurrences of variables."""
    return sum(map(_width, term.args)) if isinstance(term, Op) else int(not isinstance(term, int))


def _is_wide(term: Op) -> bool:
    return _width(term) > _NARROW
