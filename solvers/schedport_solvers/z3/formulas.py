"""An instance as SMT-LIB text, which Z3 reads far faster than its Python classes build terms.

Z3 has no global constraints, so the rewrites decompose them all. What is left are formulas in the normal form
of `rewrites.formulas`, sums, and sets of values. In that form `div` and `mod` see no negative operand, which
is where SMT-LIB and XCSP3 differ. Z3's integers have no limit, so nothing overflows.
"""

from collections.abc import Iterator

from schedport_xcsp import constraints as c
from schedport_xcsp import rewrites
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import meets
from schedport_xcsp.terms import Op, Term, op

PASSES = [rewrites.normal_terms, rewrites.plain_resources, rewrites.decompose(lambda constraint, draft: True)]

_COMPARISONS = {"lt": "<", "le": "<=", "ge": ">=", "gt": ">", "eq": "=", "ne": "distinct"}
_ARITHMETIC = {"add": "+", "sub": "-", "neg": "-", "mul": "*", "div": "div", "mod": "mod", "abs": "abs"}
_PSEUDO_BOOLEAN = {"le": "pble", "ge": "pbge", "eq": "pbeq"}
_LARGEST_WEIGHT = 2**31 - 1  # the weights of a pseudo-Boolean constraint are machine integers


class Script:
    """Writes the terms of an instance that has been through `PASSES`.

    A 0/1 variable is a Boolean, so that Z3 learns clauses on it and needs no arithmetic for it. Variables are
    numbered, since SMT-LIB reserves some of the names that XCSP3 allows.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.symbols = {name: f"v{number}" for number, name in enumerate(instance.variables)}
        self.booleans = {name for name, domain in instance.variables.items() if domain.ranges == ((0, 1),)}

    def commands(self) -> Iterator[str]:
        """Yield the declarations and the assertions."""
        for name, domain in self._instance.variables.items():
            if name in self.booleans:
                yield f"(declare-const {self.symbols[name]} Bool)"
            else:
                yield f"(declare-const {self.symbols[name]} Int)"
                yield f"(assert {self.truth(meets(name, c.Condition('in', domain)))})"
        for constraint in self._instance.constraints:
            yield f"(assert {self._constraint(constraint)})"

    def _constraint(self, constraint: c.Constraint) -> str:
        match constraint:
            case c.Intension(predicate):
                return self.truth(predicate)
            case c.Extension((term,), Domain() as values, positive):
                return self.truth(meets(term, c.Condition("in" if positive else "notin", values)))
            case c.Sum(terms, coefficients, condition):
                products = [op("mul", a, x) for a, x in zip(coefficients, terms, strict=True)]
                return self._weighed_truths(constraint) or self.truth(
                    meets(op("add", 0, *products), condition)
                )
        raise TypeError(f"this {type(constraint).__name__} should have been decomposed")

    def _weighed_truths(self, total: c.Sum) -> str | None:
        """Return a sum of truth values as a pseudo-Boolean constraint, or None for any other sum."""
        operator, limit = total.condition
        numbers = [each for each in (limit, *total.coefficients) if isinstance(each, int) and each >= 0]
        are_numbers = len(numbers) == 1 + len(total.terms) and sum(numbers) <= _LARGEST_WEIGHT
        are_truths = all(
            is_predicate(term) or term in (0, 1) or term in self.booleans for term in total.terms
        )
        if not (total.terms and operator in _PSEUDO_BOOLEAN and are_numbers and are_truths):
            return None
        head = f"(_ {_PSEUDO_BOOLEAN[operator]} {' '.join(map(str, numbers))})"
        return _applied(head, *map(self.truth, total.terms))

    def truth(self, term: Term) -> str:
        """Return the Boolean that says that the term is not 0."""
        match term:
            case int():
                return "true" if term else "false"
            case str() if term in self.booleans:
                return self.symbols[term]
            case Op("and" | "or" | "not" as connective, parts):
                return _applied(connective, *map(self.truth, parts))
            case Op("eq" | "ne" as comparison, (str(name), 0 | 1 as value)) if name in self.booleans:
                is_positive = (comparison == "eq") == (value == 1)
                return self.symbols[name] if is_positive else _applied("not", self.symbols[name])
            case Op("eq" | "ne" as comparison, sides) if all(map(self._is_truth, sides)):
                return _applied(_COMPARISONS[comparison], *map(self.truth, sides))
            case Op(comparison, sides) if comparison in _COMPARISONS:
                return _applied(_COMPARISONS[comparison], *map(self.number, sides))
            case Op("in" | "notin" as operator, (element, Op(_, members))):
                values = Domain.of(member for member in members if isinstance(member, int))
                return self.truth(meets(element, c.Condition(operator, values)))
        return _applied("distinct", self.number(term), "0")

    def _is_truth(self, term: Term) -> bool:
        return is_predicate(term) or (isinstance(term, str) and term in self.booleans)

    def number(self, term: Term) -> str:
        """Return the term as an integer."""
        if self._is_truth(term):
            return _applied("ite", self.truth(term), "1", "0")
        match term:
            case int():
                return str(term) if term >= 0 else f"(- {-term})"
            case str():
                return self.symbols[term]
            case Op("if", (test, then, otherwise)):
                return _applied("ite", self.truth(test), self.number(then), self.number(otherwise))
            case Op("mul", (switch, other)) if self._is_truth(switch):
                return self.number(op("if", switch, other, 0))  # which is linear, unlike the product
            case Op("mul", (other, switch)) if self._is_truth(switch):
                return self.number(op("if", switch, other, 0))
            case Op("dist", sides):
                return self.number(op("abs", op("sub", *sides)))
            case Op("min" | "max" as extreme, operands):
                return self._extreme("<=" if extreme == "min" else ">=", operands)
        return _applied(_ARITHMETIC[term.name], *map(self.number, term.args))

    def _extreme(self, beats: str, operands: tuple[Term, ...]) -> str:
        """Compare the extremes of the two halves. `let` names them, so that each is written once."""
        if len(operands) == 1:
            return self.number(operands[0])
        half = len(operands) // 2
        first, second = self._extreme(beats, operands[:half]), self._extreme(beats, operands[half:])
        return f"(let ((a {first}) (b {second})) (ite ({beats} a b) a b))"


def _applied(function: str, *arguments: str) -> str:
    return f"({function} {' '.join(arguments)})"
