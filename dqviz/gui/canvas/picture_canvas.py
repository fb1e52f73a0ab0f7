"""Shows a picture with panning, zooming, tooltips and clicks.

While the camera moves, the last sharp image is stretched over a coarse one of the whole
picture. A new sharp image is painted in slices, so no picture can stall the window.
"""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QInputDevice,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from dqviz.drawing.canvas.picture import Picture, Spot
from dqviz.gui.canvas.layer import Layer
from dqviz.gui.widgets.theme import colours, plain_tooltip

_SLICE_SECONDS = 0.012  # Less than a frame at 60 Hz.
_FIRST_SLICE_SECONDS = 0.025  # A new picture should appear whole.
_REST_MILLISECONDS = 60  # Longer than the gaps between the events of one drag.
_COARSE_PIXELS = 1_500_000  # About one screen.
_LONGEST_COARSE_SIDE = 8000  # Pixels; a very flat picture would else pass what QPainter can do.
_LARGEST_COARSE_SCALE = 0.4  # Text is not painted at this scale, which keeps the coarse image cheap.
_MANY_SHAPES = 1000  # More than one slice paints. A guess.
_DRAG_DISTANCE = 4  # Pixels that a hand may slip during a click.
_LARGEST_SCALE = 8.0  # One node then fills a good part of the window.
_ZOOM_PER_WHEEL_UNIT = 1.0015  # A notch is 120 units, and so zooms by a fifth.


