"""The parsers of solver output, on good lines and on anything else."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schedport.plugin import Bound, Claim, CompetitionParser, Event, Failure, Found, Status, Verdict
from schedport_plugins.java import JavaParser
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.solutions import read_solution

INSTANCE = parse_instance(
    '<instance format="XCSP3" type="CSP">'
    '<variables><array id="x" size="[2]"> 0..3 </array></variables></instance>'
)
WORDS = ["s", "o", "v", "b", "d", "c", "OPTIMUM", "UNSATISFIABLE", "ERROR", "-7", "9" * 5000, "٣", "1.5", "*"]
WORDS += ["<instantiation>", "</instantiation>", "<list>", "</list>", "<values>", "</values>", "x[]", "x[9]"]
WORDS += [
    "1x2",
    "1x99999999999",
    "\x1b[92m",
    "\x00",
    "\t",
    "java.lang.Error",
    "Exception in thread",
    "! ERROR",
]
LINES = st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=8).map(" ".join)
SOLUTIONS = st.tuples(LINES, LINES).map(
    lambda parts: "v <instantiation> <list> {} </list> <values> {} </values> </instantiation>".format(*parts)
)


def events(lines, parser=CompetitionParser):
    parse = parser()
    return [event for line in lines for event in parse(line)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("o -12 0.4", [Claim(-12)]),
        ("\x1b[92mo 5\x1b[0m", [Claim(5)]),
        ("b\t7", [Bound(7)]),
        ("s OPTIMUM FOUND\r", [Verdict(Status.OPTIMUM)]),
        ("s OPTIMUM\tFOUND", [Verdict(Status.OPTIMUM)]),
        ("s UNSUPPORTED no tables", [Failure("no tables", Status.UNSUPPORTED)]),
        *[(line, []) for line in ["", "o", "o 1.5", "o 1e3", "s", "s UNKNOWN", "c s UNSATISFIABLE", "so 4"]],
    ],
)
def test_one_line(line, expected):
    assert events([line]) == expected


def test_an_exception_is_a_failure_except_in_the_hook_that_term_runs():
    trace = 'Exception in thread "{}" java.lang.NullPointerException: null'
    assert events([trace.format("main")], JavaParser) == [Failure("java.lang.NullPointerException: null")]
    assert events([trace.format("Thread-1")], JavaParser) == []


def test_a_solution_spans_lines_and_a_cut_one_is_dropped():
    lines = ["v <instantiation> <list> x[0]", "v <instantiation>", "v <list> x[] </list>", "c noise"]
    [found] = events([*lines, "v <values> 1 2 </values>", "v </instantiation>", "v <instantiation>"])
    assert read_solution(found.solution, INSTANCE) == {"x[0]": 1, "x[1]": 2}


@pytest.mark.parametrize("parser", [CompetitionParser, JavaParser])
@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(lines=st.lists(LINES | SOLUTIONS, max_size=6))
def test_any_output_gives_events_or_a_clear_error(parser, lines):
    for event in events(lines, parser):
        assert isinstance(event, Event)
        if isinstance(event, Found):
            with suppress(FormatError):
                assert read_solution(event.solution, INSTANCE).keys() == INSTANCE.variables.keys()
