"""Opening, reloading, saving and closing documents, without ever losing work unasked."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from dqviz.callbacks import ignore
from dqviz.debugger.session.messages import Call, SessionBugError, StoppedError
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.export import FORMULA_FORMATS, split_extension
from dqviz.formats.errors import InputError, MissingSpecificationError
from dqviz.formats.source import Source
from dqviz.formats.workspaces import EXTENSION
from dqviz.formula.notation import shortened
from dqviz.gui.shell.exports import Exports, suggested_stem
from dqviz.gui.shell.recovery import Recovery, formula_name
from dqviz.gui.shell.settings import Settings
from dqviz.gui.shell.specifications import CIRCUIT_PATTERNS, ask_for_specification, is_named_as_specification
from dqviz.gui.shell.tabs import Tabs
from dqviz.gui.tab.disk_file import Condition, stamp_of
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets import dialogs
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES

_FORMULA_PATTERNS = "*.dqdimacs *.qdimacs *.dimacs *.cnf *.dqcir *.qcir *.qaiger *.dqbf"
_FILTERS = (
    f"All that dqviz reads ({_FORMULA_PATTERNS} {CIRCUIT_PATTERNS} *.dqviz *.gz *.bz2 *.xz);;"
    f"Formulas ({_FORMULA_PATTERNS});;Designs and games ({CIRCUIT_PATTERNS});;Workspaces (*.dqviz);;All files (*)"
)
_STARTER = """# Operators: ~ & ^ | -> <->, or ¬ ∧ ⊕ ∨ → ↔.
# Ctrl+Return draws the formula.
forall x1 x2:
  (x1 <-> x2) | (exists y1(x2): x1 ^ y1)
