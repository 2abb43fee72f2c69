"""Every expected value here was worked out by hand from the runs above it. The time limit is 10 s."""
# ruff: noqa: RUF001

import pytest

from schedport.campaign.best_known import BestKnown
from schedport.campaign.database import Snapshot
from schedport.report.contents import build_report
from schedport.report.measures import borda_points, distance, primal_integral
from schedport.report.plots import cactus_curve, convergence_curve
from schedport.report.study import Study
from schedport.report.table import cell_text
from tests.schedport.campaign.records import record


def table(name, runs, bounds=None, **options):
    report = build_report(Study(Snapshot(runs, bounds or {})), "title", [name], **options)
    return [" | ".join(map(cell_text, row)) for row in report.tables[-1].rows]


def sized(variant, instance, status, objective, own_time, variables, constraints, **fields):
    sizes = {"variable_count": variables, "constraint_count": constraints}
    return record(instance, status, objective, variant=variant, solve_seconds=own_time, **sizes, **fields)


# The speed-ups are 4/2, 10/2.5, 10/10 and 1/10.
PAIRED = [
    sized("classical", "a", "OPTIMUM", 100, 4, 100, 200),
    sized("scheduling", "a", "OPTIMUM", 100, 2, 110, 300),
    sized("classical", "b", "SAT", 60, 9, 100, 100),
    sized("scheduling", "b", "OPTIMUM", 50, 2.5, 130, 90),
    sized("classical", "c", "SAT", 30, 9, 10, 10),
    sized("scheduling", "c", "SAT", 33, 7, 8, 10),
    sized("classical", "d", "OPTIMUM", 7, 1, 10, 10, family="g", seconds=3),
    sized("scheduling", "d", "TIMEOUT", None, None, None, None, family="g", seconds=10),
    sized("classical", "unpaired", "OPTIMUM", 1, 1, 1, 1),
]


def test_formulations_by_family():
    assert table("formulations", PAIRED) == [
        "f | x | 3 | 3 | 3 | 1 | 2 | +6.7% | +13.3% | 2.00× | tie",
        "g | x | 1 | 1 | 0 | 1 | 0 | - | - | 0.10× | -",
        "(all) | x | 4 | 4 | 3 | 2 | 2 | +6.7% | +13.3% | 0.95× | tie",
    ]


def test_formulations_overall():
    assert table("agreement", PAIRED) == [
        "Pairs | 4",
        "Status agreement | 2/4 (50.0%)",
        "Both SAT, OPTIMUM or UNSAT | 3/4 (75.0%)",
        "Comparable objectives | 3",
        "Better objective: classical | 1",
        "Better objective: scheduling | 1",
        "Tied objective | 1",
        "Optimum proved in both | 1",
        "Same optimum in both | 1/1 (100.0%)",
        "Faster: classical | 1/4 (25.0%)",
        "Faster: scheduling | 2/4 (50.0%)",
        "Tied time | 1/4 (25.0%)",
        "Speed-up, 10% quantile | 0.37×",
        "Speed-up, median | 1.50×",
        "Speed-up, 90% quantile | 3.40×",
        "Mean time, scheduling minus classical | -0.12 s",
        "Mean over families: speed-up | 1.05×",
        "Mean over families: added variables | +6.7%",
        "Mean over families: added constraints | +13.3%",
    ]


def test_disagreements_and_speedups():
    assert table("disagreements", PAIRED) == [
        "x | SAT | OPTIMUM | 1 | f (1)",
        "x | OPTIMUM | TIMEOUT | 1 | g (1)",
    ]
    assert table("speedups", PAIRED)[:2] == [
        "f | x | 3 | 1 | 8.00 s | 4.83 s | 1.66× | 1.20× | 2.00× | 3.60× | 9.00 s | 9.00 s",
        "g | x | 1 | 0 | 1.00 s | 10.00 s | 0.10× | 0.10× | 0.10× | 0.10× | 3.00 s | 10.00 s",
    ]


