"""A bad file gets its name, line and cause. Set SCHEDPORT_FUZZ to the number of mutants for a longer run."""

import lzma
import os
import random
import re

import pytest

from schedport_xcsp import limits
from schedport_xcsp.checker import find_violation
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader import parse_instance, read_instance
from schedport_xcsp.solution_files import read_answer
from schedport_xcsp.writer import instance_text
from tests.schedport_xcsp.forms import BEYOND, OFFICIAL, document, form
from tests.schedport_xcsp.test_official_checker import DECLARATIONS, STRUCTURES

MUTANTS = int(os.environ.get("SCHEDPORT_FUZZ", "4000"))


def constraint(*args, **parts):
    return document(form(*args, **parts).xml)


def declaring(variables):
    return document(variables=variables)


INVALID = [
    ("", 1, "empty"),
    ("<html/>", 1, "root element is <html>"),
    ("<instance/>", 1, "no <variables>"),
    (document("<intension> x[0]"), 5, "malformed XML"),
    (document()[:-25], 5, "malformed XML"),
    (declaring('<var id="v"> 1 </var><var id="v"> 2 </var>'), 2, "declared twice"),
    (declaring('<var id="v"> 3..1 </var>'), 2, "domain of v is empty"),
    (declaring('<var id="v"> 1_0 </var>'), 2, "expected an integer"),
    (declaring('<var id="v"> 1.. </var>'), 2, "expected an integer"),
    (declaring('<var id="v" as="w"/>'), 2, "'w', which is not declared"),
    (declaring('<var id="v[0]"> 1 </var>'), 2, "needs an id"),
    (declaring('<array id="v" size="3"> 1 </array>'), 2, "needs a size"),
    (declaring('<array id="v" size="[2]"><domain for="v[] v[1]"> 1 </domain></array>'), 2, "two domains"),
    (constraint("intension", "lt(x[0],typo)"), 4, "'typo' is not declared"),
    (constraint("intension", "lt(x[0],x[3])"), 4, "'x[3]' is not declared"),
    (constraint("intension", "lt(x[0])"), 4, "cannot take 1 operands"),
    (constraint("intension", "lt(x[0],1"), 4, "incomplete"),
    (constraint("intension", "in(x[0],1)"), 4, "must be a set"),
    (constraint("intension", "add(set(1),1)"), 4, "must be a set"),
    (constraint("intension", "not(" * 5000 + "1" + ")" * 5000), 4, "nested more than 200"),
    (constraint("allDifferent", "x[1..5]"), 4, "past the end"),
    (constraint("allDifferent", "x[2..1]"), 4, "runs backwards"),
    (constraint("sum", list="x[]"), 4, "has no <condition>"),
    (constraint("sum", list="x[]", coeffs="1 2", condition="(le,1)"), 4, "has 2 items, but needs 3"),
    (constraint("sum", "x[0]", list="x[1]", condition="(le,1)"), 4, "stray text 'x[0]'"),
    (constraint("sum", list="x[]", condition="(le,1 2)"), 4, "unexpected '2'"),
    (constraint("maximum", list="", condition="(le,1)"), 4, "empty list"),
    (constraint("extension", list="x[]", supports="(0,1,2)(0,1)"), 4, "a tuple has 2 values"),
    (constraint("extension", list="x[0..1]", supports="(0 1,2)"), 4, "expected an integer"),
    (constraint("mdd", list="x[]", transitions="(r,0,t)"), 4, "has 1 layers"),
    (constraint('noOverlap zeroIgnored="no"', origins="x[]", lengths="1x3"), 4, "'zeroIgnored' is 'no'"),
    (
        document("<group><intension> lt(%0,%1) </intension>\n<args> x[] </args></group>"),
        5,
        "takes 2 arguments",
    ),
    (document("<group><allEqual> %... </allEqual>\n\n<args> z </args></group>"), 6, "'z' is not declared"),
]

