"""The corners that the official checker cannot settle, and what a violation says."""

import pytest

from schedport_xcsp.checker import evaluate, find_violation, objective_value
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.terms import parse_term
from tests.schedport_xcsp.forms import document, form

_TASKS = {"origins": "a b", "lengths": "2 2", "heights": "1 1"}


@pytest.mark.parametrize(
    ("case", "valid", "broken"),
    [
        (form("intension", "or(eq(b,0),eq(div(a,b),1))"), [(3, 2)], [(1, 0)]),
        (form("intension", "eq(if(ne(b,0),mod(a,b),0),0)"), [(2, 2)], [(2, 0)]),
        (form("intension", "ge(pow(a,b),0)"), [(2, -1), (0, 0)], [(0, -1), (-1, -1)]),
        (form("intension", "not(eq(a,b,c))"), [(0, 1, 0)], [(1, 1, 1)]),
        (form("intension", "and(a,b)"), [(2, -1)], [(2, 0)]),
        (form("element", list="a div(3,b)", index="c", value="2"), [(2, 1, 0)], [(2, 0, 0), (2, 1, 2)]),
        (form("element", list="0 2", index="a", value="2"), [(1,)], [(-1,)]),
        (form("element", matrix="(0,0)(0,2)", index="a b", value="2"), [(1, 1)], [(-1, 1), (1, -1), (2, 1)]),
        (form("element", list="1 2 3", index=('rank="first"', "a"), condition="(ge,2)"), [(1,)], [(2,)]),
        (form("allEqual", list="a b", except_="0"), [(0, 0), (0, 1)], [(1, 2)]),
        (form("cumulative", **_TASKS, condition="(ge,1)"), [], [(0, 0), (0, 2)]),
        (form("minimumArg", list=('startIndex="1"', "a b"), condition="(eq,1)"), [(0, 1)], [(1, 0)]),
        (form("circuit", "a b c"), [(1, 0, 2)], [(0, 1, 2), (1, 3, 2), (1, 2, 1), (1, 1, 2), (-1, 1, 0)]),
        (form('circuit startIndex="1"', "a b"), [(2, 1)], [(1, 0)]),
        (form("mdd", list="a b", transitions="(q,1,t)(r,0,q)(r,1,p)"), [(0, 1)], [(1, 1)]),
        (form("extension", list="a", supports="*"), [(0,)], []),
        (form("extension", list="a b", supports=""), [], [(0, 0)]),
        (form("sum", list="", condition="(eq,a)"), [(0,)], [(1,)]),
        (form("instantiation", list="a b", values="* 1"), [(3, 1)], [(1, 3)]),
        (form("refutation", list="a b", values="0 1"), [(0, 0)], [(0, 1)]),
        (form("binPacking", list="a", sizes="2", conditions=('startIndex="1"', "(le,1)")), [(0,)], [(1,)]),
    ],
)
def test_a_corner(case, valid, broken):
    instance = case.instance()
    verdicts = [find_violation(instance, dict(zip(case.domains, row, strict=True))) for row in valid + broken]
    assert [verdict is None for verdict in verdicts] == [True] * len(valid) + [False] * len(broken)


def values(*row):
    return {f"x[{i}]": value for i, value in enumerate(row)}


def test_the_first_violation_is_named_with_its_line_labels_and_values():
    group = """<group id="order" note="cut first"><intension> lt(%0,%1) </intension>
    <args> x[0..1] </args>
    <args> x[1..2] </args></group> <allDifferent> x[] </allDifferent>"""
    assert find_violation(parse_instance(document(group)), values(0, 2, 2)) == (
        "the intension constraint lt(x[1],x[2]) at line 6 ('order', 'cut first') is violated: "
        "x[1] = 2, x[2] = 2"
    )


def test_domains_and_missing_values_come_first():
    instance = parse_instance(document("<allEqual> x[] </allEqual>"))
    assert find_violation(instance, values(0, 4, 0)) == "x[1] = 4 is outside its domain, 0..3"
    assert find_violation(instance, values(0, 1)) == "x[2] has no value"


def test_symbols_are_shown_by_name():
    instance = parse_instance(
        document("<intension> ne(s,red) </intension>", '<var id="s" type="symbolic"> tan red </var>')
    )
    assert find_violation(instance, {"s": 1}).endswith("is violated: s = red")


def test_an_objective_without_a_value_makes_the_solution_invalid():
    instance = parse_instance(document(objective="<minimize> div(6,x[0]) </minimize>"))
    assert find_violation(instance, values(0, 0, 0)) == "the objective divides by zero: x[0] = 0"


def test_a_lex_objective_orders_solutions_as_tuples_do():
    objective = parse_instance(document(objective='<minimize type="lex"> x[] </minimize>')).objective
    costs = [objective_value(objective, values(*row)) for row in [(0, 0, 3), (0, 1, 0), (0, 3, 3), (1, 0, 0)]]
    assert costs == [3, 4, 15, 16]


def test_a_huge_power_is_never_computed():
    assert evaluate(parse_term("pow(-1,999999999999)"), {}) == -1
    with pytest.raises(Unsupported, match="bits"):
        evaluate(parse_term("pow(9,999999999999)"), {})
