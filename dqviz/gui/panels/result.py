"""The verdict, the earlier solves, and the certificate."""

from PySide6.QtWidgets import QSplitter

from dqviz.gui.jobs.solve_job import SolveState
from dqviz.gui.panels.certificate import CertificateTable
from dqviz.gui.panels.panel import Panel
from dqviz.gui.panels.solve_history import SolveHistory
from dqviz.gui.widgets.verdict import VerdictLine


class ResultPanel(Panel):
    topics = ("solve",)

    def __init__(self) -> None:
        super().__init__()
        self.line, self.certificate, self.history = VerdictLine(), CertificateTable(), SolveHistory()
        self.history.chosen.connect(self._choose)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.certificate)
        splitter.addWidget(self.history)
        splitter.setSizes([5000, 5000])
        self.column.addWidget(self.line)
        self.column.addWidget(splitter, 1)

    def _choose(self, state: SolveState) -> None:
        if self.document:
            self.document.solves.choose(state)

    def refresh(self) -> None:
        document = self.document
        state = document.solve_state if document else None
        history = document.solves.history if document and not document.outdated else []
        self.line.show_solve(state)
        self.certificate.show_solve(state)
        self.history.show_solves(history, state)
        # A single solve has nothing to be compared with, so its certificate gets the room.
        self.history.setVisible(len(history) > (0 if self.certificate.isHidden() else 1))
