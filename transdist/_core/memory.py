"""How much memory this process can ever have."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_CONTROL_GROUPS, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def memory_limit() -> int:
    """In bytes: memory and swap, unless a container, a SLURM job or ulimit allows less."""
    import psutil

    physical, swap = psutil.virtual_memory().total, 0
    with suppress(Exception):  # it fails on Windows when the performance counters are off
        swap = psutil.swap_memory().total
    if sys.platform == "darwin":  # swap grows there as it is needed, from none
        swap = max(swap, physical)
    limits = [physical + swap, *_group_limits()]
    if sys.platform != "win32":
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def _group_limits() -> Iterator[int]:
    """Of this process's control group on Linux, and of those that it is inside."""
    try:
        groups = [
            line.split(":", 2) for line in _OWN_GROUPS.read_text(encoding="utf-8").splitlines()
        ]
    except OSError:
        return
    for _, controllers, group in groups:
        if controllers and "memory" not in controllers.split(","):
            continue
        top, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        own = PurePosixPath(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # there is no such file, or it says "max"
                yield int((_CONTROL_GROUPS / top / folder / name).read_text(encoding="utf-8"))
