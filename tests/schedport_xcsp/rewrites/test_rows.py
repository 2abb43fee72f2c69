from itertools import product

import pytest

from schedport_xcsp.checker import find_violation
from schedport_xcsp.constraints import Cumulative, NoOverlapBoxes
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites import rows_as_machines


def solutions(instance):
    every = (dict(zip(instance.variables, row, strict=True)) for row in product(*instance.variables.values()))
    return [values for values in every if find_violation(instance, values) is None]


@pytest.mark.parametrize(("shortest", "height", "machines"), [(1, 1, 2), (0, 1, 0), (1, 2, 0)])
def test_rows_become_machines_with_the_same_solutions(shortest, height, machines):
    variables = {name: Domain.between(0, 2) for name in ("a", "b", "c", "on_a")}
    variables |= {"on_b": Domain.of([0, 2, 5]), "length": Domain.between(shortest, 2)}
    origins = (("a", "on_a"), ("b", "on_b"), ("c", 2))
    shop = Instance(variables, (NoOverlapBoxes(origins, (("length", 1), (2, height), (1, 1))),))
    rewritten = rows_as_machines(shop)
    assert sum(isinstance(each, Cumulative) for each in rewritten.constraints) == machines
    assert solutions(rewritten) == solutions(shop)
    assert 0 < len(solutions(shop)) < 3**5 * (3 - shortest)
