"""For a solver that makes a table of any formula with few enough assignments, even of a precedence."""

from math import prod

from schedport_xcsp import constraints as c
from schedport_xcsp.rewrites.draft import Draft, Pass, constraint_pass
from schedport_xcsp.rewrites.linear import weighted_variables
from schedport_xcsp.rewrites.shallow import is_atom
from schedport_xcsp.terms import Op, names_in, op


def avoid_tables(assignments: range) -> Pass:
    """Return the pass that writes each shallow formula with so many assignments as a `sum` or an `if`."""

    def rule(draft: Draft, constraint: c.Constraint) -> None:
        if isinstance(constraint, c.Intension) and isinstance(formula := constraint.predicate, Op):
            names = list(dict.fromkeys(names_in(formula)))
            if len(names) > 1 and prod(draft.domains[name].size for name in names) in assignments:
                constraint = _disguised(draft, formula, names[0])
        draft.post(constraint)

    return constraint_pass(rule)


def _disguised(draft: Draft, formula: Op, name: str) -> c.Constraint:
    if is_atom(draft, formula):
        weights, constant = weighted_variables(draft, zip((1, -1), formula.args, strict=True))
        return c.Sum(tuple(weights), tuple(weights.values()), c.Condition(formula.name, -constant))
    always = op("le", name, draft.domains[name].hi)
    return c.Intension(op("if", always, formula, always))
