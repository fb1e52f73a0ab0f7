"""The tabs in the centre of the window: one for each open formula, and at most one for experiments."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget

from dqviz.debugger.session.frame import Frame
from dqviz.drawing.canvas.picture import elided
from dqviz.gui.experiments.tab import ExperimentsTab
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.widgets import theme

_LONGEST_TITLE = 36  # Characters, so that three tabs fit side by side.


class Tabs(QTabWidget):
    document_added = Signal(object)

    def __init__(self) -> None:
        super().__init__(documentMode=True, tabsClosable=True, movable=True, tabBarAutoHide=True)
        self.setElideMode(Qt.TextElideMode.ElideNone)  # With many tabs the bar scrolls, and titles stay readable.
        self.setUsesScrollButtons(True)
        self.tabBar().setSelectionBehaviorOnRemove(QTabBar.SelectionBehavior.SelectPreviousTab)
        self.setAccessibleName("Open formulas")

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

    def add_document(self, tab: DocumentTab) -> None:
        self.document_added.emit(tab)
        self.setCurrentIndex(self.addTab(tab, ""))
        tab.canvas.setFocus()

    def remove(self, tab: QWidget) -> None:
        if isinstance(tab, DocumentTab | ExperimentsTab) and self.indexOf(tab) >= 0:
            tab.shut_down()
            self.removeTab(self.indexOf(tab))
            tab.setParent(None)
            tab.deleteLater()

    def show_next(self) -> None:
        self.setCurrentIndex((self.currentIndex() + 1) % max(self.count(), 1))

    def update_titles(self) -> None:
        for tab in self.documents():
            index, document = self.indexOf(tab), tab.document
            title = theme.plain_mnemonic(elided(document.title, _LONGEST_TITLE))
            if self.tabText(index) != title:
                self.setTabText(index, title)
                self.setTabToolTip(index, theme.plain_tooltip(document.path or document.name))
