"""The passes that come first and last for any solver."""

from dataclasses import replace
from itertools import takewhile

from schedport_xcsp.constraints import Extension, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.rewrites.unary import within
from schedport_xcsp.terms import op
from schedport_xcsp.traversal import map_terms, variables_of


def normal_terms(instance: Instance) -> Instance:
    """Turn symbols into their numbers, and bring every term to the normal form of `formulas`.

    Every other pass relies on this one.
    """
    draft = Draft(instance)
    for constraint in instance.constraints:
        if isinstance(constraint, Intension):
            draft.require(constraint.predicate)
        elif isinstance(constraint, Extension) and isinstance(constraint.rows, Domain):
            name = draft.variable(constraint.terms[0])
            draft.restrict(name, within(draft.domains[name], constraint.rows, constraint.positive))
        else:
            draft.post(map_terms(constraint, draft.simplified))
    objective = instance.objective and map_terms(instance.objective, draft.simplified)
    return replace(draft.instance(), objective=objective, symbols=(), symbolic=frozenset())


def mention_variables(instance: Instance, every: bool = False) -> Instance:
    """Put the objective's variables, or `every` variable, in a constraint. Leave at least one constraint.

    Solvers drop a variable that nothing constrains, and so list too few solutions or fail.
    """
    missing = set(
        instance.variables if every else variables_of(instance.objective) if instance.objective else ()
    )
    for constraint in takewhile(lambda _: missing, instance.constraints):
        missing.difference_update(variables_of(constraint))
    draft = Draft(instance, keep_constraints=True)
    for name, domain in instance.variables.items():
        if name in missing:
            draft.post(Intension(op("le", name, draft.fresh((domain.hi, domain.hi)))))
    if not draft.constraints:
        draft.post(Intension(op("lt", draft.fresh((0, 1)), draft.fresh((0, 1)))))
    return draft.instance()
