"""An image of part of a picture, painted a few milliseconds at a time."""

import time

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import Picture
from dqviz.gui.canvas.painting import paint

_SHAPES_AT_A_TIME = 60  # Between looks at the clock: a millisecond or two.


class Layer:
    def __init__(self, picture: Picture, palette: Palette, area: QRectF, scale: float, pixel_ratio: float) -> None:
        """`area` is in the picture's coordinates."""
        self.area, self.scale = area, scale
        self._shapes, self._palette, self._painted = picture.shapes, palette, 0
        self.image = QImage(
            (area.size() * scale * pixel_ratio).toSize().expandedTo(QSizeF(1, 1).toSize()), QImage.Format.Format_RGB32
        )
        self.image.setDevicePixelRatio(pixel_ratio)
        self.image.fill(QColor(palette["background"]))

    @property
    def complete(self) -> bool:
        return self._painted >= len(self._shapes)

    def paint_for(self, seconds: float) -> None:
        deadline, area = time.perf_counter() + seconds, self.area
        with QPainter(self.image) as painter:
            painter.scale(self.scale, self.scale)
            painter.translate(-area.topLeft())
            while not self.complete and time.perf_counter() < deadline:
                shapes = self._shapes[self._painted : self._painted + _SHAPES_AT_A_TIME]
                paint(
                    painter, shapes, self._palette, self.scale, (area.left(), area.top(), area.right(), area.bottom())
                )
                self._painted += len(shapes)

    def show(self, painter: QPainter, origin: QPointF, scale: float) -> None:
        """Draw it for a camera that has the picture's point `origin` at its top left."""
        if scale == self.scale:
            painter.drawImage((self.area.topLeft() - origin) * scale, self.image)
        else:
            painter.drawImage(QRectF((self.area.topLeft() - origin) * scale, self.area.size() * scale), self.image)
