"""A task's modes: all assignments of its own variables that its own formulas allow."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, islice

from schedport_solvers.linear import Linear, linear
from schedport_solvers.local.recognition.evaluation import column_of
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term, names_in

MOST_MODES = 4096
_MOST_VALUES = 512
"""Of a wider variable that nothing determines, such as a free length, only the least values are tried."""


class Choices:
    """A table with a column for each variable and a row for each mode."""

    def __init__(self) -> None:
        self.columns: dict[str, list[int]] = {}
        self.size = 1

    def column(self, term: Term) -> list[int]:
        return column_of(term, self.columns, self.size)

    def total(self, products: Iterable[tuple[Term, int]], constant: int = 0) -> list[int]:
        sums = [constant] * self.size
        for atom, weight in products:
            sums = [known + weight * x for known, x in zip(sums, self.column(atom), strict=True)]
        return sums

    def keep(self, wanted: Sequence[int]) -> None:
        if not all(wanted):
            self.columns = {name: list(compress(column, wanted)) for name, column in self.columns.items()}
            self.size = sum(map(bool, wanted))

    def cross(self, new: Mapping[str, list[int]], count: int) -> None:
        """Combine each row with each of the `count` rows of the new columns."""
        if self.size * count > 16 * MOST_MODES:
            raise Unsupported(f"a task has more than {MOST_MODES} modes")
        repeated = {name: [x for x in column for _ in range(count)] for name, column in self.columns.items()}
        self.columns = repeated | {name: column * self.size for name, column in new.items()}
        self.size *= count


def enumerate_modes(names: list[str], formulas: list[Term], domains: Mapping[str, Domain]) -> Choices:
    table = Choices()
    pending = [(formula, set(names_in(formula))) for formula in formulas]
    while True:
        waiting = []
        for formula, scope in pending:
            if scope <= table.columns.keys():
                table.keep(table.column(formula))
            elif not _derive(table, formula, scope, domains):
                waiting.append((formula, scope))
        progress, pending = len(waiting) < len(pending), waiting
        unknown = [name for name in names if name not in table.columns]
        if not unknown and not pending:
            break
        if not progress and not any(_branch(table, formula, domains) for formula, _ in pending):
            name = min(unknown, key=lambda name: domains[name].size)
            values = list(islice(domains[name], _MOST_VALUES))
            table.cross({name: values}, len(values))
    if table.size > MOST_MODES:
        raise Unsupported(f"a task has more than {MOST_MODES} modes")
    return table


def _equation(formula: Term) -> Linear | None:
    if isinstance(formula, Op) and formula.name == "eq" and len(formula.args) == 2:
        return linear(Op("sub", formula.args))
    return None


def _derive(table: Choices, formula: Term, scope: set[str], domains: Mapping[str, Domain]) -> bool:
    """Solve an equation for its one unknown variable."""
    name, *others = scope - table.columns.keys()
    if others or (form := _equation(formula)) is None or name not in form.weights:
        return False
    weight = form.weights.pop(name)
    if any(name in names_in(atom) for atom in form.weights):
        return False
    rest = table.total(form.weights.items(), form.constant)
    table.columns[name] = [-x // weight for x in rest]
    table.keep([x % weight == 0 and -x // weight in domains[name] for x in rest])
    return True


def _branch(table: Choices, formula: Term, domains: Mapping[str, Domain]) -> bool:
    """Add the few rows that an exactly-one or a table allows, in place of all combinations of values."""
    if (form := _equation(formula)) and abs(form.constant) == 1:
        flags = [atom for atom in form.weights if isinstance(atom, str) and atom not in table.columns]
        if len(flags) == len(form.weights) and all(
            domains[flag].ranges == ((0, 1),) and form.weights[flag] == -form.constant for flag in flags
        ):
            count = len(flags)
            table.cross({flag: [0] * i + [1] + [0] * (count - i - 1) for i, flag in enumerate(flags)}, count)
            return True
    if isinstance(formula, Op) and formula.name == "table":
        header, *rows = (row.args for row in formula.args if isinstance(row, Op))
        new = {
            name: index
            for index, name in enumerate(header)
            if isinstance(name, str)
            and name not in table.columns
            and all(isinstance(row[index], int) for row in rows)
        }
        cells = dict.fromkeys(tuple(x for i in new.values() if isinstance(x := row[i], int)) for row in rows)
        allowed = [row for row in cells if all(x in domains[name] for name, x in zip(new, row, strict=True))]
        if new:
            table.cross({name: [row[i] for row in allowed] for i, name in enumerate(new)}, len(allowed))
            return True
    return False
