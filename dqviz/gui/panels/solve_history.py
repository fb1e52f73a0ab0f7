"""The solves of this formula so far, side by side."""

from PySide6.QtWidgets import QTableWidget

from dqviz.debugger.storage.tab_record import PastSolve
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
        if self.document and 0 < column <= len(self._states):
            self.document.solves.choose(self._states[column - 1])

    def refresh(self) -> None:
        document = self.document
        self._states = document.solves.history[::-1] if document and not document.outdated else []
        remembered = document.solves.remembered[::-1] if document and not document.outdated else ()
        solves = [state.as_past() for state in self._states]
        solves += [past._replace(verdict=f"{past.verdict.removesuffix(', verified')}, as saved") for past in remembered]
        columns = [_HEADINGS, *map(_cells, solves)]
        fill_table(self.table, [""] * len(columns), [list(row) for row in zip(*columns, strict=True)])
        self.table.clearSelection()
        for column, state in enumerate(self._states, 1):
            if document and state is document.solve_state:
                self.table.selectColumn(column)


def _cells(solve: PastSolve) -> list[str]:
    left = solve.left
    return [
        solve.start,
        solve.verdict,
        "" if solve.seconds is None else f"{solve.seconds:.2f}",
        engine_title(solve.engine),
        f"{left['universals']:,} ∀ · {left['existentials']:,} ∃" if left else "",
        f"{left['edges']:,}" if left else "",
        ", ".join(changed_options(solve.options)),
    ]
