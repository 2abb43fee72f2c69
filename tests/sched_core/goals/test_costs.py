import pytest

from tests.sched_core.proof.checks import check_template
from tests.sched_core.proof.grammar import EXPRESSIONS


@pytest.mark.parametrize("template", EXPRESSIONS["costs"])
def test_matches_brute_force(template):
    check_template(template, is_expression=True)
