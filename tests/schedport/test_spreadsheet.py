import codecs
import csv

import pytest

from schedport.errors import InputError
from schedport.outputs import check_writable
from schedport.result import Interval, Result, Solution, Status
from schedport.spreadsheet import write_csv, write_schedule


def read(path):
    """Unquoted cells come back as numbers, and quoted ones as text."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC))


def test_accents_and_separators_survive_and_numbers_stay_numbers(tmp_path):
    row = ['découpe "A", 2; b', "two\nlines", "12", "ft06", "2026-01-31", -3, 1.5]
    write_csv(tmp_path / "t.csv", [row, [None, Status.SAT]])
    assert (tmp_path / "t.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assert read(tmp_path / "t.csv") == [row, ["", "SAT"]]


@pytest.mark.parametrize(
    "text", ["=1+1", "+x", "-x", "@SUM(A1)", " =1", "\tx", "\uff1d1", "1-2", "3/4", "007", "1e5", "1" * 16]
)
def test_text_that_a_spreadsheet_would_run_or_alter_is_marked(tmp_path, text):
    write_csv(tmp_path / "t.csv", [[text]])
    assert read(tmp_path / "t.csv") == [[f"'{text}"]]


def test_a_schedule_lists_absent_intervals_too(tmp_path):
    write_schedule(Result(Status.SAT, intervals={"cut": Interval(2, 5), "polish": None}), tmp_path / "t.csv")
    assert read(tmp_path / "t.csv") == [
        ["interval", "start", "end", "length", "present"],
        ["cut", 2, 5, 3, 1],
        ["polish", "", "", "", 0],
    ]


def test_all_solutions_of_a_model_without_intervals_are_numbered(tmp_path):
    solutions = [Solution(values={"x": -1}), Solution(values={"x": 4})]
    write_schedule(Result(Status.SAT, solutions=solutions), tmp_path / "t.csv")
    assert read(tmp_path / "t.csv") == [["solution", "variable", "value"], [1, "x", -1], [2, "x", 4]]


def test_no_solution_replaces_an_earlier_schedule(tmp_path):
    (tmp_path / "t.csv").write_text("old")
    write_schedule(Result(Status.UNSAT), tmp_path / "t.csv")
    assert read(tmp_path / "t.csv") == [["interval", "start", "end", "length", "present"]]


def test_a_bad_path_is_named(tmp_path):
    with pytest.raises(InputError, match="nowhere does not exist"):
        check_writable(tmp_path / "nowhere" / "t.csv")
    with pytest.raises(InputError, match="a folder"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match="cannot write"):
        write_csv(tmp_path / "nowhere" / "t.csv", [])
