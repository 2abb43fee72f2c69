"""What the readers accept as the same data, and what they refuse."""

import json
import re
import subprocess
import sys
from importlib import import_module

import pytest

from schedport_models import example_file, family_formats, family_names
from schedport_models.errors import DataError
from schedport_models.flexible_jobshop.data import FlexibleShop
from schedport_models.jobshop.data import Job, JobShop

JOBSHOP_JSON = json.dumps(
    {"jobs": [{"durations": [3, 4], "resources": [1, 0], "releaseDate": 2, "dueDate": 30}]}, indent=1
)
FLOWSHOP_JSON = '{"durations": [\n[1, 2, 3],\n[4, 5, 6]\n]}'
FLEXIBLE_DZN = """no_mach = 2;
no_jobs = 1;
no_task = 2;
no_optt = 3;
tasks = [1..2];
optts = [1..2, {3}];
optt_mach = [1, 2, 2];
optt_dur = [5, 6, 7, ];
"""
LOT_DZN = """Periods = 3;
Items = 2;
Demands = [|0, 1, 0
           |0, 0, 1|];
StockingCosts = [4, 5];
SetupCosts = [|0, 7
              |8, 0|];
"""
SAMPLES = {family: (family, example_file(family).read_text()) for family in family_names()} | {
    "jobshop.json": ("jobshop", JOBSHOP_JSON),
    "flowshop.json": ("flowshop", FLOWSHOP_JSON),
    "flexible_jobshop.dzn": ("flexible_jobshop", FLEXIBLE_DZN),
    "lot_sizing.dzn": ("lot_sizing", LOT_DZN),
}

SPELLINGS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"# Dauzère\n{text}".encode("cp1252"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: text.replace("\n", "\n \n\n").encode(),
    "comments": lambda text: text.replace("\n", "\n# 1 2\n% x = 3;\n// it's 4\n/* 5\n6 */\n").encode(),
    "title": lambda text: f"++++\nWeek 12, plant 3 (draft)\n2024 plan, 6x6\n{text}".encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}

