"""The wheel, installed away from the checkout, with no Java on the PATH."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from tests.support import ROOT


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_ships_types_presets_and_examples_but_no_source_root(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {"sched_core/py.typed", "schedport/py.typed", "schedport_configs/presets/default.toml"} <= names
    assert "schedport_models/jobshop/example.txt" in names
    assert all(name.startswith("sched") for name in names)


def test_the_installed_command_runs_four_solvers_beside_a_users_own_modules(wheel, tmp_path):
    home, work = tmp_path / "new venv", tmp_path / "dossier été"
    venv.create(home)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python", "install", "--quiet"]
    if os.environ.get("CI"):
        subprocess.run([*pip, "--no-compile", wheel], check=True)
    else:
        # Borrow the dependencies, so that this needs no network. A listed folder's own .pth files are not
        # read, so the checkout stays out of sight.
        subprocess.run([*pip, "--no-deps", wheel], check=True)
        (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (work / "plugins").mkdir(parents=True)
    for name in ("solvers.py", "portfolio.py", "models.py", "plugins/__init__.py"):
        (work / name).write_text("raise SystemExit('the user\\'s own module was imported')\n")
    before = sorted(work.rglob("*"))

    command = ["schedport", "run", "jobshop", "--solvers", "ace,choco,cosoco,ortools", "--compare", "--json"]
    environment = {"PATH": str(home / "bin"), "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    done = subprocess.run(command, cwd=work, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert [solver["status"] for solver in result["solvers"]] == ["OPTIMUM"] * 4
    assert (result["conflicts"], result["warnings"]) == ([], [])
    assert sorted(work.rglob("*")) == before
