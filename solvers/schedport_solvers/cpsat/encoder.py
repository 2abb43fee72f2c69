"""XCSP3 terms as CP-SAT expressions, literals and enforced constraints."""

from collections.abc import Iterable, Iterator
from functools import partial, reduce
from itertools import combinations, pairwise
from typing import NamedTuple

from schedport_solvers.cpsat import arithmetic, ranges
from schedport_solvers.cpsat.affine import (
    FALSE,
    TRUE,
    Affine,
    Literal,
    constant,
    count,
    truth,
    weighted_sum,
)
from schedport_solvers.cpsat.model import Guards, SatModel
from schedport_solvers.cpsat.ranges import LIMIT, RELATIONS, Ranges
from schedport_solvers.cpsat.scheduling.tasks import Timeline
from schedport_xcsp.constraints import Condition
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term, op

_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
_LOGICAL = {*RELATIONS, "not", "and", "or", "xor", "iff", "imp", "in", "notin"}


class Comparison(NamedTuple):
    """The expression is in the ranges."""

    expression: Affine
    allowed: Ranges


def negation(term: Term) -> Term:
    """Return a formula that holds when the term is 0, with the negation moved one level in."""
    match term:
        case Op("not", (inner,)):
            return inner
        case Op(name, (_, _) as args) if name in _OPPOSITE:
            return Op(_OPPOSITE[name], args)
        case Op("and" | "or" as name, args):
            return Op("or" if name == "and" else "and", tuple(map(negation, args)))
        case Op("imp", (premise, conclusion)):
            return op("and", premise, negation(conclusion))
    return op("not", term)


def disjuncts(term: Term) -> Iterator[Term]:
    """Yield formulas of which one holds exactly when the term does."""
    match term:
        case Op("or", args):
            for arg in args:
                yield from disjuncts(arg)
        case Op("imp", (premise, conclusion)):
            yield from disjuncts(negation(premise))
            yield from disjuncts(conclusion)
        case Op("not", (inner,)) if (pushed := negation(inner)) != term:
            yield from disjuncts(pushed)
        case _:
            yield term


