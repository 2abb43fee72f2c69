import pytest

from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.solutions import read_solution, solution_text, stated_values
from tests.schedport_xcsp.forms import document

INSTANCE = parse_instance(
    document(
        variables="""<var id="start"> 2..9 </var><var id="s" type="symbolic"> red tan </var>
        <array id="y" size="[3]"><domain for="y[0] y[2]"> -1..5 </domain></array>"""
    )
)


def instantiation(names, values):
    return f"<instantiation id='sol1'> <list> {names} </list> <values> {values} </values> </instantiation>"


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("start s y[0] y[2]", "4 1 -1 -1"),
        ("y[] s start", "-1 * -1 tan +4"),
        ("y[] s start", "-1x2 tan 4"),
        ("y[0..2] aux_7 s <!-- other --> start", "-1x3 9 tan 4"),
    ],
)
def test_the_ways_in_which_solvers_write_one_solution(names, values):
    expected = {"start": 4, "s": 1, "y[0]": -1, "y[2]": -1}
    assert stated_values(instantiation(names, values), INSTANCE) == expected
    assert stated_values(solution_text(expected), INSTANCE) == expected


def test_what_a_solver_leaves_out_gets_its_least_value():
    text = instantiation("start y[0]", "* 3")
    assert stated_values(text, INSTANCE) == {"y[0]": 3}
    assert read_solution(text, INSTANCE) == {"start": 2, "s": 0, "y[0]": 3, "y[2]": -1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            instantiation("strat", "4"),
            "'strat', which is not a variable of the instance. Did you mean 'start'",
        ),
        (instantiation("y[3]", "4"), "past the end"),
        (instantiation("y", "4"), "does not refer to a declared array"),
        (instantiation("y[1]", "4"), "not a variable"),
        (instantiation("start start", "4 5"), "two values"),
        (instantiation("start s", "4"), "2 variables but 1 values"),
        (instantiation("start", "4x999999999"), "more values"),
        (instantiation("start", "red"), "'red' is not a value for start"),
        (instantiation("start", "4.0"), "not a value"),
        ("<instantiation> <list> start </list> <values> 4", "no complete <values>"),
    ],
)
def test_a_bad_solution_is_refused(text, cause):
    with pytest.raises(FormatError, match=cause):
        read_solution(text, INSTANCE)
