"""The child process that holds a session and answers the window's requests, one at a time."""

import gc
import time
import traceback
from contextlib import suppress
from typing import cast

from dqviz.callbacks import ignore
from dqviz.debugger.session.frame import Bookmark, Frame, Opened
from dqviz.debugger.session.look_ahead import look_ahead
from dqviz.debugger.session.messages import (
    Answer,
    Command,
    Failure,
    Lint,
    Open,
    Preview,
    Progress,
    Query,
    Question,
    Reply,
    SessionBugError,
    Stop,
    StoppedError,
    Stopping,
)
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.debugger.session.typos import free_variable_warnings
from dqviz.debugger.storage.workspace import Workspace, read_workspace
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.illustrator import Illustrator
from dqviz.drawing.scopes.first_look import draw_first_look
from dqviz.formats.dqbf import read_dqbf
from dqviz.formats.errors import ExportError, InputError, Warnings, located
from dqviz.formats.reading import Input
from dqviz.formats.source import Source
from dqviz.formats.workspaces import is_workspace
from dqviz.formula.convert import prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.options import Options
from dqviz.processes.children import Pipe

_LOOK_SECONDS = 0.02  # Between two looks for Stop: about one frame of the screen.
_QUICK_SECONDS = 0.1  # After a slower command the next step is not drawn ahead, since nothing could interrupt that.
_FEWEST_PREVIEWED = 30_000  # Clauses. With fewer, the first frame comes so soon that a preview would only flicker.
_MOST_EDITABLE_BYTES = 200_000  # A guess at what the editor can check as one types.


class Server:
    def __init__(self, connection: Pipe[Reply]) -> None:
        self._connection = connection
        self._stopping = self._pausing = False
        self._next_look = 0.0
        self._moved = 0  # By how many steps the last command did, if it was quick.
        self._layouts = Layouts(self._stop_requested)
        self._session: Session
        self._presenter: Presenter
        self._illustrator: Illustrator  # For drawing ahead.

    def run(self) -> None:
        while True:
            try:
                self._use_the_pause()
                question = cast(Question | Stop, self._connection.recv())
            except (EOFError, BrokenPipeError):
                return
            if isinstance(question, Stop):  # It came too late for its question.
                continue
            self._stopping = False
            try:
                self._connection.send(Answer(self._answer(question)))
            except (StoppedError, InputError, ExportError) as error:
                self._connection.send(Failure(error))
            except MemoryError:
                raise
            except Exception:
                self._connection.send(Failure(SessionBugError(traceback.format_exc())))

    def _use_the_pause(self) -> None:
        if self._moved and not self._connection.poll():
            moved, self._moved, self._pausing = self._moved, 0, True
            with suppress(Exception):  # It comes again, and is reported, if the user takes that step.
                look_ahead(self._session, self._illustrator, backward=moved == -1)
            self._pausing = False

    def _answer(self, question: Question) -> object:
        match question:
            case Open(origin, options, bookmark):
                return self._open(origin, options, bookmark)
            case Command():
                return self._command(question)
            case Query(call):
                return call.on(self._presenter)
            case Lint(text):
                warnings = Warnings()
                return free_variable_warnings(text, read_dqbf(text, warnings)) + warnings.entries

    def _stop_requested(self) -> bool:
        if self._pausing:  # What comes now is the next question.
            return False
        if not self._stopping and self._connection.poll():
            self._connection.recv()
            self._connection.send(Stopping())
            self._stopping = True
        return self._stopping

    def _checkpoint(self, progress: str = "Replaying steps") -> None:
        if time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _LOOK_SECONDS
            self._connection.send(Progress(progress))
            if self._stop_requested():
                raise StoppedError

    def _preview(self, read: Input) -> None:
        if isinstance(read.formula, Cnf) and len(read.formula.clauses) >= _FEWEST_PREVIEWED:
            self._connection.send(Preview(draw_first_look(read.formula)))

    def _open(self, origin: str | Source, options: Options, bookmark: Bookmark | None) -> Opened:
        source = Source.load(origin) if isinstance(origin, str) else origin
        saved = is_workspace(source)
        workspace = read_workspace(source, self._checkpoint) if saved else Workspace(source, options)
        self._session = Session(workspace, self._checkpoint, ignore if bookmark else self._preview)
        if bookmark:
            self._session.document.options = options
            self._session.restore(bookmark)
        self._presenter = Presenter(self._session, self._layouts)
        self._illustrator = Illustrator(self._session.document, self._layouts)
        read, source = self._session.document.input, workspace.source
        text = source.text() if read.format == "DQBF" else None
        editable = text is not None and len(text) <= _MOST_EDITABLE_BYTES
        warnings = read.warning_texts()
        if text and editable and isinstance(read.formula, QuantifierGraph):
            typos = free_variable_warnings(text, read.formula)
            warnings += [located(source.name, line, f"warning: {typo}") for line, typo in typos]
        return Opened(
            source,
            was_workspace=saved,
            warnings=warnings,
            text=text if editable else None,
            draft=workspace.draft,
            is_qbf=_is_qbf(read),
            solution=workspace.solution,
            tab=workspace.tab,
        )

    def _command(self, command: Command) -> Frame:
        start, position = time.monotonic(), self._session.document.trace.position
        try:
            if command.call:
                command.call.on(self._session)
        except StoppedError:
            self._session.notice = "Stopped. The steps so far are kept."
        self._presenter.wanted = command.wanted
        frame = self._presenter.frame()
        frame.notice, self._layouts.failure = self._layouts.failure or frame.notice, ""
        is_quick = time.monotonic() - start < _QUICK_SECONDS
        self._moved = self._session.document.trace.position - position if is_quick else 0
        return frame


def _is_qbf(read: Input) -> bool:
    formula = read.formula
    if isinstance(formula, QuantifierGraph):
        return read.written_as_qbf or (formula.is_prenex() and prenex_of(formula).prefix.is_linear())
    return formula.prefix.is_linear()


def serve_session(connection: Pipe[Reply]) -> None:
    gc.disable()  # A session is millions of objects without cycles, and a collection would stall a step.
    Server(connection).run()
