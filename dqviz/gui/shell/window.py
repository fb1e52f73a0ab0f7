"""The main window. From the top: menus, tabs, the task bar, the graph with its panels, and the status bar."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QMoveEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMainWindow, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from dqviz.drawing import links
from dqviz.gui.shell.commands import Commands
from dqviz.gui.shell.exports import hand_over_clipboard
from dqviz.gui.shell.menus import build_menus, show_graph_menu
from dqviz.gui.shell.move_bar import MoveBar
from dqviz.gui.shell.settings import Settings
from dqviz.gui.shell.status_bar import StatusBar
from dqviz.gui.shell.task_bar import TaskBar
from dqviz.gui.shell.welcome import Welcome
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.tab.places import Centre, Task
from dqviz.gui.widgets import theme
from dqviz.gui.widgets.segments import button_for

_LAYOUT_MILLISECONDS = 700  # Longer than the pauses within one drag, so that it is stored once.
_FRAME = QSize(16, 56)  # Room for the title bar and borders, which are not known before the window is shown.
_SIDE_WIDTH = 390  # About 55 characters to a line. At 1280×720 it leaves the graph more than half of the window.
_LARGEST_SIDE_SHARE = 0.5
_ICONS = {
    "First Step": "first", "Previous Step": "previous", "Next Step": "next", "Last Step": "last", "Play": "play",
    "Localize": "localize", "Eliminate": "eliminate", "Solve": "solve", "Stop": "stop",
    "Side Panels": "side", "Open": "open", "All Commands": "commands", "Before and After": "before",
    "Did Localization Help?": "effect", "Restart the Play": "first", "Take Back a Move": "previous",
    "Suggest a Move": "suggest", "Play It Out": "last", "Make the Move": "next",
}  # fmt: skip


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._layout_delay = QTimer(self, singleShot=True, interval=_LAYOUT_MILLISECONDS)
        self._layout_delay.timeout.connect(self._store_layout)
        self._may_quit = False
        self._side_width = settings.get("side width", _SIDE_WIDTH)
        self.bench = bench = Workbench(self, settings)
        self.tabs, self.files, self.side = bench.tabs, bench.files, bench.side
        self.commands = Commands(bench)
        self._apply_theme()
        self.welcome, self.task_bar, self.status = Welcome(), TaskBar(self.commands.actions), StatusBar()
        self.move_bar = MoveBar(self.commands.actions)
        bench.player.add_buttons(self.commands.actions)
        build_menus(bench, self.commands.actions)
        self._lay_out()
        self._connect()
        self.setWindowIcon(theme.icon("dqviz"))
        self.setAcceptDrops(True)
        self.setMinimumSize(480, 300)
        self.resize(QSize(1440, 900).boundedTo(self.screen().availableSize() - _FRAME))
        self.restoreGeometry(settings.blob("geometry"))
        if not settings.get("side", default=True):
            self.side.toggle()
        self._current_changed()

    def _lay_out(self) -> None:
        self._body = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._body.addWidget(_column(self.tabs, self.bench.player, self.move_bar))
        self._body.addWidget(self.side)
        self._body.setStretchFactor(0, 1)
        self._work = _column(self._tab_row(), self.task_bar, self._body)
        self._centre = QStackedWidget()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self._work)
        self.setCentralWidget(self._centre)
        self.setStatusBar(self.status)

    def _tab_row(self) -> QWidget:
        frame = QFrame()
        frame.setObjectName("tabRow")
        frame.setFixedHeight(self.fontMetrics().height() + 18)  # However many tabs there are.
        row = QHBoxLayout(frame)
        row.setContentsMargins(6, 2, 8, 0)
        row.setSpacing(4)
        row.addWidget(self.tabs.bar, 1, Qt.AlignmentFlag.AlignBottom)
        row.addWidget(self.bench.find_box)
        for name in ("Open", "All Commands"):
            button = button_for(self.commands.actions[name])
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
            row.addWidget(button)
        return frame

    def _connect(self) -> None:
        bench, actions = self.bench, self.commands.actions
        self.tabs.switched.connect(self._current_changed)
        self.tabs.document_added.connect(
            lambda tab: tab.menu_requested.connect(partial(show_graph_menu, bench, actions))
        )
        self._body.splitterMoved.connect(self._side_resized)
        self.side.toggled.connect(self._side_toggled)
        actions["Reset Panels"].triggered.connect(self._reset_side_width)
        self.status.options_requested.connect(bench.edit_options)
        self.status.reset_requested.connect(actions["Reset Options"].trigger)
        self.status.busy_changed.connect(self._update_task_bar)
        bench.changed.connect(self._update_state)
        bench.theme_changed.connect(self._apply_theme)
        bench.theme_changed.connect(self._current_changed)
        self.welcome.link_chosen.connect(self._follow)
        for panel in self.side.panels.values():
            panel.link_chosen.connect(self._follow)

    def _apply_theme(self) -> None:
        self.setStyleSheet(theme.window_style())
        for name, picture in _ICONS.items():
            self.commands.actions[name].setIcon(theme.icon(picture))

    def _follow(self, link: links.Link) -> None:
        if isinstance(link, links.RunAction):
            self.commands.actions[link.name].trigger()
        else:
            self.bench.follow(link)

    def _current_changed(self) -> None:
        tab = self.tabs.current()
        document = tab.document if tab else None
        if not self.tabs.count():
            self.welcome.fill(self.bench.examples, self.bench.settings.recent_files(), self.files.last_tabs)
        self.task_bar.setVisible(tab is not None)
        self.side.set_document(document)
        self.bench.player.set_document(document)
        self._centre.setCurrentWidget(self._work if self.tabs.count() else self.welcome)
        self._share_width()
        self._update_state()

    def _update_state(self) -> None:
        self.tabs.update_titles()
        tab = self.tabs.current()
        document = tab.document if tab else None
        name = document.title if document else self.tabs.bar.tabText(self.tabs.currentIndex())
        self.setWindowTitle(f"{name} – dqviz" if name else "dqviz")
        self.status.show_state(document, self.tabs.activity())
        self.status.show_options(self.bench.current_options())
        self.bench.find_box.setEnabled(self.tabs.current_frame() is not None)
        frame = self.tabs.current_frame()
        playing = bool(document and frame and frame.kind == "game" and document.place.centre == Centre.PROBLEM)
        self.move_bar.setVisible(playing)
        self.bench.player.setVisible(document is not None and document.place.task == Task.LOCALIZATION and not playing)
        self.commands.update()
        self._update_task_bar()

    def _update_task_bar(self) -> None:
        if tab := self.tabs.current():
            views = {"After Solve"} if tab.document.place.task == Task.VERDICT else set()
            if self.commands.actions["Problem"].isEnabled():
                views.add("Problem")
            self.task_bar.show_state(tab.document.place.task, frozenset(views), busy=self.status.busy)

    # The layout, which is remembered

    def _share_width(self) -> None:
        side = max(0, min(self._side_width, round(self.width() * _LARGEST_SIDE_SHARE)))
        self._body.setSizes([self.width() - side, side])

    def _side_resized(self) -> None:
        self._side_width = self.side.width()
        self._layout_delay.start()

    def _reset_side_width(self) -> None:
        self._side_width = _SIDE_WIDTH
        self._layout_delay.start()
        self._share_width()

    def _side_toggled(self) -> None:
        self.bench.settings.set("side", self.side.is_open())
        self._share_width()
        self.commands.update()

    def _store_layout(self) -> None:
        self._layout_delay.stop()
        self.bench.settings.set_blob("geometry", self.saveGeometry())
        self.bench.settings.set("side width", self._side_width)

    # Events

    def moveEvent(self, event: QMoveEvent) -> None:
        self._layout_delay.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._layout_delay.start()
        self._share_width()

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
        hand_over_clipboard()


def _column(*widgets: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget)
    return column
