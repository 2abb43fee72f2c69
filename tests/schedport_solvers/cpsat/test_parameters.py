"""Our parameters and redundant constraints against CP-SAT's defaults, on instances that need real search.

`CPSAT_ROUNDS=20` runs twenty times as many seeds.
"""

import os
from functools import partial

import pytest

from schedport_solvers.cpsat import parameters
from schedport_solvers.cpsat import translation as translating
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.checker import find_violation
from tests.schedport_solvers.cpsat import generators

ROUNDS = int(os.environ.get("CPSAT_ROUNDS", "1"))
KINDS = {
    "shop": partial(generators.shop, jobs=6, machines=5),
    "flexible": partial(generators.shop, jobs=5, machines=4, flexible=True),
    "weighted": partial(generators.shop, jobs=4, machines=3, flexible=True, weighted=True),
    "project": partial(generators.crowded_project, size=10),
    "modes": partial(generators.crowded_project, size=7, modes=3),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_style_proves_the_same_optimum(kind, monkeypatch):
    for seed in range(3 * ROUNDS):
        instance = KINDS[kind](seed)
        engine = Engine(translation := Translation(instance))
        with monkeypatch.context() as patch:
            patch.setattr(translating, "bound_by_work", lambda *_: None)
            plain = Engine(Translation(instance))
        expected = plain.translation.cost_of(Run(plain, 600, "num_workers:1").solve().solution)
        assert translation.floor <= expected
        for workers, style in [
            *((1, style) for style in parameters.Style),
            ([2, 3, 4, 8][seed % 4], parameters.Style.CLAUSES),
        ]:
            floors = []
            run = Run(engine, 600, parameters.choose(translation, workers, style))
            outcome = run.solve(on_floor=floors.append)
            assert outcome.complete, (seed, workers, style)
            assert translation.cost_of(outcome.solution) == expected >= max(floors, default=0), (
                seed,
                workers,
                style,
            )
            assert find_violation(instance, translation.decode(outcome.solution)) is None
