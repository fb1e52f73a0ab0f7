"""A verdict in large type, with what was solved and how."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.widgets.theme import tint


class VerdictLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict = QLabel(textFormat=Qt.TextFormat.PlainText)
        font = self.verdict.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.4)
        self.verdict.setFont(font)
        self.details = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 4, 2)
        layout.setSpacing(12)
        layout.addWidget(self.verdict)
        layout.addWidget(self.details, 1)

    def show_solve(self, state: SolveState | None) -> None:
        verdict = state.solution.verdict if state and state.solution else None
        self.verdict.setText(
            (state.headline or ("Checking…" if state.saved else "Solving…")) if state else "Not solved yet"
        )
        tint(
            self.verdict,
            "blame" if state and state.start.unsound else {True: "exists", False: "forall", None: "muted"}[verdict],
        )
        self.details.setText(state.details if state else "F7 solves the input, and Shift+F7 the state on screen.")
