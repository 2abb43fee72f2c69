"""What PyCSP3 writes must load, and must mean what the model said."""

import random
import subprocess
import sys
from itertools import product

import pytest

from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.reader import read_instance
from tests.schedport_xcsp import pycsp3_samples
from tests.schedport_xcsp.pycsp3_samples import OBJECTIVES, SAMPLES

_TRIPLES = [list(row) for row in product(range(3), repeat=3)]
POINTS = list(product(_TRIPLES, _TRIPLES, [row for row in _TRIPLES if 2 not in row]))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pycsp3")
    subprocess.run([sys.executable, "-P", pycsp3_samples.__file__], cwd=folder, check=True, timeout=600)
    return folder


def named(point):
    return {f"{array}[{i}]": row[i] for array, row in zip("xyb", point, strict=True) for i in range(3)}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_constraint_means_what_was_posted(written, name):
    instance, meaning, rng = read_instance(written / f"{name}.xml"), SAMPLES[name][1], random.Random(0)
    extra = [variable for variable in instance.variables if variable.startswith("aux")]
    for expected in (True, False):
        points = [point for point in POINTS if bool(meaning(*point)) == expected]
        for point in rng.choices(points, k=100):
            choices = product(*[instance.variables[variable] for variable in extra])
            completions = (named(point) | dict(zip(extra, row, strict=True)) for row in choices)
            assert any(find_violation(instance, values) is None for values in completions) == expected, point


def test_an_objective_means_what_was_posted(written):
    for number, meaning in enumerate(OBJECTIVES.values()):
        objective = read_instance(written / f"objective{number}.xml").objective
        for point in POINTS[::97]:
            assert objective_value(objective, named(point)) == meaning(*point[:2])
