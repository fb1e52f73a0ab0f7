"""The pages of the manual, in a window of their own, so that the tutorial can be followed beside it."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QFrame, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from dqviz import version
from dqviz.gui.widgets.theme import colours

_FIRST_PAGES = ("tutorial.md", "window.md")
_SIZE = QSize(1000, 760)
_MARGIN = 24


def manual_folder() -> Path:
    """An installation has it beside the package, and so has a checkout, under another name."""
    beside = Path(version.__file__).parents[1]
    return beside / "dqviz_manual" if (beside / "dqviz_manual").is_dir() else beside / "docs"


def show_manual(parent: QWidget, page: str) -> None:
    manual = parent.findChild(Manual) or Manual(parent)
    manual.show()
    manual.raise_()
    manual.follow(QUrl(page))


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")


def _anchor(heading: str) -> str:
    """As GitHub makes it, since the pages are written for that too."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("dqviz manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        names = sorted(page.name for page in manual_folder().glob("*.md"))
        self.names = [*_FIRST_PAGES, *(name for name in names if name not in _FIRST_PAGES)]
        self.pages, self.page = QListWidget(), _Page()
        self.pages.setObjectName("pages")
        self.pages.setAccessibleName("Pages")
        self.pages.addItems([_title(manual_folder() / name) for name in self.names])
        self.pages.setFixedWidth(24 * self.fontMetrics().averageCharWidth() + _MARGIN)
        self.pages.setWordWrap(True)
        self.pages.currentRowChanged.connect(lambda row: self.page.load(manual_folder() / self.names[row]))
        self.page.anchorClicked.connect(self.follow)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.pages)
        layout.addWidget(self.page, 1)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() * 0.9))

    def follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
            return
        if url.path() in self.names:
            self.pages.setCurrentRow(self.names.index(url.path()))
        self.page.scroll_to(url.fragment())


class _Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page of the manual")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # Pictures are fitted to the width.
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.12)
        self.setFont(font)

    def load(self, page: Path) -> None:
        self.setMarkdown(page.read_text(encoding="utf-8"))
        self.document().setDocumentMargin(_MARGIN)
        self._space_out()
        self._fit_pictures()

    def scroll_to(self, anchor: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _space_out(self) -> None:
        """Qt applies no style sheet to Markdown."""
        for block in self._blocks():
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(18)
                style.setBottomMargin(8)
            if style.nonBreakableLines():  # Code.
                style.setBackground(QColor(colours()["panel"]))
                style.setNonBreakableLines(False)
            QTextCursor(block).setBlockFormat(style)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                lines = table.format()
                lines.setBorderCollapse(True)
                lines.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                lines.setBorderBrush(QColor(colours()["grid"]))
                lines.setBorder(1)
                lines.setCellSpacing(0)
                lines.setCellPadding(5)
                table.setFormat(lines)

    def _fit_pictures(self) -> None:
        document, ratio = self.document(), self.devicePixelRatioF()
        room = self.viewport().width() - 2 * _MARGIN
        for style in document.allFormats():
            if style.isImageFormat():
                name = style.toImageFormat().name()
                image = QImage(str(manual_folder() / name))
                width = round(min(image.width(), room) * ratio)
                image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
                image.setDevicePixelRatio(ratio)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        document.markContentsDirty(0, document.characterCount())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()