# Sample, text to replace, its replacement, line, cause.
FAULTS = [
    ("jobshop", "1 2 0 5", "1 -2 0 5", 4, "a duration must be at least 0, not -2"),
    ("jobshop", "1 2 0 5", "1 2.5 0 5", 4, "a duration must be a whole number, not 2.5"),
    ("jobshop", "1 2 0 5", "1 2O 0 5", 4, "a duration must be a number, not '2O'"),
    ("jobshop", "1 2 0 5", "3 2 0 5", 4, "a machine must be between 0 and 2, not 3"),
    ("jobshop", "3 3\n", "4 3\n", 5, "the file ends before job 4 of 4"),
    ("jobshop", "3 3\n", "2 3\n", 5, "the file should end after 2 jobs"),
    ("jobshop", "3 3\n", "3 2\n", 3, "expected 4 numbers for job 1 of 3, but found 6"),
    ("jobshop", "3 3\n", "3 3\n\0", 3, "not UTF-8 or UTF-16 text"),
    ("jobshop.json", "    4", "    -4", 6, "a value of durations must be at least 0, not -4"),
    ("jobshop.json", "    1,", "    2,", 9, "a value of resources must be between 0 and 1, not 2"),
    ("jobshop.json", "    1,\n", "", 8, "expected 2 entries in resources, but found 1"),
    ("jobshop.json", "dueDate", "deadline", 13, "'deadline' is unknown to this family"),
    ("jobshop.json", "dueDate", "releaseDate", 13, "'releaseDate' is given twice"),
    ("jobshop.json", "30", "true", 13, "a value of dueDate must be a number, not 'true'"),
    ("flowshop.json", "5, 6", "5", 3, "expected 3 entries in durations, but found 2"),
    ("flowshop", "4 3\n5", "3 4\n5", 3, "expected 3 numbers for the durations on machine 0, but found 4"),
    ("openshop", "3 7 0", "3 7", 4, "expected 3 numbers for the durations of job 1, but found 2"),
    ("flexible_jobshop", "1 3 2\n", "1 0 2\n", 3, "a machine must be between 1 and 3, not 0"),
    ("flexible_jobshop", "\n3  2 1 4", "\n2  2 1 4", 3, "the line should end after 2 operations"),
    ("flexible_jobshop", "3 3\n", "3 999999999\n", 2, "machines must be between 1 and 100000"),
    ("flexible_jobshop.dzn", "{3}", "{2}", 6, "the sets of optts must be non-empty and hold each of 1..3"),
    ("flexible_jobshop.dzn", "{3}", "3..4", 6, "a value of optts must be between 1 and 3, not 4"),
    ("flexible_jobshop.dzn", "[1, 2, 2]", "[2, 2, 2]", 7, "operation 1 has two options on one machine"),
    (
        "flexible_jobshop.dzn",
        "no_task = 2;",
        "no_task = 2",
        4,
        "expected ';' in no_task, but found 'no_optt'",
    ),
    ("flexible_jobshop.dzn", "no_task = 2;", "", 8, "the file gives no no_task"),
    ("flexible_jobshop_scenarios", "last_scen = 3", "last_scen = 5", 3, "must be between 1 and 4, not 5"),
    ("flexible_jobshop_scenarios", "9, 9 |", "9, -9 |", 17, "a value of optt_dur must be at least 0"),
    ("jobshop_setup", "3 0 0 2 2", "3 0 0 2", 9, "expected 5 numbers for the setup times of machine 1"),
    ("rcpsp", "1           7", "1           9", 13, "a successor of activity 4 must be between 1 and 8"),
    ("rcpsp", "7        1          1           8", "7 1 1 4", 16, "the precedences form a cycle"),
    ("rcpsp", "2           5   6", "1           5   6", 12, "the line should end after 1 successors"),
    ("rcpsp", "):  8", "):  9", 17, "the section PRECEDENCE RELATIONS ends before activity 9"),
    ("rcpsp", "  5      1     5", "  5      1    -5", 26, "the duration of activity 5 must be at least 0"),
    ("rcpsp", "0   D", "1   D", 6, "must be 0, not 1"),
    ("mrcpsp", "         3     6       1    2\n", "", 25, "expected 4 numbers for mode 3 of activity 3"),
    ("test_scheduling", "['left']", "['attic']", 3, "the machine 'attic' is not declared"),
    ("test_scheduling", "test( 'boot'", "tset( 'boot'", 2, "expected one of test, embedded_board"),
    ("test_scheduling", "'radio'", "'boot'", 3, "test 'boot' is given twice"),
    ("test_scheduling", "'chamber', 1)", "'chamber', 2)", 14, "the capacity of a resource must be 1, not 2"),
    ("test_scheduling", "% test", "% Number of machines : 4\n% test", 1, "4 machines, but the file holds 3"),
    ("aircraft_landing", "1.15", "1.155", 8, "a penalty of plane 3 must be a multiple of 0.01"),
    ("aircraft_landing", "10 14 40", "10 44 40", 4, "the latest time of plane 1 must be at least 44"),
    ("bacp", "(8, 7)", "(1, 5)", 13, "the precedences form a cycle"),
    ("bacp", "(8, 7)", "(9, 7)", 13, "a value of prerequisite must be between 1 and 8, not 9"),
    ("bus_scheduling", "1 1 6", "1 1 7", 11, "a piece must be between 0 and 6, not 7"),
    ("bus_scheduling", "1 1 6", "2 1 6", 11, "the cost of a shift must be 1, not 2"),
    ("bus_scheduling", "7 9 3", "8 9 3", 2, "no shift holds piece 7"),
    ("cyclic_rcpsp", "5, 6, 1, 0", "5, 7, 1, 0", 14, "a value of prec must be between 1 and 6, not 7"),
    ("echelon_stock", "2 0\n2 1", "1 0\n0 1", 5, "the arcs form a cycle through node 1"),
    ("echelon_stock", "2 0\n2 1", "2 0\n0 1", 5, "the leaves must have the lowest numbers"),
    ("lot_sizing", "7 0 15", "7 1 15", 11, "the change cost from item 2 to itself must be 0, not 1"),
    ("lot_sizing", "0 0 0 0 1 0 0 0", "0 0 0 0 2 0 0 0", 7, "must be between 0 and 1, not 2"),
    ("lot_sizing.dzn", "|0, 0, 1|", "|0, 0|", 4, "expected 3 entries in Demands, but found 2"),
    ("mspsp", "{}, {}]", "{2}, {}]", 10, "the precedences form a cycle"),
    ("mspsp", "0, 0, 1 |]", "0, 0, 2 |]", 9, "a task needs 2 workers with skill 3, but 1 have it"),
    ("nursing_workload", "5 45", "6 45", 6, "the line ends before an acuity"),
    ("rehearsal", "1, 0, 1, 1\n", "1, 0, 1\n", 5, "expected 20 entries in rehearsal, but found 19"),
    ("ttpv", "| 2, 2, 1, 2, 1, 1", "| 1, 2, 1, 2, 1, 1", 4, "exactly one of the teams 1 and 2 must host"),
]


