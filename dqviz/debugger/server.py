"""The child process that holds a session and answers the window's requests, one at a time.

A request is a tuple that starts with "open", "command", "query" or "lint"; ("stop",) may come at
any time. A command is a method of `Session` and is answered with a frame; a query is a
method of `Presenter`.
"""

import time
import traceback
from typing import Any, cast

from dqviz.debugger.frame import Bookmark, Opened
from dqviz.debugger.presenter import Presenter
from dqviz.debugger.session import Session
from dqviz.debugger.workspace import Workspace, is_workspace, read_workspace
from dqviz.drawing.layouts import Layouts
from dqviz.formats.dqbf import read_dqbf
from dqviz.formats.errors import ExportError, InputError, Warnings
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.processes.children import Pipe

_LOOK_SECONDS = 0.02
_MOST_EDITABLE_BYTES = 200_000


class StoppedError(Exception):
    pass


class Server:
    def __init__(self, connection: Pipe[Any]) -> None:
        self._connection = connection
        self._stopping = False
        self._next_look = 0.0
        self._layouts = Layouts(self._stop_requested)
        self._session: Session
        self._presenter: Presenter

    def run(self) -> None:
        while True:
            try:
                kind, *request = cast(tuple[Any, ...], self._connection.recv())
            except EOFError:
                return
            if kind == "stop":  # It came too late for its request.
                continue
            self._stopping = False
            try:
                self._connection.send(("result", getattr(self, f"_{kind}")(*request)))
            except StoppedError:
                self._connection.send(("stopped",))
            except (InputError, ExportError) as error:
                self._connection.send(("refused", error))
            except MemoryError:
                raise
            except Exception:
                self._connection.send(("bug", traceback.format_exc()))

    def _stop_requested(self) -> bool:
        if not self._stopping and self._connection.poll():
            self._connection.recv()
            self._connection.send(("stopping",))
            self._stopping = True
        return self._stopping

    def _checkpoint(self, progress: str = "Replaying steps") -> None:
        if time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _LOOK_SECONDS
            self._connection.send(("progress", progress))
            if self._stop_requested():
                raise StoppedError

    def _open(self, origin: str | Source, options: Options | None, bookmark: Bookmark | None) -> Opened:
        """A workspace brings its own options, unless a lost session is being restored at `bookmark`."""
        source = Source.load(origin) if isinstance(origin, str) else origin
        saved = is_workspace(source)
        workspace = read_workspace(source, self._checkpoint) if saved else Workspace(source, options or Options())
        self._session = Session(workspace, self._checkpoint)
        if bookmark:
            self._session.document.options = options or workspace.options
            self._session.restore(bookmark)
        self._presenter = Presenter(self._session, self._layouts)
        read, source = self._session.document.input, workspace.source
        text = source.text() if read.format == "DQBF" else None
        editable = text is not None and len(text) <= _MOST_EDITABLE_BYTES
        return Opened(source, saved, read.warning_texts(), text if editable else None, workspace.draft)

    def _command(self, name: str, arguments: tuple[Any, ...], wanted: set[str]) -> Any:
        try:
            if name:
                getattr(self._session, name)(*arguments)
        except StoppedError:
            self._session.notice = "Stopped. The steps so far are kept."
        self._presenter.wanted = wanted
        frame = self._presenter.frame()
        frame.notice, self._layouts.failure = self._layouts.failure or frame.notice, ""
        return frame

    def _query(self, name: str, arguments: tuple[Any, ...]) -> Any:
        return getattr(self._presenter, name)(*arguments)

    def _lint(self, text: str) -> list[tuple[int, str]]:
        warnings = Warnings()
        read_dqbf(text, warnings)
        return warnings.entries
