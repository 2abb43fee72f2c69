"""Any lowered formula, posted in the few shapes that every solver gets right.

Solvers match expressions against patterns, and misread some: an `if`, a variable that occurs twice, `div` and
`mod` of a negative value. So an `intension` here is an atom, an `or` of atoms and 0/1 variables, or `eq(z,e)`
for one operation `e`. An atom compares up to three different variables and a constant by addition. Anything
else gets a variable of its own, or becomes a `sum`, `maximum` or `minimum`.
"""

from collections.abc import Iterable, Sequence
from math import gcd

from sched_core import algebra
from sched_core.algebra import absolute, add, any_of, choose, eq, implies, le, lt, mul, ne, neg, negate
from sched_core.lowering.declarations import Declarations
from sched_core.terms import PREDICATES, Bounds, Op, Term, Var, bounds, parts

_RELATIONS = {"le": le, "lt": lt, "eq": eq, "ne": ne}
_EXTREMA = {"max": "maximum", "min": "minimum"}
_WIDE_DOMAIN = 100_000
_SUMS = dict.fromkeys(["add", "sub", "neg"])
_SAFE_IN_A_LIST = dict.fromkeys([*_SUMS, *_RELATIONS, *_EXTREMA, "mul", "abs", "dist"])


class Shallow(Declarations):
    def require(self, formula: Term) -> None:
        """Make a lowered formula hold."""
        formula = algebra.truth(formula)
        if isinstance(formula, int):
            if not formula:  # solvers reject a constraint without variables
                never = self.once("impossible", lambda: self.new_var("impossible", 0, 1))
                self.add(Op("eq", (never, 0)))
                self.add(Op("eq", (never, 1)))
        elif not isinstance(formula, Op):
            self.add(Op("eq", (formula, 1)))
        elif _is_atom(formula):
            self.add(formula)
        elif (clauses := _clauses(formula)) is not None:
            for clause in clauses:
                self.require(clause)
        elif formula.name == "not":
            self.add(Op("eq", (formula.args[0], 0)))
        elif formula.name == "or":
            self._require_some([self._literal(arg) for arg in formula.args])
        elif formula.name == "iff":
            self._require_equal(self.variable(formula.args[0], "holds"), formula.args[1])
        elif formula.name == "eq":
            self._require_equal(*formula.args)
        else:
            self._require_linear(formula.name, *formula.args)

    def _require_some(self, literals: list[Term]) -> None:
        clause = any_of(*literals)
        if not (isinstance(clause, Op) and clause.name == "or"):
            self.require(clause)
        elif not any(negate(literal) in clause.args for literal in clause.args if isinstance(literal, Var)):
            self.add(clause)

    def _require_equal(self, a: Term, b: Term) -> None:
        for z, term in (a, b), (b, a):
            if isinstance(z, Var) and isinstance(term, Op) and not _is_linear(term):
                fits = term.name not in PREDICATES or (z.lo, z.hi) == (0, 1)
                if fits and all(part != z for part in parts(term)):
                    self._define(z, term)
                    return
        self._require_linear("eq", a, b)

    def _require_linear(self, relation: str, a: Term, b: Term) -> None:
        weights, constant = self.weights(a, b, inline=False)
        if (atom := _atom(relation, weights, constant)) is None:
            self._emit_sum(relation, weights, constant)
        elif isinstance(atom, Op) and atom.name != "not":
            self.add(atom)
        else:
            self.require(atom)

    def require_sum(self, a: Term, relation: str, b: Term) -> None:
        """Make `a <relation> b` hold, as a `sum` even where an atom would do."""
        self._emit_sum(relation, *self.weights(a, b, inline=True))

    def _emit_sum(self, relation: str, weights: dict[Term, int], constant: int) -> None:
        whole = _RELATIONS[relation](add(*(mul(part, weight) for part, weight in weights.items())), -constant)
        if len(weights) < 2 or isinstance(whole, int):
            self.require(whole)
            return
        coefficients, constant = list(weights.values()), constant + (relation == "lt")
        relation = "le" if relation == "lt" else relation
        if max(coefficients) < 0:
            coefficients, constant = [-c for c in coefficients], -constant
            relation = "ge" if relation == "le" else relation
        children: dict[str, Iterable[Term]] = {"list": weights}
        if any(c != 1 for c in coefficients):
            children["coeffs"] = coefficients
        self.emit("sum", **children, condition=f"({relation},{-constant})")

    def weights(self, a: Term, b: Term, inline: bool) -> tuple[dict[Term, int], int]:
        """Return `a - b` as coefficients and a constant. Its parts are variables, or perhaps small trees."""
        found, constant = algebra.linear_difference(a, b)
        weights: dict[Term, int] = {}
        for whole, times in found.items():
            part, factor = _factored(whole)
            weight = times * factor
            operand = self.operand(part) if inline or len(found) > 2 else self.variable(part, _hint(part))
            weights[operand] = weights.get(operand, 0) + weight
        return {part: weight for part, weight in weights.items() if weight}, constant

    def operand(self, term: Term) -> Term:
        """Return what can stand for the term in the list of a sum, a maximum or an objective."""
        match term:
            case Op("if", (Var() as switch, then, 0)):
                term = product if _fits_in_a_list(product := mul(switch, then)) else term
        return term if _fits_in_a_list(term) else self.variable(term, _hint(term))

    def operands(self, terms: Sequence[Term]) -> list[Term]:
        return list(dict.fromkeys(map(self.operand, terms)))

    def _literal(self, predicate: Term) -> Term:
        """Return an atom, or a 0/1 variable or its negation, that is true when the predicate is."""
        if not isinstance(predicate, Op) or predicate.name == "not" or _is_atom(predicate):
            return predicate
        if predicate.name not in _RELATIONS:
            return self.variable(predicate, "holds")
        weights, constant = self.weights(predicate.args[0], predicate.args[1], inline=False)
        if (atom := _atom(predicate.name, weights, constant)) is not None and not _is_product(atom):
            return atom
        total = self.variable(add(*(mul(part, weight) for part, weight in weights.items())), "total")
        return _RELATIONS[predicate.name](total, -constant)

    def copy(self, term: Term, hint: str) -> Var:
        """Declare a new variable that equals the lowered term."""
        variable = self.new_var(hint, *_range_of(term), _sparse_values(term))
        self._require_equal(variable, term)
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

    def _define(self, z: Var, term: Op) -> None:
        """Make `z` equal a term that is not a sum and does not hold `z`."""
        match term.name, term.args:
            case "if", (test, then, otherwise):
                test = self._literal(test)
                self.require(implies(test, eq(z, then)))
                self.require(any_of(test, eq(z, otherwise)))
            case "max" | "min", args:
                # CoSoCo crashes on a multiple of a variable here, whose values have gaps.
                listed = [self.variable(arg, "scaled") if _is_scaled(arg) else arg for arg in args]
                self.emit(_EXTREMA[term.name], list=self.operands(listed), condition=f"(eq,{z})")
            case "mul", (*others, last):
                self.add(Op("eq", (z, Op("mul", tuple(self.distinct([mul(*others), last], "factor"))))))
            case "abs" | "dist", args:
                inner = args[0] if len(args) == 1 else algebra.sub(*args)
                self.add(Op("eq", (self._natural(z), Op("abs", (self.variable(inner, "difference"),)))))
            case "div" | "mod", (a, b):
                self._define_division(z, term.name, a, b)
            case _:
                self._define_truth(z, term)

    def _natural(self, z: Var) -> Var:
        """ACE refuses a result that may be negative where the operation cannot give one."""
        return self.variable(self.clamped(z, 0, max(z.hi, 0), z.name), z.name)

    def _define_division(self, z: Var, name: str, a: Term, b: Term) -> None:
        if bounds(a)[0] < 0 or bounds(b)[0] < 1:
            divisor = self.clamped(absolute(b), 1, max(1, bounds(absolute(b))[1]), "divisor")
            size = algebra.divide(name, self.variable(absolute(a), "magnitude"), divisor)
            negative = lt(a, 0) if name == "mod" else ne(lt(a, 0), lt(b, 0))
            self.require(eq(z, choose(negative, neg(size), size)))
        elif isinstance(b, int):
            self.add(Op("eq", (self._natural(z), Op(name, (self.variable(a, "dividend"), b)))))
        else:
            self.add(Op("eq", (self._natural(z), Op(name, tuple(self.distinct([a, b], "operand"))))))

    def _define_truth(self, z: Var, predicate: Op) -> None:
        if predicate.name == "and" or predicate.name == "or":
            literals = [self._literal(arg) for arg in predicate.args]
            # `z = and(...)` is `not z = or(not ...)`.
            some, literals = (
                (z, literals) if predicate.name == "or" else (negate(z), [*map(negate, literals)])
            )
            self.require(any_of(negate(some), *literals))
            for literal in literals:
                self.require(implies(literal, some))
            return
        if predicate.name == "iff":
            atom = self._literal(eq(*(self.variable(arg, "holds") for arg in predicate.args)))
        else:
            atom = self._literal(predicate)
        if isinstance(atom, Op) and atom.name != "not":
            self.add(Op("eq", (z, atom)))
        else:
            self._require_linear("eq", z, add(1, neg(atom.args[0])) if isinstance(atom, Op) else atom)


