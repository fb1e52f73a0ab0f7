"""The docked panels and their default arrangement."""

from PySide6.QtCore import QByteArray, QObject, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from dqviz.gui.panels.lists import ListPanel, SourcePanel
from dqviz.gui.panels.panel import Panel
from dqviz.gui.panels.pictures import OverviewPanel, PrefixPanel
from dqviz.gui.panels.result import ResultPanel
from dqviz.gui.panels.statistics import StatisticsPanel
from dqviz.gui.panels.texts import HtmlPanel, LogPanel
from dqviz.gui.tab.open_document import OpenDocument

_Area = Qt.DockWidgetArea


class Docks(QObject):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.variables = ListPanel("variables", (15,), "Filter variables")
        self.steps = ListPanel(
            "steps",
            (9, 11, 27),
            "Filter by variable, gate (g7), rule, “applied” or “refused”",
            "Press → for the first step, or F5 for all of Localize.",
        )
        self.explanation = HtmlPanel("Explanation of this step", lambda frame: frame.explanation)
        self.inspector = HtmlPanel("Selection", lambda frame: frame.inspection)
        self.statistics, self.result, self.source = StatisticsPanel(), ResultPanel(), SourcePanel()
        self.overview, self.prefix, self.log = OverviewPanel(), PrefixPanel(), LogPanel()
        self._areas: dict[_Area, dict[str, Panel]] = {
            _Area.LeftDockWidgetArea: {"Variables": self.variables, "Dependencies": self.prefix},
            _Area.RightDockWidgetArea: {"This step": self.explanation, "Selection": self.inspector},
            _Area.BottomDockWidgetArea: {
                "Steps": self.steps,
                "Statistics": self.statistics,
                "Result": self.result,
                "Overview": self.overview,
                "Source": self.source,
                "Log": self.log,
            },
        }
        self.panels = {title: panel for panels in self._areas.values() for title, panel in panels.items()}
        self.docks = {title: self._dock(title, panel) for title, panel in self.panels.items()}
        self._state_while_hidden: QByteArray | None = None
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        window.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks | QMainWindow.DockOption.GroupedDragging)
        self.arrange()

    def _dock(self, title: str, panel: Panel) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setWidget(panel)
        dock.visibilityChanged.connect(panel.set_in_sight)
        if title in self._areas[_Area.BottomDockWidgetArea]:
            dock.setTitleBarWidget(QWidget())  # Its tab names it, and height is scarce.
        return dock

    def arrange(self) -> None:
        window = self._window
        for dock in self.docks.values():  # Moving docks out of a visible tab group leaves its tab bar behind.
            dock.hide()
        for area, panels in self._areas.items():
            docks = [self.docks[title] for title in panels]
            for dock in docks:
                dock.setFloating(False)
                window.addDockWidget(area, dock)
                if area == _Area.BottomDockWidgetArea and dock is not docks[0]:
                    window.tabifyDockWidget(docks[0], dock)
        named = self.docks
        for dock in named.values():
            dock.show()
        named["Steps"].raise_()
        window.resizeDocks(
            [named["Variables"], named["This step"]], [200, max(310, window.width() // 5)], Qt.Orientation.Horizontal
        )
        window.resizeDocks([named["Steps"]], [max(195, window.height() // 4)], Qt.Orientation.Vertical)
        window.resizeDocks([named["Variables"], named["Dependencies"]], [220, 180], Qt.Orientation.Vertical)
        window.resizeDocks([named["This step"], named["Selection"]], [320, 320], Qt.Orientation.Vertical)

    @property
    def hidden(self) -> bool:
        return self._state_while_hidden is not None

    def saved_state(self) -> QByteArray:
        return self._window.saveState() if self._state_while_hidden is None else self._state_while_hidden

    def set_document(self, document: OpenDocument | None) -> None:
        """Without a document the panels would be empty, so they make way."""
        if document is None and self._state_while_hidden is None:
            self._state_while_hidden = self._window.saveState()
            for dock in self.docks.values():
                dock.hide()
        elif document is not None and self._state_while_hidden is not None:
            self._window.restoreState(self._state_while_hidden)
            self._state_while_hidden = None
        for panel in self.panels.values():
            panel.set_document(document)

    def announce(self, topic: str) -> None:
        for panel in self.panels.values():
            if topic in panel.topics:
                panel.update_if_in_sight()

    def reveal(self, title: str) -> None:
        self.docks[title].show()
        self.docks[title].raise_()

    def toggle(self, title: str) -> None:
        """Bring a panel forward with the keyboard in it, or close it if it already is."""
        panel = self.panels[title]
        if panel.in_sight:
            self.docks[title].hide()
        else:
            self.reveal(title)
            panel.setFocus()
            panel.focusNextChild()