UNSUPPORTED = [
    (document().replace('"CSP"', '"WCSP"'), 1, "'WCSP'"),
    (declaring('<var id="v" type="real"> [0,1] </var>'), 2, "'real'"),
    (declaring('<var id="v"> 0..+infinity </var>'), 2, "infinite"),
    (declaring(f'<var id="v"> {"9" * 5000} </var>'), 2, "5000 digits"),
    (declaring('<array id="v" size="[99999][99999]"> 1 </array>'), 2, "limit of 10,000,000"),
    (constraint("stretch", list="x[]"), 4, "<stretch>"),
    (document("<not><allEqual> x[] </allEqual></not>"), 4, "<not>"),
    (constraint("intension", "eq(sqrt(x[0]),1)"), 4, "'sqrt'"),
    (constraint('intension reifiedBy="x[1]"', "x[0]"), 4, "'reifiedBy' of <intension>"),
    (constraint('extension type="hybrid-1"', list="x[0..1]", supports="(≠1,2)"), 4, "'hybrid-1'"),
    (constraint("extension", list="x[0..1]", supports="({0,1},2)"), 4, "sets or ranges"),
    (constraint("extension", list="x[0]", supports="1", conflicts="2"), 4, "<supports> in <extension>"),
    (constraint("extension", list="x[0]", supports=('as="other"', "")), 4, "'as' of <supports>"),
    (constraint("sum", list="x[]", condition="(le,1)", condition_2="(ge,1)"), 4, "<condition> in <sum>"),
    (constraint("sum", list="<list> x[] </list>", condition="(le,1)"), 4, "<list> in <list>"),
    (
        constraint("cumulative", origins="1", lengths="1", heights="1", machines="1", condition="(le,1)"),
        4,
        "<machines>",
    ),
    (document('<group><intension type="soft"> %0 </intension><args> 1 </args></group>'), 4, "'type' of"),
    (document('<block reifiedBy="x[0]"/>'), 4, "'reifiedBy' of <block>"),
    (document("<block>" * 250 + "</block>" * 250), 4, "nested more than 200"),
    (constraint("allEqual", "1x99999999999"), 4, "limit of 50,000,000"),
    (constraint("intension", "eq(pow(x[0],99999999999),1)"), 4, "1,048,576 bits"),
    (constraint("intension", "sqr(" * 60 + "x[0]" + ")" * 60), 4, "1,048,576 bits"),
    (document("<group><intension> pow(3,%0) </intension>\n<args> 99999999 </args></group>"), 5, "bits"),
    (document(objective="<minimize> pow(x[0],9999) </minimize>"), 6, "objective can have more"),
    (document(objective="<minimize> x[0] </minimize><maximize> x[1] </maximize>"), 6, "second objective"),
]


@pytest.mark.parametrize(
    ("kind", "text", "line", "cause"),
    [(FormatError, *case) for case in INVALID] + [(Unsupported, *case) for case in UNSUPPORTED],
    ids=[cause for *_, cause in INVALID + UNSUPPORTED],
)
def test_a_refusal_names_the_file_the_line_and_the_cause(tmp_path, kind, text, line, cause):
    path = tmp_path / "bad.xml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(kind) as refusal:
        read_instance(path)
    assert str(refusal.value).startswith(f"{path}: line {line}: ") and cause in str(refusal.value)


def test_no_entity_is_resolved(tmp_path):
    (tmp_path / "other.txt").write_text("4242")
    doctype = f'<!DOCTYPE instance [<!ENTITY far SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    with pytest.raises(FormatError, match="line 2: XCSP3 has no <!DOCTYPE>"):
        parse_instance(f"\n{doctype}" + declaring('<var id="v"> &far; </var>'))


def test_nested_entities_do_not_fill_the_memory():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    with pytest.raises(FormatError):
        parse_instance(
            f'<!DOCTYPE instance [<!ENTITY e0 "1 ">{entities}]>' + declaring('<var id="&e12;"> &e12; </var>')
        )


_PACKED = lzma.compress(document().encode(), lzma.FORMAT_ALONE)


