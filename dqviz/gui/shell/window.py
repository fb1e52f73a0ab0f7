"""The main window: tabs in the centre, panels around them, and the current document in both."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QMoveEvent, QResizeEvent
from PySide6.QtWidgets import (
    QMainWindow,
    QStackedWidget,
    QToolButton,
)

from dqviz.drawing import links
from dqviz.gui.shell.menus import Menus
from dqviz.gui.shell.settings import Settings
from dqviz.gui.shell.status_bar import StatusBar
from dqviz.gui.shell.welcome import Welcome
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.widgets import theme

_PANEL_MILLISECONDS = 30  # Time for the tab to be painted first.
_LAYOUT_MILLISECONDS = 700  # Longer than the pauses within one drag, so that it is stored once.
_FRAME = QSize(16, 56)  # Room for the title bar and borders, which are not known before the window is shown.
_WIDTH_FOR_LABELS = 1100


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._layout_delay = QTimer(self, singleShot=True, interval=_LAYOUT_MILLISECONDS)
        self._layout_delay.timeout.connect(self._store_layout)
        self.bench = bench = Workbench(self, settings)
        self.tabs, self.files, self.docks = bench.tabs, bench.files, bench.docks
        self.setWindowIcon(theme.icon("dqviz"))
        self.setAcceptDrops(True)
        self.setMinimumSize(480, 300)
        self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() - _FRAME))
        self.welcome, self._centre = Welcome(), QStackedWidget()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self.tabs)
        self.setCentralWidget(self._centre)
        self.menus, self.status = Menus(bench), StatusBar()
        self.setStatusBar(self.status)
        self._labelled_buttons: list[QToolButton] = []
        self._build_toolbar()
        self._connect()
        self.restoreGeometry(settings.blob("geometry"))
        self._arranged = self._may_quit = False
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
            ("Localize", "Eliminate", "Solve", "Solve from Here", "Stop"),
            ("First Step", "Previous Step", "Next Step", "Last Step", "Play"),
        ):
            for name in group:
                bar.addAction(self.menus.actions[name])
                button = bar.widgetForAction(self.menus.actions[name])
                if isinstance(button, QToolButton) and "Play" not in group:
                    self._labelled_buttons.append(button)
            if "Play" not in group:
                bar.addSeparator()
        self.menus.actions["Solve from Here"].setIconText("From here")
        self.bench.find_box.setMaximumWidth(190)
        bar.addWidget(self.bench.player)
        bar.addWidget(self.bench.find_box)
        bar.addActions([self.menus.actions[name] for name in ("Bottom Panels", "Side Panels")])

    def _connect(self) -> None:
        self.tabs.currentChanged.connect(self._current_changed)
        self.tabs.document_added.connect(lambda tab: tab.menu_requested.connect(self.menus.show_context_menu))
        self.docks.rearranged.connect(self._layout_delay.start)
        self.status.options_requested.connect(self.bench.edit_options)
        self.status.reset_requested.connect(self.menus.actions["Reset Options"].trigger)
        self.bench.changed.connect(self._update_state)
        self.bench.theme_changed.connect(self.menus.colour_icons)
        self.bench.theme_changed.connect(self._current_changed)
        self.welcome.link_chosen.connect(self._follow)
        for panel in self.docks.panels.values():
            panel.link_chosen.connect(self._follow)

    def _follow(self, link: links.Link) -> None:
        if isinstance(link, links.RunAction):
            self.menus.actions[link.name].trigger()
        else:
            self.bench.follow(link)

    def _current_changed(self) -> None:
        tab = self.tabs.current()
        self._centre.setCurrentWidget(self.tabs if self.tabs.count() else self.welcome)
        if not self.tabs.count():
            self.welcome.fill(self.bench.examples, self.bench.settings.recent_files(), self.files.last_tabs)
        if tab and self.docks.hidden:
            self._panel_delay.start()  # Making a tab and laying out all panels at once would be a visible stall.
        else:
            self._update_panels()
        self.bench.player.set_document(tab.document if tab else None)
        self._update_state()

    def _update_panels(self) -> None:
        tab = self.tabs.current()
        self.docks.set_document(tab.document if tab else None)
        if tab and not self._arranged:  # Sizes can be given out only once the window has its own.
            self._arranged = True
            if not self.restoreState(self.bench.settings.blob("panels")):
                self.docks.arrange()

    def _update_state(self) -> None:
        self.tabs.update_titles()
        tab = self.tabs.current()
        document = tab.document if tab else None
        name = document.title if document else self.tabs.tabText(self.tabs.currentIndex())
        self.setWindowTitle(f"{name} – dqviz" if name else "dqviz")
        self.status.show_state(document, self.tabs.activity())
        self.status.show_options(self.bench.current_options())
        self.bench.find_box.setEnabled(self.tabs.current_frame() is not None)
        self.menus.update()

    # Events

    def _store_layout(self) -> None:
        self._layout_delay.stop()
        self.bench.settings.set_blob("geometry", self.saveGeometry())
        if self._arranged:
            self.bench.settings.set_blob("panels", self.docks.saved_state())

    def moveEvent(self, event: QMoveEvent) -> None:
        self._layout_delay.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._layout_delay.start()
        style = Qt.ToolButtonStyle
        for button in self._labelled_buttons:
            wide = self.width() >= _WIDTH_FOR_LABELS
            button.setToolButtonStyle(style.ToolButtonTextBesideIcon if wide else style.ToolButtonIconOnly)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_all([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])

    def _quit(self) -> None:
        self._may_quit = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_quit and any(tab.document.modified for tab in self.tabs.documents()):
            event.ignore()
            self.files.settle_unsaved(self.tabs.documents(), partial(QTimer.singleShot, 0, self._quit))
            return
        self._store_layout()
        if self.tabs.count():
            self.files.keep_open_tabs()
        while (tab := self.tabs.widget(0)) is not None:
            self.tabs.remove(tab)
        self.files.recovery.close()
