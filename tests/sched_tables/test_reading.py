"""Tables as people save them give the values of clean ones, or an error with the file and the row."""

from datetime import UTC, date, datetime, time, timedelta

import pytest
from openpyxl import Workbook

from sched_tables.cells import TableError
from sched_tables.columns import as_text
from sched_tables.reading import read_grids
from sched_tables.table import Table
from sched_tables.writing import csv_bytes, workbook_bytes

CLEAN = "order,hours,due\nCafé,1.5,2027-01-06 10:00\nBar,1200,2027-01-15 00:00\n"
VALUES = [["Café", 1.5, datetime(2027, 1, 6, 10)], ["Bar", 1200, datetime(2027, 1, 15)]]


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(content, name="t.csv"):
        if isinstance(content, Workbook):
            content.save(name := "t.xlsx")
        else:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Table(read_grids((tmp_path / name).relative_to(tmp_path))[0])

    return read


def values(table, *names):
    columns = [table.column(name) for name in names] or range(len(table.headers))
    return [[table.value(row, column) for column in columns] for row in range(len(table))]


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("utf-8-sig").decode("cp1252"),
        CLEAN.replace(",", " , ").replace("é", "e\u0301"),
        CLEAN.replace("\n", ",\n\n,,,\n"),
        f"Orders of week 1\n\n{CLEAN}",
        f"Exported:,2027-01-01\nBy:,ERP\n{CLEAN}",
        f"Plant,North\n\n{CLEAN}",
        f"What,,When\n{CLEAN}",
        CLEAN.replace("Bar", "order,hours,due\nBar"),
        "sep=;\nORDER;Hours ;Due\nCafé;1,5;06.01.2027 10:00\nBar;1.200;15.01.27\n",
        "due;note;hours;order\n6/1/2027 10:00;a, b;1,50;Café\n15/1/2027;;1\u00a0200;Bar\n",
        'order,hours,due\nCafé,1.5,1/6/27 10:00 AM\nBar,"1,200",1/15/27 12:00 AM\n',
        'order,hours,due\nCafé,15e-1,Wed 6 Jan 2027 10:00\nBar,1200.0,"January 15, 2027"\n',
        "order,hours,due\nCafé,150%,2027/01/06T10:00:00\nBar,\uff11200,2027-01-14 24:00\n",
    ],
)
def test_a_csv_file_as_people_save_it_gives_the_clean_values(table, content):
    read = table(content)
    assert (values(read, "order", "hours", "due"), read.warnings) == (VALUES, [])
    assert type(read.value(1, read.column("hours"))) is int


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Größe Café"),
        ("cp1251", "Дубовый стол"),
        ("cp932", "テーブルの注文"),
        ("cp1250", "Stół łączony żółty"),
    ],
)
def test_a_legacy_code_page_is_recognised_and_named(table, page, name):
    read = table(f"order;hours\n{name};2\n".encode(page))
    assert values(read) == [[name, 2]]
    assert f"read as {page}" in read.warnings[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["007", "12"], ["007", "12"]),
        (["1001", "1002", "A-17"], ["1001", "1002", "A-17"]),
        (["1.1", "1.2", "1.10"], ["1.1", "1.2", "1.10"]),
        (["12345678901234567", "1"], ["12345678901234567", "1"]),
        (["'=A1", "'t Hoekje", "May", "3-4"], ["=A1", "'t Hoekje", "May", "3-4"]),
        (["1", "2", "1 2"], ["1", "2", "1 2"]),
        (["0", "", "-2", "0,125"], [0, None, -2, 0.125]),
        (["TRUE", "false"], [True, False]),
        (["1:30", "0:00", "26:00:30"], [timedelta(minutes=90), timedelta(), timedelta(hours=26, seconds=30)]),
        (["2027-01-06", "03/03/2027"], [date(2027, 1, 6), date(2027, 3, 3)]),
        (["2027-01-06T10:00Z"], [datetime(2027, 1, 6, 10, tzinfo=UTC)]),
    ],
)
def test_a_column_gets_the_values_that_its_author_meant(table, cells, expected):
    read = table("key;x\n" + "".join(f"k;{cell}\n" for cell in cells))
    assert [repr(row[0]) for row in values(read, "x")] == list(map(repr, expected))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["2027-01-06", "03/04/2027"], "row 3, column 'x': the date '03/04/2027' is ambiguous"),
        (["25/04/2027", "04/25/2027", "03/04/2027"], "row 4, column 'x': the date '03/04/2027' is ambiguous"),
        (["2027-02-30"], "row 2, column 'x': there is no date '2027-02-30'"),
        (["2027-01-06", "46402"], "row 3, column 'x': 46402 is not a date"),
        (["1,234"], "row 2, column 'x': the number '1,234' is ambiguous"),
        (["5", "1.234"], "row 3, column 'x': the number '1.234' is ambiguous"),
        (["5", "n/a"], "row 3, column 'x': 'n/a' is not a number"),
        (["a", "#N/A"], "row 3, column 'x': it holds the error #N/A"),
    ],
)
def test_a_cell_in_doubt_is_an_error_only_when_it_is_read(table, cells, message):
    read = table("key;x\n" + "".join(f"k;{cell}\n" for cell in cells))
    assert values(read, "key") == [["k"]] * len(cells)
    with pytest.raises(TableError, match=f"t.csv: {message}"):
        values(read, "x")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\norder,huors\na,1\n", "row 3: the header has no column 'hours'. Did you mean 'huors'"),
        ("order,hours,Hours \na,1,2\n".replace("hours", "HOURS"), "row 1: 2 columns are called 'hours'"),
        ("order,hours\na,1\nb,1,5\n", "row 3 has 3 cells, but the header in row 1 has 2"),
        ('order,hours\na,1\n"b,1\nc,2\n', "row 3: check the quotation marks"),
        ("order,hours\nCafé été,1\n".encode() + b"\xe9,2\n", "row 3: a letter is in an unknown encoding"),
        ("", "there is no table in it"),
        (b"PK\x03\x04 torn", "not a readable .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0", "this kind of workbook is not read; save it as .xlsx"),
    ],
)
def test_a_broken_file_is_refused_with_its_row(table, content, message):
    with pytest.raises(TableError, match=f"t.csv: {message}"):
        values(table(content), "hours")


