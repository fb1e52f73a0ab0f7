"""The panels of text: the summary, the current step, the selection, and the log."""

from collections.abc import Callable

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from dqviz.debugger.panels import html
from dqviz.debugger.session.frame import Frame
from dqviz.drawing.links import RunAction
from dqviz.gui.panels.panel import Panel
from dqviz.gui.tab.places import Centre
from dqviz.gui.widgets.link_browser import LinkBrowser

_HINTS = {
    "circuit": "Click a box or a signal to select it in every view, and double-click a box to rename it. "
    "Can the boxes be filled? {solve} (F7).",
    "game": "In each step the environment sets the inputs, and then the controller sets the controls. "
    "Take a side, click the boxes in the last column, and move (M). Who wins, with a proof? {solve} (F7).",
}


class HtmlPanel(Panel):
    def __init__(self, name: str, content: Callable[[Frame], str]) -> None:
        super().__init__()
        self._content = content
        self.browser = LinkBrowser(name)
        self.browser.link_chosen.connect(self.link_chosen)
        self.column.addWidget(self.browser)

    def refresh(self) -> None:
        document = self.document
        self.browser.show_html(self._content(document.frame) if document and document.frame else "")


class SummaryPanel(HtmlPanel):
    """Beside the problem, what a stage did to its formula would only distract."""

    topics = ("frame", "place")

    def __init__(self) -> None:
        super().__init__("Summary of the formula", self._summary)

    def _summary(self, frame: Frame) -> str:
        if self.document is None or self.document.place.centre != Centre.PROBLEM:
            return frame.about + frame.this_step
        solve = html.link(RunAction("Solve"), "Find out")
        return frame.about + html.paragraph(_HINTS.get(frame.kind, "").format(solve=solve))


class LogPanel(Panel):
    topics = ("log",)

    def __init__(self) -> None:
        super().__init__()
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("Log")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.column.addWidget(self.text)

    def refresh(self) -> None:
        self.text.setPlainText("\n".join(self.document.log) if self.document else "")
        self.text.verticalScrollBar().setValue(self.text.verticalScrollBar().maximum())
