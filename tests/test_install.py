"""The wheel, installed away from the checkout, with no Java on the PATH."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from importlib.metadata import version

import pytest

from tests.support import ROOT


def build(folder, **variables):
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(command, cwd=ROOT, env=os.environ | variables, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Its kernels come from the user's cache, which `make test` has filled."""
    return build(tmp_path_factory.mktemp("wheel"), SCHEDPORT_BUILD_KERNELS="1")


def test_the_wheel_ships_types_presets_and_examples_but_no_source_root(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {"sched_core/py.typed", "schedport/py.typed", "schedport_configs/presets/default.toml"} <= names
    assert "schedport_models/jobshop/example.txt" in names
    assert all(name.startswith("sched") for name in names)


def metadata(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return archive.read(next(name for name in archive.namelist() if name.endswith("/METADATA"))).decode()


def test_a_wheel_with_kernels_asks_for_what_compiled_them(wheel):
    assert f"-cp{sys.version_info.major}{sys.version_info.minor}-" in wheel.name
    for name in ("numba", "llvmlite"):
        assert f"Requires-Dist: {name}=={version(name)}\n" in metadata(wheel)


@pytest.mark.parametrize("cause", ["switched off", "failed"])
def test_without_kernels_the_wheel_is_built_all_the_same(tmp_path, cause):
    (tmp_path / "numba.py").write_text("raise ImportError('it is broken')")
    variables = {"PYTHONPATH": str(tmp_path)} if cause == "failed" else {"SCHEDPORT_BUILD_KERNELS": "0"}
    plain = build(tmp_path, **variables)
    assert plain.name.endswith("-py3-none-any.whl") and "numba==" not in metadata(plain)
    assert not any("/shipped/" in name for name in zipfile.ZipFile(plain).namelist())


@pytest.fixture(scope="module")
def home(wheel, tmp_path_factory):
    """A virtual environment with the wheel in it."""
    home = tmp_path_factory.mktemp("install") / "new venv"
    venv.create(home)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python", "install", "--quiet"]
    if os.environ.get("CI"):
        subprocess.run([*pip, "--no-compile", wheel], check=True)
    else:
        # Borrow the dependencies, so that this needs no network. A listed folder's own .pth files are not
        # read, so the checkout stays out of sight.
        subprocess.run([*pip, "--no-deps", wheel], check=True)
        (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return home


def test_the_installed_kernels_need_no_compiling(home, tmp_path):
    code = (
        "from schedport_solvers.local.compiling import folders, store\n"
        "from schedport_solvers.local.engines import engine_types\n"
        "store.before_compiling.append(lambda: exit('a kernel is missing'))\n"
        "[engine.load() for engine in engine_types()]\n"
        "assert set(store.loaded.values()) == {folders.SHIPPED}"
    )
    subprocess.run(
        [home / "bin" / "python", "-c", code], cwd=tmp_path, env={"HOME": str(tmp_path)}, check=True
    )


def test_the_installed_command_runs_four_solvers_beside_a_users_own_modules(home, tmp_path):
    work = tmp_path / "dossier été"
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