def test_seeds_are_averaged_and_only_those_of_both_formulations_count():
    classical = [("OPTIMUM", 5, 2), ("OPTIMUM", 5, 3), ("SAT", 9, 9), ("TIMEOUT", None, 9)]
    scheduling = [("OPTIMUM", 5, 4), ("SAT", 6, 9), ("SAT", 6, 9)]
    runs = [
        sized(variant, "a", *outcome, 1, 1, seed=seed)
        for variant, outcomes in [("classical", classical), ("scheduling", scheduling)]
        for seed, outcome in enumerate(outcomes)
    ]
    # The mean times are 15/3 and 24/3, and the objectives add up to 19 and 17.
    assert table("formulations", runs) == [
        "f | x | 1 | 1 | 1 | 0.67 | 0.33 | +0.0% | +0.0% | 0.62× | scheduling"
    ]
    assert table("disagreements", runs) == ["x | OPTIMUM | SAT | 1 | f (1)"]


def test_maximising_different_optima_and_other_variants():
    runs = [
        record("a", "OPTIMUM", value, variant=name, sense="maximize") for name, value in [("p", 8), ("q", 9)]
    ]
    rows = table("agreement", runs, variants=("p", "q"))
    assert {"Better objective: q | 1", "Better objective: p | 0", "Same optimum in both | 0/1 (0.0%)"} < set(
        rows
    )


def test_each_encoding_meets_the_classical_model_and_limits_are_never_mixed():
    runs = [
        sized("classical", "a", "OPTIMUM", 1, 6, 1, 1),
        sized("scheduling", "a", "OPTIMUM", 1, 3, 1, 1, encoding="global"),
        sized("scheduling", "a", "OPTIMUM", 1, 2, 1, 1, encoding="pairwise"),
        sized("scheduling", "a", "OPTIMUM", 1, 1, 1, 1, encoding="global", time_limit=20.0),
    ]
    assert [row.split(" | ")[1::8] for row in table("formulations", runs)] == [
        ["x (global, 10 s)", "2.00×"],
        ["x (pairwise, 10 s)", "3.00×"],
    ]


# Each run's primal integral stands beside it. Instance b has no published value, so 60 stands in.
RIVALS = [
    record("a", "OPTIMUM", 100, [(1, 200), (2, 100)], solve_seconds=1),  # 0.1 + 0.1 / 2
    record("a", "OPTIMUM", 100, [(4, 100)], solve_seconds=3, solver="y"),  # 0.4
    record("b", "SAT", 80, [(2, 80)]),  # 0.2 + 0.8 / 4
    record("b", "SAT", 60, [(5, 60)], solver="y"),  # 0.5
    record("c", "TIMEOUT"),  # 1
    record("c", "SAT", 50, [(5, 50)], solver="y"),  # 0.5 + 0.5 / 5
]
BOUNDS = {("f", "a"): BestKnown(100, 100), ("f", "c"): BestKnown(30, 40)}


def test_solvers_by_family():
    assert table("solvers", RIVALS, BOUNDS) == [
        "f | scheduling | y | 3 | 3 | 1 | 8.3% | 0.500 | 2.25",
        "f | scheduling | x | 3 | 2 | 1 | 16.7% | 0.517 | 0.75",
        "f | scheduling | (virtual best) | 3 | 3 | 1 | 8.3% | 0.383 | -",
    ]
    assert table("contributions", RIVALS, BOUNDS) == [
        "f | scheduling | x | 0 | 0 | 0 | 0.117",
        "f | scheduling | y | 1 | 0 | 2 | 0.133",
    ]
    assert table("distances", RIVALS, BOUNDS) == ["f | 3 | 2 | 16.7% (2/3) | 8.3%"]


def test_an_instance_with_more_seeds_weighs_no_more():
    runs = [record("a", "SAT", 110, seed=0), record("a", "SAT", 130, seed=1), record("c", "SAT", 40)]
    assert table("distances", runs, BOUNDS) == ["f | 2 | 2 | 10.0%"]