"""
_LONGEST_DRAFT = 200_000  # Characters. The editor is slow to highlight more.


class Files(QObject):
    def __init__(self, window: QWidget, tabs: Tabs, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._tabs, self._settings = window, tabs, settings
        self.recovery = Recovery(settings.folder)
        self.last_tabs = [path for path in settings.paths("tabs") if os.path.exists(path)]  # Of the run before.

    def ask_open(self) -> None:
        folder = os.path.dirname(next(iter(self._settings.recent_files()), ""))
        dialogs.choose_files(self._window, "Open", folder, _FILTERS, self.open_all)

    def open_all(self, paths: list[str]) -> None:
        """A design that comes with a file named as its specification takes that."""
        circuits = [path for path in paths if f"*.{split_extension(path)[0]}" in CIRCUIT_PATTERNS.split()]
        for path in paths:
            if path not in circuits:
                self.open(path)
            elif not any(is_named_as_specification(path, design) for design in circuits):
                self.open(path, specification=next((p for p in circuits if is_named_as_specification(p, path)), ""))

    def open(
        self, origin: str | Source, failed: Callable[[Exception], object] | None = None, specification: str = ""
    ) -> DocumentTab:
        for tab in self._tabs.documents() if isinstance(origin, str) else ():
            if os.path.abspath(str(origin)) in (tab.document.path, tab.document.workspace_path):
                self._tabs.bring_forward(tab)
                return tab
        specification = os.path.abspath(specification) if specification else ""
        tab = DocumentTab(OpenDocument(origin, self._settings.options(), self.recovery.new_path(), specification))
        tab.document.opened.connect(partial(self._opened, tab))
        tab.document.open_failed.connect(partial(self._not_opened, tab, failed))
        tab.reload_requested.connect(partial(self.reload_from_disk, tab))
        tab.editor.applied.connect(partial(self.apply_text, tab))
        self._tabs.add_document(tab)
        return tab

    def _opened(self, tab: DocumentTab) -> None:
        path = tab.document.path or tab.document.workspace_path
        if path and not path.startswith(self._settings.folder):
            self._settings.add_recent_file(path)
            self.keep_open_tabs()

    def keep_open_tabs(self) -> None:
        """For the next run to offer. A run that opened nothing leaves the offer as it was."""
        documents = (tab.document for tab in self._tabs.documents() if tab.document.frame)
        paths = [each.workspace_path or each.path for each in documents if each.workspace_path or each.path]
        if paths or self._settings.paths("tabs") != self.last_tabs:
            self._settings.set("tabs", paths)

    def _not_opened(self, tab: DocumentTab, failed: Callable[[Exception], object] | None, error: Exception) -> None:
        name, first = tab.document.name, tab.document.frame is None
        if first:
            self._tabs.remove(tab)
        if isinstance(error, SessionBugError):
            raise error
        if isinstance(error, StoppedError):
            return
        if first and failed:
            failed(error)
        elif first and isinstance(error, MissingSpecificationError) and tab.document.path:
            design = tab.document.path
            ask_for_specification(self._window, self._settings, design, lambda path: self.open(design, None, path))
        elif not first and not tab.editor.isHidden() and isinstance(error, InputError):
            tab.editor.show_error(error)
        elif isinstance(error, InputError):
            cause = f"Line {error.line}: {error.cause}" if error.line else error.cause
            if error.file and os.path.basename(error.file) != name:
                cause = f"In {os.path.basename(error.file)}. {cause}"
            dialogs.tell(self._window, f"{name} cannot be opened.", cause)
        else:
            dialogs.tell(self._window, f"{name} cannot be opened.", str(error).splitlines()[0])

    def open_unsaved(self, source: Source, specification: str = "") -> DocumentTab:
        """For what dqviz has made, and what the user would miss."""
        tab = self.open(source)

        def mark() -> None:
            tab.document.has_unsaved_text = True
            tab.document.specification.follow(specification, stamp_of(specification))
            tab.document.autosave()

        tab.document.opened.connect(mark, Qt.ConnectionType.SingleShotConnection)
        return tab

    # The editor

    def new(self, text: str = _STARTER, draft: str | None = None) -> DocumentTab:
        def malformed(error: Exception) -> None:  # The text goes into the editor, to be mended there.
            if len(text) <= _LONGEST_DRAFT and text != _STARTER:
                self.new(draft=text)
            else:
                dialogs.tell(self._window, str(error))

        tab = self.open(Source("untitled.dqbf", text.encode(errors="replace")), malformed)

        def show_editor() -> None:
            tab.document.opened.disconnect(show_editor)
            if _is_editable(tab.document):
                tab.show_editor(visible=True)
            if draft is not None:
                tab.editor.text.setPlainText(draft)

        tab.document.opened.connect(show_editor)
        return tab

    def paste(self) -> None:
        if text := QGuiApplication.clipboard().text().strip():
            self.new(text + "\n")

    def edit_as_text(self, tab: DocumentTab) -> None:
        """The file's own text as long as that is what the graph shows, and else the current state in a new tab."""
        frame = tab.document.frame
        stepped = frame and frame.bookmark.position and frame.bookmark.stage not in EARLY_STAGES
        if _is_editable(tab.document) and (tab.document.outdated or not stepped):
            tab.show_editor(visible=tab.editor.isHidden())
        else:
            tab.document.query(Call(Presenter.as_text), done=self.new)

    def apply_text(self, tab: DocumentTab, then: Callable[[], object] = ignore) -> None:
        document = tab.document
        if document.frame and document.content and document.draft is not None and document.outdated:
            source = replace(document.content.source, data=document.draft.encode(errors="replace"))
            load = partial(document.load, source, document.frame.options, then)
            self._guard(tab, load, at_risk=document.has_unsaved_steps)

    def with_current_text(self, tab: DocumentTab, act: Callable[[], object]) -> None:
        """Act on the formula that the editor shows, and not at all if that is malformed."""
        if tab.document.outdated:
            self.apply_text(tab, act)
        else:
            act()

    # Reloading

    def reload_from_disk(self, tab: DocumentTab) -> None:
        self._reload(tab, tab.document.specification.path)

    def change_specification(self, tab: DocumentTab) -> None:
        ask_for_specification(self._window, self._settings, tab.document.path, partial(self._reload, tab))

    def _reload(self, tab: DocumentTab, specification: str) -> None:
        document = tab.document
        if document.frame and document.disk.path:
            options = document.frame.options
            load = partial(document.load_from_disk, document.disk.path, specification, options, keep_view=True)
            self._guard(tab, load, at_risk=document.modified)

    def set_options(self, tab: DocumentTab | None, options: Options, then: Callable[[], object] = ignore) -> None:
        self._settings.set("options", options.non_default())
        document = tab.document if tab else None
        if not (tab and document and document.frame and document.content):
            return
        if options.differs_in(document.frame.options, "Preprocessing"):
            load = partial(document.load, document.content.source, options, then, keep_view=True)
            self._guard(tab, load, at_risk=document.has_unsaved_steps)
        else:
            document.adjust(Call(Session.set_options, options))
            then()

    # Saving and closing

    def save(self, tab: DocumentTab, then: Callable[[], object] = ignore, *, ask: bool = False) -> None:
        document = tab.document
        extension = _own_extension(document)
        only_text = bool(extension) and not document.needs_a_workspace
        if not ask and document.workspace_path.lower().endswith(EXTENSION):
            self._save_over(tab, then, document.workspace_path)
        elif not ask and only_text and document.has_unsaved_text and document.path.lower().endswith(f".{extension}"):
            self._save_over(tab, then, document.path)
        else:
            never_saved = not (document.path or document.workspace_path)
            typed = {extension: FORMULA_FORMATS.get(extension, "As it was read")} if only_text and never_saved else {}
            formats = {**typed, EXTENSION[1:]: "Workspace, with steps, names and options", **FORMULA_FORMATS}
            dialogs.choose_target(
                self._window, "Save", suggested_stem(document), formats, partial(self._save_to, tab, then)
            )

    def _save_over(self, tab: DocumentTab, then: Callable[[], object], path: str) -> None:
        overwrite = partial(self._save_to, tab, then, path)
        if tab.document.disk.condition != Condition.CHANGED:
            overwrite()
            return
        choices: dialogs.Choices = {
            "Save As…": partial(self.save, tab, then, ask=True),
            "Overwrite": overwrite,
            "Cancel": ignore,
        }
        details = "Overwriting it loses what was changed there."
        dialogs.ask(self._window, f"{tab.document.name} has been changed by another program.", details, choices)

    def _save_to(self, tab: DocumentTab, then: Callable[[], object], path: str) -> None:
        """The extension picks what is written. `then` would discard the work, so it waits until that is safe."""
        document = tab.document

        def saved() -> None:
            self._settings.add_recent_file(path)
            self.keep_open_tabs()
            if not document.needs_a_workspace:
                then()

        if path.lower().endswith(EXTENSION):
            document.save(path, saved)
        elif _own_extension(document) and path.lower().endswith(f".{_own_extension(document)}"):
            document.save_text(path, saved)
        elif split_extension(path)[0] in FORMULA_FORMATS:
            self.with_current_text(tab, partial(self.exports(tab).formula, path))
        else:
            known = ", ".join(f".{extension}" for extension in FORMULA_FORMATS)
            advice = f"The extension picks what is written: {EXTENSION} for a workspace, or {known} for the formula."
            dialogs.tell(self._window, f"{os.path.basename(path)} was not saved.", advice)

    def exports(self, tab: DocumentTab) -> Exports:
        return Exports(self._window, tab.document, partial(self.set_options, tab))

    def _guard(self, tab: DocumentTab, proceed: Callable[[], object], *, at_risk: bool) -> None:
        if not at_risk:
            proceed()
            return
        self._tabs.bring_forward(tab)
        choices: dialogs.Choices = {"Save": partial(self.save, tab, proceed), "Discard": proceed, "Cancel": ignore}
        dialogs.ask(self._window, f"{tab.document.name} has unsaved work.", "Save it first?", choices)

    def close(self, tab: DocumentTab) -> None:
        def remove() -> None:
            self._tabs.remove(tab)
            self.keep_open_tabs()

        self._guard(tab, remove, at_risk=tab.document.modified)

    def settle_unsaved(self, tabs: list[DocumentTab], then: Callable[[], object]) -> None:
        """Ask about each in turn. All stay open, so that a cancelled quit has lost nothing."""
        if tabs:
            self._guard(tabs[0], partial(self.settle_unsaved, tabs[1:], then), at_risk=tabs[0].document.modified)
        else:
            then()

    # After a crash

    def offer_recovery(self) -> None:
        if orphans := self.recovery.orphans():
            choices: dialogs.Choices = {
                "Recover": partial(_each, self._recover, orphans),
                "Discard": partial(_each, _remove, orphans),
                "Later": ignore,
            }
            dialogs.ask(
                self._window,
                "dqviz did not close normally.",
                f"Unsaved work was kept on {shortened(map(formula_name, orphans), len(orphans), 8)}.",
                choices,
            )

    def _recover(self, path: str) -> None:
        document = self.open(path).document
        take_over = partial(document.take_over, then=partial(_remove, path))
        document.opened.connect(take_over, Qt.ConnectionType.SingleShotConnection)


def _is_editable(document: OpenDocument) -> bool:
    return document.content is not None and document.content.text is not None


def _own_extension(document: OpenDocument) -> str:
    """Under which the tab's text is saved as it is: that of the editor's, or of a mended file's. Else empty."""
    if _is_editable(document):
        return "dqbf"
    return split_extension(document.name)[0] if document.has_unsaved_text else ""


def _each(act: Callable[[str], None], paths: list[str]) -> None:
    for path in paths:
        act(path)


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.remove(path)
