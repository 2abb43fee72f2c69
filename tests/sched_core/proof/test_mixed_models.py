"""Models that mix constructs. `SCHED_CORE_MODELS=5000` makes the run longer."""

import os
import re

from hypothesis import HealthCheck, given, reject, seed, settings
from hypothesis import strategies as st

import sched_core
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import assert_same_solutions
from tests.sched_core.proof.search import TooHard

MODELS = int(os.environ.get("SCHED_CORE_MODELS", "150"))

NOT_CONSTRUCTS = {
    *("INTERVAL_MAX", "INTERVAL_MIN", "HorizonWarning", "ModelError", "ModelWarning", "visu", "load_table"),
    *("CumulConstraint", "CumulExpr", "CumulHeightExpr", "IntervalExpr", "StateConstraint"),
    *("IntervalValue", "ModelStatistics", "SolutionStatistics"),
    *("clear", "interval_value", "model_statistics", "set_encoding", "set_horizon", "solution_statistics"),
    "lexicographic",  # a case has one objective, so `test_ranked_goals` has its brute force
    *("set_timescale", "to_date", "to_steps"),  # dates become plain numbers before the model sees them
    *("Calendar", "Setups"),  # `calendars/test_proof` has their brute force
    # Every case declares its intervals with `IntervalVar`, and these only call it or `SequenceVar`.
    *("IntervalVar", "IntervalVarArray", "IntervalVarDict", "SequenceVarArray"),
}


@st.composite
def cases(draw):
    return grammar.mixed_case(lambda options: draw(st.sampled_from(options)))


@seed(int(os.environ.get("SCHED_CORE_SEED", "0")))
@settings(max_examples=MODELS, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(cases())
def test_mixed_models_match_brute_force(case):
    try:
        assert_same_solutions(case)
    except TooHard:
        reject()  # Hypothesis draws another in its place


def test_every_public_construct_has_a_brute_force_case():
    groups = [*grammar.CONSTRAINTS.values(), *grammar.EXPRESSIONS.values(), grammar.FILLERS["F"]]
    groups += [grammar.STATE_CONSTRAINTS, grammar.STATE_FUNCTIONS, grammar.SETUP.values()]
    used = set(re.findall(r"\w+", " ".join(text for group in groups for text in group)))
    assert set(sched_core.__all__) - NOT_CONSTRUCTS - used == set()
