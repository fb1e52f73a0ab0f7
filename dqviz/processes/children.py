"""Child processes that can always be stopped, and that end with their parent.

CUDD, CaDiCaL and Graphviz hold the interpreter lock and cannot be interrupted, so all
work that calls them runs in a child.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Concatenate, Generic, ParamSpec, Protocol, TypeVar

from dqviz.formats.errors import ExportError, InputError
from dqviz.processes import suspension
from dqviz.processes.endings import OUT_OF_TIME, Cause, Ending
from dqviz.processes.system import (
    LINUX,
    die_with_parent,
    kill_descendants,
    own_megabytes,
    pause,
    resident_megabytes,
    resume,
)

_GRACE_SECONDS = 0.2  # From the closing of a child's pipe to its exit code. A guess.

_Message = TypeVar("_Message")
_Sent = TypeVar("_Sent", contravariant=True)
_Arguments = ParamSpec("_Arguments")


class Pipe(Protocol[_Sent]):
    """A child's end of the connection to its parent."""

    def send(self, message: _Sent, /) -> None: ...

    def recv(self) -> object: ...

    def poll(self) -> bool: ...


@dataclass(frozen=True)
class _Failure:
    error: InputError | ExportError


class Child(Generic[_Message]):
    """Runs `target(pipe, *arguments)`, which sends messages of one type.

    On Linux the child dies with the thread that started it, so that thread must outlive it.
    """

    def __init__(
        self,
        target: Callable[Concatenate[Pipe[_Message], _Arguments], None],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> None:
        # Forking is much quicker, but safe only without other threads.
        can_fork = LINUX and not _may_have_other_threads()
        context: Any = multiprocessing.get_context("fork" if can_fork else "spawn")
        self.connection, theirs = context.Pipe()
        # A pool's worker is a daemon, which may have no children; ours cannot outlive it anyway.
        multiprocessing.current_process().daemon = False
        self._process = context.Process(
            target=_main, args=(theirs, os.getpid(), partial(target, **keywords), arguments)
        )
        self._inherited = own_megabytes() if can_fork else 0
        self.is_paused = False
        with theirs, suspension.postponed():
            self._process.start()
            self.pid: int = self._process.pid
            suspension.watch(self.pid)

    def receive(self) -> _Message | Ending:
        """Blocks, so it is for `waiting` alone. Raises the child's InputError or ExportError."""
        try:
            message: _Message | Ending | _Failure = self.connection.recv()
        except (EOFError, OSError):
            return self._death()
        if isinstance(message, _Failure):
            raise message.error
        return message

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # Whoever waits for the answer learns how the child died.
            self.connection.send(message)

    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def _death(self) -> Ending:
        self._process.join(_GRACE_SECONDS)
        code = self._process.exitcode
        if code is None or code >= 0:
            return Ending(Cause.CRASH, f"ended unexpectedly (exit code {code})")
        if -code == getattr(signal, "SIGKILL", None):
            return Ending(Cause.MEMORY, "was killed, perhaps by the system for lack of memory")
        if -code == getattr(signal, "SIGALRM", None):
            return OUT_OF_TIME
        return Ending(Cause.CRASH, f"crashed ({signal.strsignal(-code)})")

    def megabytes(self) -> float:
        """Resident, without what a forked child only shares with its parent."""
        return max(resident_megabytes(self.pid) - self._inherited, 0)

    def pause(self) -> None:
        pause(self.pid)
        self.is_paused = True

    def resume(self) -> None:
        resume(self.pid)
        self.is_paused = False

    def kill(self) -> None:
        if not LINUX:
            kill_descendants(self.pid)
        self._process.kill()
        self._process.join()
        self.connection.close()
        suspension.release(self.pid)


def _may_have_other_threads() -> bool:
    """Python does not count Qt's. The bundle always loads QtCore, which has none."""
    return threading.active_count() > 1 or "PySide6.QtGui" in sys.modules


def _watch_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _main(connection: Connection, parent: int, target: Callable[..., None], arguments: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    suspension.forget_all()
    die_with_parent()
    if os.name == "posix":
        # When its shell exits, a process group with a paused member is hung up on, the parent included.
        os.setpgid(0, 0)
    if not LINUX:
        threading.Thread(target=_watch_parent, daemon=True).start()
    elif os.getppid() != parent:
        os._exit(1)
    # C libraries print, and a solver's output must hold only its own lines.
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    with contextlib.suppress(OSError):
        try:
            target(connection, *arguments)
        except (InputError, ExportError) as error:
            connection.send(_Failure(error))
        except MemoryError:
            connection.send(Ending(Cause.MEMORY, "ran out of memory"))
        except Exception as error:
            import traceback

            predicate = f"failed with {type(error).__name__}: {error}".splitlines()[0]
            connection.send(Ending(Cause.CRASH, predicate, traceback.format_exc()))
    os._exit(0)  # Freeing millions of objects one by one takes seconds.
