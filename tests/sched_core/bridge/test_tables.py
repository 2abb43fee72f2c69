"""A script's view of CSV files and workbooks, and matrices with labels."""

import subprocess
import sys
from pathlib import Path

import pandas
import pytest

from sched_core import (
    ElementMatrix,
    IntervalVar,
    ModelError,
    SeqNoOverlap,
    SequenceVar,
    StateFunction,
    TransitionMatrix,
    load_table,
    next_arg,
)
from sched_core.bridge.membership import plain_operators
from sched_core.export import current_model
from sched_model.constructs.sequences import Disjunctive
from sched_tables.cells import TableError
from sched_tables.writing import workbook_bytes
from tests.support import schedport

ORDERS = [["Order", "Due date", "Hours"], ["a", 5, 2], ["b", 9, None]]
CHANGEOVERS = [["from", "pine", "Ash", "Oak"], ["Oak", 1, 2, 0], ["Pine", 0, 3, 4], ["Ash", 5, 0, 6]]


@pytest.fixture
def book():
    Path("week.xlsx").write_bytes(workbook_bytes({"Orders": ORDERS, "Change overs": CHANGEOVERS}))
    return load_table("week.xlsx")


def frame(rows, index, columns):
    with plain_operators():
        return pandas.DataFrame(rows, index=index, columns=columns)


def gaps(matrix, names, types=None):
    """Return the gaps from the first interval to the second and back, as the model has them."""
    from pycsp3 import satisfy

    satisfy(SeqNoOverlap(SequenceVar([IntervalVar(name, size=1) for name in names], types), matrix))
    rule = current_model().rules(Disjunctive)[-1]
    return rule.gap(0, 1), rule.gap(1, 0)


def test_rows_are_read_by_column_name(book):
    change_overs, orders = book
    hours, order = orders[0]
    assert (hours, order, len(change_overs)) == (2, "a", 3)
    assert [(row.due_date, row["DUE DATE"], row[0], row.hours) for row in book.orders] == [
        (5, 5, "a", 2),
        (9, 9, "b", None),
    ]
    assert (getattr(orders[0], "rush", False), orders[0]._text("hours")) == (False, "2")
    with pytest.raises(TableError, match="sheet 'Orders': row 1: the header has no column 'due'"):
        order, due, hours = orders[0]  # noqa: RUF059
    with pytest.raises(TableError, match=r"there is no sheet 'order'. Did you mean 'Orders'"):
        book["order"]
    with pytest.raises(TableError, match=r"name one: data.orders, data.change_overs"):
        list(book)


def test_a_matrix_is_matched_by_label(book):
    assert gaps(book.change_overs, "ab", ["Pine", "oak"]) == (4, 1)
    assert gaps(TransitionMatrix(book.change_overs), "cd", ["Ash", "Oak"]) == (6, 2)
    assert gaps(book.change_overs, ["Ash", "Pine"]) == (5, 3)
    assert gaps(book.change_overs, "ef", [1, 0]) == (4, 1)
    assert gaps(frame([[7, 0], [0, 8]], ["x", "y"], ["y", "x"]), "gh", ["y", "x"]) == (8, 7)
    assert gaps(frame([[0, 7], [8, 0]], [3, 1], [3, 1]), "ij", [1, 3]) == (8, 7)
    assert gaps(frame([["y", 7, 0], ["x", 0, 8]], None, ["from", "x", "y"]), "xy") == (8, 7)
    assert gaps(frame([[0, 7], [8, 0]], None, None), "kl") == (7, 8)
    assert ElementMatrix(frame([[1, 2], [3, 4]], [1, 0], [1, 0])).matrix == [[4, 3], [2, 1]]


def test_labels_that_do_not_match_are_refused(book):
    with pytest.raises(ModelError, match=r"sheet 'Change overs' has no row 'Pines'. Did you mean 'Pine'"):
        gaps(book.change_overs, "ab", ["Pines", "Oak"])
    with pytest.raises(ModelError, match="the matrix needs labels"):
        gaps([[0, 1], [1, 0]], "cd", ["Pine", "Oak"])
    with pytest.raises(ModelError, match="is numbered, but has no row 0"):
        StateFunction(transitions=frame([[0, 1], [1, 0]], [1, 2], [1, 2]))
    with pytest.raises(ModelError, match="are names"):
        next_arg(SequenceVar([task := IntervalVar("e", size=1)], ["Oak"]), task)


@pytest.mark.parametrize("imports", ["pycsp3 sched_core", "sched_core pycsp3"])
def test_plain_python_gets_the_rows_and_can_still_open_the_file(imports):
    Path("orders.csv").write_text("order;hours\na;1,5\n")
    header = "".join(f"from {module} import *\n" for module in imports.split())
    uses = "[row.hours for row in data], open(data).readline().strip(), data.endswith('.csv'), f'{data}'"
    Path("model.py").write_text(f"{header}print({uses})\nimport os, sys; sys.stdout.flush(); os._exit(0)")
    done = subprocess.run([sys.executable, "model.py", "-data=orders.csv"], capture_output=True, text=True)
    assert done.stdout == "[1.5] order;hours True orders.csv\n", done.stderr


def test_pythons_own_error_is_traced_to_its_cell(book):
    Path("model.py").write_text(
        "from pycsp3 import *\nminutes = [60 * order.hours for order in data.orders]\n"
    )
    done = schedport("run", "model.py", "--data", "week.xlsx")
    assert done.returncode == 2
    assert "model.py:2: TypeError" in done.stderr
    assert "week.xlsx, sheet 'Orders': row 3, column 'Hours' is empty" in done.stderr
    assert "no --data was given" in schedport("run", "model.py").stderr
