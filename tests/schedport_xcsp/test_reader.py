import lzma

import pytest

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.reader import parse_instance, read_instance
from schedport_xcsp.terms import parse_term
from tests.schedport_xcsp.forms import document


def predicates(constraints):
    return [one.predicate for one in parse_instance(document(constraints)).constraints]


def test_arrays_have_holes_mixed_domains_and_aliases():
    variables = """<var id="v"> -2 0..1 +5 </var><array id="w" size="[1]" as="v"/>
    <array id="y" size="[2][2]"><domain for="y[][0]"> 1 </domain>
    <domain for="y[0][1]"> 2 3 </domain></array>"""
    instance = parse_instance(document("<allDifferent> y[][] w[] </allDifferent>", variables))
    assert [(name, str(domain)) for name, domain in instance.variables.items()] == [
        ("v", "-2 0..1 5"),
        ("w[0]", "-2 0..1 5"),
        ("y[0][0]", "1"),
        ("y[0][1]", "2..3"),
        ("y[1][0]", "1"),
    ]
    assert instance.constraints == (c.AllDifferent(("y[0][0]", "y[0][1]", "y[1][0]", "w[0]")),)


def test_symbols_are_numbered_across_variables():
    variables = '<var id="s" type="symbolic"> red tan </var><var id="t" type="symbolic"> blue red </var>'
    constraints = """<extension><list> s t </list><supports> (tan,blue)(red,*) </supports></extension>
    <extension><list> t </list><conflicts> blue </conflicts></extension><intension> ne(s,tan) </intension>"""
    instance = parse_instance(document(constraints, variables))
    assert (instance.symbols, instance.symbolic) == (("red", "tan", "blue"), {"s", "t"})
    assert instance.variables["t"] == Domain.of([0, 2])
    assert instance.constraints == (
        c.Extension(("s", "t"), ((1, 2), (0, None))),
        c.Extension(("t",), Domain.of([2]), positive=False),
        c.Intension(parse_term("ne(s,1)")),
    )


@pytest.mark.parametrize(
    ("template", "args", "expected"),
    [
        ("le(add(%0,%2,1),%1)", "x[0..1] -4", "le(add(x[0],-4,1),x[1])"),
        ("<function> le( %1 , %0 ) </function>", "2x2", "le(2,2)"),
        ("eq(%0,add(%...))", "7 x[]", "eq(7,add(x[0],x[1],x[2]))"),
        ("lt(%0,%1)", "add(x[0], 1) x[1]", "lt(add(x[0],1),x[1])"),
        ("in(%0,%1)", "x[0] set(1,2)", "in(x[0],set(1,2))"),
    ],
)
def test_a_group_of_intensions(template, args, expected):
    group = f"<group><intension> {template} </intension><args> {args} </args></group>"
    assert predicates(group) == [parse_term(expected)]


def test_the_members_of_a_group_share_their_table():
    table = "<extension><list> %0 %1 </list><supports> (0,1) (2, 3) </supports></extension>"
    one, other = parse_instance(
        document(f"<group>{table}<args>x[0..1]</args><args>x[1..2]</args></group>")
    ).constraints
    assert one.rows is other.rows and other == c.Extension(("x[1]", "x[2]"), ((0, 1), (2, 3)))


def test_a_circular_slide_wraps_around():
    slide = '<slide circular="true"><list> x[] </list><intension> lt(%0,%1) </intension></slide>'
    assert predicates(slide) == [parse_term(f"lt(x[{i}],x[{(i + 1) % 3}])") for i in range(3)]


def test_classes_and_notes_reach_the_constraints_inside():
    nested = '<block class="a" note="outer">\n<block class="b c"><allEqual> x[] </allEqual></block></block>'
    (constraint,) = parse_instance(document(nested)).constraints
    assert constraint.source == c.Source(5, frozenset("abc"), "outer", "allEqual")


def test_lines_are_right_in_a_long_file():
    text = document(
        "\n" * 70_000 + "<intension> x[0] </intension>\n<allEqual>\n<list> x[] </list>\n</allEqual>"
    )
    assert [one.source.line for one in parse_instance(text).constraints] == [70_004, 70_005]


PLAIN = document('<sum note="é"><list> x[0] x[1] </list><condition> (le,12) </condition></sum>')
_DECLARED = '<?xml version="1.0" encoding="UTF-8"?>' + PLAIN


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bom.xml", _DECLARED.encode("utf-8-sig")),
        ("utf16.xml", PLAIN.encode("utf-16")),
        ("stale declaration.xml", _DECLARED.encode("utf-16")),
        ("big endian.xml", ("\ufeff" + PLAIN).encode("utf-16-be")),
        ("latin.xml", _DECLARED.replace("UTF-8", "ISO-8859-1").encode("latin-1")),
        ("crlf.xml", PLAIN.replace("\n", "\r\n").encode()),
        ("comments.xml", PLAIN.replace("> ", "><!-- x[2] --> ").replace("12", "1<!-- -->2").encode()),
        ("cdata.xml", PLAIN.replace("(le,12)", "<![CDATA[(le,12)]]>").encode()),
        (
            "annotated.xml",
            PLAIN.replace("</instance>", "<annotations><decision/></annotations></instance>").encode(),
        ),
        ("alone.xml.lzma", lzma.compress(PLAIN.encode(), lzma.FORMAT_ALONE)),
        ("XZ.XML.LZMA", lzma.compress(PLAIN.encode())),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_way_a_file_is_saved_changes_nothing(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    instance = read_instance(tmp_path / name)
    assert instance == parse_instance(PLAIN)
    assert instance.constraints[0].source == c.Source(4, note="é", tag="sum")
