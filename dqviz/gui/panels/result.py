"""The verdict, and why it holds."""

from dqviz.debugger.panels.findings_html import advice_html, evidence_html, explain_more_html
from dqviz.gui.jobs.solve_job import EXPLAINING
from dqviz.gui.panels.panel import Panel
from dqviz.gui.widgets.link_browser import LinkBrowser
from dqviz.gui.widgets.verdict import VerdictLine


class ResultPanel(Panel):
    topics = ("solve", "frame")

    def __init__(self) -> None:
        super().__init__()
        self.line, self.browser = VerdictLine(), LinkBrowser("Why the verdict holds")
        self.browser.link_chosen.connect(self.link_chosen)
        self.column.addWidget(self.line)
        self.column.addWidget(self.browser, 1)

    def refresh(self) -> None:
        state = self.document.solve_state if self.document else None
        evident = self.document.evident_verdict if self.document else None
        if evident:
            self.line.show_evident(evident)
        else:
            self.line.show_solve(state)
        parts = []
        if state and state.findings:
            searching = state.activity == EXPLAINING
            parts.append(evidence_html(state.findings, searching=searching))
            parts.append(advice_html(state.findings, searching=searching))
        if state and state.can_explain_more:
            parts.append(explain_more_html(first_time=state.findings is None))
        self.browser.show_html("".join(parts))
