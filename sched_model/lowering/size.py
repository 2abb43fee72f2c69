"""Refuse a lowering that is too large, before the time and the memory are spent on it.

Only what is more than linear in the model is counted. The unit is one small constraint, which takes some 60
bytes of text. A list that a group shares is written once, but each solver copies it for each use.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import comb
from typing import NamedTuple

from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.levels import LevelAt, LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder, Sequence
from sched_model.constructs.states import Changeover, StateRange, StateRule
from sched_model.constructs.timing import Forbidden
from sched_model.constructs.values import Holds, Lookup
from sched_model.errors import Origin
from sched_model.lowering.context import Lowering
from sched_model.lowering.machines import Machine
from sched_model.lowering.sequences import compares_ranks
from sched_model.lowering.transitions import Way
from sched_model.model import Model, origin_of
from sched_model.walking import names_behind, operands_of
from schedport_xcsp.errors import Unsupported

MOST_CONSTRAINTS = 500_000
_RANGES_PER_CONSTRAINT = 5  # in a domain
_TASKS_PER_CONSTRAINT = 2  # in a global constraint
_ENTRIES_PER_CONSTRAINT = 50  # in a shared list
_REIFIED = 4  # the constraints that a part of a formula takes, when it needs a variable of its own


class _Cost(NamedTuple):
    constraints: int
    what: str
    origin: Origin


def refuse_large_domains(model: Model) -> None:
    """Raise `Unsupported` if just placing the intervals is too much."""
    _refuse(_domain_costs(model))


def refuse_large_constraints(out: Lowering) -> None:
    """Raise `Unsupported` if the constraints are too much. The intervals are placed."""
    _refuse(
        [*_domain_costs(out.model), *_rule_costs(out), *_state_costs(out.model), *_value_costs(out.model)]
    )


def _refuse(costs: Iterable[_Cost]) -> None:
    """Blame the statement that costs most, counting all that one line states as one."""
    by_statement: Counter[tuple[str, Origin]] = Counter()
    for constraints, what, origin in costs:
        by_statement[what, origin] += constraints
    if (total := by_statement.total()) > MOST_CONSTRAINTS:
        (((what, origin), most),) = by_statement.most_common(1)
        raise Unsupported(
            f"the model is too large for XCSP3: it takes about {total:,} constraints, and the limit is "
            f"{MOST_CONSTRAINTS:,}. {what} at {origin} takes {most:,} of them"
        )


def _cost(constraints: int, rule: Rule) -> _Cost:
    return _Cost(constraints, rule.source.tag or type(rule).__name__, origin_of(rule))


def _domain_costs(model: Model) -> Iterator[_Cost]:
    for rule in model.rules(Forbidden):
        yield _cost(len(rule.periods) // _RANGES_PER_CONSTRAINT, rule)
    for x in model.intervals:
        if x.intensity:  # eight look-ups in the calendar's lists
            yield _Cost(8 * len(x.intensity.steps) // _ENTRIES_PER_CONSTRAINT, "The intensity", x.origin)


def _circuit(sequence: Sequence) -> int:
    return len(sequence.intervals) ** 2 // _ENTRIES_PER_CONSTRAINT


def _rule_costs(out: Lowering) -> Iterator[_Cost]:
    circuits: set[Sequence] = set()
    for rule in out.model.constraints:
        if isinstance(rule, Disjunctive):
            yield _cost(_machine_cost(Machine(out, rule), rule), rule)
        elif isinstance(rule, SameOrder):
            yield _cost(_formula_cost(rule), rule)
        elif isinstance(rule, Adjacent) and rule.sequence not in circuits:
            circuits.add(rule.sequence)
            yield _cost(_circuit(rule.sequence), rule)


def _machine_cost(machine: Machine, rule: Disjunctive) -> int:
    covered, loose = len(machine.covered), len(machine.loose)
    for_gaps = {
        Way.IN_LENGTHS: 0,
        Way.PAIRS: min(machine.gaps.rival_count, comb(covered, 2)),
        Way.BY_TYPE: covered * len(set(rule.sequence.types)) // _TASKS_PER_CONSTRAINT,
        Way.SUCCESSORS: 2 * _circuit(rule.sequence),
    }
    return comb(loose, 2) + loose * covered + for_gaps[machine.gaps.way]


def _formula_cost(rule: Rule) -> int:
    match rule:
        case Disjunctive(sequence):
            return comb(len(sequence.intervals), 2) * (3 if rule.direct else 1)
        case SameOrder(one, two, pairs):
            return 2 * (_circuit(one) + _circuit(two)) if compares_ranks(rule) else 2 * comb(len(pairs), 2)
        case LevelLimit(profile):
            return _REIFIED * len(profile.pieces) ** 2
        case Adjacent(sequence):
            return len(sequence.intervals) // _ENTRIES_PER_CONSTRAINT
        case Forbidden(_, _, periods):
            return len(periods)
    return 0


def _state_costs(model: Model) -> Iterator[_Cost]:
    by_timeline: dict[int, list[StateRule]] = {}
    for rule in model.rules(StateRule):
        by_timeline.setdefault(rule.timeline.number, []).append(rule)
    for rules in by_timeline.values():
        claims = sum(3 if isinstance(rule, Changeover) else 1 for rule in rules)
        # Segments whose state or extent is a variable need more than one clause for a pair.
        is_open = any(
            rule.lo < rule.hi or rule.start_aligned or rule.end_aligned
            for rule in rules
            if isinstance(rule, StateRange)
        )
        what = f"The state function {rules[0].timeline.name!r}"
        yield _Cost(comb(claims, 2) * (2 if is_open else 1), what, origin_of(rules[0]))


def _definition_cost(definition: Definition) -> tuple[int, str]:
    match definition:
        case Holds(rule):
            return _formula_cost(rule), f"{rule.source.tag or type(rule).__name__} inside a formula"
        case LevelAt(profile, _, side):
            return _REIFIED * len(profile.pieces), f"height_at_{side}"
        case Neighbour(sequence):
            return 2 * len(sequence.intervals) // _ENTRIES_PER_CONSTRAINT, f"A neighbour in {sequence.name!r}"
        case Lookup(_, entries):
            return len(entries) // _ENTRIES_PER_CONSTRAINT, "A look-up"
    return 0, ""


def _value_costs(model: Model) -> Iterator[_Cost]:
    """A definition has no line of its own, so each kind takes that of the first statement that uses it."""
    totals: Counter[str] = Counter()
    first: dict[str, str] = {}
    for name, definition in model.definitions.items():
        constraints, what = _definition_cost(definition)
        totals[what] += constraints
        if constraints:
            first.setdefault(what, name)
    for what, name in first.items():
        is_large = totals[what] > MOST_CONSTRAINTS // 10  # the search for the line is not free
        yield _Cost(totals[what], what, _first_use(model, name) if is_large else model.objective_origin)


def _first_use(model: Model, name: str) -> Origin:
    for constraint in model.constraints:
        if name in names_behind(operands_of(constraint), model.definitions):
            return origin_of(constraint)
    return model.objective_origin
