"""The panels of text: the explanation of a step, the selection, and the log."""

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QFrame, QPlainTextEdit, QTextBrowser

from dqviz.gui.panels.panel import Panel
from dqviz.gui.widgets.theme import panel_style


class HtmlPanel(Panel):
    link_chosen = Signal(str)

    def __init__(self, field: str, name: str) -> None:
        """Shows the frame's attribute `field`."""
        super().__init__()
        self._field = field
        self._shown = ("", "")
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setAccessibleName(name)
        self.browser.setFrameShape(QFrame.Shape.NoFrame)
        self.browser.document().setDocumentMargin(8)
        self.browser.anchorClicked.connect(self._choose)
        self.column.addWidget(self.browser)

    def _choose(self, url: QUrl) -> None:
        self.link_chosen.emit(f"{url.scheme()}:{url.path()}")

    def refresh(self) -> None:
        frame = self.document.frame if self.document else None
        content = (getattr(frame, self._field) if frame else "", panel_style())
        if content != self._shown:
            self._shown = content
            self.browser.document().setDefaultStyleSheet(content[1])
            self.browser.setHtml(content[0])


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
