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
from dqviz.processes.system import LINUX, die_with_parent, kill_descendants, own_megabytes, resident_megabytes

_GRACE_SECONDS = 0.2

_Message = TypeVar("_Message")
_Sent = TypeVar("_Sent", contravariant=True)
_Arguments = ParamSpec("_Arguments")


class ChildDiedError(RuntimeError):
    pass


class Pipe(Protocol[_Sent]):
    """A child's end of the connection to its parent."""

    def send(self, message: _Sent, /) -> None: ...

    def recv(self) -> object: ...

    def poll(self) -> bool: ...


@dataclass(frozen=True)
class _Failure:
    error: Exception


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
        # Forking is much quicker, but safe only without other threads. The bundle always loads QtCore, which has none.
        can_fork = LINUX and threading.active_count() == 1 and "PySide6.QtGui" not in sys.modules
        context: Any = multiprocessing.get_context("fork" if can_fork else "spawn")
        self.connection, theirs = context.Pipe()
        # A pool's worker is a daemon, which may have no children; ours cannot outlive it anyway.
        multiprocessing.current_process().daemon = False
        self._process = context.Process(
            target=_main, args=(theirs, os.getpid(), partial(target, **keywords), arguments)
        )
        self._inherited = own_megabytes() if can_fork else 0
        try:
            self._process.start()
        finally:
            theirs.close()
        self.pid: int = self._process.pid

    def receive(self) -> _Message:
        """Raises the child's InputError or ExportError, or ChildDiedError."""
        try:
            message: _Message | _Failure = self.connection.recv()
        except (EOFError, OSError):
            raise ChildDiedError(self._cause_of_death()) from None
        if isinstance(message, _Failure):
            raise message.error
        return message

    def send(self, message: object) -> None:
        try:
            self.connection.send(message)
        except OSError:
            raise ChildDiedError(self._cause_of_death()) from None

    def _cause_of_death(self) -> str:
        self._process.join(_GRACE_SECONDS)
        code = self._process.exitcode
        if code is None or code >= 0:
            return f"ended unexpectedly (exit code {code})"
        if -code == getattr(signal, "SIGKILL", None):
            return "was killed, perhaps by the system for lack of memory"
        return f"crashed ({signal.strsignal(-code)})"

    def megabytes(self) -> float:
        """Resident, without what a forked child only shares with its parent."""
        return max(resident_megabytes(self.pid) - self._inherited, 0)

    def set_running(self, running: bool) -> None:
        import psutil

        with contextlib.suppress(psutil.Error):
            process = psutil.Process(self.pid)
            (process.resume if running else process.suspend)()

    def kill(self) -> None:
        if not LINUX:
            kill_descendants(self.pid)
        self._process.kill()
        self._process.join()
        self.connection.close()


def _watch_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _main(connection: Connection, parent: int, target: Callable[..., None], arguments: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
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
            connection.send(_Failure(ChildDiedError("ran out of memory")))
        except Exception as error:
            import traceback

            cause = f"failed with {type(error).__name__}: {error}\n{traceback.format_exc()}"
            connection.send(_Failure(ChildDiedError(cause)))
    os._exit(0)  # Freeing millions of objects one by one takes seconds.
