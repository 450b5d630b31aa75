"""How much memory this process can ever have."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_CONTROL_GROUPS = Path("/sys/fs/cgroup")  # has a folder for each of Linux's control groups
# This has a line "id:controllers:group" for each control group that the process is in.
_PROCESS_GROUPS = Path("/proc/self/cgroup")


def memory_limit() -> int:
    """Return the bytes of memory and swap, or less if a container, SLURM or ulimit sets a limit."""
    import psutil

    physical = psutil.virtual_memory().total
    swap = 0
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
    """Yield the memory limits of this process's control group on Linux, and of its ancestors."""
    try:
        lines = _PROCESS_GROUPS.read_text(encoding="utf-8").splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2 of control groups has one hierarchy for all controllers
            hierarchy = _CONTROL_GROUPS
            file_name = "memory.max"
        elif "memory" in controllers.split(","):
            hierarchy = _CONTROL_GROUPS / "memory"
            file_name = "memory.limit_in_bytes"
        else:
            continue
        group_folder = PurePosixPath(group.lstrip("/"))
        for folder in (group_folder, *group_folder.parents):
            with suppress(OSError, ValueError):  # there is no such file, or it says "max"
                yield int((hierarchy / folder / file_name).read_text(encoding="utf-8"))