class Canvas(QWidget):
    clicked = Signal(object)  # The link of a spot, or None.
    double_clicked = Signal(object)
    context_requested = Signal(object, QPoint)
    resized = Signal()

    def __init__(self, name: str, readable_scale: float = 0.0, largest_fit: float = 1.0) -> None:
        """A picture that would fit only below `readable_scale` opens on its top instead."""
        super().__init__()
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(120, 70)
        self.picture = Picture()
        self.origin, self.scale = QPointF(), 1.0
        self.at_home = True  # The user has not moved the camera, so it adapts to size and picture.
        self.zoomed = False  # By the user, whose choice stepping respects.
        self.coarse: Layer | None = None
        self._readable_scale, self._largest_fit = readable_scale, largest_fit
        self._sharp: Layer | None = None
        self._next: Layer | None = None
        self._slow = False  # Sharp images take several slices, so none is begun until the camera rests.
        self._press: QPointF | None = None
        self._dragged = False
        self._clicked: Spot | None = None
        self._painter_timer = QTimer(self, singleShot=True)
        self._painter_timer.timeout.connect(self._paint_slice)

    def sizeHint(self) -> QSize:
        return QSize(260, 150)

    def set_picture(self, picture: Picture) -> None:
        if picture != self.picture:
            self.picture = picture
            self.coarse = self._sharp = self._next = None
        if self.at_home:
            self.go_home()
        self.update()

    # Camera

    def visible_area(self) -> QRectF:
        return QRectF(self.origin, QSizeF(self.size()) / self.scale)

    def to_screen(self, x: float, y: float) -> QPointF:
        return (QPointF(x, y) - self.origin) * self.scale

    def _fitting_scale(self) -> float:
        return min(self.width() / self.picture.width, self.height() / self.picture.height, self._largest_fit)

    def look_at(self, centre: QPointF, scale: float) -> None:
        self.scale = scale
        self.origin = centre - QPointF(self.width(), self.height()) / (2 * scale)
        self.update()

    def fit(self) -> None:
        self.at_home, self.zoomed = self._fitting_scale() >= self._readable_scale, False
        self.look_at(QPointF(self.picture.width, self.picture.height) / 2, self._fitting_scale())

    def go_home(self) -> None:
        self.fit()
        if not self.at_home:
            scale = max(self._readable_scale, min(self.width() / self.picture.width, 0.9))
            half = min(self.width() / scale, self.picture.width) / 2
            top = min(self.picture.spots, key=lambda spot: spot.y).x if self.picture.spots else 0
            across = min(max(top, half), self.picture.width - half)
            self.look_at(QPointF(across, min(self.height() / scale, self.picture.height) / 2), scale)
        self.at_home = True

    def pan(self, by: QPointF) -> None:
        self.at_home = False
        self.origin -= by / self.scale
        self.update()

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        around = QPointF(self.rect().center()) if around is None else around
        scale = min(max(self.scale * factor, self._fitting_scale() / 2), _LARGEST_SCALE)
        self.origin += around / self.scale - around / scale
        self.scale, self.at_home, self.zoomed = scale, False, True
        self.update()

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        outdated = not self._is_current(self._sharp) and not self._is_current(self._next)
        if outdated and not (self._slow and self._sharp):
            self._start_sharp_layer()
            outdated = False
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours()["background"]))
            if self.coarse and not self._is_current(self._sharp):
                self.coarse.show(painter, self.origin, self.scale)
            if layer := self._sharp or self._next:
                layer.show(painter, self.origin, self.scale)
            self.paint_overlay(painter)
            if not self.isEnabled():
                painter.setOpacity(0.7)
                painter.fillRect(self.rect(), QColor(colours()["background"]))
        if outdated or self._next or self._needs_coarse_layer():
            self._painter_timer.start(_REST_MILLISECONDS if outdated else 0)

    def _start_sharp_layer(self) -> None:
        self._next = Layer(self.picture, colours(), self.visible_area(), self.scale, self.devicePixelRatioF())
        self._continue_sharp_layer(_SLICE_SECONDS if self._sharp else _FIRST_SLICE_SECONDS)
        self._slow = self._next is not None

    def _continue_sharp_layer(self, seconds: float) -> None:
        assert self._next
        self._next.paint_for(seconds)
        if self._next.complete:
            self._sharp, self._next = self._next, None

    def paint_overlay(self, painter: QPainter) -> None:
        """For subclasses: what is drawn over the picture."""

    def _is_current(self, layer: Layer | None) -> bool:
        return layer is not None and (layer.area, layer.scale) == (self.visible_area(), self.scale)

    def shows_all(self) -> bool:
        return (
            self.visible_area().adjusted(-2, -2, 2, 2).contains(QRectF(0, 0, self.picture.width, self.picture.height))
        )

    def _needs_coarse_layer(self) -> bool:
        if self.coarse:
            return not self.coarse.complete
        return not self.shows_all() or len(self.picture.shapes) > _MANY_SHAPES

    def _paint_slice(self) -> None:
        if self._needs_coarse_layer() and not (self._next and self._sharp is None):
            width, height = self.picture.width, self.picture.height
            by_area = (_COARSE_PIXELS / (width * height)) ** 0.5
            scale = min(by_area, _LONGEST_COARSE_SIDE / max(width, height), _LARGEST_COARSE_SCALE)
            self.coarse = self.coarse or Layer(self.picture, colours(), QRectF(0, 0, width, height), scale, 1)
            self.coarse.paint_for(_SLICE_SECONDS)
        elif self._is_current(self._next):
            self._continue_sharp_layer(_SLICE_SECONDS)
        elif self._is_current(self._sharp):
            self._next = None
        else:
            self._start_sharp_layer()
        self.update()

    # Events

    def spot_at(self, position: QPointF) -> Spot | None:
        point, slack = self.origin + position / self.scale, 2 / self.scale
        x, y = point.x(), point.y()
        for spot in reversed(self.picture.spots):
            if abs(x - spot.x) <= spot.width / 2 + slack and abs(y - spot.y) <= spot.height / 2 + slack:
                return spot
        return None

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            spot = self.spot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tooltip(spot.tooltip) if spot else "", self)
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        if event.type() == QEvent.Type.PaletteChange:
            self.coarse = self._sharp = self._next = None
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.at_home:
            self.go_home()
        self.resized.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turned, modifiers = event.angleDelta(), event.modifiers()
        touchpad = (
            event.phase() != Qt.ScrollPhase.NoScrollPhase or event.deviceType() == QInputDevice.DeviceType.TouchPad
        )
        moved = QPointF(event.pixelDelta()) if touchpad and not event.pixelDelta().isNull() else QPointF(turned) / 2
        if modifiers & Qt.KeyboardModifier.ShiftModifier and not moved.x():
            self.pan(QPointF(moved.y(), 0))
        elif (touchpad and not modifiers & Qt.KeyboardModifier.ControlModifier) or abs(turned.x()) > abs(turned.y()):
            self.pan(moved)
        else:
            self.zoom(_ZOOM_PER_WHEEL_UNIT ** turned.y(), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is None or not event.buttons():
            self.setCursor(
                Qt.CursorShape.PointingHandCursor if self.spot_at(event.position()) else Qt.CursorShape.ArrowCursor
            )
        elif self._dragged or (event.position() - self._press).manhattanLength() > _DRAG_DISTANCE:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(event.position() - self._press)
            self._press, self._dragged = event.position(), True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._press = self._press, None
        self.unsetCursor()
        if pressed is None or self._dragged:
            return
        spot = self._clicked = self.spot_at(event.position())
        if event.button() == Qt.MouseButton.RightButton:
            self.context_requested.emit(spot.link if spot else None, event.globalPosition().toPoint())
        elif event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(spot.link if spot else None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # The first click may have brought another picture, with something else under the pointer.
        if spot := self._clicked:
            self.double_clicked.emit(spot.opens)