@pytest.mark.parametrize(
    "content", [_PACKED[:-20], _PACKED[:30] + bytes(40) + _PACKED[70:], b"<instance/>", b""]
)
def test_a_corrupt_archive(tmp_path, content):
    (tmp_path / "a.xml.lzma").write_bytes(content)
    with pytest.raises(FormatError, match=r"a\.xml\.lzma: cannot decompress"):
        read_instance(tmp_path / "a.xml.lzma")


def test_decompression_stops_at_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    (tmp_path / "a.xml.lzma").write_bytes(
        lzma.compress(b" " * 2**23, preset=0)[:-30]
    )  # its end is never read
    with pytest.raises(Unsupported, match="limit of 1,048,576 bytes"):
        read_instance(tmp_path / "a.xml.lzma")


def test_a_missing_file(tmp_path):
    with pytest.raises(FormatError, match=r"gone\.xml: No such file"):
        read_instance(tmp_path / "gone.xml")


_PIECES = re.compile(r"</?\w+[^>]*>|[\w.%*-]+|\S|\s+")
_ODD = ["", " ", "0", "-1", "*", "%0", "%...", "[]", "()", "(", ")", ",", "..", "0x0", "3x2", "set()", "None"]
_ODD += ["9" * 30, "0..9", "x[]", "x[][]", "{}", "²", "٣", "\0", "<list/>", "<args/>", "div(1,0)", "&", '"']


def mutant(text, donors, rng):
    """Replace, insert or repeat one to three pieces. Tags are mostly spared, since libxml2 judges those."""
    pieces = _PIECES.findall(text)
    for _ in range(rng.randint(1, 3)):
        places = [i for i, piece in enumerate(pieces) if not piece.startswith("<") or rng.random() < 0.1]
        at, new = rng.choice(places), rng.choice(rng.choice([_ODD, donors, pieces]))
        pieces[at] = rng.choice([new, new, f"{pieces[at]} {new}", pieces[at] + new, ""])
    return "".join(pieces)


def test_a_mutant_instance_is_refused_clearly_or_else_works():
    goal = '<maximize type="product"><list> x[0][] </list><coeffs> 2x3 </coeffs></maximize>'
    seeds = [document(case.xml, case.variables()) for case in OFFICIAL + BEYOND]
    seeds += [document(STRUCTURES, DECLARATIONS, goal)] * 40
    rng, donors, loaded = random.Random(MUTANTS), _PIECES.findall("".join(seeds)), 0
    for _ in range(MUTANTS):
        text = mutant(rng.choice(seeds), donors, rng)
        try:
            instance = parse_instance(text)
        except (FormatError, Unsupported) as error:
            assert re.match(r"line [1-9]\d*: .", str(error)), text
            continue
        loaded += 1
        values = {name: rng.choice([domain.lo, domain.hi]) for name, domain in instance.variables.items()}
        again = parse_instance(instance_text(instance))
        assert (find_violation(instance, values) is None) == (find_violation(again, values) is None), text
    assert MUTANTS // 50 < loaded < MUTANTS


def test_a_mutant_solution_is_refused_clearly_or_else_works():
    instance = parse_instance(document(STRUCTURES, DECLARATIONS))
    seeds = [
        "o 3\nv <instantiation cost='3'> <list> x[][] z y[0..1] </list>\n"
        "v <values> 1x6 * 2 1 </values> </instantiation>",
        '{"format": 1, "status": "SAT", "objective": null, "intervals": {}, "values": {"z": 1, "y[0]": 2}}',
    ]
    rng, loaded = random.Random(MUTANTS), 0
    for _ in range(MUTANTS):
        try:
            answer = read_answer(mutant(rng.choice(seeds), ["[]", "{}", "true", "1.5"], rng), instance)
        except FormatError:
            continue
        loaded += 1
        assert all(name in instance.variables and type(value) is int for name, value in answer.values.items())
    assert MUTANTS // 50 < loaded < MUTANTS
