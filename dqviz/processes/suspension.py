"""Ctrl-Z for the children. Each has a process group of its own, so the terminal's signal reaches only the parent.

They would run on with nobody to enforce their limits.
"""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator

_watched: set[int] = set()


@contextlib.contextmanager
def postponed() -> Iterator[None]:
    """While a child is being started, and cannot be watched yet."""
    if not _may_handle_signals():
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTSTP])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def watch(pid: int) -> None:
    _watched.add(pid)
    if _may_handle_signals() and signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
        signal.signal(signal.SIGTSTP, _suspend_all)


def release(pid: int) -> None:
    """With the last child, a program that uses the API gets the signal back as it was."""
    _watched.discard(pid)
    if not _watched and _may_handle_signals() and signal.getsignal(signal.SIGTSTP) == _suspend_all:
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)


def forget_all() -> None:
    """For a forked child, which has inherited its siblings."""
    for pid in list(_watched):
        release(pid)


def _may_handle_signals() -> bool:
    return hasattr(signal, "SIGTSTP") and threading.current_thread() is threading.main_thread()


def _suspend_all(*_: object) -> None:
    import psutil

    suspended = []
    waiting = list(_watched)
    while waiting:  # A parent first, so that it starts and resumes no child meanwhile.
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(waiting.pop())
            if process.status() != psutil.STATUS_STOPPED:  # One that waits for its turn in a race stays paused.
                process.suspend()
                suspended.append(process)
            waiting += [child.pid for child in process.children()]
    signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    os.kill(os.getpid(), signal.SIGTSTP)  # Returns after `fg` or `bg`.
    signal.signal(signal.SIGTSTP, _suspend_all)
    for process in reversed(suspended):
        with contextlib.suppress(psutil.Error):
            process.resume()
