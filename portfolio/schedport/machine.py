"""How many cores this process can use.

Two things limit it. The affinity mask names the cores that it may run on. A container's CPU quota, such as
`docker run --cpus 2`, leaves all cores in sight, and pauses the process once it has had its share of time.
Linux keeps the quota in a control group, and the quota of each group above ours binds us too.
"""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PROCESS_INFO = Path("/proc/self")


def visible_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def available_cores() -> int:
    """Return the visible cores, or the CPU quota rounded up if that is less."""
    return min(visible_cores(), quota_cores() or visible_cores())


def quota_cores() -> int | None:
    """Return the tightest CPU quota in whole cores, or None if there is none that can be read."""
    quotas = []
    with suppress(OSError, ValueError):
        for folder in _control_groups():
            with suppress(OSError, ValueError, ZeroDivisionError):
                quotas.append(_quota(folder))
    tightest = min(quotas, default=math.inf)
    return None if tightest == math.inf else math.ceil(tightest)


def _quota(folder: Path) -> float:
    """A quota is so many microseconds of CPU time in each period."""
    if (folder / "cpu.max").exists():  # version 2
        allowed, period = (folder / "cpu.max").read_text().split()
    else:
        allowed = (folder / "cpu.cfs_quota_us").read_text().strip()
        period = (folder / "cpu.cfs_period_us").read_text()
    return math.inf if allowed in ("max", "-1") else int(allowed) / int(period)


def _control_groups() -> Iterator[Path]:
    """Yield the folder of our group, and those above it, in each hierarchy that may hold a CPU quota."""
    ours = {}
    for line in _lines("cgroup"):
        _, controllers, group = line.split(":", 2)
        if not controllers:
            ours["cgroup2"] = Path(group)
        elif "cpu" in controllers.split(","):
            ours["cgroup"] = Path(group)
    for kind, mounted_group, mount_point in _mounts():
        if kind in ours:
            # A container often has only its own group mounted, under a name that it cannot see.
            is_below = ours[kind].is_relative_to(mounted_group) and ".." not in ours[kind].parts
            below = ours[kind].relative_to(mounted_group) if is_below else Path()
            yield from (mount_point / group for group in (below, *below.parents))


def _mounts() -> Iterator[tuple[str, Path, Path]]:
    """Yield each mount's type of file system, the folder of it that is mounted, and where."""
    for line in _lines("mountinfo"):
        mount, _, file_system = line.partition(" - ")
        root, mount_point = mount.split(" ")[3:5]
        yield file_system.split(" ")[0], _unescaped(root), _unescaped(mount_point)


def _lines(name: str) -> list[str]:
    return [os.fsdecode(line) for line in (PROCESS_INFO / name).read_bytes().splitlines()]


def _unescaped(path: str) -> Path:
    """The kernel writes a space or a backslash as its octal code."""
    return Path(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path))
