"""Where in the window a tab stands: its task, and what fills the centre."""

from enum import StrEnum

from PySide6.QtCore import QObject, Signal


class Task(StrEnum):
    FORMULA = "Formula"
    LOCALIZATION = "Localization"
    VERDICT = "Verdict"


class Centre(StrEnum):
    GRAPH = "Graph"
    PROBLEM = "Problem"
    ENGINES = "Engines"


class Place(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.task, self.centre = Task.FORMULA, Centre.GRAPH
        self._outside_localization = Centre.GRAPH  # Formula and Verdict share the choice between graph and problem.

    def go_to(self, task: Task, centre: Centre | None = None) -> None:
        """Localization begins with the graph, since that is where its steps show."""
        if centre is None and task == self.task:
            return
        if centre is None:
            centre = Centre.GRAPH if task == Task.LOCALIZATION else self._outside_localization
        if task != Task.LOCALIZATION and centre != Centre.ENGINES:
            self._outside_localization = centre
        if (task, centre) != (self.task, self.centre):
            self.task, self.centre = task, centre
            self.changed.emit()

    def show(self, centre: Centre) -> None:
        self.go_to(self.task, centre)

    def leave_engines(self) -> None:
        if self.centre == Centre.ENGINES:
            self.show(self._outside_localization)
