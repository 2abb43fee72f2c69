"""Passes that map an instance to an equivalent one, for solvers that get some forms wrong.

A pass keeps every variable with its name and domain, and keeps the objective's value. It may add variables,
each a function of the others. A back end is a short list of passes, in the order of `plain_form`.
"""

from schedport_xcsp.rewrites.basics import mention_variables, normal_terms
from schedport_xcsp.rewrites.decompositions import Fault, decompose
from schedport_xcsp.rewrites.draft import Draft, Pass
from schedport_xcsp.rewrites.faults import is_constant, is_irregular
from schedport_xcsp.rewrites.files import apply_passes, solver_file
from schedport_xcsp.rewrites.limits import refuse_overflow, refuse_wide_domains
from schedport_xcsp.rewrites.objectives import named_objective, objective_term, plain_objective, with_bound
from schedport_xcsp.rewrites.operands import plain_operands
from schedport_xcsp.rewrites.resources import plain_resources
from schedport_xcsp.rewrites.rows import rows_as_machines
from schedport_xcsp.rewrites.shallow import shallow_formulas
from schedport_xcsp.rewrites.tables import plain_tables, tabulate_formulas
from schedport_xcsp.rewrites.untabled import avoid_tables

__all__ = [
    "Draft",
    "Fault",
    "Pass",
    "apply_passes",
    "avoid_tables",
    "decompose",
    "is_constant",
    "mention_variables",
    "named_objective",
    "normal_terms",
    "objective_term",
    "plain_form",
    "plain_resources",
    "refuse_overflow",
    "refuse_wide_domains",
    "rows_as_machines",
    "shallow_formulas",
    "solver_file",
    "with_bound",
]


def plain_form(*faults: Fault) -> list[Pass]:
    """Return the passes to the plainest XCSP3. They also decompose what has one of the faults."""
    decomposed = decompose(is_irregular, *faults)
    return [
        normal_terms,
        tabulate_formulas,
        plain_objective,
        plain_resources,
        decomposed,
        plain_operands,
        plain_tables,
        shallow_formulas,
    ]
