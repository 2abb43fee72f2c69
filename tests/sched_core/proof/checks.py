"""The test that each template gets."""

import random

from sched_model.model import ENCODINGS
from tests.sched_core.proof.comparison import EVERY_CASE, assert_same_solutions
from tests.sched_core.proof.grammar import case_for, profiles_for


def check_template(template, is_expression=False, rounds=1):
    """Compare with brute force: mandatory and optional, fixed, variable and zero length, in each encoding."""
    pick = random.Random(template).choice
    cases = [
        case_for(template, profile, pick, is_expression)
        for profile in profiles_for(template)
        for _ in range(rounds)
    ]
    random.Random(template).shuffle(cases)
    counts = []
    for number, case in enumerate(cases):
        if EVERY_CASE or number < len(cases) / 2 or not any(counts):
            counts.append(assert_same_solutions(case, ENCODINGS))
    assert any(counts), "no case has a solution, so the comparison shows little"
