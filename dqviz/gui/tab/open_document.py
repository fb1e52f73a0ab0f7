"""One open formula as the window knows it: its last frame, its jobs and whether it is saved."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Signal, SignalInstance

from dqviz.callbacks import ignore
from dqviz.debugger.session.frame import Frame, OnDemand, Opened, Row, Table, TableState
from dqviz.debugger.session.messages import Call, Command, Open, Query, SessionBugError, StoppedError
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.renamed import Renamed
from dqviz.debugger.storage.tab_record import TabRecord, Unsaved
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.problem.marks import ToggleWhole
from dqviz.formats.atomic import write_atomically
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.gui.jobs.session_job import Request, SessionJob
from dqviz.gui.jobs.solve_job import Evident, SolveState, Start
from dqviz.gui.tab.disk_file import DiskFile, Stamp, stamp_of
from dqviz.gui.tab.game import Game
from dqviz.gui.tab.places import Centre, Place, Task
from dqviz.gui.tab.solves import Solves, start_at
from dqviz.gui.widgets.remote_table import RemoteTable
from dqviz.localization.steps import Move
from dqviz.options import Options
from dqviz.pipeline.events import Solution

_Result = TypeVar("_Result")

COLUMNS: dict[Table, tuple[str, ...]] = {
    "steps": ("Step", "Rule", "What happens"),
    "stuck": ("Quantifier", "Above", "Gates", "Variables", "Why it cannot move"),
    "variables": ("Variable", "Bound at", "In the file"),
    "source": ("Line", "Text"),
}
_FOR_ANY_VIEW = (links.ToVariable, links.ToName, links.ToggleBreakpoint, links.ListStuck, links.ToggleRun, ToggleWhole)
_MOST_LOG_LINES = 2000  # The panel is filled anew with each line.


def _same_files(first: Source, second: Source) -> bool:
    specifications = [each.specification.data if each.specification else None for each in (first, second)]
    return first.data == second.data and specifications[0] == specifications[1]


class OpenDocument(QObject):
    opened = Signal()
    open_failed = Signal(object)
    previewed = Signal(object)  # A picture of a large file, before its first frame.
    framed = Signal()
    outdated_changed = Signal()
    activity_changed = Signal()
    solve_changed = Signal()
    logged = Signal()
    noticed = Signal(str)
    alarmed = Signal(str)

    def __init__(
        self, origin: str | Source, options: Options, recovery_path: str, specification_path: str = ""
    ) -> None:
        super().__init__()
        self.name = os.path.basename(origin if isinstance(origin, str) else origin.name)
        self.path = os.path.abspath(origin) if isinstance(origin, str) else ""
        self.workspace_path = ""
        self.content: Opened | None = None
        self.frame: Frame | None = None
        self.overview: Picture | None = None
        self.log: list[str] = []
        self.wanted: frozenset[OnDemand] = frozenset()
        self.draft: str | None = None  # The editor's text, once it has been edited.
        self.editing = False  # The editor is open.
        self.has_unsaved_text = False
        self.evident: Evident | None = None
        self.place, self.game = Place(), Game()
        self.game.changed.connect(self.activity_changed)
        self.disk, self.specification = DiskFile(self), DiskFile(self)
        self.tables = {name: RemoteTable(columns, partial(self._fetch_rows, name)) for name, columns in COLUMNS.items()}
        self.session: SessionJob | None = None
        self._recovery_path = recovery_path
        self._checkpoint: Source | None = None  # The last workspace, from which a lost session is restored.
        self._saved_revision = self._checkpoint_revision = 0
        self._saved_manual_steps = 0
        self._saved_names = Renamed()
        self._loading: SessionJob | None = None
        self._being_read: dict[DiskFile, tuple[str, Stamp | None]] = {}  # To be watched once they are open.
        self._after_loading: Callable[[], object] = ignore
        self.solves = Solves()
        self.solves.changed.connect(self.solve_changed)
        self.solves.changed.connect(self.activity_changed)
        self.solves.logged.connect(self.add_to_log)
        if isinstance(origin, str):
            self.load_from_disk(self.path, specification_path, options)
        else:
            self.load(origin, options)

    # Loading

    def load(
        self, source: Source, options: Options, then: Callable[[], object] = ignore, *, keep_view: bool = False
    ) -> None:
        """What is open stays open until the new content has been read. Only then is `then` called."""
        self._open(self._begin_loading(then), options, source, keep_view=keep_view)

    def load_from_disk(self, path: str, specification_path: str, options: Options, *, keep_view: bool = False) -> None:
        """A design whose specification has no file keeps the one that it has."""
        job = self._begin_loading(ignore)
        self._being_read = {
            self.disk: (path, stamp_of(path)),
            self.specification: (specification_path, stamp_of(specification_path)),
        }
        kept = self.content.source.specification if self.content and self.path else None
        if not (specification_path or kept):
            self._open(job, options, path, keep_view=keep_view)
            return

        def read() -> Source:
            return replace(
                Source.load(path), specification=Source.load(specification_path) if specification_path else kept
            )

        job.start(read, partial(self._open, job, options, keep_view=keep_view), self._not_loaded)

    def _begin_loading(self, then: Callable[[], object]) -> SessionJob:
        self._after_loading, self._being_read = then, {}
        if self._loading:
            self._loading.abandon()
        self._loading = SessionJob()
        self._loading.changed.connect(self.activity_changed)
        self._loading.previewed.connect(self.previewed)
        return self._loading

    def _open(self, job: SessionJob, options: Options, origin: str | Source, *, keep_view: bool) -> None:
        job.submit(
            Request(Open(origin, options), partial(self._read, job, keep_view=keep_view), self._not_loaded, "Loading")
        )

    def _read(self, job: SessionJob, content: Opened, *, keep_view: bool) -> None:
        resume: Call[Session, None] | None = None
        if keep_view and self.frame and not content.was_workspace:
            resume = Call(Session.resume, self.frame.bookmark)
        elif self.frame and not content.was_workspace:
            resume = Call(Session.take_names, self.frame.bookmark.renamed)
        loaded = partial(self._loaded, job, content)
        job.submit(Request(Command(resume, self.wanted), loaded, self._not_loaded, "Laying out"))

    def _not_loaded(self, error: Exception) -> None:
        if self._loading:
            self._loading.abandon()
        self._loading = None
        self.activity_changed.emit()
        self.open_failed.emit(error)

    def _loaded(self, job: SessionJob, content: Opened, frame: Frame) -> None:
        if self.session:
            self.session.abandon()
        is_first = self.session is None
        self.session, self._loading = job, None
        if self.content and _same_files(self.content.source, content.source):  # Only the options are new.
            self.solves.forget_places()
        else:
            self.solves.clear()
            self.evident = None
        if self._being_read or content.was_workspace:  # Otherwise the user may have typed on meanwhile.
            self.draft = content.draft
        self.content, self.overview, self._checkpoint = content, None, None
        self._saved_revision = self._checkpoint_revision = 0
        self._saved_manual_steps = frame.manual_steps
        if self._being_read:
            self.has_unsaved_text = False
        if content.was_workspace:
            self.workspace_path, self.path, self._checkpoint_revision = self.path or self.workspace_path, "", -1
        for name, table in self.tables.items():
            table.update(frame.tables.get(name, TableState()), afresh=True)
        for warning in content.warnings:
            self.add_to_log(warning)
        self.add_to_log(f"opened {self.name}: {frame.summary}")
        self.game.close()
        self._show(frame)
        if content.was_workspace:
            self._saved_names = frame.bookmark.renamed
            self.editing, self.solves.remembered = content.tab.editing, content.tab.solves
            task = next((task for task in Task if task == content.tab.task), self.place.task)
            self.place.go_to(task, Centre.PROBLEM if content.tab.shows_problem else Centre.GRAPH)
        elif is_first and not frame.is_encoding:
            self.place.show(Centre.PROBLEM)
        if content.solution:
            self.solves.adopt(content.source, frame.options, content.solution)
        for file, (path, stamp) in self._being_read.items():
            file.follow(path, stamp)
        self.opened.emit()
        self.outdated_changed.emit()
        if not self.outdated:
            self._after_loading()

    def take_over(self, then: Callable[[], object]) -> None:
        """Become the tab whose recovery file has just been opened. `then` comes once the work is safe again."""
        assert self.content
        unnamed = Unsaved(self.content.source.name, "", is_workspace=False, stamp=None, has_unsaved_text=True)
        was = self.content.tab.unsaved or unnamed
        self.name, self.has_unsaved_text, self._saved_revision = was.name, was.has_unsaved_text, -1
        self.path, self.workspace_path = ("", was.path) if was.is_workspace else (was.path, "")
        self._saved_names = Renamed()
        if not self.modified:  # All its manual steps were undone, which its file does not know.
            self._saved_manual_steps = 1
        self.disk.follow(was.path, was.stamp)
        self.specification.follow(was.specification_path, stamp_of(was.specification_path))
        self.autosave(then)
        self.activity_changed.emit()

    # The editor's text

    @property
    def outdated(self) -> bool:
        """Whether the editor has another text than the one that frames and verdicts are about."""
        if self.draft is None or self.content is None or self.draft == self.content.text:
            return False
        return self.draft.encode(errors="replace") != self.content.source.data  # It may be in another format.

    def edit(self, text: str) -> None:
        was_outdated, self.draft, self.has_unsaved_text = self.outdated, text, True
        if self.outdated != was_outdated:
            self.outdated_changed.emit()
        self.activity_changed.emit()

    # Commands and queries

    def want(self, part: OnDemand, *, wanted: bool) -> None:
        if wanted != (part in self.wanted):
            self.wanted ^= {part}
            if wanted:
                self.adjust(None)

    def command(self, call: Call[Session, None], title: str = "Working", key: str = "") -> None:
        """Call a method of the session, and show the graph that follows."""
        self.place.show(Centre.GRAPH)
        self.adjust(call, title, key)

    def adjust(self, call: Call[Session, None] | None, title: str = "Working", key: str = "") -> None:
        """As `command`, for what every view can show."""
        if self.session:
            self.session.submit(Request(Command(call, self.wanted), self._show, self.report, title, key))

    def query(
        self,
        call: Call[Presenter, _Result],
        done: Callable[[_Result], object],
        title: str = "Working",
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        if self.session:
            self.session.submit(Request(Query(call), done, failed or self.report, title))

    def follow(self, link: links.Link) -> None:
        match link:
            case links.CheckStep():
                self.check_step()
            case links.ApplyRule(rule, forced):
                for offer in self.frame.offers if self.frame else ():
                    if offer.move.rule == rule:
                        self.apply(offer.move._replace(forced=forced))
            case _ if isinstance(link, _FOR_ANY_VIEW):
                self.place.leave_engines()
                self.adjust(Call(Session.follow, link))
            case _:
                self.command(Call(Session.follow, link), key="seek" if isinstance(link, links.ToStep) else "")

    def apply(self, move: Move) -> None:
        self.command(Call(Session.apply, move))

    def _fetch_rows(self, table: Table, start: int, count: int, done: Callable[[list[Row] | None], None]) -> None:
        if self.session:
            self.session.submit(Request(Query(Call(Presenter.rows, table, start, count)), done, lambda _: done(None)))

    def _show(self, frame: Frame) -> None:
        self.frame, self.overview = frame, frame.overview or self.overview
        for name, state in frame.tables.items():
            self.tables[name].update(state)
        if frame.constant is not None and not frame.unsound and not self.evident:
            self.evident = Evident(frame.constant, frame.bookmark.stage)
        self._prepare_reopening()
        if frame.revision != self._checkpoint_revision:
            self._checkpoint_revision = frame.revision
            self.autosave()
        self.framed.emit()
        if any(state.start.unsound for state in self.solves.history):
            self.solve_changed.emit()

    def _prepare_reopening(self) -> None:
        if self.session and self.content and self.frame:
            self.session.reopening = Open(
                self._checkpoint or self.content.source, self.frame.options, self.frame.bookmark
            )

    def report(self, error: Exception) -> None:
        if isinstance(error, SessionBugError):
            raise error
        if isinstance(error, StoppedError):
            self._tell(self.noticed, "Stopped.")
        else:
            self._tell(self.alarmed, str(error).splitlines()[0])

    def _tell(self, signal: SignalInstance, text: str) -> None:
        self.add_to_log(text)
        signal.emit(text)

    def add_to_log(self, text: str) -> None:
        self.log = [*self.log[-_MOST_LOG_LINES:], text]
        self.logged.emit()

    # Saving

    @property
    def has_unsaved_steps(self) -> bool:
        frame = self.frame
        return bool(
            frame and (frame.manual_steps or self._saved_manual_steps) and frame.revision != self._saved_revision
        )

    @property
    def needs_a_workspace(self) -> bool:
        """Whether there is unsaved work that no formula file can hold."""
        return self.has_unsaved_steps or (self.frame is not None and self.frame.bookmark.renamed != self._saved_names)

    @property
    def modified(self) -> bool:
        return self.has_unsaved_text or self.needs_a_workspace

    @property
    def title(self) -> str:
        return f"{self.name} •" if self.modified else self.name

    def _record(self) -> tuple[Solution | None, TabRecord]:
        solution, others = self.solves.to_save()
        return solution, TabRecord(
            self.place.task, self.editing, others, shows_problem=self.place.centre == Centre.PROBLEM
        )

    def autosave(self, then: Callable[[], object] = ignore) -> None:
        """Keep a workspace in memory against losing the session, and on disk against losing the app."""

        def keep(data: bytes) -> None:
            self._checkpoint = Source(self.name, data)
            self._prepare_reopening()
            if os.path.exists(self._recovery_path):
                then()

        if self.session:
            path = self._recovery_path if self.modified else None
            file, is_workspace = self.disk, not self.path
            unsaved = Unsaved(
                self.name, file.path, is_workspace, file.stamp, self.has_unsaved_text, self.specification.path
            )
            solution, tab = self._record()
            call = Call(Presenter.autosave, path, self.draft, solution, tab._replace(unsaved=unsaved))
            self.session.submit(Request(Query(call), keep, ignore))
            if path is None:
                self._forget_recovery()

    def save(self, path: str, then: Callable[[], object] = ignore) -> None:
        draft = self.draft

        def saved(_: object) -> None:
            assert self.frame
            self.path, self.workspace_path, self.name = "", path, os.path.basename(path)
            self.has_unsaved_text = draft != self.draft
            self._saved_revision, self._saved_manual_steps = self.frame.revision, self.frame.manual_steps
            self._saved_names = self.frame.bookmark.renamed
            self._forget_recovery()
            self.disk.follow(path, stamp_of(path))
            self.specification.follow("", None)
            self.noticed.emit(f"Saved {path}.")
            then()

        self.query(Call(Presenter.save, path, draft, *self._record()), done=saved, title="Saving")

    def save_text(self, path: str, then: Callable[[], object] = ignore) -> None:
        """Write the editor's text, or else the formula's, as it is, and make that file this document's."""
        assert self.content
        draft = self.draft
        data = self.content.source.data if draft is None else draft.encode(errors="replace")

        def saved(_: object) -> None:
            self.path, self.workspace_path, self.name = path, "", os.path.basename(path)
            self.has_unsaved_text = draft != self.draft
            self.disk.follow(path, stamp_of(path))
            self.autosave()
            caveat = " Only a workspace holds steps and new names." if self.needs_a_workspace else ""
            self.noticed.emit(f"Saved {path}.{caveat}")
            self.activity_changed.emit()
            then()

        Job().start(partial(write_atomically, path, data), saved, self.report)

    def _forget_recovery(self) -> None:
        with contextlib.suppress(OSError):
            os.remove(self._recovery_path)

    # Solving

    def solve(self, *, certify: bool, from_here: bool = False) -> None:
        """Solves the input file, or the state on screen if that is asked for or was forced."""
        frame, content = self.frame, self.content
        if not (frame and content):
            return

        def begin(states: list[bytes]) -> None:
            if states:
                self.solves.begin(states[0], frame.options, start_at(frame), certify=certify)

        if from_here or frame.unsound:
            self.query(Call(Presenter.pickled_states, frame.revision, [frame.bookmark.position]), begin)
        else:
            self.solves.begin(content.source, frame.options, Start(), certify=certify)

    @property
    def solve_state(self) -> SolveState | None:
        """The solve whose verdict may stand beside what is on screen."""
        return self.solves.shown_with(self.frame) if self.frame and not self.outdated else None

    @property
    def evident_verdict(self) -> Evident | None:
        """Unless a solve has one, or is looking for one."""
        state = self.solve_state
        gave_up = state is None or (state.solution is not None and state.solution.verdict is None and not state.saved)
        return self.evident if gave_up and not self.outdated else None

    def check_step(self) -> None:
        frame = self.frame
        if not (frame and frame.bookmark.position):
            return
        position = frame.bookmark.position

        def begin(states: list[bytes]) -> None:
            if states:
                check = self.solves.check_step(position, states, frame.options)
                check.finished.connect(partial(self._checked, frame.revision, self.noticed))
                check.refuted.connect(partial(self._checked, frame.revision, self.alarmed))

        self.query(Call(Presenter.pickled_states, frame.revision, [position - 1, position]), begin)

    def _checked(self, revision: int, signal: SignalInstance, text: str) -> None:
        self.activity_changed.emit()
        if self.frame and self.frame.revision == revision and not self.outdated:
            self._tell(signal, text)

    # Jobs

    @property
    def activity(self) -> str:
        """What is running, or nothing."""
        texts = [job.activity for job in (self._loading, self.session) if job]
        texts += [self.solves.activity, self.game.activity]
        return " · ".join(filter(None, texts))

    @property
    def idle(self) -> bool:
        return (
            not self.activity and not self._loading and self.game.idle and (self.session is None or self.session.idle)
        )

    def stop(self) -> None:
        for session in filter(None, (self._loading, self.session)):
            session.interrupt()
        self.solves.stop()
        self.game.stop()

    def close(self) -> None:
        for session in filter(None, (self._loading, self.session)):
            session.abandon()
        self.solves.clear()
        self._loading = self.session = None
        self.disk.stop_watching()
        self.specification.stop_watching()
        self.game.close()
        self._forget_recovery()
