"""The values that depend on which member of an alternative is present.

One table ties the members' presences, or main's machine, to main's length and to each such value: a height on
a resource, or a share of a budget. An undecided alternative then counts as its cheapest member.
"""

from collections.abc import Iterable, Iterator, Mapping

from sched_model.analysis.survey import weighed_presences
from sched_model.lowering.context import Lowering
from sched_model.lowering.target.algebra import CONSTRUCTORS, add, eq, mul
from sched_model.lowering.target.declarations import Known
from sched_model.lowering.target.resources import Task
from sched_model.names import field_name
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term


class Modes:
    """The table of one alternative, to which the other constructs add columns."""

    def __init__(self, out: Lowering, main: int) -> None:
        self._out, self._main = out, main
        self.members = out.survey.alternatives[main].members
        self._columns: dict[tuple[int, ...], Term] = {}

    @staticmethod
    def of(out: Lowering, main: int) -> "Modes | None":
        """Return the modes of an interval whose alternative takes exactly one member."""
        if main in out.survey.alternatives and out.survey.alternatives[main].cardinality == 1:
            return out.once(("modes", main), lambda: Modes(out, main))
        return None

    def column(self, values: Mapping[int, Term], hint: str) -> Term | None:
        """Return the term that has the present member's value, else 0; or None unless all are constants."""
        column = tuple(value for member in self.members if isinstance(value := values.get(member, 0), int))
        if len(column) < len(self.members) or not values.keys() <= set(self.members):
            return None

        def chosen(known: Known) -> int:
            return sum(
                value for x, value in zip(self.members, column, strict=True) if known.schedule.present[x]
            )

        if column not in self._columns:
            absent = [] if self._out.places[self._main].present == 1 else [0]
            self._columns[column] = self._out.one_of(hint, Domain.of([*column, *absent]), chosen)
        return self._columns[column]

    @property
    def needs_table(self) -> bool:
        """Whether something other than the length depends on the choice."""
        has_machine = self._main in self._out.choices.numbers
        return has_machine or not all(isinstance(term, int) for term in self._columns.values())

    def post_table(self) -> None:
        """Post the alternative as the table: one row for each member, and one for an absent main."""
        out = self._out
        main, members = out.places[self._main], [out.places[x] for x in self.members]
        numbers = out.choices.numbers.get(self._main)
        if numbers is None:
            keys = [member.present for member in members]
        else:
            keys = [out.choices.variable(self._main)]
            for x, member in zip(self.members, members, strict=True):
                out.require(eq(member.present, eq(keys[0], numbers[x]) if x in numbers else 0))
        rows: list[list[int | None]] = [[0, *[0] * len(keys), None, *[0] * len(self._columns)]]
        for i, (x, member) in enumerate(zip(self.members, members, strict=True)):
            if numbers is None or x in numbers:
                key = [int(i == j) for j in range(len(members))] if numbers is None else [numbers[x]]
                length = member.length if isinstance(member.length, int) else None
                rows.append([1, *key, length, *[column[i] for column in self._columns]])
        out.table([main.present, *keys, main.length, *self._columns.values()], rows)


def tasks_of(out: Lowering, demands: Iterable[tuple[int, Term]]) -> Iterator[Task]:
    """Yield a task for each interval and its lowered height. Intervals that share a start become one task."""
    groups: dict[int, dict[int, Term]] = {}
    for x, demand in demands:
        if demand != 0 and out.places[x].present != 0:
            heights = groups.setdefault(out.survey.root_of(x), {})
            heights[x] = add(heights.get(x, 0), demand)
    for root, heights in groups.items():
        (first, amount), *others = heights.items()
        modes = Modes.of(out, root) if others or amount != 1 else None
        height = modes.column(heights, f"{out.name_of(root)}_height") if modes else None
        owner = first if height is None and not others else root
        if height is None:
            height = add(*[mul(out.places[x].present, demand) for x, demand in heights.items()])
        yield Task(out.name_of(owner), out.places[owner].start, out.places[owner].length, height)


def require_budget(out: Lowering, formula: Term) -> bool:
    """Post a limit on a sum of presences with one term for each alternative, and say whether it was one."""
    if not (out.choices.budgeted and isinstance(formula, Op) and formula.name in ("le", "lt", "ge", "gt")):
        return False
    weights, constant = linear_form(*formula.args)
    costs: dict[int, dict[int, Term]] = {}
    for x, weight in weighed_presences(weights).items():
        if x in out.choices.budgeted.get(main := out.survey.main_of.get(x, x), ()):
            costs.setdefault(main, {})[x] = weight
    shares = []
    for main, cost in costs.items():
        if len(cost) > 1 and (modes := Modes.of(out, main)):
            share = modes.column(cost, f"{out.name_of(main)}_share")
            assert share is not None
            shares.append(share)
            for x in cost:
                del weights[field_name(x, "present")]
    if shares:
        out.term(formula)  # a part that cancels out must still have a value
        others = [mul(out.term(part), weight) for part, weight in weights.items()]
        out.require(CONSTRUCTORS[formula.name](add(*shares, *others, constant), 0))
    return bool(shares)
