"""List the solutions of a small XCSP3 instance by forward checking, with the checker as the only judge."""

from schedport_xcsp.checker import Undefined, holds
from schedport_xcsp.constraints import Element, Intension
from schedport_xcsp.terms import op
from schedport_xcsp.traversal import variables_of


def _pieces(constraint):
    """An element says one small thing for each position, which prunes sooner."""
    if not isinstance(constraint, Element) or constraint.condition.operator != "eq":
        return [constraint]
    index, value = constraint.index, constraint.condition.operand
    cases = [op("or", op("ne", index, i), op("eq", entry, value)) for i, entry in enumerate(constraint.terms)]
    return list(map(Intension, [op("le", 0, index), op("lt", index, len(cases)), *cases]))


class _Check:
    def __init__(self, constraint):
        self.constraint, self.scope, self.verdicts = constraint, variables_of(constraint), {}

    def narrow(self, values, domains):
        """Filter the last free variable, if there is just one. Return False when it has no value left."""
        key = tuple(map(values.get, self.scope))
        if key.count(None) != 1:
            return True
        name = self.scope[key.index(None)]
        verdicts = self.verdicts.setdefault(key, {})
        for value in domains[name]:
            if value not in verdicts:
                try:
                    verdicts[value] = holds(self.constraint, {**values, name: value})
                except Undefined:
                    verdicts[value] = False
        domains[name] = [value for value in domains[name] if verdicts[value]]
        return bool(domains[name])


def solutions(instance, first, then):
    """Yield at least one solution for each possible assignment of the variables in `first` and `then`."""
    checks = [_Check(piece) for constraint in instance.constraints for piece in _pieces(constraint)]
    watching = {name: [check for check in checks if name in check.scope] for name in instance.variables}

    shown, rank = {*first, *then}, dict.fromkeys(first, 0)

    def extend(values, domains):
        if not domains:
            yield values
            return
        name = min(domains, key=lambda name: (len(domains[name]) > 1, rank.get(name, 1), len(domains[name])))
        one_is_enough = shown.isdisjoint(domains)
        for value in domains[name]:
            assigned, rest = {**values, name: value}, {k: v for k, v in domains.items() if k != name}
            if all(check.narrow(assigned, rest) for check in watching[name]):
                for solution in extend(assigned, rest):
                    yield solution
                    if one_is_enough:
                        return

    domains = {name: list(domain) for name, domain in instance.variables.items()}
    if all(check.narrow({}, domains) for check in checks):
        yield from extend({}, domains)
