"""Longest paths over the precedences: how early each time can be, and how much must still follow it.

A node is a name, such as `t3.start` or a variable. An arc says `before + gap <= after`, provided that both
exist, and the time of an absent interval does not. So a path may only lead on to what must exist as well.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import inf
from typing import TypeAlias

from sched_model.analysis.survey import Survey
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.timing import TimeLag
from sched_model.graphs import post_order
from sched_model.names import field_name, field_of
from schedport_xcsp.constraints import Condition, Constraint, Extremum, Intension, Sum
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

Arcs: TypeAlias = Mapping[str, list[tuple[str, int]]]
"""For each node, the nodes that push its value up, each with its gap."""

_SWEEPS = 3
"""One sweep settles a graph without cycles. With cycles, stopping early only leaves the values lower."""
_LONGEST_FORMULA = 4


class Paths:
    """`earliest` has a least value for each node, which holds whenever the node exists."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.predecessors: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self._successors: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self._presences: dict[str, Term] = {}
        for x in range(len(survey.model.intervals)):
            self._add(field_name(x, "start"), field_name(x, "end"), survey.ranges.of_field(x, "length")[0])
        for constraint in survey.model.constraints:
            self._read(constraint)
        order = _inputs_first(self.predecessors)
        self.earliest = {name: survey.ranges.of(name)[0] for name in order}
        _push_up(self.earliest, order, self.predecessors, {})

    def presence_of(self, name: str) -> Term:
        """Return a term that is 1 when the name has a value. Equal presences get the same term."""
        if name not in self._presences:
            field = field_of(name)
            is_time = field is not None and field[1] != "present"
            presence = self.survey.model.intervals[field[0]].presence if field and is_time else 1
            self._presences[name] = self.survey.shared_presence(presence)
        return self._presences[name]

    def is_certain(self, name: str) -> bool:
        """Say whether the name has a value in every solution."""
        return self.presence_of(name) == 1

    def head(self, name: str) -> int:
        """Return the least value of any name."""
        return self.earliest[name] if name in self.earliest else self.survey.ranges.of(name)[0]

    def reaches(self, term: Term) -> Iterator[tuple[str, int]]:
        """Yield names with an offset each, such that `name + offset <= term` whenever the name exists."""
        match term:
            case str():
                yield term, 0
            case Op("max", operands):
                for operand in operands:
                    yield from self.reaches(operand)
            case Op("if", (str(condition), value, _)):
                presence = self.survey.shared_presence(condition)
                for name, offset in self.reaches(value):
                    if presence in (1, self.presence_of(name)):
                        yield name, offset
            case Op("add" | "sub"):
                yield from self._reaches_of_sum(*linear_form(term))

    def _reaches_of_sum(self, weights: dict[Term, int], constant: int) -> Iterator[tuple[str, int]]:
        """Follow one part of a short sum at a time, with the others at their least."""
        if len(weights) > _LONGEST_FORMULA:
            return
        for part in (part for part, weight in weights.items() if weight == 1):
            others = [
                (weight, self.survey.ranges.of(term)) for term, weight in weights.items() if term != part
            ]
            rest = constant + sum(min(weight * lo, weight * hi) for weight, (lo, hi) in others)
            for name, offset in self.reaches(part):
                yield name, offset + rest

    def tails(self, peak: Term) -> dict[str, int]:
        """Return, for the nodes that lead to the peak, by how much it at least exceeds them."""
        tails: dict[str, int] = {}
        for name, offset in self.reaches(peak):
            tails[name] = max(offset, tails.get(name, offset))
        # Some member of an alternative has the times of its main, though we do not know which.
        choices = {
            field_name(main, side): [field_name(member, side) for member in members]
            for main in self.survey.alternatives
            if (members := self.options(main))
            for side in ("start", "end")
        }
        inputs = defaultdict(list, self._successors)
        for name, options in choices.items():
            inputs[name] = inputs[name] + [(option, 0) for option in options]
        _push_up(tails, _inputs_first(inputs), self._successors, choices)
        return tails

    def options(self, x: int) -> list[int]:
        """Return the members that the alternative of an interval may choose, if it has one."""
        rule = self.survey.alternatives.get(x)
        if rule is None or rule.cardinality < 1:
            return []
        return [member for member in rule.members if self.survey.stated_window(member)]

    def _add(self, before: str, after: str, gap: int, implied: str | None = None) -> None:
        """`implied` names the end of the arc that exists whenever the other does, if a rule says so."""
        first, second = self.presence_of(before), self.presence_of(after)
        if first in (1, second) or implied == before:
            self.predecessors[after].append((before, gap))
        if second in (1, first) or implied == after:
            self._successors[before].append((after, gap))

    def _read(self, constraint: Constraint) -> None:
        match constraint:
            case TimeLag(before, after, before_side, after_side, delay):
                gap = self.survey.ranges.of(delay)[0]
                self._add(field_name(before, before_side), field_name(after, after_side), gap)
            case Span(main, members):
                start, end = field_name(main, "start"), field_name(main, "end")
                for member in members:
                    self._add(start, field_name(member, "start"), 0, implied=start)
                    self._add(field_name(member, "end"), end, 0, implied=end)
            case Alternative(main, members) | Synchronize(main, members):
                for side in ("start", "end"):
                    time = field_name(main, side)
                    implied = time if isinstance(constraint, Alternative) else None
                    for member in members:
                        self._add(time, field_name(member, side), 0, implied)
            case Intension(formula):
                self._read_formula(formula)
            case Extremum("maximum", terms, Condition(operator, int() | str() as limit)):
                self._read_formula(Op(operator, (Op("max", tuple(terms)), limit)))
            case Sum(terms, weights, Condition(operator, int() | str() as limit)):
                products = tuple(Op("mul", pair) for pair in zip(weights, terms, strict=True))
                self._read_formula(Op(operator, (Op("add", products), limit)))

    def _read_formula(self, formula: Term) -> None:
        match formula:
            case Op("and", parts):
                for part in parts:
                    self._read_formula(part)
            case Op("le" | "lt" as comparison, (low, high)) | Op("ge" | "gt" as comparison, (high, low)):
                self._read_order(low, high, gap=int(comparison in ("lt", "gt")))
            case Op("eq", (one, other)):
                self._read_order(one, other, gap=0)
                self._read_order(other, one, gap=0)

    def _read_order(self, low: Term, high: Term, gap: int) -> None:
        """Read `low + gap <= high`, where a name can be brought to stand alone on the right."""
        weights, constant = linear_form(low, minus=high)
        if len(weights) > _LONGEST_FORMULA:
            return
        for after in (part for part, weight in weights.items() if weight == -1 and isinstance(part, str)):
            left = {part: weight for part, weight in weights.items() if part != after}
            for before, offset in self._reaches_of_sum(left, constant + gap):
                self._add(before, after, offset)


def _inputs_first(arcs: Arcs) -> list[str]:
    """Return all nodes, each after those that push it, as far as cycles allow."""
    return post_order(reversed(list(arcs)), lambda name: (other for other, _ in arcs.get(name, ())))


def _push_up(values: dict[str, int], order: list[str], arcs: Arcs, choices: Mapping[str, list[str]]) -> None:
    """Raise each value to what its arcs ask, and to its least choice. Unknown values ask nothing."""
    for _ in range(_SWEEPS):
        has_changed = False
        for name in order:
            asked = [values[other] + gap for other, gap in arcs.get(name, ()) if other in values]
            if name in choices:
                asked += _least_if_all_known(values, choices[name])
            if asked and max(asked) > values.get(name, -inf):
                values[name], has_changed = max(asked), True
        if not has_changed:
            return


def _least_if_all_known(values: dict[str, int], names: list[str]) -> list[int]:
    known = [values[name] for name in names if name in values]
    return [min(known)] if all(name in values for name in names) else []
