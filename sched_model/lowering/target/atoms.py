"""Which lowered terms solvers read correctly as they stand. `shallow` reduces all others to these."""

from collections.abc import Sequence

from sched_model.lowering.target.algebra import Var, add, any_of, eq, le, lt, mul, ne
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

RELATIONS = {"le": le, "lt": lt, "eq": eq, "ne": ne}
_SUMS = frozenset(["add", "sub", "neg"])
_SAFE_IN_A_LIST = frozenset([*_SUMS, *RELATIONS, "min", "max", "mul", "abs", "dist"])


def is_linear(term: Op) -> bool:
    """Say whether the outermost operation is a sum or a multiple."""
    return term.name in _SUMS or (term.name == "mul" and isinstance(term.args[-1], int))


def is_scaled(term: Term) -> bool:
    """Say whether the term holds a multiple of something."""
    return any(abs(weight) > 1 for weight in linear_form(term).weights.values())


def is_product(atom: Term) -> bool:
    """Say whether an atom is `z = k * x`, which cannot stand in a clause."""
    return isinstance(atom, Op) and any(isinstance(arg, Op) and arg.name == "mul" for arg in atom.args)


def fits_in_a_list(term: Term) -> bool:
    """Say whether the term can stand in the list of a sum or a maximum: it is a small tree, or a variable."""
    variables: list[Var] = []
    pending = [term]
    while pending and len(variables) <= 2:
        part = pending.pop()
        if isinstance(part, Var):
            variables.append(part)
        elif isinstance(part, Op):
            if part.name not in _SAFE_IN_A_LIST:
                return False
            pending += part.args
    return len(variables) == 1 or (len(variables) == 2 and variables[0] != variables[1])


def is_atom(formula: Op) -> bool:
    """Recognise the commonest atoms quickly: `x`, `x + k` or `x + y` against a variable or a constant."""
    if formula.name not in RELATIONS:
        return False
    match formula.args:
        case (Var() as x, Var() | int() as z) | (int() as x, Var() as z):
            return x != z
        case (Op("add", (Var() as x, Var() | int() as y)), Var() as z):
            return x != y and x != z and y != z
    return False


def linear_atom(relation: str, weights: dict[Term, int], constant: int) -> Term | None:
    """Return the atom for `weighted sum + constant <relation> 0`, or None when there is none."""
    if len(weights) > 3 or not all(isinstance(part, Var) for part in weights):
        return None
    if relation == "lt":
        relation, constant = "le", constant + 1
    if len(weights) == 1:
        ((x, weight),) = weights.items()
        if relation == "le":
            return le(x, -constant // weight) if weight > 0 else le(-(-constant // -weight), x)
        return int(relation == "ne") if constant % weight else RELATIONS[relation](x, -constant // weight)
    plus, minus = ([x for x, weight in weights.items() if weight == sign] for sign in (1, -1))
    if len(plus) + len(minus) == len(weights) and len(plus) < 3 and len(minus) < 3:
        return RELATIONS[relation](add(*plus, constant), add(*minus))
    if relation == "eq" and len(weights) == 2 and not constant and (plus or minus):
        (z,) = plus or minus
        ((x, weight),) = ((x, weight) for x, weight in weights.items() if x != z)
        return Op("eq", (z, mul(x, -weight * weights[z])))
    return None


def smaller_formulas(formula: Op) -> Sequence[Term] | None:
    """Return formulas that together say the same, and need no new variable; or None."""
    match formula:
        case Op("and", args):
            return args
        case Op("or", args):
            wide = [arg for arg in args if isinstance(arg, Op) and arg.name == "and"]
            if len(wide) == 1:
                others = [arg for arg in args if arg is not wide[0]]
                return [any_of(*others, part) for part in wide[0].args]
        case Op("le" | "lt" as name, (Op("max", args), Var() | int() as right)):
            return [RELATIONS[name](arg, right) for arg in args]
        case Op("le" | "lt" as name, (Var() | int() as left, Op("min", args))):
            return [RELATIONS[name](left, arg) for arg in args]
    return None
