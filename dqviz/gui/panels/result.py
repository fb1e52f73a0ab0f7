"""The verdict, why it holds, and the earlier solves."""

from PySide6.QtWidgets import QSplitter

from dqviz.debugger.panels.findings_html import advice_html, evidence_html, explain_more_html
from dqviz.gui.jobs.solve_job import EXPLAINING, SolveState
from dqviz.gui.panels.panel import Panel
from dqviz.gui.panels.solve_history import SolveHistory
from dqviz.gui.widgets.link_browser import LinkBrowser
from dqviz.gui.widgets.verdict import VerdictLine


class ResultPanel(Panel):
    topics = ("solve",)

    def __init__(self) -> None:
        super().__init__()
        self.line, self.history = VerdictLine(), SolveHistory()
        self.evidence = LinkBrowser("The conflict or the Skolem functions", 6)
        self.advice = LinkBrowser("The core and the dependencies", 6)
        self.history.chosen.connect(self._choose)
        splitter = QSplitter(childrenCollapsible=False)
        for part in (self.evidence, self.advice, self.history):
            splitter.addWidget(part)
        for browser in (self.evidence, self.advice):
            browser.link_chosen.connect(self.link_chosen)
        splitter.setSizes([5500, 3500, 3500])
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
        findings = state.findings if state else None
        searching = bool(state and state.activity == EXPLAINING)
        more = explain_more_html(first_time=findings is None) if state and state.can_explain_more else ""
        evidence = evidence_html(findings, searching=searching) if findings else ""
        advice = advice_html(findings, searching=searching) if findings else ""
        for browser, text in ((self.evidence, evidence), (self.advice, advice + more)):
            browser.show_html(text)
            browser.setVisible(bool(text))
        self.history.show_solves(history, state)
        # A single solve has nothing to be compared with, so its explanation gets the room.
        self.history.setVisible(len(history) > (1 if findings else 0))
