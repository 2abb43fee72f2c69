"""Which variables make up the mode of which task.

A task owns the variables in its entries on resources, those in its length in a precedence, and those that
guard only clauses about it. From these, ownership spreads along tables and equations. Tasks that share a
variable, as one operation does in several scenarios, share one choice.

Like `times`, this is a guess that cannot make the model wrong: `choices` lists all the assignments of
whatever variables it is given.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator

from sched_model.lifting.choices import Choice, enumerate_modes
from sched_model.lifting.clauses import ORDERS
from sched_model.lifting.statement import Fact, Statement, Table
from sched_model.lifting.times import Times
from schedport_xcsp.linear import Linear
from schedport_xcsp.terms import Op, names_in
from schedport_xcsp.traversal import variables_of

_MOST_SHARERS = 32
"""A variable that more tasks use belongs to the whole model."""
_FEW_VALUES = 32
"""A variable with more is taken for a mode only where a table or an equation suggests that."""
_SHORT = 3
"""The most variables in a fact that links two tasks, as opposed to a sum over many."""


def find_choices(statement: Statement, times: Times) -> dict[str, Choice]:
    """Return the choice of each start that has one, and mark the facts that the choices state as lifted."""
    variables = statement.model.variables
    timeless = [fact for fact in statement.facts if times.names.isdisjoint(fact.names)]
    facts_of: dict[str, list[Fact]] = defaultdict(list)
    for fact in timeless:
        for name in fact.names:
            facts_of[name].append(fact)
    # A variable on a resource is judged by that alone, also where that gives it no owner.
    users = _clause_users(statement, times, facts_of) | _resource_users(statement, times, facts_of)
    barred = _following_time(statement, times)
    users = {name: starts for name, starts in users.items() if starts and name not in barred}
    leaders = _leaders(users)
    direct = {name: leaders[starts[0]] for name, starts in users.items()}
    owned: dict[str, list[str]] = defaultdict(list)
    for name, leader in _spread(direct, barred, timeless, facts_of, statement).items():
        owned[leader].append(name)
    choices: dict[str, Choice] = {}
    for leader, names in owned.items():
        for attempt in dict.fromkeys([tuple(names), tuple(name for name in names if name in direct)]):
            scope = set(attempt)
            facts = list({fact: None for name in attempt for fact in facts_of[name] if fact.names <= scope})
            if choice := enumerate_modes(list(attempt), facts, variables):
                choices[leader] = choice
                for fact in facts:
                    fact.is_lifted = True
                break
    return {start: choices[leader] for start, leader in leaders.items() if leader in choices}


def _following_time(statement: Statement, times: Times) -> set[str]:
    """Return the variables that follow from when tasks run: successors, and what a table ties to a time."""
    tables = (fact for fact in statement.facts if isinstance(fact.content, Table))
    timed = {name for fact in tables if not times.names.isdisjoint(fact.names) for name in fact.names}
    wide = {name for name in timed if statement.model.variables[name].size > _FEW_VALUES}
    return statement.successors.union(statement.look_ups, wide)


def _resource_users(
    statement: Statement, times: Times, facts_of: dict[str, list[Fact]]
) -> dict[str, list[str]]:
    """Return for each variable the starts in whose entries it stands."""
    variables = statement.model.variables
    users: dict[str, dict[str, None]] = defaultdict(dict)
    for entry in (entry for resource in statement.resources for entry in resource.entries):
        names = [name for term in entry if not isinstance(term, int) for name in names_in(term)]
        start = next((name for name in names_in(entry.start) if name in times.names), None)
        if start is None or start not in variables:
            continue
        for name in names:
            if name in variables and name not in times.names:
                # A length or a height that nothing else limits is a range, and no list of modes.
                is_range = name != entry.lane and name not in facts_of and variables[name].size > 2
                users[name].update({} if is_range else {start: None})
    return {name: list(starts) if len(starts) <= _MOST_SHARERS else [] for name, starts in users.items()}


def _clause_users(
    statement: Statement, times: Times, facts_of: dict[str, list[Fact]]
) -> dict[str, list[str]]:
    """Return for each variable the one start that all its clauses are about."""
    variables = statement.model.variables
    possible: dict[str, set[str]] = {}
    for name, starts in _appearances(times):
        possible[name] = possible[name] & starts if name in possible else starts
    # A variable of a global constraint, such as a rank, is seldom the choice of one task.
    ordering = (
        {name for constraint in statement.unread for name in variables_of(constraint)} if possible else ()
    )
    return {
        name: list(starts)
        for name, starts in sorted(possible.items())
        if len(starts) == 1 and name in variables and starts <= variables.keys() and name not in ordering
        if name in facts_of or variables[name].size <= _FEW_VALUES
    }


def _appearances(times: Times) -> Iterator[tuple[str, set[str]]]:
    for fact, clauses in times.clauses.items():
        if fact.names <= times.names:
            continue
        for clause in clauses:
            forms = [literal for literal in clause if isinstance(literal, Linear)]
            starts = {
                part
                for form in forms
                for part in form.weights
                if isinstance(part, str) and part in times.names
            }
            for literal in clause if starts else ():
                weights = literal.weights if isinstance(literal, Linear) else {literal: 0}
                for part, weight in weights.items():
                    if part not in starts:
                        # A length is added to its own start, so the two have the same sign.
                        alike = {start for start in starts if weights.get(start, 0) * weight > 0}
                        yield from (
                            (name, alike or starts) for name in names_in(part) if name not in times.names
                        )


def _leaders(users: dict[str, list[str]]) -> dict[str, str]:
    """Return for each start one that stands for all those with which it shares variables."""
    groups: dict[str, list[str]] = {}
    for starts in users.values():
        largest = max((groups.setdefault(start, [start]) for start in starts), key=len)
        for start in starts:
            if (group := groups[start]) is not largest:
                largest += group
                groups |= dict.fromkeys(group, largest)
    return {start: group[0] for start, group in groups.items()}


def _spread(
    direct: dict[str, str],
    barred: set[str],
    timeless: list[Fact],
    facts_of: dict[str, list[Fact]],
    statement: Statement,
) -> dict[str, str]:
    """Give an owner the other variables of its facts: tables first, and then the shortest formulas."""
    owners = dict(direct)
    position = {fact: index for index, fact in enumerate(timeless)}
    queue: list[tuple[bool, int, int]] = []

    def visit(name: str) -> None:
        for fact in facts_of[name]:
            is_limit = isinstance(fact.content, Op) and fact.content.name in ORDERS
            if fact in position and not is_limit:
                heapq.heappush(
                    queue, (not isinstance(fact.content, Table), len(fact.names), position.pop(fact))
                )

    def serves_others(name: str, owner: str) -> bool:
        short = (fact for fact in facts_of[name] if len(fact.names) <= _SHORT)
        return any(owners.get(other, owner) != owner for fact in short for other in fact.names)

    for name in direct:
        visit(name)
    while queue:
        is_formula, _, index = heapq.heappop(queue)
        names = timeless[index].names
        owner, *rivals = {owners[name] for name in names if name in owners}
        new = sorted(name for name in names if name not in owners)
        if rivals or not all(name in statement.model.variables and name not in barred for name in new):
            continue
        if not (is_formula and any(serves_others(name, owner) for name in new)):
            for name in new:
                owners[name] = owner
                visit(name)
    return owners
