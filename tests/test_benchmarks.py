"""The lists and scripts of `benchmarks/`. Downloads come from a folder that stands for GitHub."""

import csv
import hashlib
import importlib
import subprocess
import sys
import zipfile

import pytest

from schedport.campaign.best_known import bounds_key, read_best_known
from schedport.campaign.suite import load_suite
from tests.schedport.campaign.lab import gap_instance
from tests.support import ROOT

BENCHMARKS = ROOT / "benchmarks"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module


def listed_rows():
    with (BENCHMARKS / "instances.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_every_instance_of_a_list_or_suite_has_a_row_and_an_origin(script):
    names = {name for path in BENCHMARKS.glob("*.txt") for name in script("versus").listed_names(path)}
    for suite in ("quick", "survey", BENCHMARKS / "backends.toml"):
        names |= {
            f"{family}/{file}" for family, files in load_suite(suite).families.items() for file in files
        }
    rows = listed_rows()
    assert names == {f"{row['family']}/{row['file']}" for row in rows}
    assert {row["repository"] for row in rows} == set(script("gather").COMMITS)
    assert all(row["source"] for row in rows if row["lower"] or row["upper"])


def test_the_list_agrees_with_the_public_files_and_bounds(shared, script):
    published = read_best_known(shared / "instances" / "best_known.csv")
    ours = read_best_known(BENCHMARKS / "instances.csv")
    for row in listed_rows():
        key = bounds_key(row["family"], row["file"])
        assert (ours[key].lower, ours[key].upper) == (published[key].lower, published[key].upper)
        content = (shared / "instances" / row["family"] / row["file"]).read_bytes()
        assert script("gather").is_expected(content, row)


def test_gathering_takes_only_the_content_that_was_measured(script, tmp_path):
    module, mirror = script("gather"), tmp_path / "mirror"
    repository = mirror / "csplib" / "csplib" / module.COMMITS["csplib/csplib"]
    repository.mkdir(parents=True)
    (repository / "plain file").write_text("3 3")
    (repository / "changed").write_text("4 4")
    with zipfile.ZipFile(repository / "all.zip", "w") as archive:
        archive.writestr("in/side", "3 3")

    def gather(path, member=""):
        digest = hashlib.sha256(b"3 3").hexdigest()[:16]
        row = {"repository": "csplib/csplib", "path": path, "member": member, "sha256": digest}
        return module.gather(row, tmp_path / "family" / path, mirror.as_uri())

    assert gather("all.zip", "in/other").endswith("named 'in/other' in the archive\"")
    assert "other content" in gather("changed") and "No such file" in gather("absent")
    assert gather("plain file") is gather("all.zip", "in/side") is None
    assert {path.name: path.read_text() for path in (tmp_path / "family").iterdir()} == {
        "plain file": "3 3",
        "all.zip": "3 3",
    }
    (tmp_path / "family" / "plain file").write_text("mine")
    assert "there already" in gather("plain file")
    assert (tmp_path / "family" / "plain file").read_text() == "mine"


def test_the_table_by_family_shows_distances_failures_and_contradictions(tmp_path):
    (tmp_path / "gap.xml").write_text(gap_instance(3))
    (tmp_path / "known.csv").write_text("family,file,lower,upper\ngaps,gap.xml,,2\n")
    (tmp_path / "suite.toml").write_text(
        'solvers = ["cosoco", "broken"]\n[model.gaps]\nxcsp3 = "gap.xml"\n'
        '[solver.broken]\ncommand = ["false"]'
    )
    command = [sys.executable, BENCHMARKS / "by_family.py", "suite.toml", "--best-known", "known.csv"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert "| gaps | 1 | failed | 50.0% (proved) |" in done.stdout, done.stderr
    assert done.returncode == 1 and "a solution of 2 is known" in done.stdout


def test_a_declined_instance_counts_in_no_mean_of_its_contender(script, capsys):
    script("field").print_means({"small": [[1.0, 3.0], [3.0, None]], "large": [[8.0, None]]})
    assert capsys.readouterr().out.splitlines() == [
        "| mean, small |  | 2.00% | 3.00% |",
        "| mean, large |  | 8.00% | declined |",
        "| mean, all kinds |  | 5.00% | 3.00% |",
        "| mean, what all accept (1 of 3) |  | 1.00% | 3.00% |",
    ]
