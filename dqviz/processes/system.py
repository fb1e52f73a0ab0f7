"""What the machine has, and what Linux offers beyond the other systems."""

import contextlib
import os
import signal
import sys
from pathlib import Path

LINUX = sys.platform == "linux"

_PR_SET_PDEATHSIG = 1
_CGROUPS = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
# For versions 2 and 1: the folder, the limit, what is used, and how much of that is only a cache of files.
_CGROUP_FILES = (
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if LINUX else os.cpu_count() or 1


def resident_megabytes(pid: int, with_descendants: bool = False) -> float:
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

    return megabytes or 0.8 * min([psutil.virtual_memory().available, *(_free_in_cgroups() if LINUX else ())]) / 2**20


def _free_in_cgroups() -> list[int]:
    """In each control group with a limit, from that of this process up to the root."""
    found = []
    with contextlib.suppress(OSError):
        groups = {Path(line.split(":", 2)[-1].lstrip("/")) for line in _OWN_CGROUPS.read_text().splitlines()}
        for group in {each for own in groups for each in (own, *own.parents)}:
            for controller, limit, used, cache in _CGROUP_FILES:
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


def die_with_parent() -> None:
    if LINUX:
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
