import pytest

from tests.sched_core.proof.checks import check_template
from tests.sched_core.proof.grammar import CONSTRAINTS


@pytest.mark.parametrize("template", CONSTRAINTS["overlap"])
def test_matches_brute_force(template):
    check_template(template)
