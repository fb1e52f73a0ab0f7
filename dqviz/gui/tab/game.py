"""The play of a tab's game, as the window knows it."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from dqviz.debugger.session.board import Board, Shown, serve_board
from dqviz.debugger.session.messages import Call, Query, StoppedError
from dqviz.gui.jobs.session_job import Request, SessionJob
from dqviz.options import Options
from dqviz.play.match import Match
from dqviz.processes.children import Child

_Result = TypeVar("_Result")


class Game(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.is_wanted = False  # It has been in sight, and so has begun or is about to.
        self.shown: Shown | None = None
        self.failure = ""  # Why nothing is shown.
        self._job: SessionJob | None = None

    @property
    def activity(self) -> str:
        return self._job.activity if self._job else ""

    @property
    def idle(self) -> bool:
        return self._job is None or self._job.idle

    def begin(self, pickled_game: bytes, options: Options) -> None:
        self._job = SessionJob(partial(Child, serve_board, pickled_game, options))
        self._job.changed.connect(self.changed)
        self.look()

    def look(self) -> None:
        self.failure = ""
        self.send(Call(Board.shown))

    def move(self, change: Callable[[Match], None]) -> None:
        self.send(Call(Board.move, change))

    def send(self, call: Call[Board, Shown]) -> None:
        if not self.failure:  # Or any click would start the search again.
            self.query(call, self._show, self._fail)

    def query(
        self, call: Call[Board, _Result], done: Callable[[_Result], object], failed: Callable[[Exception], object]
    ) -> None:
        if self._job:
            any_call: Any = call  # A query is typed for the session's process.
            self._job.submit(Request(Query(any_call), done, failed, "Looking for the best moves"))

    def _show(self, shown: Shown) -> None:
        self.shown = shown

    def _fail(self, error: Exception) -> None:
        self.shown = None
        self.failure = "Stopped." if isinstance(error, StoppedError) else str(error).splitlines()[0]

    def stop(self) -> None:
        if self._job:
            self._job.interrupt()

    def close(self) -> None:
        if self._job:
            self._job.abandon()
        self._job, self.shown, self.failure, self.is_wanted = None, None, "", False
