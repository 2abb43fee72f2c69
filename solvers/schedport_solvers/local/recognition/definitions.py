"""Remove the variables that others determine: ends, copies, makespans, totals."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from schedport_solvers.linear import Linear, linear
from schedport_solvers.local.recognition.statement import Statement, weighted_sum, within
from schedport_xcsp.terms import Op, Term, names_in, substitute

_CONDITIONS = {"le", "lt", "ge", "gt", "eq", "ne", "and", "or", "not"}


class _Definitions:
    def __init__(self) -> None:
        self.terms: dict[str, Term] = {}

    def resolve(self, term: Term) -> Term:
        if isinstance(term, int) or not self.terms:
            return term
        return substitute(term, self._resolve_name)

    def _resolve_name(self, name: str) -> Term:
        return self.resolve(self.terms[name]) if name in self.terms else name


def eliminate(statement: Statement, starts: set[str], attributes: set[str]) -> dict[str, Term]:
    """Rewrite the statement without the variables that it returns, each with its value as a term.

    A start is only ever replaced by another start, and an attribute (a length, say) only by a constant.
    """
    domains, found = statement.domains, _Definitions()
    found.terms = {n: d.lo for n, d in domains.items() if d.lo == d.hi and n not in starts}
    constants = set(found.terms)
    found.terms |= _shared_starts(statement, starts)
    kept = []
    for formula in statement.formulas:
        if not (isinstance(formula, Op) and formula.name == "eq" and len(formula.args) == 2):
            kept.append(formula)
            continue
        form = linear(found.resolve(Op("sub", formula.args)))
        if (name := _defined_by(form, statement, starts, attributes)) is None:
            kept.append(formula)
            continue
        sign = -form.weights.pop(name)
        products = [(sign * weight, atom) for atom, weight in form.weights.items()]
        found.terms[name] = _simplest(products, sign * form.constant)
    for name, term in found.terms.items():
        is_truth = isinstance(term, Op) and term.name in _CONDITIONS and domains[name].ranges == ((0, 1),)
        if name not in constants and not is_truth:
            kept += within(name, domains[name])
    statement.formulas = [found.resolve(formula) for formula in kept]
    statement.resources = [resource.rewritten(found.resolve) for resource in statement.resources]
    if statement.objective is not None:
        statement.objective = found.resolve(statement.objective)
    return {name: found.resolve(name) for name in found.terms}


def _simplest(products: list[tuple[int, Term]], constant: int) -> Term:
    if not products:
        return constant
    if len(products) == 1 and products[0][0] == 1 and not constant:
        return products[0][1]
    return weighted_sum([*products, (1, constant)])


def _defined_by(form: Linear, statement: Statement, starts: set[str], attributes: set[str]) -> str | None:
    """Choose the variable that `form = 0` is to define."""
    domains = statement.domains
    plain = [atom for atom, weight in form.weights.items() if isinstance(atom, str) and abs(weight) == 1]
    if len(form.weights) == 2 and starts.issuperset(plain) and len(plain) == 2:
        return plain[0] if not form.constant and not sum(form.weights.values()) else None
    # Definitions that build on each other can grow without bound.
    most = 4 * len(domains)
    nested = list(islice((n for atom in form.weights if isinstance(atom, Op) for n in names_in(atom)), most))
    if len(nested) == most:
        return None
    inner = set(nested)
    free = [name for name in plain if name not in starts and name not in attributes and name not in inner]
    # A flag in a longer sum is one of several choices, not a result.
    free = [name for name in free if domains[name].size > 2 or len(form.weights) <= 2]
    return max(free, key=lambda name: domains[name].size, default=None)


def _shared_starts(statement: Statement, starts: set[str]) -> dict[str, Term]:
    """Give the members of an alternative, which start with their task if chosen, its start in any case."""
    pairs = {frozenset(pair) for formula in statement.formulas for pair in _guarded_equalities(formula)}
    counts = Counter(name for pair in pairs for name in pair)
    shared: dict[str, Term] = {}
    for pair in sorted(pairs, key=sorted):
        member, main = sorted(pair, key=lambda name: (counts[name], name not in starts, name))
        if counts[member] == 1 and member in starts:
            shared[member] = main
            starts.add(main)
    return shared


def _guarded_equalities(formula: Term, guarded: bool = False) -> Iterator[tuple[str, str]]:
    match formula:
        case Op("eq", (str(left), str(right))) if guarded and left != right:
            yield left, right
        case Op("imp", (_, conclusion)):
            yield from _guarded_equalities(conclusion, True)
        case Op("or", (_, _) as args) | Op("and", args):
            for arg in args:
                yield from _guarded_equalities(arg, guarded or formula.name == "or")
