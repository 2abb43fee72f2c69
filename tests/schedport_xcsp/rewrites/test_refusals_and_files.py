import lzma

import pytest

from schedport_xcsp import constraints as c
from schedport_xcsp import rewrites
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.reader import read_instance
from schedport_xcsp.terms import parse_term
from tests.differential.enumeration import all_solutions

WIDE = dict.fromkeys("xyz", Domain.between(0, 100_000))
PASSES = [*rewrites.plain_form(), rewrites.refuse_overflow(2**31, 2**40)]
AT_MOST_5 = c.Condition("le", 5)
SHOP = """<instance format="XCSP3" type="COP">
<variables> <array id="s" size="[3]"> 0..9 </array> </variables>
<constraints>
<group> <intension> le(add(%0,%1),%2) </intension> <args> s[0] 2 s[1] </args> </group>
<noOverlap> <origins> s[1] s[2] </origins> <lengths> 3 4 </lengths> </noOverlap>
</constraints>
<objectives> <minimize type="maximum"> s[] </minimize> </objectives>
</instance>"""


@pytest.mark.parametrize(
    "constraint",
    [
        c.Intension(parse_term("eq(div(mul(x,y),100000),z)")),
        c.Intension(parse_term("eq(pow(x,y),z)")),
        c.Sum(("x", "y"), (2**20, -(2**20)), AT_MOST_5),
        c.AllDifferent(("x", "y"), (2**32,)),
        c.NoOverlap(("x", "y"), (2**31 - 5, 1)),
        c.Cumulative(("x", "y"), (50_000, 50_000), (60_000, 60_000), c.Condition("le", 70_000)),
        c.Element((1, 2**33), "x", c.Condition("eq", "y")),
    ],
)
def test_a_number_that_would_overflow_is_refused(constraint):
    with pytest.raises(Unsupported, match="overflow"):
        rewrites.apply_passes(Instance(WIDE, (constraint,)), PASSES)


def test_a_row_that_would_wrap_into_the_domain_is_dropped_or_refused():
    instance = Instance(WIDE, (c.Extension(("x", "y"), ((1, 1), (2**32 + 2, 2))),))
    assert rewrites.apply_passes(instance, PASSES).constraints == (c.Extension(("x", "y"), ((1, 1),)),)
    with pytest.raises(Unsupported, match="overflow"):
        PASSES[-1](instance)


def test_the_objective_has_a_limit_of_its_own():
    def rewritten(weight):
        return rewrites.apply_passes(
            Instance(WIDE, (), Objective(True, "sum", ("x", "y"), (weight, 1))), PASSES
        )

    assert rewritten(2**20).objective.coefficients == (2**20, 1)
    with pytest.raises(Unsupported, match="the objective"):
        rewritten(2**30)


def test_a_wide_domain_is_refused_by_name():
    with pytest.raises(Unsupported, match="x has 100001 values"):
        rewrites.refuse_wide_domains(1000)(Instance(WIDE, ()))


@pytest.mark.parametrize(
    "constraint",
    [
        c.Element((), "aux_0", AT_MOST_5),
        c.Element((), None, AT_MOST_5),
        c.Sum((), (), c.Condition("eq", "aux_0")),
        c.Count((), (1,), c.Condition("eq", "aux_0")),
        c.Count(("aux_0", "y"), (), c.Condition("eq", "y")),
        c.NValues((), c.Condition("eq", "aux_0")),
        c.Cumulative((), (), (), c.Condition("le", "aux_0")),
        c.NoOverlap(("aux_0", "y"), (-1, 2)),
        c.NoOverlapBoxes((), ()),
        c.Circuit(()),
        c.Channel((), ()),
        c.ChannelValue((), "y"),
        c.Lex(((), ()), "lt"),
        c.BinPacking((), (), AT_MOST_5),
        c.Extension(("aux_0", "y"), ()),
        c.Intension(parse_term("or(eq(y,0),eq(div(1,y),aux_0))")),
    ],
)
def test_empty_lists_and_a_variable_with_our_own_kind_of_name(constraint):
    original = Instance(dict.fromkeys(["aux_0", "y"], Domain.between(-1, 1)), (constraint,))
    kept = [
        {name: each[name] for name in original.variables}
        for each in all_solutions(rewrites.apply_passes(original, PASSES))
    ]
    assert kept == all_solutions(original)


@pytest.mark.parametrize(
    ("name", "content", "kept"),
    [
        ("plain.xml", SHOP.encode(), True),
        ("zero.xml", SHOP.replace("3 4", "0 4").encode(), False),
        ("comment.xml", SHOP.replace("3 4", "3 <!-- 5 --> 4").encode(), False),
        ("lex.xml", SHOP.replace("maximum", "lex").encode(), False),
        ("wide.xml", SHOP.encode("utf-16"), False),
        ("packed.xml.lzma", lzma.compress(SHOP.encode(), lzma.FORMAT_ALONE), False),
    ],
)
def test_the_original_file_stands_only_when_it_is_plain(tmp_path, name, content, kept):
    (tmp_path / name).write_bytes(content)
    original = read_instance(tmp_path / name)
    rewritten = rewrites.apply_passes(original, PASSES)
    path = rewrites.solver_file(original, tmp_path / name, rewritten, tmp_path)
    assert (path.read_bytes() == content) == kept
    assert read_instance(path) == rewritten
