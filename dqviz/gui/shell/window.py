"""The main window: tabs in the centre, panels around them, and the current document in both."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QLabel,
    QLineEdit,
    QMainWindow,
    QProgressBar,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QWidget,
)

from dqviz.debugger.examples import Example, examples
from dqviz.debugger.frame import Frame
from dqviz.debugger.messages import Call
from dqviz.debugger.session import Session
from dqviz.drawing import links
from dqviz.gui.experiments.tab import ExperimentsTab
from dqviz.gui.panels.result import headline
from dqviz.gui.shell.docks import Docks
from dqviz.gui.shell.files import Files
from dqviz.gui.shell.menus import Menus
from dqviz.gui.shell.options_dialog import edit_options
from dqviz.gui.shell.player import Player
from dqviz.gui.shell.settings import Settings
from dqviz.gui.shell.welcome import Welcome
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.widgets import dialogs, theme
from dqviz.localization.steps import Move
from dqviz.options import Options

_PANEL_MILLISECONDS = 30
_BUSY_MILLISECONDS = 150  # Quicker work shows no progress, which would only flicker.


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings, self.examples = settings, examples()
        self.dark = settings.get("dark", theme.system_is_dark())
        theme.apply_theme(self.dark)
        self.setWindowIcon(theme.icon("dqviz"))
        self.setAcceptDrops(True)
        self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize()))
        self.tabs = QTabWidget(documentMode=True, tabsClosable=True, movable=True, tabBarAutoHide=True)
        self.tabs.setElideMode(Qt.TextElideMode.ElideMiddle)
        self.tabs.setAccessibleName("Open formulas")
        self.welcome, self._centre = Welcome(), QStackedWidget()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self.tabs)
        self.setCentralWidget(self._centre)
        self.player, self.find_box = (
            Player(),
            QLineEdit(placeholderText="Find variable or gate", clearButtonEnabled=True),
        )
        self.files, self.docks = Files(self), Docks(self)
        self.menus = Menus(self)
        self._build_toolbar()
        self._build_status_bar()
        self._connect()
        self.restoreGeometry(settings.blob("geometry"))
        self._arranged = False
        self._panel_delay = QTimer(self, singleShot=True, interval=_PANEL_MILLISECONDS)
        self._panel_delay.timeout.connect(self._update_panels)
        self.menus.colour_icons()
        self._current_changed()

    def _build_toolbar(self) -> None:
        bar = self.addToolBar("Tools")
        bar.setObjectName("Tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        for group in (
            ("Open",),
            ("Localize", "Eliminate", "Solve", "Stop"),
            ("First Step", "Previous Step", "Next Step", "Last Step", "Play"),
        ):
            for name in group:
                bar.addAction(self.menus.actions[name])
                button = bar.widgetForAction(self.menus.actions[name])
                if isinstance(button, QToolButton) and "Play" not in group:
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            if "Play" not in group:
                bar.addSeparator()
        self.find_box.setAccessibleName("Find a variable or gate")
        self.find_box.setMaximumWidth(190)
        bar.addWidget(self.player)
        bar.addWidget(self.find_box)

    def _build_status_bar(self) -> None:
        self.summary, self.activity_label, self.verdict = (QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(3))
        self.summary.setMinimumWidth(1)
        font = self.verdict.font()
        font.setBold(True)
        self.verdict.setFont(font)
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setFixedSize(90, 12)
        self._busy.setAccessibleName("A job is running")
        self._busy_delay = QTimer(self, singleShot=True, interval=_BUSY_MILLISECONDS)
        self._busy_delay.timeout.connect(partial(self._show_activity, True))
        self.statusBar().setContentsMargins(6, 0, 0, 0)
        self.statusBar().addWidget(self.summary, 1)
        for widget in (self.activity_label, self._busy, self.verdict):
            self.statusBar().addPermanentWidget(widget)

    def _connect(self) -> None:
        self.tabs.currentChanged.connect(self._current_changed)
        self.tabs.tabCloseRequested.connect(self.close_tab)
        self.welcome.link_chosen.connect(self.follow)
        self.player.playing_changed.connect(self.menus.update)
        self.find_box.returnPressed.connect(self._find)
        for panel in self.docks.panels.values():
            panel.link_chosen.connect(self.follow)

    # Tabs

    def document_tabs(self) -> list[DocumentTab]:
        return [tab for index in range(self.tabs.count()) if isinstance(tab := self.tabs.widget(index), DocumentTab)]

    def current_tab(self) -> DocumentTab | None:
        tab = self.tabs.currentWidget()
        return tab if isinstance(tab, DocumentTab) else None

    def current_frame(self) -> Frame | None:
        tab = self.current_tab()
        return tab.document.frame if tab else None

    def current_options(self) -> Options:
        frame = self.current_frame()
        return frame.options if frame else self.settings.options()

    def add_document_tab(self, tab: DocumentTab) -> None:
        document = tab.document
        for signal, topic in ((document.framed, "frame"), (document.solve_changed, "solve"), (document.logged, "log")):
            signal.connect(partial(self._announce, tab, topic))
        document.activity_changed.connect(self.update_state)
        tab.solve_requested.connect(partial(self.solve, tab))
        tab.menu_requested.connect(self.menus.show_context_menu)
        self.tabs.setCurrentIndex(self.tabs.addTab(tab, ""))
        tab.canvas.setFocus()

    def open_experiments(self) -> ExperimentsTab:
        tab = next(iter(self.tabs.findChildren(ExperimentsTab)), None)
        if tab is None:
            tab = ExperimentsTab()
            tab.open_requested.connect(self.files.open)
            tab.activity_changed.connect(self.update_state)
            self.tabs.addTab(tab, "Experiments")
        self.tabs.setCurrentWidget(tab)
        return tab

    def close_tab(self, index: int) -> None:
        tab = self.tabs.widget(index)
        if isinstance(tab, DocumentTab):
            self.files.close(tab)
        elif tab is not None:
            self.remove_tab(tab)

    def remove_tab(self, tab: QWidget) -> None:
        if isinstance(tab, DocumentTab | ExperimentsTab) and self.tabs.indexOf(tab) >= 0:
            tab.shut_down()
            self.tabs.removeTab(self.tabs.indexOf(tab))
            tab.setParent(None)
            tab.deleteLater()

    def _current_changed(self) -> None:
        tab = self.current_tab()
        self._centre.setCurrentWidget(self.tabs if self.tabs.count() else self.welcome)
        if not self.tabs.count():
            self.welcome.fill(self.examples, self.settings.recent_files())
        if tab and self.docks.hidden:
            self._panel_delay.start()  # Making a tab and laying out all panels at once would be a visible stall.
        else:
            self._update_panels()
        self.player.set_document(tab.document if tab else None)
        self.update_state()

    def _update_panels(self) -> None:
        tab = self.current_tab()
        self.docks.set_document(tab.document if tab else None)
        if tab and not self._arranged:  # Sizes can be given out only once the window has its own.
            self._arranged = True
            if not self.restoreState(self.settings.blob("panels")):
                self.docks.arrange()

    def _announce(self, tab: DocumentTab, topic: str) -> None:
        if tab is self.current_tab():
            self.docks.announce(topic)
            if topic == "frame":
                self.player.show_frame()
        self.update_state()

    # State

    def activity(self) -> str:
        tab = self.tabs.currentWidget()
        return (
            tab.document.activity
            if isinstance(tab, DocumentTab)
            else tab.activity
            if isinstance(tab, ExperimentsTab)
            else ""
        )

    def update_state(self) -> None:
        for each in self.document_tabs():
            index, title = (
                self.tabs.indexOf(each),
                theme.plain_mnemonic(each.document.name) + " •" * each.document.modified,
            )
            if self.tabs.tabText(index) != title:
                self.tabs.setTabText(index, title)
                self.tabs.setTabToolTip(index, theme.plain_tooltip(each.document.path or each.document.name))
        tab, frame = self.current_tab(), self.current_frame()
        name = tab.document.name + " •" * tab.document.modified if tab else self.tabs.tabText(self.tabs.currentIndex())
        self.setWindowTitle(f"{name} – dqviz" if name else "dqviz")
        self.summary.setText(f"{name}   {frame.summary}" if frame else "")
        state = tab.document.solve_state if tab else None
        verdict = headline(state)
        self.verdict.setText(
            f"Input: {verdict}" if verdict and frame and frame.unsound and state and not state.forced_state else verdict
        )
        self.find_box.setEnabled(frame is not None)
        self._show_activity(not self._busy.isHidden())
        self.menus.update()

    def _show_activity(self, overdue: bool) -> None:
        activity = self.activity()
        if not activity:
            self._busy_delay.stop()
        elif not overdue and not self._busy_delay.isActive():
            self._busy_delay.start()
        self.activity_label.setText(f"{activity}…" if activity and overdue else "")
        self._busy.setVisible(bool(activity) and overdue)

    # Actions

    def open_example(self, example: Example) -> DocumentTab:
        tab = self.files.open(example.source())
        tab.document.opened.connect(partial(tab.file_notice.say, example.hint), Qt.ConnectionType.SingleShotConnection)
        return tab

    def follow(self, link: links.Link) -> None:
        tab, frame = self.current_tab(), self.current_frame()
        match link:
            case links.OpenExample(index):
                self.open_example(self.examples[index])
            case links.OpenFile(path):
                self.files.open(path)
            case links.RunAction(name):
                self.menus.actions[name].trigger()
            case links.ToLine(line):
                self.docks.reveal("Source")
                self.docks.source.show_line(line)
            case links.SplitSelection() if tab and frame:
                document, edge = tab.document, frame.bookmark.selection.edge or 0
                dialogs.choose_children(
                    self, frame.splittable, lambda children: document.apply(Move("split", edge, 0, children))
                )
            case _ if tab:
                if isinstance(link, links.ListStepsOf):
                    self.docks.reveal("Steps")
                tab.document.follow(link)

    def _find(self) -> None:
        if (tab := self.current_tab()) and self.find_box.text().strip():
            tab.document.command(Call(Session.find, self.find_box.text()), title="Searching")
            tab.canvas.setFocus()

    def solve(self, tab: DocumentTab) -> None:
        tab.document.solve(self.settings.get("certify", True))
        self.docks.reveal("Result")

    def stop(self) -> None:
        self.player.play(False)
        tab = self.tabs.currentWidget()
        if isinstance(tab, DocumentTab):
            tab.document.stop()
        elif isinstance(tab, ExperimentsTab):
            tab.stop()

    def edit_options(self) -> None:
        edit_options(self, self.current_options(), partial(self.files.set_options, self.current_tab()))

    def toggle_preprocessing(self) -> None:
        options = self.current_options()
        self.files.set_options(self.current_tab(), replace(options, preprocess=not options.preprocess))

    def set_dark(self, dark: bool) -> None:
        self.dark = dark
        self.settings.set("dark", dark)
        theme.apply_theme(dark)
        self.menus.colour_icons()
        self._current_changed()

    # Events

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_all([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if unsaved := [tab for tab in self.document_tabs() if tab.document.modified]:
            event.ignore()
            self.files.close(unsaved[0], then=partial(QTimer.singleShot, 0, self.close))
            return
        self.settings.set_blob("geometry", self.saveGeometry())
        if self._arranged:
            self.settings.set_blob("panels", self.docks.saved_state())
        self.settings.save()
        while (tab := self.tabs.widget(0)) is not None:
            self.remove_tab(tab)
        self.files.recovery.close()
