"""A tab's document from opening to closing: loading it, saving it, and keeping it against a crash."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from dqviz.callbacks import ignore
from dqviz.debugger.session.frame import Frame, Opened, TableState
from dqviz.debugger.session.messages import Call, Command, Open, Query
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.renamed import Renamed
from dqviz.debugger.storage.tab_record import TabRecord, Unsaved
from dqviz.formats.atomic import write_atomically
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.gui.jobs.session_job import Request, SessionJob
from dqviz.gui.tab.disk_file import DiskFile, Stamp, stamp_of
from dqviz.gui.tab.live_document import LiveDocument
from dqviz.gui.tab.places import Centre, Task
from dqviz.options import Options
from dqviz.pipeline.events import Solution


def _same_files(first: Source, second: Source) -> bool:
    specifications = [each.specification.data if each.specification else None for each in (first, second)]
    return first.data == second.data and specifications[0] == specifications[1]


class OpenDocument(LiveDocument):
    opened = Signal()
    open_failed = Signal(object)
    previewed = Signal(object)  # A picture of a large file, before its first frame.

    def __init__(
        self, origin: str | Source, options: Options, recovery_path: str, specification_path: str = ""
    ) -> None:
        super().__init__()
        self.name = os.path.basename(origin if isinstance(origin, str) else origin.name)
        self.path = os.path.abspath(origin) if isinstance(origin, str) else ""
        self.workspace_path = ""
        self.editing = False  # The editor is open.
        self.has_unsaved_text = False
        self.disk, self.specification = DiskFile(self), DiskFile(self)
        self._recovery_path = recovery_path
        self._checkpoint: Source | None = None  # The last workspace, from which a lost session is restored.
        self._saved_revision = self._checkpoint_revision = 0
        self._saved_manual_steps = 0
        self._saved_names = Renamed()
        self._loading: SessionJob | None = None
        self._being_read: dict[DiskFile, tuple[str, Stamp | None]] = {}  # To be watched once they are open.
        self._after_loading: Callable[[], object] = ignore
        self.framed.connect(self._keep_restorable)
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

    # Saving

    def edit(self, text: str) -> None:
        was_outdated, self.draft, self.has_unsaved_text = self.outdated, text, True
        if self.outdated != was_outdated:
            self.outdated_changed.emit()
        self.activity_changed.emit()

    def _keep_restorable(self) -> None:
        assert self.frame
        self._prepare_reopening()
        if self.frame.revision != self._checkpoint_revision:
            self._checkpoint_revision = self.frame.revision
            self.autosave()

    def _prepare_reopening(self) -> None:
        if self.session and self.content and self.frame:
            self.session.reopening = Open(
                self._checkpoint or self.content.source, self.frame.options, self.frame.bookmark
            )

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
        text = self.content.text if draft is None else draft  # The source's own bytes may be compressed.
        data = self.content.source.data if text is None else text.encode(errors="replace")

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
