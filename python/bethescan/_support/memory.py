"""How much more memory this process may take."""

import contextlib
import math
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}
"""For cgroups 2 and 1, by their folder: the limit, the use, and the cache that can be dropped."""


def address_space_left() -> float:
    """Under `ulimit -v` and `ulimit -d`, beyond which an allocation aborts the process."""
    if sys.platform != "linux":
        return math.inf
    process = psutil.Process()
    limits = {"vms": psutil.RLIMIT_AS, "data": psutil.RLIMIT_DATA}
    caps = {name: process.rlimit(kind)[0] for name, kind in limits.items()}
    left = (cap - getattr(process.memory_info(), name) for name, cap in caps.items() if cap >= 0)
    return float(min(left, default=math.inf))


def left_in_cgroups(
    memberships: Path = Path("/proc/self/cgroup"), root: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """For the process's own cgroup and each above it that has a limit."""
    try:
        lines = memberships.read_text().splitlines()
    except OSError:
        return
    for _, controllers, place in (line.split(":", 2) for line in lines):
        for kind in _CGROUP_FILES.keys() & controllers.split(","):
            own = PurePosixPath(place.lstrip("/"))
            for group in (own, *own.parents):
                with contextlib.suppress(OSError, ValueError):  # no such cgroup, or no limit in it
                    yield _left_in(root / kind / group, *_CGROUP_FILES[kind])


def _left_in(folder: Path, limit: str, use: str, cache: str) -> int:
    left = int((folder / limit).read_text())
    with contextlib.suppress(OSError, KeyError):
        left -= int((folder / use).read_text())
        left += int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))[cache])
    return left
