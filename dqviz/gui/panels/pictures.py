"""The panels that show a picture from the session: the dependency sets and the overview."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter

from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.links import Link
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.panels.panel import Panel
from dqviz.gui.tab.open_document import OpenDocument
from dqviz.gui.widgets.link_browser import LinkBrowser

_SMALLEST_SCALE = 0.85  # Below it the names are hard to read, so the picture scrolls instead.


class _PicturePanel(Panel):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas = canvas
        canvas.clicked.connect(self._follow)

    def _follow(self, link: Link | None) -> None:
        if link:
            self.link_chosen.emit(link)


class _StillCanvas(Canvas):
    """Leaves moving to the scroll area around it."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def pan(self, by: QPointF) -> None:
        pass

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        pass


class PrefixPanel(_PicturePanel):
    on_demand = "prefix"

    def __init__(self) -> None:
        super().__init__(_StillCanvas("Dependency sets, ordered by inclusion"))
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.area.setWidget(self.canvas)
        self.twins = LinkBrowser("Twins", margin=6)
        self.twins.link_chosen.connect(self.link_chosen)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.area)
        splitter.addWidget(self.twins)
        splitter.setSizes([6000, 4000])
        self.column.addWidget(splitter)

    def refresh(self) -> None:
        frame = self.document.frame if self.document else None
        picture = frame.prefix if frame else Picture()
        self.canvas.setMinimumSize(round(picture.width * _SMALLEST_SCALE), round(picture.height * _SMALLEST_SCALE))
        self.canvas.set_picture(picture)
        self.twins.show_html(frame.twins if frame else "")
        self.twins.setVisible(bool(frame and frame.twins))


class OverviewPanel(_PicturePanel):
    on_demand = "overview"

    def __init__(self) -> None:
        super().__init__(Canvas("Overview of the whole formula", largest_fit=2.0))
        self.column.addWidget(self.canvas)

    def set_document(self, document: OpenDocument | None) -> None:
        self.canvas.at_home = True  # One tab's zoom means nothing in another.
        super().set_document(document)

    def refresh(self) -> None:
        self.canvas.set_picture((self.document.overview if self.document else None) or Picture())
