"""XCSP3 constraints. Those that CP Optimizer lacks are decomposed by the rewrites."""

from typing import NamedTuple

from docplex.cp import modeler
from docplex.cp.expression import build_cpo_expr

from schedport_solvers.cpoptimizer.context import LARGEST, Context, Expression
from schedport_xcsp import constraints as c
from schedport_xcsp import rewrites
from schedport_xcsp.bounds import Bounds, hull
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import meets
from schedport_xcsp.rewrites.limits import refuse_size
from schedport_xcsp.terms import Term, op
from schedport_xcsp.traversal import map_terms


def note(out: Context, constraint: c.Constraint) -> None:
    """Put a constraint of the model among the pending ones, in normal form."""
    if isinstance(constraint, c.Intension):
        out.require(constraint.predicate)
    else:
        out.draft.post(map_terms(constraint, out.draft.simplified))


def post_pending(out: Context) -> None:
    """Post the draft's constraints. The first use of a name may add more, hence the rounds."""
    while out.draft.constraints:
        pending = Instance(out.draft.domains, tuple(out.draft.constraints))
        out.draft.constraints.clear()
        decomposed = rewrites.decompose(_is_lacking)(pending)
        out.draft.domains.update(decomposed.variables)
        for constraint in decomposed.constraints:
            refuse_size(max(out.sizes.within(constraint), default=0), LARGEST, "a constraint")
            _post(out, constraint)


def _is_lacking(constraint: c.Constraint, draft: rewrites.Draft) -> bool:
    match constraint:
        case c.Extension(terms, tuple() as rows):
            return len(terms) < 2 or not rows or rewrites.is_constant(terms) or any(None in r for r in rows)
        case c.AllDifferent(terms, ()) | c.NValues(terms, _, ()):
            return len(terms) < 2 or rewrites.is_constant(terms)
        case c.Element(terms, index, _, "any"):
            return not terms or index is None
    return not isinstance(constraint, c.Extremum)


def _post(out: Context, constraint: c.Constraint) -> None:
    match constraint:
        case c.Intension(predicate):
            _post_formula(out, predicate)
        case c.Sum(terms, coefficients, condition):
            products = [x if a == 1 else op("mul", a, x) for a, x in zip(coefficients, terms, strict=True)]
            _post_formula(out, meets(op("add", *(products or [0])), condition))
        case c.Extremum(kind, terms, condition):
            _post_formula(out, meets(op(kind[:3], *terms), condition))
        case c.Extension((term,), Domain() as values, positive):
            _post_formula(out, meets(term, c.Condition("in" if positive else "notin", values)))
        case c.Extension(terms, rows, positive):
            table = modeler.allowed_assignments if positive else modeler.forbidden_assignments
            out.cpo.add(table(_values(out, terms), rows))
        case c.AllDifferent(terms):
            out.cpo.add(modeler.all_diff(_values(out, terms)))
        case c.NValues(terms, condition):
            count, distinct = out.draft.fresh((1, len(terms))), modeler.count_different(_values(out, terms))
            out.bind(count, (1, len(terms)), lambda: distinct)
            _post_formula(out, meets(count, condition))
        case c.Element(terms, index, condition, _, first) if index is not None:
            _post_formula(
                out, meets(look_up(out, op("sub", index, first) if first else index, terms), condition)
            )
        case _:
            raise TypeError(f"this {type(constraint).__name__} should have been decomposed")


def _values(out: Context, terms: c.Terms) -> list[Expression]:
    return [out.value(term) for term in terms]


def _post_formula(out: Context, formula: Term) -> None:
    truth = out.value(formula)
    if not isinstance(truth, int):
        out.cpo.add(truth)
    elif not truth:
        out.require(0)


class _Column(NamedTuple):
    """`entries` is held so that no other tuple can take its `id`, under which the column is kept."""

    entries: c.Terms
    cells: list[Term]
    span: Bounds
    array: Expression


def _column(out: Context, entries: c.Terms) -> _Column:
    cells = [out.draft.simplified(entry) for entry in entries]
    span = hull([out.draft.span(cell) for cell in cells])
    return _Column(entries, cells, span, build_cpo_expr([out.express(cell) for cell in cells]))


def look_up(out: Context, index: Term, entries: c.Terms) -> Term:
    """Return a term that equals `entries[index]`, and keep the index in range."""
    index = out.draft.simplified(index)
    out.require(op("and", op("ge", index, 0), op("lt", index, len(entries))))
    if not entries:
        return 0
    column: _Column = out.once(("column", id(entries)), lambda: _column(out, entries))
    if isinstance(index, int):
        return column.cells[index] if 0 <= index < len(entries) else 0
    chosen = modeler.element(column.array, out.express(index))
    name = out.draft.fresh(column.span)
    out.bind(name, column.span, lambda: chosen)
    return name
