"""The solves of this formula so far, side by side."""

from PySide6.QtWidgets import QTableWidget

from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.panels.panel import Panel
from dqviz.gui.widgets.tables import fill_table, style_table
from dqviz.gui.widgets.words import changed_options, engine_title

_HEADINGS = ["Solved", "Verdict", "Seconds", "Engine", "Left after Eliminate", "Edges left", "Options"]


class SolvesPanel(Panel):
    """A column for each solve, since there are few and the panel is narrow."""

    topics = ("solve",)

    def __init__(self) -> None:
        super().__init__()
        self.table = QTableWidget()
        style_table(self.table, "Solves of this formula, the latest first")
        self.table.horizontalHeader().hide()
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectColumns)
        self.table.cellClicked.connect(self._choose)
        self.column.addWidget(self.table)
        self._states: list[SolveState] = []

    def _choose(self, _row: int, column: int) -> None:
        if self.document and column:
            self.document.solves.choose(self._states[column - 1])

    def refresh(self) -> None:
        document = self.document
        self._states = document.solves.history[::-1] if document and not document.outdated else []
        columns = [_HEADINGS, *map(_cells, self._states)]
        fill_table(self.table, [""] * len(columns), [list(row) for row in zip(*columns, strict=True)])
        self.table.clearSelection()
        for column, state in enumerate(self._states, 1):
            if document and state is document.solve_state:
                self.table.selectColumn(column)


def _cells(state: SolveState) -> list[str]:
    solution = state.solution
    sizes = next((stage.sizes for stage in state.stages if stage.stage == "eliminate"), None)
    return [
        state.start.title.removeprefix("the "),
        state.headline or "solving…",
        f"{solution.seconds:.2f}" if solution else "",
        engine_title(solution.engine) if solution else "",
        f"{sizes['universals']:,} ∀ · {sizes['existentials']:,} ∃" if sizes else "",
        f"{sizes['edges']:,}" if sizes else "",
        ", ".join(changed_options(state.options)),
    ]
