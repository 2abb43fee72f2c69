"""The engines for routes and for lines, against the checker and the optimum that CP-SAT proves."""

import os
from random import Random

import pytest

from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.lines.search import LineEngine
from schedport_solvers.local.engines.routes.search import RouteEngine
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.sequences import LINE_CONSTRUCTS, ROUTE_CONSTRUCTS, line_model, route_model
from tests.schedport_solvers.local.support import search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))


def routes(seed, constructs, tasks=6):
    """A single construct gets setups too, since a plain shop is left to another engine."""
    return route_model(seed, constructs if len(constructs) > 1 else [*constructs, "setups"], tasks)


ENGINES = pytest.mark.parametrize(
    ("engine", "build", "constructs"),
    [(RouteEngine, routes, ROUTE_CONSTRUCTS), (LineEngine, line_model, LINE_CONSTRUCTS)],
    ids=["routes", "lines"],
)


def mixes(constructs, count):
    return [Random(seed).sample(constructs, 2 + seed % 6) for seed in range(count)]


@ENGINES
def test_each_construct_is_taken_and_nearly_all_small_models_reach_the_optimum(engine, build, constructs):
    cases, solved, missed = [[], *([name] for name in constructs), *mixes(constructs, 6 * SEEDS)], 0, []
    for seed, chosen in enumerate(cases):
        model = build(seed, chosen)
        if (proved := Completer(model).complete({}, {}, 60)) is None:
            continue
        translation = translated(model)
        if not engine.accepts(translation.outline):
            assert len(chosen) > 1, chosen
            continue
        costs = search(translation, 1, engine, enough=proved[1])
        assert all(cost >= proved[1] for cost in costs), (seed, chosen)
        solved += proved[1] in costs
        missed += [] if proved[1] in costs else [(seed, chosen)]
    print(f"{solved} reached the optimum, and these did not: {missed}")
    assert solved > len(cases) // 2
    assert len(missed) <= solved // 20, missed


@ENGINES
def test_larger_models_get_only_valid_schedules_at_their_true_cost(engine, build, constructs):
    reports = 0
    for seed, chosen in enumerate(mixes(constructs, 3 * SEEDS)):
        translation = translated(build(seed, ["choice", *chosen], 12))
        if engine.accepts(translation.outline):
            costs = search(translation, 0.08, engine)
            assert None not in costs, (seed, chosen)
            reports += len(costs)
    assert reports


def test_the_engines_are_chosen_for_what_the_others_cannot_take():
    assert engine_for(translated(route_model(0, ["choice", "succession_costs"])).outline) is RouteEngine
    assert engine_for(translated(line_model(0, ["choice"])).outline) is LineEngine


@pytest.mark.parametrize("constructs", [[], ["shared_order", "spans"], ["shared_order", "adjacency"]])
def test_links_between_routes_or_between_jobs_are_refused(constructs):
    outline = translated(mixed_model(0, constructs)).outline
    assert not RouteEngine.accepts(outline)
    assert not LineEngine.accepts(outline)
