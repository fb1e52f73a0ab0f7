"""The docked panels and their default arrangement, which leaves the graph half of the window."""

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from dqviz.debugger.panels.current_step import SOLVE_STAGE_HTML
from dqviz.gui.panels.lists import ListPanel, SourcePanel, StepsPanel, StuckPanel
from dqviz.gui.panels.panel import Panel
from dqviz.gui.panels.pictures import OverviewPanel, PrefixPanel
from dqviz.gui.panels.result import ResultPanel
from dqviz.gui.panels.statistics import StatisticsPanel
from dqviz.gui.panels.texts import HtmlPanel, LogPanel
from dqviz.gui.tab.open_document import OpenDocument

Area = Qt.DockWidgetArea
SIDE, BOTTOM = Area.RightDockWidgetArea, Area.BottomDockWidgetArea
_SMALLEST_WINDOW_FOR = {SIDE: (820, 0), BOTTOM: (0, 520)}  # In a smaller one, these panels start closed.


class Docks(QObject):
    rearranged = Signal()

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.variables, self.steps = ListPanel("variables", (21,), "Filter variables"), StepsPanel()
        self.explanation = HtmlPanel("Explanation of this step", lambda frame: frame.this_step, SOLVE_STAGE_HTML)
        self.inspector = HtmlPanel("Selection", lambda frame: frame.inspection)
        self.statistics, self.result, self.source = StatisticsPanel(), ResultPanel(), SourcePanel()
        self.overview, self.prefix, self.log, self.stuck = OverviewPanel(), PrefixPanel(), LogPanel(), StuckPanel()
        self._groups: list[tuple[Area, dict[str, Panel]]] = [
            (SIDE, {"This step": self.explanation, "Selection": self.inspector}),
            (SIDE, {"Variables": self.variables, "Dependencies": self.prefix}),
            (
                BOTTOM,
                {
                    "Steps": self.steps,
                    "Stuck": self.stuck,
                    "Statistics": self.statistics,
                    "Result": self.result,
                    "Overview": self.overview,
                    "Source": self.source,
                    "Log": self.log,
                },
            ),
        ]
        self.panels = {title: panel for _, panels in self._groups for title, panel in panels.items()}
        self._settle = QTimer(self, singleShot=True, interval=0)
        self._settle.timeout.connect(self._adapt)
        self._settle.timeout.connect(self.rearranged)
        self.docks = {title: self._dock(title, panel) for title, panel in self.panels.items()}
        self._state_while_hidden: QByteArray | None = None
        self._closed_with: dict[Area, list[QDockWidget]] = {}
        self._height_for_steps = 0  # To return to, after the bottom panels have grown for another.
        window.setCorner(Qt.Corner.BottomRightCorner, SIDE)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks | QMainWindow.DockOption.GroupedDragging)
        self._place()

    def _dock(self, title: str, panel: Panel) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setWidget(panel)
        dock.visibilityChanged.connect(lambda visible: panel.set_in_sight(in_sight=visible))
        for signal in (dock.visibilityChanged, dock.topLevelChanged, dock.dockLocationChanged):
            signal.connect(lambda _: self._settle.start())
        return dock

    def _adapt(self) -> None:
        """A tab names its panel, which then needs no title. The bottom is low only for the list of steps."""
        for dock in self.docks.values():
            tabbed = any(other.isVisible() for other in self._window.tabifiedDockWidgets(dock))
            if dock.isVisible() and tabbed != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(QWidget(dock) if tabbed else None)  # type: ignore[arg-type]
        front = next((self.docks[title] for title in self._in(BOTTOM) if self.panels[title].in_sight), None)
        roomy = self._window.height() * 3 // 10
        if front is self.docks["Steps"] and self._height_for_steps:
            self._window.resizeDocks([self.docks["Steps"]], [self._height_for_steps], Qt.Orientation.Vertical)
            self._height_for_steps = 0
        elif front and front is not self.docks["Steps"] and not self._height_for_steps and front.height() < roomy:
            self._height_for_steps = self._low()
            self._window.resizeDocks([front], [roomy], Qt.Orientation.Vertical)

    def _low(self) -> int:
        return max(112, (self._window.height() - 390) // 3)

    def _in(self, area: Area) -> list[str]:
        docks = self.docks.items()
        return [title for title, dock in docks if self._window.dockWidgetArea(dock) == area and not dock.isFloating()]

    def _place(self) -> None:
        for dock in self.docks.values():  # Moving docks out of a visible tab group leaves its tab bar behind.
            dock.hide()
        for area, panels in self._groups:
            first, *others = (self.docks[title] for title in panels)
            for dock in (first, *others):
                dock.setFloating(False)
                self._window.addDockWidget(area, dock)
            for dock in others:
                self._window.tabifyDockWidget(first, dock)
        for dock in self.docks.values():
            dock.show()
        for _, panels in self._groups:
            self.docks[next(iter(panels))].raise_()

    def arrange(self) -> None:
        window, named = self._window, self.docks
        self._place()
        self._adapt()
        window.resizeDocks([named["This step"]], [max(290, window.width() * 2 // 9)], Qt.Orientation.Horizontal)
        window.resizeDocks([named["Steps"]], [self._low()], Qt.Orientation.Vertical)
        window.resizeDocks([named["This step"], named["Variables"]], [640, 360], Qt.Orientation.Vertical)
        for area, (width, height) in _SMALLEST_WINDOW_FOR.items():
            if window.width() < width or window.height() < height:
                self.toggle_area(area)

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
        area = self._window.dockWidgetArea(self.docks[title])
        if area in self._closed_with and not self.is_open(area):
            self.toggle_area(area)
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

    def bring_forward(self, title: str) -> None:
        """Among its neighbours, unless the user has closed it."""
        if not (self.docks[title].isHidden() or self.panels[title].in_sight):
            self.docks[title].raise_()

    def is_open(self, area: Area) -> bool:
        return any(not self.docks[title].isHidden() for title in self._in(area))

    def toggle_area(self, area: Area) -> None:
        titles = self._in(area)
        if self.is_open(area):
            titles.sort(key=lambda title: self.panels[title].in_sight)  # So that those in front come back in front.
            self._closed_with[area] = [self.docks[title] for title in titles if not self.docks[title].isHidden()]
            for dock in self._closed_with[area]:
                dock.hide()
        else:
            for dock in self._closed_with.pop(area, None) or [self.docks[title] for title in reversed(titles)]:
                dock.show()
                dock.raise_()
