"""Runs another program: with no shell, within limits, and leaving no process behind."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass

from dqviz.processes.endings import Ending, over_memory_limit
from dqviz.processes.system import LINUX, kill_descendants, resident_megabytes
from dqviz.processes.waiting import Limits

_WEIGHING_SECONDS = 0.05  # Between looks at the memory, each of which goes through all processes of the machine.
_PR_SET_CHILD_SUBREAPER = 36
_KEPT_BYTES = 1 << 20  # Of the output. Verdicts and errors come last, and a log may be endless.
_MOST_LOGGED_BYTES = 1 << 28  # A program that prints in a loop must not fill the disk. Far above any real log.
_BLOCK_BYTES = 512


@dataclass(frozen=True)
class Exit:
    code: int  # Minus the signal, if one ended the program.
    output: str = ""  # The end of standard output and error together, if it was asked for.

    def description(self) -> str:
        if self.code < 0:
            return signal.strsignal(-self.code) or f"signal {-self.code}"
        return f"exit code {self.code}"


def run_program(
    command: Sequence[str],
    limits: Limits,
    *,
    folder: str | None = None,
    capture: bool = False,
    variables: Mapping[str, str] | None = None,
) -> Exit | Ending:
    """Raises OSError if it cannot be started. `limits` gets the peak memory of the program with its descendants."""
    # The log is a file, since a pipe would fill up, or be held open by a descendant.
    with tempfile.TemporaryFile() as log, _guard() as tell_guard:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log if capture else subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            env={**users_environment(), **(variables or {})},
            start_new_session=True,  # Its process group then also holds the descendants whose parents have ended.
            preexec_fn=tell_guard,
        )
        try:
            ending = _wait(process, limits, log.fileno())
        finally:
            if process.poll() is None:
                kill_descendants(process.pid)
                process.kill()
            _kill_group(process.pid)
            process.wait()
        log.seek(max(log.seek(0, os.SEEK_END) - _KEPT_BYTES, 0))
        return ending or Exit(process.returncode, log.read().lstrip(b"\0").decode(errors="replace"))


def _wait(process: subprocess.Popen[bytes], limits: Limits, log: int) -> Ending | None:
    next_weighing = 0.0
    while process.poll() is None:
        if ending := limits.interruption():
            return ending
        if time.monotonic() >= next_weighing:
            next_weighing = time.monotonic() + _WEIGHING_SECONDS
            _trim(log)
            megabytes = resident_megabytes(process.pid, with_descendants=True)
            limits.peak_megabytes = max(limits.peak_megabytes, megabytes)
            if megabytes > limits.megabytes:
                return over_memory_limit(limits.megabytes)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(limits.seconds_to_sleep())
    return None


def _trim(log: int) -> None:
    """The program writes on where it was, and what came before becomes a hole, which takes no room."""
    if sys.platform != "win32" and os.fstat(log).st_blocks * _BLOCK_BYTES > _MOST_LOGGED_BYTES:
        os.ftruncate(log, 0)


def _kill_group(leader: int) -> None:
    if os.name == "posix":
        with contextlib.suppress(ProcessLookupError, PermissionError):  # Either means that none is left.
            os.killpg(leader, signal.SIGKILL)


@contextlib.contextmanager
def _guard() -> Iterator[Callable[[], object] | None]:
    """If this process is killed meanwhile, as a `Child` is on Stop, a fork of it ends the program and all below.

    The program's process calls what is yielded before it starts, so that it is never without its guard.
    """
    if not LINUX or threading.active_count() > 1:  # A fork can deadlock beside other threads.
        yield None
        return
    theirs, ours = os.pipe()
    guard = os.fork()
    if guard == 0:
        try:
            os.close(ours)
            os.setsid()  # Away from the terminal's signals.
            with open(theirs) as pipe:
                program = int(pipe.read())  # Returns when the parent is gone.
            kill_descendants(program)
            _kill_group(program)
        finally:
            os._exit(0)
    try:
        yield lambda: os.write(ours, str(os.getpid()).encode())
    finally:
        os.kill(guard, signal.SIGKILL)
        os.waitpid(guard, 0)
        os.close(ours)
        os.close(theirs)


def adopt_orphans() -> None:
    """On Linux, a daemon that a program leaves behind then becomes a child of this process, for `kill_children`."""
    if LINUX:
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1)


def kill_children(spared: Container[int]) -> None:
    """After `adopt_orphans`. The children of each one that is killed are adopted in their turn."""
    import psutil

    while LINUX and (children := [child.pid for child in psutil.Process().children() if child.pid not in spared]):
        for child in children:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def users_environment() -> dict[str, str]:
    """The bundle puts its own libraries first, and they need not suit another program."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        environment.pop("LD_LIBRARY_PATH", None)
        if original := environment.pop("LD_LIBRARY_PATH_ORIG", None):
            environment["LD_LIBRARY_PATH"] = original
    return environment
