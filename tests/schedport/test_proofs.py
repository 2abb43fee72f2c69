"""What a result says beside a proof or a bound, from a script to the JSON."""

import json

import pytest

from tests.support import run_json

LATE_REVIEW = """
from pycsp3 import *
from sched_core import *
work, review = IntervalVar("work", size=5), IntervalVar("review", size=1)
satisfy(end_before_start(work, review))
{horizon}
maximize(start_of(review) - end_of(work))
"""

BUDGET = """
from pycsp3 import *
from sched_core import *
prices = [425412179, 567733932, 638039222, 796336606, 655682467, 769938312]
gains = [2, 1, 3, 5, 2, 6]
ways = [IntervalVar(f"way{i}", size=2, optional=True) for i in range(6)]
satisfy([at_most_k_present(ways[i : i + 2], 1) for i in (0, 2, 4)])
satisfy(Sum(presence_of(way) * price for way, price in zip(ways, prices)) <= 1786956108)
maximize(Sum(presence_of(way) * gain for way, gain in zip(ways, gains)))
"""


@pytest.mark.parametrize(
    ("horizon", "line", "options", "subject"),
    [
        ("", "b 1000", [], "the bound"),
        ("", "b 1000", ["--confirm"], "the bound"),
        ("", "s UNSATISFIABLE", ["--confirm"], "the claim of UNSAT"),
        ("", "s UNKNOWN", [], "the bound"),  # the host's own
        ("", "s UNKNOWN", ["--confirm"], None),
        ("set_horizon(50)", "b 1000", [], None),
    ],
)
def test_a_bound_under_an_assumed_horizon_carries_the_warning(tmp_path, horizon, line, options, subject):
    """The solvers give up early, one of them after a single line."""
    (tmp_path / "model.py").write_text(LATE_REVIEW.format(horizon=horizon))
    (tmp_path / "config.toml").write_text(
        f'solvers = ["brief", "mute"]\nsolver.brief.command = {json.dumps(["echo", line])}\n'
        'solver.mute.command = ["true"]'
    )
    result = run_json("model.py", "--config", "config.toml", *options, cwd=tmp_path)
    warned = [
        text.partition(" is proved only")[0] for text in result["warnings"] if "assumed horizon" in text
    ]
    assert warned == ([subject] if subject else [])


def test_prices_near_a_billion_give_the_true_optimum(tmp_path):
    (tmp_path / "model.py").write_text(BUDGET)
    result = run_json(tmp_path / "model.py")
    assert (result["status"], result["objective"], result["conflicts"]) == ("OPTIMUM", 11, [])
