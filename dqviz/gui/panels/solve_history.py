"""The solves of this formula so far, side by side."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableWidget

from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.widgets.tables import fill_table, style_table

_COLUMNS = ["Solved", "Verdict", "Seconds", "Left after Eliminate", "Engine", "Options"]


class SolveHistory(QTableWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        style_table(self, "Solves of this formula, the latest first")
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self._states: list[SolveState] = []
        self._rows: list[list[str]] = []
        self.cellClicked.connect(lambda row, _: self.chosen.emit(self._states[row]))

    def show_solves(self, history: list[SolveState], current: SolveState | None) -> None:
        self._states = history[::-1]
        rows = list(map(_row, self._states))
        if rows != self._rows:
            self._rows = rows
            fill_table(self, _COLUMNS, rows, range(2, 3))
        self.clearSelection()
        for row, state in enumerate(self._states):
            if state is current:
                self.selectRow(row)


def _row(state: SolveState) -> list[str]:
    solution = state.solution
    sizes = next((stage.sizes for stage in state.stages if stage.stage == "eliminate"), None)
    return [
        state.start.title.removeprefix("the "),
        state.headline or "solving…",
        f"{solution.seconds:.2f}" if solution else "",
        f"{sizes['universals']:,} ∀ · {sizes['existentials']:,} ∃ · {sizes['edges']:,} edges" if sizes else "",
        solution.engine if solution else "",
        " ".join(f"{name}={value}" for name, value in state.options.non_default().items()),
    ]
