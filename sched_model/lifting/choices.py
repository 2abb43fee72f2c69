"""A choice of a mode: the table of all assignments of some variables that their own facts allow."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import TypeGuard

from sched_model.lifting.statement import Fact, Table
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Values
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term, names_in
from schedport_xcsp.total_terms import column_of

MOST_MODES = 512
_MOST_ROWS = 32 * MOST_MODES
"""On the way, before all the facts have been applied."""
_MOST_LOOSE_FLAGS = 3
"""More flags than this, with no table among them, are better as optional intervals than as combinations."""


class Choice:
    """A column for each variable, and a row for each mode. The rows all differ."""

    def __init__(self, columns: dict[str, Sequence[int]] | None = None, size: int = 1) -> None:
        self.columns = columns or {}
        self.size = size
        self.presences: list[Term] = []
        """For each mode, the term that is 1 when it is chosen, once there are intervals."""

    def column(self, term: Term) -> Sequence[int]:
        """Return the value in each mode of a term on these variables."""
        return column_of(term, self.columns, self.size)

    def mode_of(self, values: Values) -> int:
        """Return the mode that the values take, or one that is near if they break a fact or lack a name."""
        modes: Sequence[int] = range(self.size)
        for name, column in self.columns.items():
            value = values.get(name)
            modes = [mode for mode in modes if column[mode] == value] or modes
        return modes[0]


class _TooMany(Exception):
    """The rows would be too many to list."""


def enumerate_modes(names: list[str], facts: list[Fact], domains: Mapping[str, Domain]) -> Choice | None:
    """Return every assignment of the names that meets the facts, or None for none and for too many."""
    pending = [(_as_table(fact.content, domains), fact.names) for fact in facts]
    are_flags = all(domains[name].ranges == ((0, 1),) for name in names)
    if are_flags and len(names) > _MOST_LOOSE_FLAGS and not any(isinstance(x, Table) for x, _ in pending):
        return None
    choice = Choice()
    try:
        while pending or len(choice.columns) < len(names):
            waiting = [
                (content, scope) for content, scope in pending if not _apply(choice, content, scope, domains)
            ]
            if len(waiting) == len(pending):
                _branch(choice, names, [content for content, _ in waiting], domains)
            pending = waiting
    except _TooMany:
        return None
    return choice if 0 < choice.size <= MOST_MODES else None


def _as_table(content: Term | Table, domains: Mapping[str, Domain]) -> Term | Table:
    """Write "exactly one of these flags" and "at most one" as tables, so as not to try all combinations."""
    if not (isinstance(content, Op) and content.name in ("eq", "le") and len(content.args) == 2):
        return content
    weights, constant = linear_form(*content.args)
    parts = [part.args[0] if _is_test_for_one(part) else part for part in weights]
    flags = tuple(
        {part: None for part in parts if isinstance(part, str) and domains[part].ranges == ((0, 1),)}
    )
    if constant != -1 or set(weights.values()) != {1} or len(flags) < len(weights) or len(flags) > MOST_MODES:
        return content
    rows = [tuple([int(flag == chosen) for flag in flags]) for chosen in flags]
    return Table(flags, (*rows, (0,) * len(flags)) if content.name == "le" else tuple(rows))


def _is_test_for_one(term: Term) -> TypeGuard[Op]:
    return isinstance(term, Op) and term.name == "eq" and term.args[1:] == (1,)


def _keep(choice: Choice, wanted: Sequence[int]) -> None:
    if not all(wanted):
        choice.columns = {name: list(compress(column, wanted)) for name, column in choice.columns.items()}
        choice.size = sum(map(bool, wanted))


def _apply(choice: Choice, content: Term | Table, scope: set[str], domains: Mapping[str, Domain]) -> bool:
    """Filter the rows by a fact, or solve it for its one unknown variable, or else return False."""
    # A table that stands for a sum lacks the names whose weight is 0.
    unknown = (set(content.names) if isinstance(content, Table) else scope) - choice.columns.keys()
    if not unknown:
        _keep(choice, _matches(choice, content) if isinstance(content, Table) else choice.column(content))
        return True
    if len(unknown) > 1 or not (isinstance(content, Op) and content.name == "eq" and len(content.args) == 2):
        return False
    (name,) = unknown
    weights, constant = linear_form(*content.args)
    weight = weights.pop(name, 0)
    if not weight or any(name in names_in(part) for part in weights):
        return False
    rest = weighted_column(choice, weights.items(), constant)
    choice.columns[name] = [-value // weight for value in rest]
    _keep(choice, [value % weight == 0 and -value // weight in domains[name] for value in rest])
    return True


def weighted_column(choice: Choice, parts: Iterable[tuple[Term, int]], constant: int = 0) -> list[int]:
    """Return the value in each mode of a sum of terms, each with a weight."""
    sums = [constant] * choice.size
    for part, weight in parts:
        sums = [known + weight * value for known, value in zip(sums, choice.column(part), strict=True)]
    return sums


def _matches(choice: Choice, table: Table) -> list[bool]:
    plain, starred = set(table.rows), [row for row in table.rows if None in row]

    def is_listed(taken: tuple[int, ...]) -> bool:
        return taken in plain or any(
            all(cell in (None, value) for cell, value in zip(row, taken, strict=True)) for row in starred
        )

    return [is_listed(taken) == table.positive for taken in _rows(choice, table.names)]


def _rows(choice: Choice, names: Sequence[str]) -> Iterable[tuple[int, ...]]:
    return zip(*[choice.columns[name] for name in names], strict=True) if names else [()] * choice.size


def _branch(
    choice: Choice, names: list[str], waiting: list[Term | Table], domains: Mapping[str, Domain]
) -> None:
    """Add the columns of a table, or else that of the unknown variable with the fewest values."""
    for table in waiting:
        if isinstance(table, Table) and table.positive and not any(None in row for row in table.rows):
            _join(choice, table, domains)
            return
    name = min((name for name in names if name not in choice.columns), key=lambda name: domains[name].size)
    if domains[name].size * max(choice.size, 1) > _MOST_ROWS:
        raise _TooMany
    _join(choice, Table((name,), tuple([(value,) for value in domains[name]])), domains)


def _join(choice: Choice, table: Table, domains: Mapping[str, Domain]) -> None:
    """Extend each row in every way in which the table agrees with it."""
    is_known = [name in choice.columns for name in table.names]
    is_new = [not known for known in is_known]
    new = list(compress(table.names, is_new))
    extensions: dict[tuple[int | None, ...], list[list[int]]] = {}
    for row in dict.fromkeys(table.rows):
        cells = [cell or 0 for cell in compress(row, is_new)]
        if all(cell in domains[name] for name, cell in zip(new, cells, strict=True)):
            extensions.setdefault(tuple(compress(row, is_known)), []).append(cells)
    found = [extensions.get(key, []) for key in _rows(choice, list(compress(table.names, is_known)))]
    if sum(map(len, found)) > _MOST_ROWS:
        raise _TooMany
    old = [mode for mode, each in enumerate(found) for _ in each]
    added = [cells for each in found for cells in each]
    choice.columns = {name: [column[mode] for mode in old] for name, column in choice.columns.items()}
    choice.columns |= {name: [cells[position] for cells in added] for position, name in enumerate(new)}
    choice.size = len(old)
