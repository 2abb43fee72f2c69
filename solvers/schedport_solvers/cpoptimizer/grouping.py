"""Alternatives, spans and synchronisation, which mean the same in CP Optimizer."""

from docplex.cp import modeler

from sched_model.constructs.grouping import Alternative, Grouping, Span
from schedport_solvers.cpoptimizer.context import Context


def grouping(out: Context, rule: Grouping) -> bool:
    if not rule.members or len({rule.main, *rule.members}) <= len(rule.members):
        return False  # CP Optimizer wants members, and no interval twice
    main, members = out.intervals[rule.main], [out.intervals[x] for x in rule.members]
    if isinstance(rule, Alternative):
        if not 1 <= rule.cardinality <= len(members):
            return False
        out.cpo.add(modeler.alternative(main, members, None if rule.cardinality == 1 else rule.cardinality))
    else:
        out.cpo.add((modeler.span if isinstance(rule, Span) else modeler.synchronize)(main, members))
    return True
