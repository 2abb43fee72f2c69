"""Sequences that take their members in the same order, as the machines of a permutation flow shop do.

The rules are gathered into tables, with a column for each sequence and a row for each job. One literal then
orders two rows in all the columns.
"""

from itertools import combinations
from typing import NamedTuple

from sched_model.constructs.sequences import SameOrder
from schedport_solvers.cpsat.affine import FALSE, truth
from schedport_solvers.cpsat.constructs.base import Context, described
from schedport_solvers.cpsat.constructs.leads import together
from schedport_solvers.cpsat.constructs.orders import Order, order_of


class Column(NamedTuple):
    """A sequence, and the position in it of each row. The members of a row are present together."""

    order: Order
    positions: tuple[int, ...]

    @property
    def key(self) -> tuple[int, frozenset[int]]:
        """What stays the same when the rows are listed in another order."""
        return self.order.sequence.number, frozenset(self.positions)


def post(out: Context) -> None:
    """Post every `SameOrder`."""
    tables: list[tuple[SameOrder, list[Column]]] = []
    known: dict[tuple[int, frozenset[int]], tuple[list[Column], Column]] = {}
    for rule in out.model.rules(SameOrder):
        if rule.same_rank and not _same_ranks(out, rule):
            continue
        one, two = _columns(out, rule)
        if two.key in known:
            one, two = two, one
        if two.key in known or one.key == two.key or not _are_rows(one, two):
            _pair_by_pair(out, rule, one, two)
            continue
        if one.key not in known:
            tables.append((rule, [one]))
            known[one.key] = tables[-1][1], one
        table, anchor = known[one.key]
        partner = dict(zip(one.positions, two.positions, strict=True))
        table.append(Column(two.order, tuple(partner[i] for i in anchor.positions)))
        known[two.key] = table, table[-1]
    for rule, table in tables:
        _post_table(out, rule, table)
        tables_of(out).append(table)


def tables_of(out: Context) -> list[list[Column]]:
    """Return the tables that have been posted."""
    return out.once("tables", list)


def _columns(out: Context, rule: SameOrder) -> tuple[Column, Column]:
    one, two = order_of(out, rule.one), order_of(out, rule.two)
    pairs = [(i, j) for i, j in rule.pairs if FALSE not in (one.members[i].present, two.members[j].present)]
    return Column(one, tuple(i for i, _ in pairs)), Column(two, tuple(j for _, j in pairs))


def _are_rows(one: Column, two: Column) -> bool:
    presences = [[column.order.members[i].present for i in column.positions] for column in (one, two)]
    return presences[0] == presences[1]


def _same_ranks(out: Context, rule: SameOrder) -> bool:
    """Post what equal ranks ask, and say whether the same order remains to be posted.

    When the pairs cover both sequences, equal presences and the same order make the ranks equal.
    """
    one, two = order_of(out, rule.one), order_of(out, rule.two)
    covers_both = len(rule.pairs) == len(one.members) == len(two.members)
    for i, j in rule.pairs:
        out.sat.compare(truth(one.members[i].present), "eq", truth(two.members[j].present))
        if not covers_both:
            out.sat.compare(one.rank(i), "eq", two.rank(j))
    return covers_both


def _pair_by_pair(out: Context, rule: SameOrder, one: Column, two: Column) -> None:
    out.spend(3 * len(one.positions) ** 2, described(rule))
    for (i, j), (k, m) in combinations(zip(one.positions, two.positions, strict=True), 2):
        members = one.order.members[i], one.order.members[k], two.order.members[j], two.order.members[m]
        guards = tuple(member.present for member in members)
        here, there = one.order.before(i, k), two.order.before(j, m)
        out.sat.clause([~here, there], guards)
        out.sat.clause([here, ~there], guards)


def _post_table(out: Context, rule: SameOrder, table: list[Column]) -> None:
    first = table[0]
    out.spend(len(table) * len(first.positions) ** 2, described(rule))
    guards = [first.order.members[i].guards for i in first.positions]
    for a, b in combinations(range(len(guards)), 2):
        forth = together([order.condition(positions[a], positions[b]) for order, positions in table])
        back = together([order.condition(positions[b], positions[a]) for order, positions in table])
        literal = out.leads.either(forth, back, guards[a] + guards[b])
        for order, positions in table:
            order.learn(positions[a], positions[b], literal)
