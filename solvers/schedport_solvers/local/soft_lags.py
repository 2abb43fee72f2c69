"""Soft precedences as choices, so that the outline can price them.

An outline has no cost on two tasks, but it has costs of modes. So the later interval of a soft precedence
becomes an alternative: one member keeps the precedence, and another breaks it, by the opposite lag, and pays.
The model stays equivalent. It only gains intervals, which come after all of its own.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from sched_model.building import add, le, mul
from sched_model.constructs.grouping import Alternative
from sched_model.constructs.intervals import Interval
from sched_model.constructs.timing import TimeLag
from sched_model.constructs.values import Holds
from sched_model.model import Model
from sched_model.names import field_name
from sched_model.ranking import goal_term
from sched_model.walking import without_unused_definitions
from sched_model.window import INTERVAL_MAX
from schedport_solvers.local.outline.evaluation import Evaluation
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.instance import Objective, Values
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

_MOST_FOR_AN_INTERVAL = 4
"""Each multiplies the modes of its task."""


class _Member(NamedTuple):
    """An added interval. It is present when its main is, and the lags of `conditions` are as they say."""

    number: int
    main: int
    conditions: list[tuple[TimeLag, bool]]


class SoftLags:
    """`model` is the one given, with its soft precedences as choices."""

    def __init__(self, stated: Model) -> None:
        self._stated = self.model = stated
        self._members: list[_Member] = []
        self._constraints: list[Constraint] = []
        self._counts: Counter[int] = Counter()
        goal = stated.objective
        if goal is None or not any(isinstance(each, Holds) for each in stated.definitions.values()):
            return
        weights, constant = linear_form(goal_term(goal))
        parts = [mul(self._as_choice(part), weight) for part, weight in weights.items()]
        if self._members:
            added = [
                Interval(member.number, f"soft {member.number}", optional=True) for member in self._members
            ]
            unlimited = {member.number: INTERVAL_MAX for member in self._members}  # the mains have limits
            model = replace(
                stated,
                horizon=replace(stated.horizon, later_ends={**stated.horizon.later_ends, **unlimited}),
                intervals=(*stated.intervals, *added),
                constraints=(*stated.constraints, *self._constraints),
                objective=Objective(goal.minimize, "sum", (add(*parts, constant),), (1,)),
            )
            self.model = without_unused_definitions(model)

    def _as_choice(self, part: Term) -> Term:
        """Return the term as it is, unless it says that a precedence is broken."""
        lags = self._lags_negated(part)
        if not lags or self._counts[lags[0].after] == _MOST_FOR_AN_INTERVAL:
            return part
        main, other = lags[0].after, lags[0].before
        self._counts[main] += 1
        keeping = self._add_member(main, [(lag, True) for lag in lags], lags)
        breaking = [self._add_member(main, [(lag, False)], [_opposite(lag)]) for lag in lags]
        self._constraints.append(Alternative(main, (keeping, *breaking)))
        is_broken = add(*(field_name(number, "present") for number in breaking))
        if self._stated.intervals[other].optional:  # a precedence holds when an interval is absent
            self._constraints.append(Intension(le(is_broken, field_name(other, "present"))))
        return is_broken

    def _lags_negated(self, part: Term) -> list[TimeLag]:
        """Return the lags of a soft precedence: one, or two that cannot both be broken."""
        match part:
            case Op("not", (str(name),)):
                names: tuple[Term, ...] = (name,)
            case Op("not", (Op("and", names),)):
                pass
            case _:
                return []
        definitions = [
            self._stated.definitions.get(name) if isinstance(name, str) else None for name in names
        ]
        rules = [each.rule if isinstance(each, Holds) else None for each in definitions]
        lags = [rule for rule in rules if isinstance(rule, TimeLag) and isinstance(rule.delay, int)]
        if len(lags) < len(rules) or lags[0].before == lags[0].after:
            return []
        match lags:
            case [lag] if lag.exact:
                return [replace(lag, exact=False), _reversed(lag, -_delay(lag))]
            case [lag]:
                return lags
            case [least, most] if not (least.exact or most.exact) and _delay(least) + _delay(most) <= 0:
                return lags if _points(most) == _points(least)[::-1] else []
        return []

    def _add_member(self, main: int, conditions: list[tuple[TimeLag, bool]], lags: list[TimeLag]) -> int:
        number = len(self._stated.intervals) + len(self._members)
        self._members.append(_Member(number, main, conditions))
        for lag in lags:
            self._constraints.append(
                replace(lag, after=number) if lag.after == main else replace(lag, before=number)
            )
        return number

    def with_choices(self, values: Values) -> Values:
        """Return a solution of the given model as one of `model`."""
        evaluation, choices = Evaluation(self._stated, values), {}
        for number, main, conditions in self._members:
            is_taken = all(evaluation.meets(lag) == holds for lag, holds in conditions)
            choices[field_name(number, "present")] = is_taken * evaluation[field_name(main, "present")]
            choices |= {
                field_name(number, side): evaluation[field_name(main, side)] for side in ("start", "end")
            }
        return {**values, **choices} if choices else values

    def without_choices(self, values: Values) -> Values:
        """Return a solution of `model` as one of the given model."""
        added = {
            field_name(each.number, field) for each in self._members for field in ("present", "start", "end")
        }
        return {name: value for name, value in values.items() if name not in added} if added else values


def _delay(lag: TimeLag) -> int:
    assert isinstance(lag.delay, int)
    return lag.delay


def _points(lag: TimeLag) -> list[tuple[int, str]]:
    return [(lag.before, lag.before_side), (lag.after, lag.after_side)]


def _reversed(lag: TimeLag, delay: int) -> TimeLag:
    return TimeLag(lag.after, lag.before, lag.after_side, lag.before_side, delay)


def _opposite(lag: TimeLag) -> TimeLag:
    """Return the lag that holds just when this one does not, if both intervals are present."""
    return _reversed(lag, 1 - _delay(lag))
