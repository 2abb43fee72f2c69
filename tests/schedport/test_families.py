import json
from pathlib import Path

from schedport_models import family_names
from tests.support import run_json, schedport


def test_the_list_names_every_family_with_its_formats():
    listed = {line.split()[0]: line for line in schedport("families").stdout.splitlines() if line}
    assert len(family_names()) == 19 and set(family_names()) <= set(listed)
    assert ".fjs .dzn" in listed["flexible_jobshop"] and "Flexible job shop" in listed["flexible_jobshop"]


def test_the_json_list_leads_to_an_example_that_runs():
    answer = json.loads(schedport("families", "--json").stdout)
    examples = {entry["name"]: Path(entry["example"]) for entry in answer["families"]}
    assert answer["format"] == 1 and list(examples) == family_names()
    result = run_json("bus_scheduling", "--data", examples["bus_scheduling"], "--solvers", "ace")
    assert (result["status"], result["objective"], result["warnings"]) == ("OPTIMUM", 3, [])
    assert sum(span is not None for span in result["intervals"].values()) == 3


def test_another_familys_file_is_bad_input(tmp_path):
    (tmp_path / "shop.txt").write_text("# A job shop\n1 2\n0 3 1 4\n")
    done = schedport("run", "openshop", "--data", tmp_path / "shop.txt")
    assert done.returncode == 2
    assert "shop.txt: line 3: expected 2 numbers for the durations of job 0, but found 4" in done.stderr
