"""The tabs: one for each open formula, and at most one for experiments. Their bar is laid out apart from them."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QToolButton, QWidget

from dqviz.debugger.session.frame import Frame
from dqviz.drawing.canvas.picture import elided
from dqviz.gui.experiments.tab import ExperimentsTab
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.widgets import theme

_LONGEST_TITLE = 36  # Characters, so that three tabs fit side by side.


class Tabs(QStackedWidget):
    document_added = Signal(object)
    close_requested = Signal(int)
    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bar = QTabBar(movable=True, expanding=False, drawBase=False)
        self.bar.setObjectName("documents")
        self.bar.setAccessibleName("Open formulas")
        self.bar.setElideMode(Qt.TextElideMode.ElideNone)  # With many tabs the bar scrolls, and titles stay readable.
        self.bar.setUsesScrollButtons(True)
        self.bar.setSelectionBehaviorOnRemove(QTabBar.SelectionBehavior.SelectPreviousTab)
        self.bar.currentChanged.connect(self._show)
        self.bar.tabMoved.connect(self._move)

    def documents(self) -> list[DocumentTab]:
        tabs = map(self.widget, range(self.count()))
        return [tab for tab in tabs if isinstance(tab, DocumentTab)]

    def current(self) -> DocumentTab | None:
        tab = self.currentWidget()
        return tab if isinstance(tab, DocumentTab) else None

    def current_frame(self) -> Frame | None:
        tab = self.current()
        return tab.document.frame if tab else None

    def activity(self) -> str:
        """What is running in the current tab, or nothing."""
        tab = self.currentWidget()
        if isinstance(tab, DocumentTab):
            return tab.document.activity
        return tab.activity if isinstance(tab, ExperimentsTab) else ""

    def add(self, tab: QWidget, title: str) -> None:
        self.addWidget(tab)
        close = QToolButton(autoRaise=True)
        close.setText("✕")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.setObjectName("close")
        close.setAccessibleName("Close the tab")
        close.clicked.connect(lambda: self.close_requested.emit(self.indexOf(tab)))
        self.bar.setTabButton(self.bar.addTab(title), QTabBar.ButtonPosition.RightSide, close)
        self.bring_forward(tab)

    def add_document(self, tab: DocumentTab) -> None:
        self.document_added.emit(tab)
        self.add(tab, "")
        tab.focus_centre()

    def bring_forward(self, tab: QWidget) -> None:
        self.bar.setCurrentIndex(self.indexOf(tab))

    def remove(self, tab: QWidget) -> None:
        if isinstance(tab, DocumentTab | ExperimentsTab) and self.indexOf(tab) >= 0:
            tab.shut_down()
            with QSignalBlocker(self.bar):
                self.bar.removeTab(self.indexOf(tab))
            self.removeWidget(tab)
            self._show(self.bar.currentIndex())
            tab.setParent(None)
            tab.deleteLater()

    def show_next(self) -> None:
        self.bar.setCurrentIndex((self.currentIndex() + 1) % max(self.count(), 1))

    def update_titles(self) -> None:
        for tab in self.documents():
            index, document = self.indexOf(tab), tab.document
            title = theme.plain_mnemonic(elided(document.title, _LONGEST_TITLE))
            if self.bar.tabText(index) != title:
                self.bar.setTabText(index, title)
                self.bar.setTabToolTip(index, theme.plain_tooltip(document.disk.path or document.name))

    def _show(self, index: int) -> None:
        self.setCurrentIndex(index)
        self.switched.emit()

    def _move(self, origin: int, target: int) -> None:
        if tab := self.widget(origin):
            self.removeWidget(tab)
            self.insertWidget(target, tab)
            self._show(self.bar.currentIndex())
