"""The panels that show a picture from the session: the dependency sets and the overview."""

from dqviz.drawing import links
from dqviz.drawing.picture import Picture
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.panels.panel import Panel


class _PicturePanel(Panel):
    def __init__(self, name: str, readable_scale: float, largest_fit: float) -> None:
        super().__init__()
        self.canvas = Canvas(name, readable_scale, largest_fit)
        self.canvas.clicked.connect(self._follow)
        self.column.addWidget(self.canvas)

    def _follow(self, link: links.Link | None) -> None:
        if link and self.document:
            self.document.follow(link)


class PrefixPanel(_PicturePanel):
    def __init__(self) -> None:
        super().__init__("Dependency sets, ordered by inclusion", 0.72, 1.0)

    def refresh(self) -> None:
        self.canvas.set_picture(self.document.frame.prefix if self.document and self.document.frame else Picture())


class OverviewPanel(_PicturePanel):
    on_demand = "overview"

    def __init__(self) -> None:
        super().__init__("Overview of the whole formula", 0, 2.0)

    def refresh(self) -> None:
        self.canvas.set_picture((self.document.overview if self.document else None) or Picture())
