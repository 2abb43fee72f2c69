import pytest

from tests.sched_core.proof.checks import check_template
from tests.sched_core.proof.grammar import STATE_CONSTRAINTS


@pytest.mark.parametrize("template", STATE_CONSTRAINTS)
def test_matches_brute_force(template):
    check_template(template, rounds=2)
