"""The column beside the graph. Each task has its own panels there, in an upper and a lower group."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSplitter, QStackedWidget, QTabBar, QToolButton, QVBoxLayout

from dqviz.debugger.session.frame import Selection
from dqviz.gui.panels.effect import EffectPanel
from dqviz.gui.panels.lists import SourcePanel, StepsPanel, StuckPanel, VariablesPanel
from dqviz.gui.panels.panel import Panel
from dqviz.gui.panels.pictures import OverviewPanel, PrefixPanel
from dqviz.gui.panels.result import ResultPanel
from dqviz.gui.panels.solve_history import SolvesPanel
from dqviz.gui.panels.statistics import StatisticsPanel
from dqviz.gui.panels.texts import HtmlPanel, LogPanel, SummaryPanel
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.tab.places import Task


class _Titles(NamedTuple):
    upper: tuple[str, ...]
    lower: tuple[str, ...]


_PANELS = {
    Task.FORMULA: _Titles(("Summary", "Selection"), ("Variables", "Dependencies", "Source", "Log")),
    Task.LOCALIZATION: _Titles(("This step", "Selection", "Effect"), ("Steps", "Stuck", "Overview", "Statistics")),
    Task.VERDICT: _Titles(("Result", "Solves"), ("Selection", "Variables", "Source")),
}
_TALL = ("Effect", "Result", "Solves")  # The lower group folds away for these, unless the user opens it.
_HEIGHT_FOR_TWO_GROUPS = 480  # Of the window. Below it, neither group would show more than a few lines.
_ANY_HEIGHT = 1 << 20


class _Group(QFrame):
    """Panels behind a row of titles."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName("group")
        self.titles: tuple[str, ...] = ()
        self._panels: list[Panel] = []
        self.bar, self.stack = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.bar.setAccessibleName(name)
        self.bar.setUsesScrollButtons(False)
        self.bar.setElideMode(Qt.TextElideMode.ElideRight)
        self.bar.currentChanged.connect(self.stack.setCurrentIndex)
        self.head = QHBoxLayout()
        self.head.addWidget(self.bar, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.head)
        layout.addWidget(self.stack, 1)

    @property
    def front(self) -> str:
        return self.bar.tabText(self.bar.currentIndex())

    def clear(self) -> None:
        with QSignalBlocker(self.bar):
            while self.bar.count():
                self.bar.removeTab(0)
        # The front one last, or each of the others would be shown in its turn.
        for panel in sorted(self._panels, key=lambda panel: panel is self.stack.currentWidget()):
            self.stack.removeWidget(panel)

    def fill(self, panels: dict[str, Panel], front: str) -> None:
        self.titles, self._panels = tuple(panels), list(panels.values())
        with QSignalBlocker(self.bar):
            for title, panel in panels.items():
                self.bar.addTab(title)
                self.stack.addWidget(panel)
        self.bring_forward(front)

    def bring_forward(self, title: str) -> None:
        if title in self.titles:
            self.bar.setCurrentIndex(self.titles.index(title))


