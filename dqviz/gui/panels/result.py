"""The verdict, and why it holds: the short answer, and the rest behind a click."""

from dqviz.debugger.panels.report_html import ToggleRest, actions, report_html
from dqviz.debugger.session.frame import Frame
from dqviz.drawing.links import Link
from dqviz.gui.jobs.solve_job import EXPLAINING, SolveState
from dqviz.gui.panels.panel import Panel
from dqviz.gui.widgets.link_browser import LinkBrowser
from dqviz.gui.widgets.verdict import VerdictLine


class ResultPanel(Panel):
    topics = ("solve", "frame")

    def __init__(self) -> None:
        super().__init__()
        self.line, self.browser = VerdictLine(), LinkBrowser("Why the verdict holds")
        self.browser.link_chosen.connect(self._follow)
        self.column.addWidget(self.line)
        self.column.addWidget(self.browser, 1)
        self._unfolded: SolveState | None = None  # The solve whose details are shown.

    def _follow(self, link: Link) -> None:
        if not isinstance(link, ToggleRest):
            self.link_chosen.emit(link)
            return
        state = self.document.solve_state if self.document else None
        self._unfolded = None if self._unfolded is state else state
        scrolled = self.browser.verticalScrollBar().value()
        self.refresh()
        self.browser.verticalScrollBar().setValue(scrolled)

    def refresh(self) -> None:
        document = self.document
        state, frame = (document.solve_state, document.frame) if document else (None, None)
        evident = document.evident_verdict if document else None
        if evident:
            self.line.show_evident(evident)
        else:
            self.line.show_solve(state)
        self.browser.show_html(self._html(state, frame) if state and frame else "")

    def _html(self, state: SolveState, frame: Frame) -> str:
        offers = []
        if state.has_functions and not frame.is_encoding:
            what = "the controller" if frame.kind == "game" else "the completed design"
            offers.append((f"Export {what}…", "Export Completed"))
        if frame.kind == "game":
            offers.append(("Play the game", "Problem"))
        text = actions(*offers)
        if state.findings:
            searching, with_rest = state.activity == EXPLAINING, state is self._unfolded
            text = report_html(state.findings, frame.bookmark.renamed, text, searching=searching, with_rest=with_rest)
        if state.can_explain_more:
            text += actions(("Search for longer" if state.findings else "Explain this verdict", "Explain for Longer"))
        return text