def test_a_solver_gains_nothing_from_instances_that_no_other_ran():
    runs = [*RIVALS, record("alone", "OPTIMUM", 1, [(1, 1)])]
    assert table("contributions", runs, BOUNDS) == table("contributions", RIVALS, BOUNDS)
    assert table("solvers", runs, BOUNDS)[1].endswith("| 0.75")


@pytest.mark.parametrize(
    ("run", "known", "expected"),
    [
        (record("a", "SAT", 80, [(5, 80)], sense="maximize"), BestKnown(100, 120), (0.2, 0.6)),
        (record("a", "SAT", -80, [(5, -80)]), BestKnown(-120, -100), (0.2, 0.6)),
        (record("a", "SAT", 90, [(5, 90)]), BestKnown(80, 100), (-0.1, 0.5)),
        (record("a", "SAT", 5, [(5, 5)]), BestKnown(-5, -5), (2, 1)),
        (record("a", "OPTIMUM", 0, [(1, 3), (2, 0)]), BestKnown(0, 0), (0, 0.2)),
        (record("a", "SAT", 100, [(10.5, 100)]), BestKnown(100, 100), (0, 1)),
        (record("a", "UNSAT", seconds=3), BestKnown(), (None, 0.3)),
        (record("a", "SAT", None, [(4, None)], sense=None), BestKnown(), (None, 0.4)),
    ],
)
def test_distance_and_primal_integral(run, known, expected):
    study = Study(Snapshot([run], {("f", "a"): known}))
    assert (distance(study, run), primal_integral(study, run)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("one", "other", "points"),
    [
        (record(status="TIMEOUT"), record(status="ERROR"), (0, 0)),
        (record(objective=5, solve_seconds=9), record(status="SAT", objective=5), (1, 0)),
        (record(status="SAT", objective=5, solve_seconds=1), record(status="SAT", objective=5), (0.5, 0.5)),
        (record(status="UNSAT", solve_seconds=2), record(status="UNSAT"), (0.8, 0.2)),
        (record(status="UNSAT"), record(status="TIMEOUT"), (1, 0)),
        (record(status="SAT", sense=None, solve_seconds=2), record(status="SAT", sense=None), (0.8, 0.2)),
        (record(status="SAT", objective=6, sense="maximize"), record(objective=5, sense="maximize"), (1, 0)),
    ],
)
def test_borda_points(one, other, points):
    assert (borda_points(one, other), borda_points(other, one)) == pytest.approx(points)


def test_the_curves_of_the_plots():
    runs = [record("a", solve_seconds=4), record("a", "SAT", seed=1), record("b", solve_seconds=1)]
    assert cactus_curve(runs) == ([0, 1, 4, 10], [0, 1, 1.5, 1.5])
    times, gaps = convergence_curve(Study(Snapshot(RIVALS, BOUNDS)), RIVALS[::2])
    for time, gap in zip(times, gaps, strict=True):
        assert gap == pytest.approx(1 if time < 1 else 2.5 / 3 if time < 2 else 1.25 / 3)
    assert (times[0], times[-1]) == (0.1, 10)


def test_improvements_and_failures_are_listed():
    crash = [{"name": "y", "status": "ERROR"}]
    runs = [
        record("c", "SAT", 39, solvers=crash, message="y: ERROR: it crashed"),
        *(record("b", "ERROR", message="line 3:\ncut short", seed=seed) for seed in (0, 1)),
        record("a", "SAT", 99, solvers=[{"name": "y", "status": "UNSUPPORTED"}]),
    ]
    assert table("improvements", runs, BOUNDS) == ["f | c | scheduling | x | 0 | 39, against 40"]
    assert table("failures", runs, BOUNDS) == [
        "f | b | scheduling | x | 0, 1 | line 3: cut short",
        "f | c | scheduling | x | 0 | SAT: y: ERROR: it crashed",
    ]