def _factored(term: Term) -> tuple[Term, int]:
    """Take a common factor out of a maximum or a minimum, whose variable then has a far smaller domain."""
    if not (isinstance(term, Op) and term.name in _EXTREMA):
        return term, 1
    sums = [algebra.linear_difference(arg) for arg in term.args]
    factor = gcd(*(number for weights, constant in sums for number in (*weights.values(), constant)))
    if factor < 2:
        return term, 1
    args = [add(*(mul(x, w // factor) for x, w in weights.items()), k // factor) for weights, k in sums]
    return algebra.build(term.name, *args), factor


def _hint(term: Term) -> str:
    if not isinstance(term, Op):
        return "constant"
    return "holds" if term.name in PREDICATES else _EXTREMA.get(term.name, "value")


def _range_of(term: Term) -> Bounds:
    """A maximum of a falling and a rising line, such as a penalty for earliness or lateness, has a floor."""
    lo, hi = bounds(term)
    if isinstance(term, Op) and term.name == "max" and len(term.args) == 2:
        (first, b), (second, d) = map(algebra.linear_difference, term.args)
        if len(first) == 1 and first.keys() == second.keys():
            (a,), (c,) = first.values(), second.values()
            if a * c < 0:
                lo = max(lo, (abs(c) * b + abs(a) * d) // (abs(a) + abs(c)))
    return lo, hi


def _sparse_values(term: Term) -> Sequence[int] | None:
    """Return the values that the term can take, where they are far fewer than its bounds allow."""
    lo, hi = bounds(term)
    match term:
        case Var():
            return term.values
        case Op("mul", (switch, int() as factor)) if bounds(switch) == (0, 1) and abs(factor) > 1:
            return [lo, hi]
    # An `absent_value` such as INTERVAL_MAX would make a domain that no solver can hold.
    ranges = list(dict.fromkeys(_outcomes(term))) if hi - lo > _WIDE_DOMAIN else []
    if not ranges or any(most - least > _WIDE_DOMAIN for least, most in ranges):
        return None
    return sorted({v: None for least, most in ranges for v in range(max(least, lo), min(most, hi) + 1)})


def _outcomes(term: Term) -> list[Bounds]:
    match term:
        case Op("if", (_, *args)) | Op("min" | "max", (*args,)):
            return [outcome for arg in args for outcome in _outcomes(arg)]
    return [bounds(term)]


def _is_linear(term: Op) -> bool:
    return term.name in _SUMS or (term.name == "mul" and isinstance(term.args[-1], int))


def _is_scaled(term: Term) -> bool:
    return any(abs(weight) > 1 for weight in algebra.linear_difference(term)[0].values())


def _is_product(atom: Term) -> bool:
    return isinstance(atom, Op) and any(isinstance(arg, Op) and arg.name == "mul" for arg in atom.args)


def _fits_in_a_list(term: Term) -> bool:
    variables = []
    for part in parts(term):
        if isinstance(part, Var):
            variables.append(part)
        if len(variables) > 2 or (isinstance(part, Op) and part.name not in _SAFE_IN_A_LIST):
            return False
    return len(variables) == 1 or (len(variables) == 2 and variables[0] != variables[1])


def _is_atom(formula: Op) -> bool:
    """Recognise the commonest atoms quickly: `x`, `x + k` or `x + y` against a variable or a constant."""
    if formula.name not in _RELATIONS:
        return False
    match formula.args:
        case (Var() as x, Var() | int() as z) | (int() as x, Var() as z):
            return x != z
        case (Op("add", (Var() as x, Var() | int() as y)), Var() as z):
            return x != y and x != z and y != z
    return False


def _atom(relation: str, weights: dict[Term, int], constant: int) -> Term | None:
    """Return the atom for `weighted sum + constant <relation> 0`, or None when there is none."""
    if len(weights) > 3 or not all(isinstance(part, Var) for part in weights):
        return None
    if relation == "lt":
        relation, constant = "le", constant + 1
    if len(weights) == 1:
        ((x, weight),) = weights.items()
        if relation == "le":
            return le(x, -constant // weight) if weight > 0 else le(-(-constant // -weight), x)
        return int(relation == "ne") if constant % weight else _RELATIONS[relation](x, -constant // weight)
    plus, minus = ([x for x, weight in weights.items() if weight == sign] for sign in (1, -1))
    if len(plus) + len(minus) == len(weights) and len(plus) < 3 and len(minus) < 3:
        return _RELATIONS[relation](add(*plus, constant), add(*minus))
    if relation == "eq" and len(weights) == 2 and not constant and (plus or minus):
        (z,) = plus or minus
        ((x, weight),) = ((x, weight) for x, weight in weights.items() if x != z)
        return Op("eq", (z, mul(x, -weight * weights[z])))
    return None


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
        case Op("le" | "lt" as name, (Op("max", args), Var() | int() as right)):
            return [_RELATIONS[name](arg, right) for arg in args]
        case Op("le" | "lt" as name, (Var() | int() as left, Op("min", args))):
            return [_RELATIONS[name](left, arg) for arg in args]
    return None
