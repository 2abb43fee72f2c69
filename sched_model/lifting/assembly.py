"""Put the lifted model together: what was added, and all that it does not state in full."""

from collections.abc import Set
from dataclasses import replace

from sched_model.constructs.base import Definition
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.values import Alias
from sched_model.lifting.definitions import Determined
from sched_model.lifting.draft import Draft
from sched_model.lifting.lifted import Lifted, Tour
from sched_model.lifting.rewriting import rewritten
from sched_model.lifting.statement import Statement
from sched_model.lifting.tasks import Tasks
from sched_model.model import Horizon, Model
from sched_model.names import field_of
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Term, names_in
from schedport_xcsp.traversal import variables_of


def assemble(
    statement: Statement,
    determined: dict[str, Determined],
    tasks: Tasks,
    draft: Draft,
    machines: list[Disjunctive],
) -> Lifted:
    """Return the lifted model."""
    model = statement.model
    replaced: dict[str, Term | Tour] = dict(draft.aliases)
    definitions: dict[str, Definition] = {name: Alias(term) for name, term in draft.aliases.items()}
    for number, tour in enumerate(draft.tours, len(model.sequences)):
        of_tour = tour.definitions(number)
        definitions |= of_tour
        replaced |= dict.fromkeys(of_tour, tour)
    domain_constraints: list[Constraint] = []
    for name, each in determined.items():
        # A variable that has nothing to do with the tasks keeps its equation.
        if isinstance(each.term, int) or any(x in replaced or field_of(x) for x in names_in(each.term)):
            replaced[name] = term = rewritten(each.term, tasks)
            definitions[name] = Alias(term)
            domain_constraints += [fact.origins[0] for fact in each.domain if not fact.is_lifted]
            if each.equation:
                each.equation.is_lifted = True
    added = [*draft.rules, *draft.closing_rules(), *machines]
    lifted = replace(
        model,
        variables={name: domain for name, domain in model.variables.items() if name not in replaced},
        intervals=tuple(draft.intervals),
        sequences=(*model.sequences, *(machine.sequence for machine in machines)),
        definitions={**definitions, **model.definitions},
        constraints=(*_staying(statement, determined, draft.tours), *domain_constraints, *added),
        objective=_objective(statement, replaced.keys(), tasks),
        horizon=_horizon(model, draft),
        helpers=model.helpers.difference(replaced),
        symbolic=model.symbolic.difference(replaced),
    )
    return Lifted(lifted, tasks.shift, replaced, draft.placements, len(machines))


def _staying(statement: Statement, determined: dict[str, Determined], tours: list[Tour]) -> list[Constraint]:
    """Constraints that are equal may stand in different places, so they are told apart by identity."""
    facts = [*statement.facts, *(each.equation for each in determined.values() if each.equation)]
    read = {id(origin) for fact in facts for origin in fact.origins}
    read |= {id(resource.origin) for resource in statement.resources}
    read |= {id(tour.circuit) for tour in tours}
    read |= {id(look_up.origin) for tour in tours for look_up in tour.look_ups.values()}
    unfinished = {id(origin) for fact in facts if not fact.is_lifted for origin in fact.origins}
    unfinished |= {id(resource.origin) for resource in statement.resources if not resource.is_lifted}
    return [each for each in statement.model.constraints if id(each) not in read or id(each) in unfinished]


def _objective(statement: Statement, replaced: Set[str], tasks: Tasks) -> Objective | None:
    stated = statement.model.objective
    if stated is None or statement.objective is None or replaced.isdisjoint(variables_of(stated)):
        return stated
    return Objective(stated.minimize, "sum", (rewritten(statement.objective, tasks),), (1,))


def _horizon(model: Model, draft: Draft) -> Horizon:
    """Every new interval has an upper bound, so a horizon that the model has stays right."""
    if not model.is_plain or model.horizon != Horizon():
        return model.horizon
    return Horizon("unneeded", max((interval.end[1] for interval in draft.intervals), default=0))
