"""The row above the graph: the three tasks, the controls of the current one, and the views."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QToolButton

from dqviz.gui.tab.places import Task
from dqviz.gui.widgets.segments import Segments, button_for

_STAGES = ("After Input", "After Preprocess", "After Gates", "After NNF", "After Macrogates")
_BUTTONS = {
    Task.FORMULA: (),
    Task.LOCALIZATION: ("Localize", "Eliminate", "Did Localization Help?"),
    Task.VERDICT: ("Solve",),
}
_VIEWS = ("Problem", "Scopes", "Gates", "After Solve")


class TaskBar(QFrame):
    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setObjectName("taskBar")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._state: tuple[Task, frozenset[str], bool] | None = None
        self.tasks = Segments("Task", {task: actions[task] for task in Task}, "tasks")
        self.stages = Segments("Stage", {name: actions[name] for name in _STAGES}, "stages", between="›")
        self.views = Segments("View", {name: actions[name] for name in _VIEWS}, "views")
        self.buttons = {name: button_for(actions[name], "run") for names in _BUTTONS.values() for name in names}
        self.stop = button_for(actions["Stop"], "run")
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 5, 8, 5)
        self._row.setSpacing(6)
        self._row.addWidget(self.tasks)
        self._row.addSpacing(10)
        for widget in (self.stages, *self.buttons.values(), self.stop):
            self._row.addWidget(widget)
        self._row.addStretch()
        self._row.addWidget(self.views)
        side = button_for(actions["Side Panels"])
        side.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._row.addWidget(side)
        for button in self.findChildren(QToolButton):
            button.setIconSize(QSize(17, 17))
        self.setFixedHeight(self._row.sizeHint().height())  # The same for all tasks, so that the graph stays put.

    def show_state(self, task: Task, views: frozenset[str], *, busy: bool) -> None:
        """`views` are those that the formula and the task have besides Scopes and Gates."""
        if (task, views, busy) == self._state:
            return
        self._state = task, views, busy
        self.stages.setVisible(task == Task.FORMULA)
        for name, button in self.buttons.items():
            button.setVisible(name in _BUTTONS[task])
        self.stop.setVisible(busy)
        self.views.offer({"Scopes", "Gates", *views})
        self._fit()

    def _fit(self) -> None:
        """Gives up words until the row fits, the least needed first."""
        segments, buttons = (self.stages, self.views, self.tasks), (self.stop, *reversed(self.buttons.values()))
        for each in segments:
            each.unfold()
        for button in buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for part in (self.stages, self.views, *buttons, self.tasks):
            self._row.invalidate()
            if self._row.sizeHint().width() <= self.width():
                return
            if isinstance(part, Segments):
                part.fold()
            elif isinstance(part, QToolButton):
                part.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
