"""Shows HTML whose anchors are links."""

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QFrame, QTextBrowser

from dqviz.drawing.links import parse_href
from dqviz.gui.widgets.theme import panel_style


class LinkBrowser(QTextBrowser):
    link_chosen = Signal(object)

    def __init__(self, name: str, margin: int = 8) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(False)  # Dropped files go to the window.
        self.document().setDocumentMargin(margin)
        self.anchorClicked.connect(self._choose)
        self._shown = ("", "")

    def _choose(self, url: QUrl) -> None:
        self.link_chosen.emit(parse_href(bytes(url.toEncoded().data()).decode()))

    def show_html(self, html: str) -> None:
        style = panel_style()
        if (html, style) != self._shown:
            self._shown = html, style
            self.document().setDefaultStyleSheet(style)
            self.setHtml(html)
