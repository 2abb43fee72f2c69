"""The cache of kernels, tried on one small kernel so that little is compiled."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import schedport_solvers
from schedport_solvers.local.compiling.folders import cache_folder
from schedport_solvers.local.compiling.stamps import Sources

SCRIPT = """
import numpy as np
from schedport_solvers.local.compiling.folders import cache_folder
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.orders import relink

order = np.arange(3, dtype=np.uint32)
load_kernels("test", lambda: relink(order, np.array([2, 1, 0]), 1.0, np.ones(1, np.uint64)))
assert list(order) == [2, 1, 0]
print(sum(relink.stats.cache_hits.values()), cache_folder())
"""


def launch(**variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    return subprocess.Popen(
        [sys.executable, "-c", SCRIPT], env=environment, stdout=subprocess.PIPE, text=True
    )


def outcome(process):
    """Whether the kernel came from the cache, and the cache's root."""
    hits, folder = process.communicate(timeout=200)[0].split(maxsplit=1)
    return hits == "1", Path(folder.strip()).parent


def test_of_two_cold_starts_one_compiles_and_a_damaged_cache_heals(tmp_path):
    processes = [launch(SCHEDPORT_CACHE_DIR=tmp_path) for _ in range(2)]
    assert sorted(map(outcome, processes)) == [(False, tmp_path), (True, tmp_path)]
    for path in tmp_path.rglob("*.bin"):
        path.write_bytes(path.read_bytes()[:-1] + b"?")
    assert outcome(launch(SCHEDPORT_CACHE_DIR=tmp_path)) == (False, tmp_path)
    assert outcome(launch(SCHEDPORT_CACHE_DIR=tmp_path)) == (True, tmp_path)


def test_the_folder_falls_back_to_a_private_temporary_one_and_then_to_none(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SCHEDPORT_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    find = cache_folder.__wrapped__
    assert find().parent == tmp_path / "home" / "schedport"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert find().parent == tmp_path / f"schedport-cache-{os.getuid()}"
    find().parent.chmod(0o777)
    assert find() is None


def test_checkouts_share_the_cache_and_their_versions_live_side_by_side(tmp_path):
    copy = tmp_path / "checkout" / "schedport_solvers"
    shutil.copytree(Path(schedport_solvers.__file__).parent, copy, copy_function=shutil.copy)
    paths = os.pathsep.join([str(copy.parent), os.environ.get("PYTHONPATH", "")])

    def is_cached(**variables):
        return outcome(launch(SCHEDPORT_CACHE_DIR=tmp_path, **variables))[0]

    def edit(name):
        with (copy / "local" / "kernels" / name).open("a") as file:
            file.write("# edited\n")

    assert not is_cached()
    edit("tabu.py")
    assert is_cached(PYTHONPATH=paths)
    edit("chance.py")
    assert not is_cached(PYTHONPATH=paths)
    assert is_cached()


@pytest.mark.parametrize(
    "statement",
    [
        "from k.sub.middle import X",
        "from k.sub import (\n    middle as m,\n)",
        "import k.sub.middle",
        "from .sub.middle import X",
        "if True:\n    from .sub import middle",
    ],
)
def test_a_stamp_follows_imports_of_every_form_and_no_others(tmp_path, statement):
    (tmp_path / "sub").mkdir()
    texts = {"top": statement, "sub/__init__": "", "sub/middle": "from ..leaf import X", "leaf": "X = 1"}
    for name, text in texts.items():
        (tmp_path / f"{name}.py").write_text(text)
    before = Sources("k", tmp_path)
    (tmp_path / "other.py").write_text("import k.top")
    assert Sources("k", tmp_path).stamp("k.top") == before.stamp("k.top")
    assert not before.have_changed("k.top")
    (tmp_path / "leaf.py").write_text("X = 2")
    assert Sources("k", tmp_path).stamp("k.top") != before.stamp("k.top")
    assert before.have_changed("k.top")
