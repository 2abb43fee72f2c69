"""The script's model as a typed `Model`: our recording, and what PyCSP3 holds, read from its document."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from lxml import etree

from sched_core.bridge.document import Document, Entry, placeholders_in
from sched_core.completing import completed, constraints_of
from sched_core.recording import bounds, current
from sched_model.model import Model
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective
from schedport_xcsp.reader.objective import read_objective
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.reader.structure import read_block
from schedport_xcsp.reader.variables import read_variables
from schedport_xcsp.terms import Term, substitute
from schedport_xcsp.traversal import map_terms

Holder = TypeVar("Holder", Constraint, Objective)

# The array in which PyCSP3 keeps the variables that it introduces.
AUXILIARY_ARRAY = "aux_gb"


def extract_model(document: Document) -> Model:
    """Return the whole model, and take the document apart. Raises `Unsupported` outside XCSP3-core."""
    scope = read_variables(document.variables)
    variables = dict(scope.variables)
    terms = {key: current().operands[key].term for key in placeholders_in(document.root)}
    # The reader takes a placeholder for one more variable.
    scope.variables.update((key, Domain.between(*bounds(term))) for key, term in terms.items())
    constraints = [constraint for entry in document.entries() for constraint in _read(entry, scope, terms)]
    objective = read_objective(document.objectives, scope) if len(document.objectives) else None
    advice, hidden = document.annotations, {AUXILIARY_ARRAY, *document.idle_variables}
    return completed(
        Model(
            variables=variables,
            constraints=tuple(constraints),
            objective=objective and _filled(objective, terms),
            helpers=frozenset(name for name in variables if name.partition("[")[0] in hidden),
            arrays=scope.arrays,
            symbols=tuple(scope.symbols),
            symbolic=frozenset(scope.symbolic),
            annotations=etree.tostring(advice, encoding="unicode")
            if len(advice) and not placeholders_in(advice)
            else "",
        )
    )


def _read(entry: Entry, scope: Scope, terms: dict[str, Term]) -> Iterator[Constraint]:
    if entry.posted is not None:
        for posted in entry.posted:
            yield from constraints_of(posted, entry.source)
        return
    holds_ours = bool(terms and placeholders_in(entry.element))
    alone = etree.Element("block")
    alone.append(entry.element)
    for constraint in read_block(alone, scope, entry.source):
        source = constraint.source._replace(line=entry.origin.line)
        yield replace(
            _filled(constraint, terms) if holds_ours else constraint, source=source, file=entry.origin.file
        )


def _filled(holder: Holder, terms: dict[str, Term]) -> Holder:
    return map_terms(holder, lambda term: substitute(term, lambda name: terms.get(name, name)))
