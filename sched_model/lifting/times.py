"""Which variables are times. Each of them becomes the start of an interval.

This is a guess, and a wrong one costs only speed: any variable can stand as the start of an interval of
length 0.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sched_model.lifting.clauses import Clause, Clausifier
from sched_model.lifting.statement import Fact, Statement, Table
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.linear import Linear, linear_form
from schedport_xcsp.terms import Op, Term, names_in

_LONGEST_PRECEDENCE = 64
"""A longer sum is not two times and a length."""


@dataclass
class Times:
    """`names` has the variables, and the starts and ends of the model's own intervals that are in use.

    An interval cannot start before 0, so each starts `shift` later than its variable says.
    """

    names: set[str]
    shift: int
    clauses: dict[Fact, list[Clause]]
    """Of each formula that has a time."""


def find_times(statement: Statement) -> Times:
    """Return the starts on resources and in disjunctions, and whatever precedences link to those."""
    variables = statement.model.variables
    excluded = statement.attributes()
    known = _own_times(statement) | _resource_starts(statement)
    clausifier = Clausifier(known, statement.is_flag)
    clauses = {
        fact: clausifier.clauses(fact.content)
        for fact in statement.facts
        if not isinstance(fact.content, Table)
    }
    names = known | _disjunction_starts(clauses, known, statement)
    shift = _shift(names, statement)

    def fits(name: str) -> bool:
        return variables[name].lo + shift >= 0 and variables[name].hi + shift < INTERVAL_MAX

    names = {name for name in names if name not in variables or fits(name)}
    excluded |= {
        name for fact in clauses if _is_equation(fact) and names.isdisjoint(fact.names) for name in fact.names
    }
    candidates = {name for name in variables if name not in excluded and not statement.is_flag(name)}
    _spread(names, set(filter(fits, candidates - names)), clauses.values(), statement)
    clauses = {fact: found for fact, found in clauses.items() if not names.isdisjoint(fact.names)}
    _reopen(clauses, names - known, Clausifier(names, statement.is_flag))
    return Times(names, shift, clauses)


def _is_equation(fact: Fact) -> bool:
    return isinstance(fact.content, Op) and fact.content.name == "eq"


def _own_times(statement: Statement) -> set[str]:
    if not statement.model.intervals:
        return set()
    names = {name for fact in statement.facts for name in fact.names}
    return {name for name in names if name.endswith((".start", ".end"))}


def _resource_starts(statement: Statement) -> set[str]:
    """Of a start such as `s + d`, the time is the name with the widest range."""
    starts = set()
    for resource in statement.resources:
        for entry in resource.entries:
            if isinstance(entry.start, str):
                starts.add(entry.start)
            elif names := _added_names(linear_form(entry.start), 1):
                starts.add(_widest(names, statement))
    return {name for name in starts if not name.endswith((".length", ".present"))}


def _added_names(form: Linear, weight: int) -> list[str]:
    return [part for part, each in form.weights.items() if each == weight and isinstance(part, str)]


def _widest(names: Iterable[str], statement: Statement) -> str:
    return max(names, key=lambda name: statement.range(name)[1] - statement.range(name)[0])


def _disjunction_starts(clauses: dict[Fact, list[Clause]], known: set[str], statement: Statement) -> set[str]:
    """Return the pairs of variables that a clause puts in one order or the other."""
    starts: set[str] = set()
    for fact, found in clauses.items():
        for clause in found if len(known.intersection(fact.names)) < 2 else ():
            forms = [
                literal for literal in clause if isinstance(literal, Linear) and len(literal.weights) > 1
            ]
            if len(forms) != 2:
                continue
            one, other = forms
            earlier = [name for name in _added_names(one, 1) if other.weights.get(name) == -1]
            later = [name for name in _added_names(one, -1) if other.weights.get(name) == 1]
            if len(earlier) == len(later) == 1:
                starts.update(earlier, later)
    return {name for name in starts if name in statement.model.variables}


def _shift(starts: set[str], statement: Statement) -> int:
    if statement.model.intervals:
        return 0
    origins = {entry.start for resource in statement.resources for entry in resource.entries}
    return -min([0, *(statement.range(start)[0] for start in origins | starts)])


def _spread(
    times: set[str], candidates: set[str], clauses: Iterable[list[Clause]], statement: Statement
) -> None:
    """Add the candidates that precedences link to the times: milestones, a makespan, a tardiness."""
    if not candidates:
        return
    forms: dict[Term, list[Linear]] = defaultdict(list)
    for clause in (clause for found in clauses for clause in found):
        compared = [literal for literal in clause if isinstance(literal, Linear) and len(literal.weights) > 1]
        if len(compared) == 1 and not candidates.isdisjoint(compared[0].weights):
            for part in compared[0].weights if len(compared[0].weights) <= _LONGEST_PRECEDENCE else ():
                forms[part].append(compared[0])

    def spread_from(pending: list[str]) -> None:
        times.update(pending)
        while pending:
            known = pending.pop()
            for form in forms[known]:
                across = _added_names(form, -form.weights[known])
                if times.isdisjoint(across) and (new := [name for name in across if name in candidates]):
                    pending.append(_widest(new, statement))
                    times.add(pending[-1])

    spread_from(sorted(times))
    # A task that nothing links to the others still counts in the objective, as they do.
    if times and statement.objective is not None and not statement.model.intervals:
        for name in _completions(statement.objective, times, candidates, statement):
            if name not in times and all(times.isdisjoint(form.weights) for form in forms[name]):
                spread_from([name])


def _completions(term: Term, times: set[str], candidates: set[str], statement: Statement) -> Iterator[str]:
    """Yield the widest candidate of each innermost sum of the objective that has no time yet."""
    if isinstance(term, Op) and not (term.name == "add" and all(not isinstance(x, Op) for x in term.args)):
        for arg in term.args:
            yield from _completions(arg, times, candidates, statement)
    elif times.isdisjoint(names := list(names_in(term))) and not candidates.isdisjoint(names):
        yield _widest([name for name in names if name in candidates], statement)


def _reopen(clauses: dict[Fact, list[Clause]], new_times: set[str], clausifier: Clausifier) -> None:
    """Make the clauses again where a time that was found late is still hidden inside a term."""
    for fact, found in clauses.items() if new_times else ():
        if new_times.isdisjoint(fact.names) or isinstance(fact.content, Table):
            continue
        literals = (literal for clause in found for literal in clause)
        parts = (part for each in literals for part in (each.weights if isinstance(each, Linear) else [each]))
        if any(isinstance(part, Op) and clausifier.has_time(part) for part in parts):
            clauses[fact] = clausifier.clauses(fact.content)
