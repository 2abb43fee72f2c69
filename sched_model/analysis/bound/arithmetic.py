"""Interval arithmetic on the objective, with what the paths and the work have shown of its parts."""

from collections import defaultdict
from collections.abc import Mapping

from sched_model.analysis.bound.paths import Paths
from sched_model.names import field_name, field_of
from schedport_xcsp.bounds import EITHER, FALSE, TRUE, Bounds, combine
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Term, names_in


class Arithmetic:
    """`floors` has least values of names and of maxima.

    The floor of an optional interval's time holds when it is present. That is enough, since no term's value
    depends on the times of an absent interval.
    """

    def __init__(self, paths: Paths, floors: Mapping[Term, int]) -> None:
        self._paths, self._survey, self._floors = paths, paths.survey, floors

    def least(self, cost: Term) -> int:
        """Return a least value of the term.

        Taken alone, each member of an alternative may be absent and cost nothing. So the parts that depend on
        a member are priced both ways, and each alternative then pays for its cheapest members.
        """
        weights, total = linear_form(cost)
        surcharges: dict[int, int] = defaultdict(int)
        for part, weight in weights.items():
            if (member := self._sole_member(part)) is None:
                total += self._least_product(weight, part, {})
                continue
            presence = field_name(member, "present")
            when_absent = self._least_product(weight, part, {presence: FALSE})
            surcharges[member] += self._least_product(weight, part, {presence: TRUE}) - when_absent
            total += when_absent
        for main in {self._survey.main_of[member] for member in surcharges}:
            prices = sorted(surcharges[member] for member in self._paths.options(main))
            total += sum(prices[: self._survey.alternatives[main].cardinality])
        return total

    def _sole_member(self, part: Term) -> int | None:
        """Return the only presence in the part, if that is of a member of a mandatory alternative."""
        fields = filter(None, map(field_of, names_in(part)))
        asked = {x for x, field in fields if field == "present"}
        if len(asked) != 1:
            return None
        (member,) = asked
        main = self._survey.main_of.get(member)
        is_certain = main is not None and self._paths.is_certain(field_name(main, "start"))
        return member if main is not None and is_certain and member in self._paths.options(main) else None

    def _least_product(self, weight: int, term: Term, assumed: Mapping[str, Bounds]) -> int:
        lo, hi = self._range(term, assumed)
        return min(weight * lo, weight * hi)

    def _range(self, term: Term, assumed: Mapping[str, Bounds]) -> Bounds:
        if isinstance(term, int):
            return term, term
        if isinstance(term, str):
            return assumed.get(term) or self._raised(term, self._range_of_name(term))
        if term.name in ("in", "notin"):
            return EITHER
        operands = [self._range(operand, assumed) for operand in term.args]
        if term.name == "if" and operands[0] in (TRUE, FALSE):
            return operands[1] if operands[0] == TRUE else operands[2]
        found = combine(term.name, operands)
        return self._raised(term, found) if term.name == "max" else found

    def _range_of_name(self, name: str) -> Bounds:
        shared = self._survey.shared_presence(name)
        return (shared, shared) if isinstance(shared, int) else self._survey.ranges.of(name)

    def _raised(self, term: Term, found: Bounds) -> Bounds:
        floor = self._floors.get(term, found[0])
        return max(found[0], floor), max(found[1], floor)