def reader(family):
    return import_module(f"schedport_models.{family}.data").read


@pytest.fixture
def read(tmp_path):
    def read_content(family, content, name="data"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(family)(tmp_path / name)

    return read_content


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_spelling_reads_the_same(sample, read):
    family, text = SAMPLES[sample]
    for name, spell in SPELLINGS.items():
        assert read(family, spell(text), f"DATA{family_formats(family)[0].upper()}") == read(family, text), (
            name
        )


@pytest.mark.parametrize(("sample", "old", "new", "line", "cause"), FAULTS)
def test_a_fault_is_named_with_its_file_and_line(sample, old, new, line, cause, read, tmp_path):
    family, text = SAMPLES[sample]
    assert old in text
    with pytest.raises(DataError) as refusal:
        read(family, text.replace(old, new, 1))
    assert str(refusal.value).startswith(f"{tmp_path / 'data'}: line {line}: ")
    assert cause in str(refusal.value)


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_cut_file_is_refused_unless_nothing_is_missing(sample, read):
    family, text = SAMPLES[sample]
    if family == "test_scheduling":
        text = f"% Number of tests : 6\n% Number of machines : 3\n{text}"
    whole = read(family, text)
    for cut in (found.start() for found in re.finditer(r"\W", text)):
        if family == "bacp" and text[:cut].rstrip().endswith(";"):
            continue  # the format does not count its prerequisites
        try:
            assert read(family, text[:cut]) == whole, text[:cut]
        except DataError as refusal:
            assert re.search(r"data: line \d+: ", str(refusal))


@pytest.mark.parametrize("sample", SAMPLES)
def test_trailing_data_is_refused(sample, read):
    family, text = SAMPLES[sample]
    with pytest.raises(DataError, match=r"data: line \d+: "):
        read(family, f"{text}\n1 2 3\n")


@pytest.mark.parametrize("family", family_names())
def test_another_familys_file_is_refused(family, read):
    for owner, text in SAMPLES.values():
        if owner != family and (owner, family) != ("rcpsp", "mrcpsp"):  # one mode is a special case
            with pytest.raises(DataError, match=r"data: line \d+: "):
                read(family, text)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(DataError, match=r"absent\.txt: No such file"):
        reader("jobshop")(tmp_path / "absent.txt")


def test_the_layouts_of_a_family_agree(read):
    assert read("jobshop", JOBSHOP_JSON) == JobShop(2, [Job([(1, 3), (0, 4)], release=2, due=30)])
    assert read("flowshop", FLOWSHOP_JSON) == read("flowshop", "2 3\n1 4\n2 5\n3 6")
    shop = FlexibleShop(2, [[[(0, 5), (1, 6)], [(1, 7)]]])
    assert read("flexible_jobshop", FLEXIBLE_DZN) == shop
    assert read("flexible_jobshop", "1 2 1.5\n2 2 1 5 2 6 2 2 7 2 9") == shop
    wider_matrix = "3\n2\n0 1 0\n0 0 1\n4\n0 7 1\n8 0 1\n1 1 0\n10 12"
    assert read("lot_sizing", wider_matrix) == read("lot_sizing", LOT_DZN.replace("4, 5", "4, 4"))


def test_penalties_are_exact_in_hundredths():
    assert reader("aircraft_landing")(example_file("aircraft_landing")).planes[2].late_penalty == 115


def test_readers_do_not_load_pycsp3():
    imports = "; ".join(f"import schedport_models.{family}.data" for family in family_names())
    subprocess.run(
        [sys.executable, "-c", f"{imports}; import sys; assert 'pycsp3' not in sys.modules"], check=True
    )


@pytest.mark.parametrize("family", family_names())
def test_public_files_are_read_by_their_own_family_alone(family, shared):
    files = sorted((shared / "instances" / family).iterdir(), key=lambda file: file.stat().st_size)
    assert files and all(map(reader(family), files))
    # A square matrix of durations is both a flow shop and an open shop.
    twin = {"openshop": "flowshop", "rcpsp": "mrcpsp"}.get(family)
    for other in set(family_names()) - {family, twin}:
        with pytest.raises(DataError):
            reader(other)(files[0])
