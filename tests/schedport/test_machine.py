"""CPU quotas, from control groups laid out as Linux does."""

import subprocess
import sys

import pytest

from schedport import machine
from tests.schedport.instances import PAIR


def lay_out(folder, membership, kind, mounted_group, files):
    """Return a stand-in for /proc/self. The mount point has a space, which the kernel escapes."""
    mount_point, info = folder / "control groups", folder / "self"
    for name, text in files.items():
        (mount_point / name).parent.mkdir(parents=True, exist_ok=True)
        (mount_point / name).write_text(f"{text}\n")
    info.mkdir()
    (info / "cgroup").write_text(f"{membership}\n")
    escaped = str(mount_point).replace(" ", r"\040")
    (info / "mountinfo").write_text(
        f"20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
        f"33 20 0:30 {mounted_group} {escaped} rw shared:9 - {kind} none rw\n"
    )
    return info


def version_1(quota, group="."):
    return {f"{group}/cpu.cfs_quota_us": quota, f"{group}/cpu.cfs_period_us": 100000}


@pytest.mark.parametrize(
    ("membership", "kind", "mounted_group", "files", "cores"),
    [
        ("0::/", "cgroup2", "/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", "cgroup2", "/", {"cpu.max": "125000 50000"}, 3),
        ("0::/", "cgroup2", "/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", "cgroup2", "/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/", "cgroup2", "/", {"cpu.max": "max 100000"}, 64),
        ("0::/", "cgroup2", "/", {"cpu.max": "nonsense"}, 64),
        ("0::/a/b", "cgroup2", "/", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        ("0::/a/b", "cgroup2", "/", {"a/cpu.max": "max 100000", "a/b/cpu.max": "500000 100000"}, 5),
        ("0::/a", "cgroup2", "/", {"other/cpu.max": "100000 100000"}, 64),
        ("3:cpuset:/x\n2:cpu,cpuacct:/a\n0::/", "cgroup", "/", version_1(-1) | version_1(400000, "a"), 4),
        ("2:cpu,cpuacct:/docker/abc", "cgroup", "/docker/abc", version_1(150000), 2),
        ("2:cpu:/", "cgroup", "/docker/abc", version_1(600000), 6),
        ("2:cpu:/", "cgroup", "/", version_1(-1), 64),
    ],
)
def test_the_tightest_quota_limits_the_cores(
    tmp_path, monkeypatch, membership, kind, mounted_group, files, cores
):
    monkeypatch.setattr(machine, "PROCESS_INFO", lay_out(tmp_path, membership, kind, mounted_group, files))
    monkeypatch.setattr(machine, "visible_cores", lambda: 64)
    assert machine.available_cores() == cores


def test_a_system_without_control_groups_has_no_quota(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "PROCESS_INFO", tmp_path)
    assert machine.available_cores() == machine.visible_cores()


def test_a_solver_is_given_the_cores_of_the_quota(tmp_path):
    info = lay_out(tmp_path, "0::/", "cgroup2", "/", {"cpu.max": "100000 100000"})
    (tmp_path / "pair.xml").write_text(PAIR)
    code = f"""
import pathlib, schedport, schedport.machine
schedport.machine.PROCESS_INFO = pathlib.Path({str(info)!r})
schedport.machine.visible_cores = lambda: 64
print(schedport.solve("pair.xml", config="config.toml").solvers[0].message)
"""
    (tmp_path / "config.toml").write_text(
        'solvers = ["echo"]\n[solver.echo]\ncommand = ["echo", "s ERROR given {cores}", "{instance}"]'
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("given 1 "), done.stderr
