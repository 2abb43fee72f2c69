"""Which variables are times, and to which task each of the others belongs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from schedport_solvers.linear import Linear, linear
from schedport_solvers.local.recognition.clauses import Clause, Clausifier
from schedport_solvers.local.recognition.statement import Entry, Resource, Statement
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Op, Term, names_in


def name_origins(statement: Statement) -> None:
    """Give each constant origin a variable, under a name that no instance can use."""

    def named(origin: Term) -> Term:
        if not isinstance(origin, int):
            return origin
        name = f"@{len(statement.domains)}"
        statement.domains[name] = Domain.between(origin, origin)
        return name

    statement.resources = [
        resource._replace(entries=tuple(e._replace(origin=named(e.origin)) for e in resource.entries))
        for resource in statement.resources
    ]


def attribute_names(statement: Statement) -> set[str]:
    """The variables that say how a task uses a resource, or how much there is of it."""
    entries = [entry for resource in statement.resources for entry in resource.entries]
    terms = [*(term for entry in entries for term in entry[1:]), *(r.capacity for r in statement.resources)]
    return {name for term in terms for name in names_in(term)}


def start_names(statement: Statement) -> set[str]:
    """The origins of resources, and the variables that a disjunction puts in one order or the other."""
    entries = [entry for resource in statement.resources for entry in resource.entries]
    starts = {entry.origin for entry in entries if isinstance(entry.origin, str)}
    clausifier = Clausifier(statement.domains, lambda name: statement.domains[name].size > 2)
    for formula in statement.formulas:
        if not (isinstance(formula, Op) and formula.name in ("or", "imp")):
            continue
        if len(starts.intersection(names_in(formula))) >= 2:
            continue
        for clause in clausifier.clauses(formula):
            forms = [literal for literal in clause if isinstance(literal, Linear)]
            # `x != y` has the same shape, but says nothing of time.
            wide = [form for form in forms if form.constant != 1 or len(form.weights) > 2]
            for form in wide[-2:]:
                for other in forms:
                    turned = [
                        a for a, w in form.weights.items() if abs(w) == 1 and other.weights.get(a) == -w
                    ]
                    if len(turned) == 2 and form.weights[turned[0]] != form.weights[turned[1]]:
                        starts.update(atom for atom in turned if isinstance(atom, str))
    return starts


def time_names(statement: Statement, starts: set[str], attributes: set[str]) -> set[str]:
    """The starts, and what precedences link to them: milestones, a makespan, a tardiness."""
    domains, excluded = statement.domains, set(attributes)
    scopes = [set(names_in(formula)) for formula in statement.formulas]
    for formula, scope in zip(statement.formulas, scopes, strict=True):
        if isinstance(formula, Op) and formula.name in ("table", "eq") and scope.isdisjoint(starts):
            excluded |= scope
    times, candidates = set(starts), domains.keys() - excluded - starts
    candidates = {name for name in candidates if domains[name].ranges != ((0, 1),)}
    clausifier = Clausifier(domains, lambda name: name in starts or name in candidates)
    forms: dict[Term, list[Linear]] = defaultdict(list)
    guards: set[str] = set()
    for formula, scope in zip(statement.formulas, scopes, strict=True):
        for clause in clausifier.clauses(formula) if not scope.isdisjoint(candidates) else ():
            compared = [literal for literal in clause if isinstance(literal, Linear)]
            for atom in compared[0].weights if len(compared) == 1 else ():
                forms[atom].append(compared[0])
            if len(compared) > 1 and len(scope) > 1:
                guards |= scope

    def spread(pending: list[str]) -> None:
        times.update(pending)
        while pending:
            known = pending.pop()
            for form in forms[known]:
                opposite = -form.weights[known]
                across = [
                    a for a, weight in form.weights.items() if isinstance(a, str) and weight == opposite
                ]
                if times.isdisjoint(across) and (new := candidates.intersection(across)):
                    pending.append(max(sorted(new), key=lambda name: domains[name].size))
                    times.add(pending[-1])

    spread(sorted(starts))
    # A task that nothing ties to the others still counts in the objective, like them.
    for atom, weight in linear(statement.objective or 0).weights.items():
        for name in names_in(atom) if weight > 0 else ():
            is_alone = all(times.isdisjoint(form.weights) for form in forms[name])
            if name in candidates and name not in guards and name not in times and is_alone:
                spread([name])
    return times


def read_distinct_times(statement: Statement, times: set[str]) -> None:
    """Tasks that all start at different times share a machine for one unit each."""
    kept = []
    for formula in statement.formulas:
        if isinstance(formula, Op) and formula.name == "distinct" and times.issuperset(formula.args):
            statement.resources.append(Resource(tuple(Entry(start, 1) for start in formula.args)))
        else:
            kept.append(formula)
    statement.formulas = kept


def find_owners(
    statement: Statement, task_of: Mapping[str, int], clauses: Iterable[Clause], timeless: Iterable[Term]
) -> dict[str, int]:
    """Map each variable that is part of one task's choice to that task."""
    # A variable can belong only to a task that it always appears with.
    possible: dict[str, set[int]] = {}

    def appears(terms: Iterable[Term]) -> None:
        names = {name for term in terms if not isinstance(term, int) for name in names_in(term)}
        if tasks := {task_of[name] for name in names if name in task_of}:
            for name in names.difference(task_of):
                possible[name] = possible.get(name, tasks) & tasks

    for clause in clauses:
        terms = [term for x in clause for term in (x.weights if isinstance(x, Linear) else [x])]
        appears(terms)
        for term in terms:
            # An index into the starts, such as a successor, follows from the schedule: it is no choice.
            if isinstance(term, Op) and term.name == "element" and not task_of.keys().isdisjoint(term.args):
                possible |= {name: set() for name in names_in(term.args[0])}
    for resource in statement.resources:
        for entry in resource.entries:
            appears(entry)
    groups = {name: [name] for name in statement.domains if name not in task_of}
    scopes = [(_is_limit(formula), sorted(set(names_in(formula)))) for formula in timeless]
    # Small equations come first, so that a budget finds its tasks apart already.
    for is_limit, scope in sorted(scopes, key=lambda item: (item[0], len(item[1]))):
        leaders = list(dict.fromkeys(groups[name][0] for name in scope))
        known = [possible[leader] for leader in leaders if leader in possible]
        common = set.intersection(*known) if known else None
        if len(leaders) < 2 or common == set() or (is_limit and common is None):
            continue
        merged = [name for leader in leaders for name in groups[leader]]
        groups |= dict.fromkeys(merged, merged)
        if common:
            possible[merged[0]] = common
    owners: dict[str, int] = {}
    taken: set[int] = set()
    leaders = [name for name, group in groups.items() if group[0] == name and possible.get(name)]
    for leader in sorted(leaders, key=lambda name: len(possible[name])):
        task = min(possible[leader] - taken or possible[leader])
        taken.add(task)
        owners |= dict.fromkeys(groups[leader], task)
    return owners


def _is_limit(formula: Term) -> bool:
    return isinstance(formula, Op) and formula.name in ("le", "lt", "ge", "gt")
