"""Both variants of every family against exhaustive search, published optima, and each other.

`FAMILY_ROUNDS=10` tries ten times as many random instances. `FAMILY_ALL_FILES=1` compiles every public
file instead of one of each layout.
"""

import csv
import os
from random import Random

import pytest

from sched_model.lowering import lower
from schedport_models import example_file, family_names
from tests.schedport_models import random_costs, random_schedules
from tests.schedport_models.batch import compile_both, optimum, problem_in

SEEDS = range(4 * int(os.environ.get("FAMILY_ROUNDS", "1")))
GENERATORS = {**vars(random_schedules), **vars(random_costs), "test_scheduling": random_schedules.laboratory}

# ttpv has no published optimum that a few seconds reach.
EASY_FILES = {
    "aircraft_landing": "airland01.txt",
    "bacp": "bacp-1.mzn",
    "bus_scheduling": "t1",
    "cyclic_rcpsp": "easy_4.dzn",
    "echelon_stock": "A01.txt",
    "flexible_jobshop": "easy01.dzn",
    "flexible_jobshop_scenarios": "dh_5_16.dzn",
    "flowshop": "ta007_20x5.txt",
    "jobshop": "ft06.txt",
    "jobshop_setup": "Fattahi_setup_07.fjs",
    "lot_sizing": "pigment15b.psp",
    "mrcpsp": "j2010_1.mm",
    "mspsp": "easy_01.dzn",
    "nursing_workload": "2zones1.txt",
    "openshop": "tai_7x7_2.txt",
    "rcpsp": "j301_1.sm",
    "rehearsal": "rehearsal_smith.dzn",
    "test_scheduling": "t30m10r3-15.pl",
}
SEARCH = {
    "echelon_stock": "linearization_level:2",
    "flowshop": "linearization_level:0",
    "openshop": "linearization_level:0",
}


@pytest.mark.parametrize("family", family_names())
def test_both_variants_match_exhaustive_search(family, tmp_path):
    cases = [GENERATORS[family](Random(seed)) for seed in SEEDS]
    files = [tmp_path / f"seed{seed}" for seed in SEEDS]
    for file, (text, _) in zip(files, cases, strict=True):
        file.write_text(text)
    *compiled, example = compile_both([(family, file) for file in [*files, example_file(family)]], tmp_path)

    for (text, expected), folders in zip(cases, compiled, strict=True):
        for variant, folder in folders.items():
            assert optimum(folder) == expected, f"{variant} on\n{text}"
        assert optimum(folders["scheduling"], lowered=True) == expected, f"the lowered model on\n{text}"
    assert any(expected is not None for _, expected in cases)
    assert optimum(example["scheduling"]) == optimum(example["classical"]) > 0
    assert problem_in(example["scheduling"]).model.intervals and problem_in(example["classical"]).is_xcsp3


@pytest.mark.parametrize("family", EASY_FILES)
def test_both_variants_reach_a_published_optimum(family, shared, tmp_path):
    with (shared / "instances" / "best_known.csv").open() as table:
        (row,) = (
            r for r in csv.DictReader(table) if (r["family"], r["file"]) == (family, EASY_FILES[family])
        )
    assert row["lower"] == row["upper"]
    (folders,) = compile_both([(family, shared / "instances" / family / row["file"])], tmp_path)
    for variant, folder in folders.items():
        assert optimum(folder, SEARCH.get(family, ""), goal=int(row["upper"])) == int(row["upper"]), variant


def test_public_files_compile_without_a_warning(shared, tmp_path):
    by_size = sorted((shared / "instances").glob("*/*"), key=lambda file: -file.stat().st_size)
    smallest = {(file.parent.name, file.suffix): file for file in by_size}
    files = by_size if os.environ.get("FAMILY_ALL_FILES") else list(smallest.values())
    assert {file.parent.name for file in files} == set(family_names())
    for file, folders in zip(files, compile_both([(f.parent.name, f) for f in files], tmp_path), strict=True):
        assert [problem_in(folder).model.horizon.doubt for folder in folders.values()] == ["", ""], file


def test_the_scheduling_layer_adds_at_most_15_percent(shared, tmp_path):
    files = [
        (family, shared / "instances" / family / EASY_FILES[family])
        for family in ("lot_sizing", "mrcpsp", "flexible_jobshop_scenarios")
    ]
    for (family, _), folders in zip(files, compile_both(files, tmp_path), strict=True):
        ours, plain = (lower(problem_in(folders[v]).model).instance for v in ("scheduling", "classical"))
        assert len(ours.variables) <= 1.15 * len(plain.variables), family
        assert len(ours.constraints) <= 1.15 * len(plain.constraints), family