class Side(QSplitter):
    toggled = Signal()

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self.summary = SummaryPanel()
        self.this_step = HtmlPanel("Explanation of this step", lambda frame: frame.this_step)
        self.inspector = HtmlPanel("Selection", lambda frame: frame.inspection)
        self.variables, self.prefix = VariablesPanel(), PrefixPanel()
        self.source, self.log = SourcePanel(), LogPanel()
        self.steps, self.stuck = StepsPanel(), StuckPanel()
        self.overview, self.statistics = OverviewPanel(), StatisticsPanel()
        self.effect, self.result, self.solves = EffectPanel(), ResultPanel(), SolvesPanel()
        self.panels: dict[str, Panel] = {
            "Summary": self.summary,
            "Selection": self.inspector,
            "Variables": self.variables,
            "Dependencies": self.prefix,
            "Source": self.source,
            "Log": self.log,
            "This step": self.this_step,
            "Effect": self.effect,
            "Steps": self.steps,
            "Stuck": self.stuck,
            "Overview": self.overview,
            "Statistics": self.statistics,
            "Result": self.result,
            "Solves": self.solves,
        }
        self._document: OpenDocument | None = None
        self._task: Task | None = None
        self._fronts: dict[Task, tuple[str, str]] = {}
        self._lower_wanted: dict[object, bool] = {}  # The user's choices, by `_situation`.
        self._closed = False
        self._upper, self._lower = _Group("Upper panels"), _Group("Lower panels")
        self._fold = QToolButton(autoRaise=True)
        self._fold.setToolTip("Fold or unfold these panels (Ctrl+J)")
        self._fold.setAccessibleName("Fold the lower panels")
        self._lower.head.addWidget(self._fold)
        for group in (self._upper, self._lower):
            self.addWidget(group)
        for panel in self.panels.values():
            panel.setParent(self._upper.stack)  # So that those of the other tasks belong to the window too.
            panel.hide()
        self._fold.clicked.connect(self.toggle_lower)
        self._upper.bar.currentChanged.connect(self._fold_as_wanted)
        self._lower.bar.tabBarClicked.connect(self._open_lower)
        self.setMinimumWidth(240)

    def set_document(self, document: OpenDocument | None) -> None:
        """Without a document the panels would be empty, so they make way."""
        self._document = document
        for panel in self.panels.values():
            panel.set_document(document)
        self.show_task()
        self._leave_an_empty_selection()
        self.setVisible(document is not None and not self._closed)

    def show_task(self) -> None:
        if self._document is None or self._document.place.task == self._task:
            return
        if self._task:
            self._fronts[self._task] = self._upper.front, self._lower.front
        self._task = self._document.place.task
        groups, fronts = (self._upper, self._lower), self._fronts.get(self._task, ("", ""))
        for group in groups:
            group.clear()
        for group, titles, front in zip(groups, _PANELS[self._task], fronts, strict=True):
            group.fill({title: self.panels[title] for title in titles}, front)
        self._leave_an_empty_selection()
        self._fold_as_wanted()

    def _leave_an_empty_selection(self) -> None:
        frame = self._document.frame if self._document else None
        if self._upper.front == "Selection" and (frame is None or frame.bookmark.selection == Selection()):
            self.show_the_step()

    def announce(self, topic: str) -> None:
        for panel in self.panels.values():
            if topic in panel.topics:
                panel.update_if_in_sight()

    # Single panels

    def reveal(self, title: str) -> None:
        """In the current task if that has it, and else in its own."""
        if self._document is None:
            return
        tasks = (self._document.place.task, *Task)
        self._document.place.go_to(next(task for task in tasks if title in _PANELS[task].upper + _PANELS[task].lower))
        self.show_task()
        if self._closed:
            self.toggle()
        self._upper.bring_forward(title)
        self._lower.bring_forward(title)
        if title in self._lower.titles:
            self._open_lower()

    def toggle_panel(self, title: str) -> None:
        """Bring a panel forward with the keyboard in it, or put it away if it is in sight."""
        panel = self.panels[title]
        if not panel.in_sight:
            self.reveal(title)
            panel.setFocus()
            panel.focusNextChild()
        elif title in self._lower.titles:
            self.toggle_lower()
        else:
            self.toggle()

    def show_the_step(self) -> None:
        if self._task and self._task != Task.VERDICT:
            self._upper.bring_forward(_PANELS[self._task].upper[0])

    def show_the_selection(self, *, by_link: bool) -> None:
        """A tall panel stays as it is while its own links select."""
        if by_link and self._upper.front in _TALL:
            return
        self._upper.bring_forward("Selection")
        if "Selection" in self._lower.titles and self._lower.stack.isHidden():
            self._lower.bring_forward("Selection")
            self._open_lower()

    def hide_the_selection(self) -> None:
        if self._upper.front == "Selection":
            self.show_the_step()
        elif self._lower.front == "Selection" and not self._lower.stack.isHidden():
            self.toggle_lower()

    # The column and its lower group

    def is_open(self) -> bool:
        return not self._closed

    def toggle(self) -> None:
        self._closed = not self._closed
        self.setVisible(self._document is not None and not self._closed)
        self.toggled.emit()

    def reset(self) -> None:
        self._fronts.clear()
        self._lower_wanted.clear()
        self._task = None
        self.show_task()
        self._share_height()
        if self._closed:
            self.toggle()

    def toggle_lower(self) -> None:
        self._lower_wanted[self._situation()] = self._lower.stack.isHidden()
        self._fold_as_wanted()

    def _open_lower(self) -> None:
        self._lower_wanted[self._situation()] = True
        self._fold_as_wanted()

    def _situation(self) -> object:
        return self._task, self._upper.front in _TALL

    def _fold_as_wanted(self) -> None:
        has_room = self._upper.front not in _TALL and self.window().height() >= _HEIGHT_FOR_TWO_GROUPS
        wanted = self._lower_wanted.get(self._situation(), has_room)
        self._fold.setText("▾" if wanted else "▴")
        if wanted == self._lower.stack.isHidden():
            self._lower.stack.setVisible(wanted)
            self._lower.bar.setStyleSheet("" if wanted else "::tab:selected { border-bottom-color: transparent; }")
            self._lower.setMaximumHeight(_ANY_HEIGHT if wanted else self._lower.head.sizeHint().height())
            self._share_height()

    def _share_height(self) -> None:
        self.setSizes([5800, 4200])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.oldSize().height() <= 0:
            self._share_height()
        self._fold_as_wanted()
