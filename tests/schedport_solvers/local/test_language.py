"""The families that come with the product, in both of their formulations."""

import pytest

from sched_model.storage import load_model
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.evolution.flow import FlowImprover
from schedport_solvers.local.engines.evolution.open import OpenImprover
from schedport_solvers.local.engines.evolution.restating import problem_of
from schedport_solvers.local.engines.evolution.shop import ShopImprover
from schedport_solvers.local.engines.general.search import RichProjectEngine
from tests.schedport_solvers.local.support import checked_cost, first_solution, translated
from tests.support import schedport


def compiled(folder, *arguments):
    done = schedport("compile", *arguments, "-o", folder / "model.xml")
    assert done.returncode == 0, done.stderr
    return translated(load_model(folder / "model.xml"))


@pytest.mark.parametrize("variant", ["scheduling", "classical"])
@pytest.mark.parametrize(
    ("family", "engine"),
    [
        ("flowshop", FlowImprover),
        ("openshop", OpenImprover),
        ("jobshop_setup", ShopImprover),
        ("mrcpsp", RichProjectEngine),
        ("test_scheduling", RichProjectEngine),
    ],
)
def test_a_family_needs_no_repair(tmp_path, family, engine, variant):
    model = compiled(tmp_path, family, "--variant", variant)
    chosen = engine_for(model.outline)
    assert chosen is engine or chosen.improver_for(problem_of(model.outline)) is engine
    assert model.outline.prices_exactly
    assert checked_cost(model, first_solution(model.outline)) is not None
