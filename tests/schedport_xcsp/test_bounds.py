"""Interval arithmetic and the linear form, against the checker's values."""

import itertools
import random

import pytest

from schedport_xcsp.bounds import combine
from schedport_xcsp.checker import Undefined, evaluate
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import ARITIES, Op, parse_term


@pytest.mark.parametrize("operator", sorted(ARITIES.keys() - {"in", "notin", "set"}))
def test_bounds_hold_every_value(operator):
    rng, (fewest, most) = random.Random(operator), ARITIES[operator]
    for _ in range(150):
        ranges = [
            (lo := rng.randint(-3, 3), lo + rng.randint(0, 3))
            for _ in range(rng.randint(fewest, min(most, 3)))
        ]
        least, greatest = combine(operator, ranges)
        for values in itertools.product(*(range(lo, hi + 1) for lo, hi in ranges)):
            try:
                value = evaluate(Op(operator, values), {})
            except Undefined:
                continue
            assert least <= value <= greatest, (ranges, values)


@pytest.mark.parametrize(
    ("text", "weights", "constant"),
    [
        ("sub(mul(3,add(x,2)),max(y,z))", {"x": 3, "max(y,z)": -1}, 6),
        ("add(x,neg(x),mul(2,y,-1,z))", {"mul(y,z)": -2}, 0),
        ("mul(add(mul(2,3)))", {}, 6),
    ],
)
def test_linear_form(text, weights, constant):
    assert linear_form(parse_term(text)) == (
        {parse_term(part): weight for part, weight in weights.items()},
        constant,
    )