class Encoder:
    def __init__(self, model: SatModel, variables: dict[str, Affine]) -> None:
        self.model = model
        self.variables = variables
        self.timeline = Timeline(model)
        self._results: dict[Op, Affine] = {}
        self._literals: dict[Op, Literal] = {}

    def value(self, term: Term) -> Affine:
        if isinstance(term, str):
            return self.variables[term]
        if isinstance(term, int):
            return constant(term)
        weights, offset = linear_form(term)
        return weighted_sum([(weight, self._atom(atom)) for atom, weight in weights.items()], offset)

    def values(self, terms: Iterable[Term]) -> list[Affine]:
        return [self.value(term) for term in terms]

    def simples(self, terms: Iterable[Term]) -> list[Affine]:
        return [self.model.simple(self.value(term)) for term in terms]

    def products(self, terms: Iterable[Term], coefficients: Iterable[Term]) -> list[Affine]:
        pairs = zip(self.values(terms), self.values(coefficients), strict=True)
        return [arithmetic.product(self.model, x, factor) for x, factor in pairs]

    def _atom(self, term: Term) -> Affine:
        if not isinstance(term, Op):
            return self.value(term)
        if term.name in _LOGICAL:
            return truth(self.literal(term))
        if term not in self._results:
            self._results[term] = self._operation(term)
        return self._results[term]

    def _operation(self, term: Op) -> Affine:
        model = self.model
        if term.name == "if":
            return model.choice(self.literal(term.args[0]), *self.values(term.args[1:]))
        operands = self.values(term.args)
        match term.name:
            case "mul":
                return reduce(partial(arithmetic.product, model), operands)
            case "sqr":
                return arithmetic.product(model, operands[0], operands[0])
            case "abs":
                return arithmetic.absolute(model, operands[0])
            case "dist":
                return arithmetic.absolute(model, operands[0] - operands[1])
            case "min":
                return arithmetic.minimum(model, operands)
            case "max":
                return arithmetic.maximum(model, operands)
            case "div":
                return arithmetic.quotient(model, *operands)
            case "mod":
                return arithmetic.remainder(model, *operands)
            case "pow":
                return arithmetic.power(model, *operands)
        raise Unsupported(f"the operator {term.name!r} has no value here")

    def comparison(self, term: Term) -> Comparison | None:
        """Return the formula as one linear constraint, unless it is a logical combination."""
        match term:
            case Op(name, (Op("dist", pair), int(limit))) if name in RELATIONS and abs(limit) <= LIMIT:
                distances = ranges.clip(ranges.preimage(RELATIONS[name], 1, -limit), 0, LIMIT)
                either_sign = Domain.from_ranges([*distances, *ranges.preimage(distances, -1, 0)])
                return Comparison(self.value(Op("sub", pair)), either_sign.ranges)
            case Op(name, (left, right)) if name in RELATIONS:
                return Comparison(self.model.shortened(self.value(Op("sub", (left, right)))), RELATIONS[name])
            case Op("in" | "notin" as name, (left, Op("set", members))):
                numbers = [member for member in members if isinstance(member, int)]
                if len(numbers) < len(members):
                    return None
                allowed = ranges.of(numbers)
                return Comparison(self.value(left), allowed if name == "in" else ranges.complement(allowed))
            case Op(name, _) if name in _LOGICAL:
                return None
        return Comparison(self.value(term), RELATIONS["ne"])

    def literal(self, term: Term) -> Literal:
        """Return the literal that holds exactly when the term is not 0."""
        if not isinstance(term, Op):
            return self.model.holds(self.value(term), "ne", 0)
        if term not in self._literals:
            comparison = self.comparison(term)
            self._literals[term] = self.model.member(*comparison) if comparison else self._connective(term)
        return self._literals[term]

    def _connective(self, term: Op) -> Literal:
        model = self.model
        match term:
            case Op("eq" | "ne" as name, args):
                pairs = pairwise(args) if name == "eq" else combinations(args, 2)
                return model.all_of([self.literal(Op(name, pair)) for pair in pairs])
            case Op("in" | "notin" as name, (left, Op("set", members))):
                found = model.any_of([self.literal(op("eq", left, member)) for member in members])
                return found if name == "in" else ~found
        literals = [self.literal(arg) for arg in term.args]
        match term.name:
            case "not":
                return ~literals[0]
            case "and":
                return model.all_of(literals)
            case "or":
                return model.any_of(literals)
            case "imp":
                return model.any_of([~literals[0], literals[1]])
            case "iff":
                return model.member(count(literals), ranges.of([0, len(literals)]))
            case "xor":
                return reduce(lambda a, b: model.holds(truth(a), "ne", truth(b)), literals)
        raise Unsupported(f"the operator {term.name!r} needs a set as its second operand")

    def require(self, term: Term, guards: Guards = ()) -> None:
        """Make the formula hold when the guards do."""
        match term:
            case Op("and", args):
                for arg in args:
                    self.require(arg, guards)
            case Op("or" | "imp" | "not", _) if (options := list(disjuncts(term))) != [term]:
                self._require_any(options, guards)
            case Op("iff", (left, right)):
                self.model.compare(truth(self.literal(left)), "eq", truth(self.literal(right)), guards)
            case Op("if", (test, then, otherwise)):
                self.require(then, (*guards, self.literal(test)))
                self.require(otherwise, (*guards, ~self.literal(test)))
            case _ if comparison := self.comparison(term):
                self.model.restrict(*comparison, guards)
            case _:
                self.model.clause([self.literal(term)], guards)

    def _split(self, options: Iterable[Term]) -> tuple[Guards, list[Term]]:
        """Split a disjunction in two: guards from its tests of one variable, and its other formulas."""
        guards, others = [], []
        for option in options:
            if self._tests_one_variable(option):
                guards.append(~self.literal(option))
            else:
                others.append(option)
        return tuple([guard for guard in guards if guard != TRUE]), others

    def _tests_one_variable(self, term: Term) -> bool:
        if isinstance(term, Op) and term.name == "not":
            return self._tests_one_variable(term.args[0])
        comparison = self.comparison(term)
        return comparison is not None and len(comparison.expression.pairs) < 2

    def _require_any(self, options: list[Term], guards: Guards) -> None:
        tests, others = self._split(options)
        guards = (*guards, *tests)
        if FALSE in guards:
            return
        if len(others) == 1:
            self.require(others[0], guards)
        elif len(others) == 2:
            first = self.model.new_literal()
            self.require(others[0], (*guards, first))
            self.require(others[1], (*guards, ~first))
        else:
            chosen = [self.model.new_literal() for _ in others]
            for option, literal in zip(others, chosen, strict=True):
                self.require(option, (literal,))
            self.model.clause(chosen, guards)

    def against(self, expression: Affine, condition: Condition) -> Comparison:
        if isinstance(condition.operand, Domain):
            allowed = condition.operand.ranges
            return Comparison(
                expression, allowed if condition.operator == "in" else ranges.complement(allowed)
            )
        return Comparison(expression - self.value(condition.operand), RELATIONS[condition.operator])

    def meet(self, expression: Affine, condition: Condition, guards: Guards = ()) -> None:
        self.model.restrict(*self.against(expression, condition), guards)

    def meets(self, expression: Affine, condition: Condition) -> Literal:
        return self.model.member(*self.against(expression, condition))
