"""The parts of the window, and the actions that involve several of them. The menus call these."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QMainWindow

from dqviz.comparison.outcome import outcome_of
from dqviz.debugger.panels.comparison_html import CompareAgain, ShowBlocker
from dqviz.debugger.session.frame import Bookmark, Selection
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.examples import Example, examples
from dqviz.drawing import links
from dqviz.formats.source import Source
from dqviz.gui.experiments.tab import ExperimentsTab
from dqviz.gui.shell.evidence import Evidence
from dqviz.gui.shell.files import Files
from dqviz.gui.shell.options_dialog import edit_options
from dqviz.gui.shell.player import Player
from dqviz.gui.shell.rename_dialog import ask_for_names
from dqviz.gui.shell.settings import Settings
from dqviz.gui.shell.side import Side
from dqviz.gui.shell.tabs import Tabs
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.tab.places import Centre, Task
from dqviz.gui.widgets import dialogs, theme
from dqviz.localization.steps import Move
from dqviz.options import Options
from dqviz.pipeline.statistics import STAGES


class Workbench(QObject):
    changed = Signal()  # Something that the status bar or the menus show.
    theme_changed = Signal()

    def __init__(self, window: QMainWindow, settings: Settings) -> None:
        super().__init__(window)
        self.window, self.settings, self.examples = window, settings, examples()
        self.dark = settings.get("dark", theme.system_is_dark())
        theme.apply_theme(dark=self.dark)
        self.tabs, self.player, self.side = Tabs(), Player(), Side()
        self._last_place: Bookmark | None = None
        self._following_a_link = False  # Of a panel, until its frame has come.
        self.files = Files(window, self.tabs, settings)
        self.evidence = Evidence(self.files, self.side)
        self.find_box = QLineEdit(placeholderText="Find variable or gate", clearButtonEnabled=True)
        self.find_box.setAccessibleName("Find a variable or gate")
        self.find_box.setFixedWidth(170)
        self.find_box.returnPressed.connect(self._find)
        self.tabs.close_requested.connect(self.close_tab)
        self.tabs.switched.connect(self._switched)
        self.tabs.document_added.connect(self._adopt)
        self.player.playing_changed.connect(self.changed)

    def _adopt(self, tab: DocumentTab) -> None:
        document = tab.document
        for signal, topic in ((document.framed, "frame"), (document.solve_changed, "solve"), (document.logged, "log")):
            signal.connect(partial(self._announce, tab, topic))
        document.activity_changed.connect(self.changed)
        document.outdated_changed.connect(partial(self._announce_all, tab))
        document.place.changed.connect(self.side.show_task)
        document.place.changed.connect(partial(self._announce, tab, "place"))
        tab.box_opened.connect(partial(ask_for_names, self.window, document, "boxes"))

    def show_stage(self, stage: str, tab: DocumentTab) -> None:
        document = tab.document
        if stage == "solve":
            if document.solve_state is None:
                document.solve(certify=self.certify)
            document.place.go_to(Task.VERDICT, Centre.ENGINES)
        else:
            document.place.go_to(Task.LOCALIZATION if stage in ("localize", "eliminate") else Task.FORMULA)
            document.command(Call(Session.show_stage, stage), STAGES[stage])

    def _announce_all(self, tab: DocumentTab) -> None:
        for topic in ("frame", "solve", "log"):
            self._announce(tab, topic)

    def _announce(self, tab: DocumentTab, topic: str) -> None:
        if tab is self.tabs.current():
            self.side.announce(topic)
            if topic == "frame":
                self.player.show_frame()
                self._show_what_changed(tab.document)
        self.changed.emit()

    def _show_what_changed(self, document: OpenDocument) -> None:
        """A step is read in Localization, however it was taken. Its text and that of the selection share a place."""
        old, new = self._last_place, document.frame.bookmark if document.frame else None
        self._last_place = new
        by_link, self._following_a_link = self._following_a_link, False
        if not (old and new):
            return
        if (old.stage, old.position, old.revision) != (new.stage, new.position, new.revision):
            if new.stepping or (new.position and document.place.task == Task.FORMULA):
                document.place.go_to(Task.LOCALIZATION)
            if not by_link or new.stepping:
                self.side.show_the_step()
        if new.selection != old.selection and not new.stepping:
            if new.selection == Selection():
                self.side.hide_the_selection()
            else:
                self.side.show_the_selection(by_link=by_link)

    def _switched(self) -> None:
        frame = self.tabs.current_frame()
        self._last_place = frame.bookmark if frame else None

    @property
    def certify(self) -> bool:
        return self.settings.get("certify", default=True)

    def current_options(self) -> Options:
        frame = self.tabs.current_frame()
        return frame.options if frame else self.settings.options()

    def open_experiments(self) -> ExperimentsTab:
        tab = next(iter(self.tabs.findChildren(ExperimentsTab)), None)
        if tab is None:
            tab = ExperimentsTab()
            tab.open_requested.connect(self.files.open)
            tab.activity_changed.connect(self.changed)
            tab.shrunk.connect(self._open_shrunk)
            self.tabs.add(tab, "Experiments")
        self.tabs.bring_forward(tab)
        return tab

    def _open_shrunk(self, source: Source, story: str) -> None:
        tab = self.files.open_unsaved(source)
        tab.document.opened.connect(partial(tab.file_notice.say, story), Qt.ConnectionType.SingleShotConnection)

    def close_tab(self, index: int) -> None:
        tab = self.tabs.widget(index)
        if isinstance(tab, DocumentTab):
            self.files.close(tab)
        elif tab is not None:
            self.tabs.remove(tab)

    def open_example(self, example: Example) -> DocumentTab:
        tab = self.files.open(example.source())
        tab.document.opened.connect(partial(tab.file_notice.say, example.hint), Qt.ConnectionType.SingleShotConnection)
        return tab

    def follow(self, link: links.Link) -> None:
        tab, frame = self.tabs.current(), self.tabs.current_frame()
        match link:
            case links.OpenExample(index):
                self.open_example(self.examples[index])
            case links.OpenFile(path):
                self.files.open(path)
            case links.ToLine(line):
                self.side.reveal("Source")
                self.side.source.show_line(line)
            case links.ShowConflictRow(index) if tab:
                self.evidence.show_row(tab, index)
            case links.OpenFunction(index) if tab:
                self.evidence.open_function(tab, index)
            case ShowBlocker(index) if tab:
                self._show_blocker(tab.document, index)
            case CompareAgain(blocker) if tab:
                self._compare_again(tab.document, blocker)
            case links.SplitSelection() if tab and frame:
                document, edge = tab.document, frame.bookmark.selection.edge or 0
                dialogs.choose_children(
                    self.window, frame.splittable, lambda children: document.apply(Move("split", edge, 0, children))
                )
            case _ if tab:
                if isinstance(link, links.ListStepsOf):
                    self.side.reveal("Steps")
                self._following_a_link = True
                tab.document.follow(link)

    def _find(self) -> None:
        if (tab := self.tabs.current()) and self.find_box.text().strip():
            search = partial(tab.document.adjust, Call(Session.find, self.find_box.text()), "Searching")
            self.files.with_current_text(tab, search)
            tab.document.place.leave_engines()
            tab.focus_centre()

    def solve(self, tab: DocumentTab, *, from_here: bool = False) -> None:
        tab.document.solve(certify=self.certify, from_here=from_here)
        self.side.reveal("Result")

    def compare(self, tab: DocumentTab) -> None:
        document = tab.document
        if document.content and document.frame:
            document.solves.compare(document.content.source, document.frame.options)
            if not document.frame.steps:  # The causes speak of the graph as Localize leaves it.
                self._following_a_link = True
                document.command(Call(Session.show_stage, "localize"), "Localize")
            self.side.reveal("Effect")

    def _show_blocker(self, document: OpenDocument, index: int) -> None:
        job = document.solves.comparison
        if job and job.survey:
            self._following_a_link = True
            document.command(Call(Session.show_localized, job.survey.blockers[index].place), "Localize")

    def _compare_again(self, document: OpenDocument, blocker: int | None) -> None:
        """A larger budget holds for this tab too, so that its graph has the places that the comparison names."""
        job = document.solves.comparison
        if not (job and document.frame and document.content):
            return
        if blocker is None:
            more = outcome_of(job.comparison).retry if job.comparison else {}
        else:
            more = job.survey.blockers[blocker].retry if job.survey else {}
            self._following_a_link = True
            document.adjust(Call(Session.set_options, document.frame.options.changed(more)))
        document.solves.compare(document.content.source, job.options.changed(more))

    def stop(self) -> None:
        self.player.pause()
        tab = self.tabs.currentWidget()
        if isinstance(tab, DocumentTab):
            tab.document.stop()
        elif isinstance(tab, ExperimentsTab):
            tab.stop()

    def edit_options(self) -> None:
        edit_options(self.window, self.current_options(), self.set_options)

    def set_options(self, options: Options) -> None:
        self.files.set_options(self.tabs.current(), options)
        self.changed.emit()

    def toggle_preprocessing(self) -> None:
        options = self.current_options()
        self.set_options(replace(options, preprocess=not options.preprocess))

    def toggle_certifying(self) -> None:
        self.settings.set("certify", not self.certify)

    def set_dark(self, *, dark: bool) -> None:
        self.dark = dark
        self.settings.set("dark", dark)
        theme.apply_theme(dark=dark)
        self.theme_changed.emit()
