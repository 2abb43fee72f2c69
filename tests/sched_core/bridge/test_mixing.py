import pytest

from tests.sched_core.proof.checks import check_template
from tests.sched_core.proof.grammar import CONSTRAINTS, EXPRESSIONS


@pytest.mark.parametrize("template", CONSTRAINTS["mixing"])
def test_matches_brute_force(template):
    check_template(template)


@pytest.mark.parametrize("template", EXPRESSIONS["mixing"])
def test_value_matches_brute_force(template):
    check_template(template, is_expression=True)
