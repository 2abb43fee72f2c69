"""The cache of kernels, tried on one small kernel so that little is compiled."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from schedport_solvers.local.kernels import cache

SCRIPT = """
import numpy as np
from schedport_solvers.local.kernels.cache import cache_folder, load_kernels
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
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert outcome(launch(SCHEDPORT_CACHE_DIR=tmp_path)) == (False, tmp_path)
    assert outcome(launch(SCHEDPORT_CACHE_DIR=tmp_path)) == (True, tmp_path)


def test_the_folder_falls_back_to_a_private_temporary_one_and_then_to_none(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SCHEDPORT_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    find = cache.cache_folder.__wrapped__
    assert find().parent == tmp_path / "home" / "schedport"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert find().parent == tmp_path / f"schedport-cache-{os.getuid()}"
    find().parent.chmod(0o777)
    assert find() is None


def test_a_change_to_any_kernel_file_changes_the_folder(tmp_path):
    copy = shutil.copytree(Path(cache.__file__).parent, tmp_path / "kernels")
    names = [cache.fingerprint(copy)]
    for path in copy.glob("*.py"):
        path.write_text(path.read_text() + "\n")
        names.append(cache.fingerprint(copy))
    assert len(set(names)) == len(names) > 5
