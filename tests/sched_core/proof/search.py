"""List the solutions of a small XCSP3 instance by forward checking, with the checker as the only judge."""

from itertools import count

from schedport_xcsp.checker import Undefined, holds
from schedport_xcsp.constraints import Element, Intension
from schedport_xcsp.terms import op
from schedport_xcsp.traversal import variables_of

MOST_STEPS = 60_000


class TooHard(Exception):
    """The instance is too much for this simple search."""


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

    steps, failures = count(), dict.fromkeys(instance.variables, 1)

    def is_consistent(name, values, domains):
        for check in watching[name]:
            if not check.narrow(values, domains):
                for other in check.scope:
                    failures[other] += 1
                return False
        return True

    def extend(values, domains, one_is_enough):
        if next(steps) > MOST_STEPS:
            raise TooHard
        while forced := [name for name, domain in domains.items() if len(domain) == 1]:
            for name in forced:
                values[name] = domains.pop(name)[0]
                if not is_consistent(name, values, domains):
                    return
        if not domains:
            yield values
            return
        name = next(filter(domains.get, first), None)
        if name is None and not one_is_enough:
            # Each value that can be shown is tried in turn, but only while there is some solution.
            found = next(extend(dict(values), dict(domains), True), None)
            name = next(filter(domains.get, then), None)
            if found is None or name is None:
                yield from filter(None, [found])
                return
        name = name or min(domains, key=lambda other: len(domains[other]) / failures[other])
        for value in domains[name]:
            yield from extend(dict(values), {**domains, name: [value]}, one_is_enough)

    domains = {name: list(domain) for name, domain in instance.variables.items()}
    if all(check.narrow({}, domains) for check in checks):
        yield from extend({}, domains, False)