def test_a_total_is_left_out_but_an_order_of_that_name_is_kept(table):
    summed = table("order,hours\na,1\nb,2\nTotal,3\n")
    assert (values(summed), summed.warnings) == (
        [["a", 1], ["b", 2]],
        ["t.csv: row 4 is a total, and was left out"],
    )
    assert len(table("order,hours\na,1\nb,2\nTotal,7\n")) == 3


def test_a_stray_spelling_becomes_the_usual_one(table):
    read = table("product,hours\nOak,1\noak,2\nOak,3\n")
    assert values(read, "product") == [["Oak"]] * 3
    assert read.warnings == ["t.csv: row 3, column 'product': 'oak' is read as 'Oak'"]


def test_a_workbook_gives_what_its_user_sees(table):
    book = workbook(
        ["Week 1"], [], ["id", "day", "at", "line"], [7, date(2027, 1, 6), time(8, 30), "A"], [12]
    )
    book.active.merge_cells("A1:D1")
    book.active.merge_cells("D4:D5")
    book.active["A4"].number_format = book.active["A5"].number_format = "000"
    read = table(book)
    assert values(read) == [["007", date(2027, 1, 6), timedelta(minutes=510), "A"], ["012", None, None, "A"]]
    assert "row 4: merged cells count for each of their rows" in read.warnings[0]


def test_a_formula_without_a_value_and_a_cell_merged_across_are_errors(table):
    book = workbook(["order", "hours", "days"], ["a", "=1+1", 1], ["b", 2])
    book.active.merge_cells("B3:C3")
    read = table(book)
    with pytest.raises(
        TableError, match="sheet 'Sheet': row 2, column 'hours': its formula has no stored value"
    ):
        values(read, "hours")
    with pytest.raises(TableError, match="row 3, column 'days': it is part of the merged cells B3:C3"):
        values(read, "days")


NAMES = [
    "=1+1",
    "+x",
    "-x",
    "@x",
    "'=x",
    "'x",
    "007",
    "1-2",
    "1.10",
    "TRUE",
    "#N/A",
    'a,"b";c',
    "a\x07_x0007_b",
]


def test_written_text_stays_text_and_comes_back(table):
    rows = [["task", "start"], *([name, 1] for name in NAMES)]
    content = csv_bytes(rows)
    assert not [line for line in content.decode().splitlines() if line[1] in "=+-@"]
    read = table(content)
    assert [as_text(read.text(row, 0)) for row in range(len(read))] == NAMES
    read = table(workbook_bytes({"Plan": rows}), "t.xlsx")
    assert [read.text(row, 0) for row in range(len(read))] == NAMES


def test_text_that_a_spreadsheet_has_garbled_is_restored(table):
    book = workbook(['ï»¿"task"', "resource"], ["cut\xa0a", "sÃ©choir"], ["façade", "saw"])
    assert values(table(book), "task", "resource") == [["cut a", "séchoir"], ["façade", "saw"]]
