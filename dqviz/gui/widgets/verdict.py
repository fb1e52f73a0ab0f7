"""A verdict in large type, with what was solved and how."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from dqviz.gui.jobs.solve_job import Evident, SolveState
from dqviz.gui.widgets.theme import tint

_COLOURS = {True: "exists", False: "forall", None: "muted"}


class VerdictLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict = QLabel(textFormat=Qt.TextFormat.PlainText)
        font = self.verdict.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.7)
        self.verdict.setFont(font)
        self.details = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 2)
        layout.setSpacing(2)
        layout.addWidget(self.verdict)
        layout.addWidget(self.details)

    def show_solve(self, state: SolveState | None) -> None:
        if state is None:
            self._show("Not solved yet", "muted", "F7 solves the input, and Shift+F7 the state on screen.")
            return
        verdict = state.solution.verdict if state.solution else None
        colour = "blame" if state.start.unsound else _COLOURS[verdict]
        waiting = "Checking…" if state.saved else "Solving…"
        self._show(state.headline or waiting, colour, state.details)

    def show_evident(self, evident: Evident) -> None:
        self._show(evident.headline, _COLOURS[evident.verdict], evident.details)

    def _show(self, headline: str, colour: str, details: str) -> None:
        self.verdict.setText(headline)
        tint(self.verdict, colour)
        tint(self.details, "muted")
        self.details.setText(details)
