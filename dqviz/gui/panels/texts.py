"""The panels of text: the explanation of a step, the selection, and the log."""

from collections.abc import Callable

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from dqviz.debugger.session.frame import Frame
from dqviz.gui.panels.panel import Panel
from dqviz.gui.widgets.link_browser import LinkBrowser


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
