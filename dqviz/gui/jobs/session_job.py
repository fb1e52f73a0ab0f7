"""The thread that drives a session's process, and starts a new one if that is lost."""

import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import Signal

from dqviz.callbacks import ignore
from dqviz.debugger.session.messages import (
    Answer,
    Failure,
    Open,
    Preview,
    Progress,
    Question,
    Reply,
    Stop,
    StoppedError,
    Stopping,
)
from dqviz.debugger.session.server import serve_session
from dqviz.gui.jobs.job import Job
from dqviz.processes.children import Child
from dqviz.processes.endings import OUT_OF_TIME, STOPPED, Ending
from dqviz.processes.waiting import Limits, deadline_in, wait_for

_PATIENCE_SECONDS = 0.12  # For the process to heed Stop, before it is killed.


class SessionLostError(RuntimeError):
    pass


@dataclass(eq=False)
class Request:
    question: Question
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    title: str = ""  # Shown while it runs. Without one, Stop does not concern it.
    key: str = ""  # A waiting request with the same key is replaced.
    stop: threading.Event = field(default_factory=threading.Event)


class SessionJob(Job):
    changed = Signal()
    previewed = Signal(object)  # A picture of a large file, ahead of the answer to Open.

    def __init__(self, start_child: Callable[[], Child[Reply]] = lambda: Child(serve_session)) -> None:
        super().__init__()
        self._start_child = start_child
        self.reopening: Open | None = None  # Brings a new process to the last state.
        self.progress = ""
        self.pid = 0
        self._unanswered: list[Request] = []
        self._queue: deque[Request] = deque()
        self._wake = threading.Condition()
        self._child: Child[Reply] | None = None
        self.start(self._run, ignore, ignore)

    @property
    def idle(self) -> bool:
        return not self._unanswered

    @property
    def activity(self) -> str:
        title = next((request.title for request in self._unanswered if request.title), "")
        if not title:
            return ""
        return self.progress or title

    def submit(self, request: Request) -> None:
        with self._wake:
            if request.key and self._queue and self._queue[-1].key == request.key:
                self._unanswered.remove(self._queue.pop())
            self._queue.append(request)
            self._wake.notify()
        self._unanswered.append(request)
        self.changed.emit()

    def interrupt(self) -> None:
        for request in self._unanswered:
            if request.title:
                request.stop.set()

    def stop(self) -> None:
        super().stop()
        with self._wake:
            self._wake.notify()

    def _answer(self, request: Request, receiver: Callable[[Any], object], value: object) -> None:
        self._unanswered.remove(request)
        self.progress = ""
        try:
            receiver(value)
        finally:
            self.changed.emit()

    def _show_progress(self, text: str) -> None:
        self.progress = text
        self.changed.emit()

    # The rest runs in the worker thread.

    def _run(self) -> None:
        try:
            while True:
                with self._wake:
                    self._wake.wait_for(lambda: self._queue or self.stopped())
                    if self.stopped():
                        return
                    request = self._queue.popleft()
                try:
                    self.post(self._answer, request, request.done, self._perform(request))
                except Exception as error:
                    self.post(self._answer, request, request.failed, error)
        finally:
            self._kill()

    def _kill(self) -> None:
        if self._child:
            self._child.kill()
        self._child = None

    def _perform(self, request: Request) -> Any:
        if request.stop.is_set():
            raise StoppedError
        if self._child and not self._child.is_alive():
            self._kill()
        try:
            if self._child is None:
                self._start(request)
            return self._exchange(request.question, request.stop)
        except OSError as error:
            self._kill()
            raise SessionLostError(f"The background process could not be started ({error})") from None

    def _start(self, request: Request) -> None:
        self._child = self._start_child()
        self.pid = self._child.pid
        if self.reopening:
            try:
                self._exchange(self.reopening, request.stop)
            except Exception:
                self._kill()
                raise

    def _exchange(self, question: Question, stop: threading.Event) -> Any:
        child = self._child
        assert child
        child.send(question)
        limits = Limits(cancelled=lambda: stop.is_set() or self.stopped())
        while True:
            reply = wait_for(child, limits)
            if reply == STOPPED and not self.stopped():
                child.send(Stop())
                limits = Limits(deadline_in(_PATIENCE_SECONDS), cancelled=self.stopped)
                continue
            match reply:
                case Ending(_, predicate, traceback):
                    self._kill()
                    if reply in (STOPPED, OUT_OF_TIME):
                        raise StoppedError
                    raise SessionLostError(f"The background process {predicate}\n{traceback}".strip())
                case Answer(value):
                    return value
                case Progress(text):
                    self.post(self._show_progress, text)
                case Preview(picture):
                    self.post(self.previewed.emit, picture)
                case Stopping():
                    limits.deadline = math.inf
                case Failure(error):
                    raise error
