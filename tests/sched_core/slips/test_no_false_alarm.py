"""No model that is known to be right is warned of."""

import pytest

from schedport_models import VARIANTS, family_names
from tests.support import ROOT, schedport

GROWTH = "setups route intensity forbid state stock jobshop route_family state_batch"
SHOPS = "plain intensity flat_intensity no_wait setup_times breaks setup_costs span stock state earliness"
SLOW_ARGUMENTS = {
    "growth.py": [[case, 5] for case in GROWTH.split()],
    "shop.py": [[kind] for kind in SHOPS.split()],
    "setup_crew.py": [[2, 3, 1]],
}


def said_of(*model):
    done = schedport("compile", "-o", "model.xml", *model)
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example(example):
    assert said_of(example) == ""


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("family", family_names())
def test_a_family(family, variant):
    assert said_of(family, "--variant", variant) == ""


def test_the_field_models(shared):
    models = sorted(shared.glob("field/models/*.py"))
    said = {x.name: said_of(x, "--data", shared / "field/data" / x.stem / "tiny.json") for x in models}
    assert models and {name: text for name, text in said.items() if text} == {}


def test_the_models_that_were_reported_as_slow(shared):
    # `in_patch.py` times Python's `in`, and states no problem.
    models = [x for x in sorted(shared.glob("reports/slow/*.py")) if x.name != "in_patch.py"]
    said = {
        (x.name, *arguments): said_of(x, "--", *arguments)
        for x in models
        for arguments in SLOW_ARGUMENTS.get(x.name, [[]])
    }
    assert models and {case: text for case, text in said.items() if text} == {}
