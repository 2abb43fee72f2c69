"""The commands and programs of commit 8901e16 keep their flags, exit codes, JSON keys and CSV columns."""

import json

import pytest

from tests.released import observations as observe
from tests.released.observations import STORED
from tests.support import schedport


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


@pytest.mark.parametrize("program", observe.PROGRAMS)
def test_a_program_keeps_its_flags(program, folder):
    assert set(stored("flags")[program]) - set(observe.flags(program, folder)) == set()


@pytest.mark.parametrize("run", observe.RUNS)
def test_a_command_keeps_its_keys_and_columns(run, folder):
    before, now = stored(run), observe.json_output(run, folder)
    assert observe.typed_keys(before) - observe.typed_keys(now) == set()
    for key in "status", "objective", "sense", "minimal", "verified":
        assert now.get(key) == before.get(key)
    if "--csv" in observe.RUNS[run]:
        old_rows, new_rows = observe.csv_rows(STORED / f"{run}.csv"), observe.csv_rows(folder / "table.csv")
        assert (new_rows[0], len(new_rows)) == (old_rows[0], len(old_rows))


def test_the_families_keep_their_names_and_formats(folder):
    now = {family["name"]: family for family in observe.json_output("families", folder)["families"]}
    for family in stored("families")["families"]:
        for key in "formats", "variants":
            assert set(family[key]) <= set(now[family["name"]][key])


@pytest.mark.parametrize("program", ["cpsat", "local"])
def test_a_solver_program_solves_an_xcsp3_file(program, folder):
    flags = ["--time-limit", "200", "--cores", "1", "--seed", "1", "--bound", "6"]
    output = observe.python("-m", f"schedport_solvers.{program}", "pair.xml", *flags, folder=folder)
    (folder / "log.txt").write_text(output)
    assert schedport("check", "pair.xml", "log.txt", cwd=folder).stdout.startswith("VALID: objective 5")


def test_a_run_keeps_its_files(folder):
    done = schedport("run", "one_task.py", "--solvers", "ortools", "--out", "kept", cwd=folder)
    assert done.returncode == 0, done.stderr
    result = json.loads((folder / "kept" / "result.json").read_text())
    assert (result["status"], (folder / "kept" / "instance.xml").is_file()) == ("SAT", True)


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("run bakery.py --data days/sunday.json --solvers ortools", 0),
        ("run bakery.py --data days/monday.json --time-limit 0.01", 1),
        ("run bakery.py --data days/torn.json", 2),
        ("run pair.xml --config crash.toml", 3),
        ("compile bakery.py --data days/monday.json -o bakery.mzn", 0),
        ("check pair.xml overlap.xml", 1),
        ("check pair.xml absent.xml", 2),
    ],
)
def test_a_command_keeps_its_exit_code(command, code, folder):
    (folder / "crash.toml").write_text('solvers = ["crash"]\n[solver.crash]\ncommand = ["false"]')
    (folder / "overlap.xml").write_text("<instantiation><list>a b</list><values>0 1</values></instantiation>")
    done = schedport(*command.split(), cwd=folder)
    assert done.returncode == code, done.stderr
