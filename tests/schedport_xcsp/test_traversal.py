from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.terms import op, substitute
from schedport_xcsp.traversal import map_terms, terms_of, used_variables
from tests.schedport_xcsp.forms import BEYOND, OFFICIAL, document


def test_every_variable_of_every_form_is_found_and_can_be_renamed():
    for case in OFFICIAL + BEYOND:
        instance, renamed = (
            case.instance(),
            parse_instance(document(case.constraint("2"), case.variables("2"))),
        )
        assert used_variables(instance) == set(case.domains), case.xml
        mapped = [map_terms(one, lambda term: substitute(term, "{}2".format)) for one in instance.constraints]
        assert tuple(mapped) == renamed.constraints, case.xml


def test_constants_count_as_terms_only_where_a_variable_could_stand():
    assert list(terms_of(c.Count(("x",), (3,), c.Condition("le", op("neg", "y"))))) == [
        "x",
        3,
        op("neg", "y"),
    ]
    assert list(terms_of(c.Precedence(("x",), (3, 4)))) == ["x"]
    assert list(terms_of(c.BinPacking(("x",), (5,), c.Condition("in", Domain.of([1]))))) == ["x"]


def test_mapping_keeps_the_source():
    assert map_terms(c.Intension("x", source=c.Source(7)), lambda term: 1).source.line == 7
