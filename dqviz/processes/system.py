"""What the machine has, and what Linux offers beyond the other systems."""

import contextlib
import math
import os
import signal
import sys
import time
from pathlib import Path

LINUX = sys.platform == "linux"

_PR_SET_PDEATHSIG = 1
_CGROUPS = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
# For versions 2 and 1: the folder, the limit, what is used, and how much of that is only a cache of files.
_MEMORY_FILES = (
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
_CPU_FILES = (("", ["cpu.max"]), ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]))
_PARENTS_SECONDS = 0.5  # After a deadline, for the parent to end a child in good order.
_USABLE_SHARE = 0.8  # Of the free memory. A guess at what leaves the rest of the machine usable.


def core_count() -> int:
    if not LINUX:
        return os.cpu_count() or 1
    return min([len(os.sched_getaffinity(0)), *_cores_in_cgroups()])


def _cgroups() -> set[Path]:
    """The control groups of this process, and those above them, which limit it too."""
    try:
        own = [Path(line.split(":", 2)[-1].lstrip("/")) for line in _OWN_CGROUPS.read_text().splitlines()]
    except OSError:
        return set()
    return {group for path in own for group in (path, *path.parents)}


def _cores_in_cgroups() -> list[int]:
    """A quota is time within each period. A part of a core is rounded up, or it would go unused."""
    found = []
    for group in _cgroups():
        for controller, files in _CPU_FILES:
            with contextlib.suppress(OSError, ValueError):  # No limit is spelled "max" in version 2,
                words = " ".join((_CGROUPS / controller / group / file).read_text() for file in files).split()
                quota, period = map(int, words)
                if quota > 0:  # and -1 in version 1.
                    found.append(math.ceil(quota / period))
    return found


def resident_megabytes(pid: int, *, with_descendants: bool = False) -> float:
    import psutil

    total = 0
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in [process, *(process.children(recursive=True) if with_descendants else ())]:
            total += member.memory_info().rss
    return total / 2**20


def own_megabytes() -> float:
    """The private pages of this process, which a forked child starts out with. Only for Linux."""
    with contextlib.suppress(OSError), open("/proc/self/statm") as file:
        _, resident, shared, *_ = map(int, file.read().split())
        return (resident - shared) * os.sysconf("SC_PAGE_SIZE") / 2**20
    return 0


def memory_limit(megabytes: int) -> float:
    """`megabytes`, or without a limit most of what is free, so that the machine or the container stays usable."""
    import psutil

    if megabytes:
        return megabytes
    free = [psutil.virtual_memory().available, *(_free_in_cgroups() if LINUX else ())]
    return _USABLE_SHARE * min(free) / 2**20


def _free_in_cgroups() -> list[int]:
    found = []
    for group in _cgroups():
        for controller, limit, used, cache in _MEMORY_FILES:
            with contextlib.suppress(OSError, ValueError):  # No limit is spelled "max".
                folder = _CGROUPS / controller / group
                counts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                free = int((folder / limit).read_text()) - int((folder / used).read_text())
                found.append(max(free + int(counts.get(cache, 0)), 1))
    return found


def pause(pid: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        psutil.Process(pid).suspend()


def resume(pid: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        psutil.Process(pid).resume()


def kill_descendants(pid: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        for descendant in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                descendant.kill()


def die_at(deadline: float) -> None:
    """For a child whose parent may be stopped, as by a debugger. The signal ends it even inside a C library."""
    if hasattr(signal, "setitimer") and deadline < math.inf:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, max(deadline - time.monotonic(), 0) + _PARENTS_SECONDS)


def die_with_parent() -> None:
    if LINUX:
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
