"""The canvas of the quantifier graph, with the selection, moving quantifiers and a minimap."""

from itertools import product

from PySide6.QtCore import QEasingCurve, QPointF, QRectF, Qt, QVariantAnimation
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPen, QPolygonF

from dqviz.debugger.session.frame import Frame
from dqviz.drawing.canvas.picture import Box, Point, Shape, Spot, Text, text_width
from dqviz.gui.canvas.layer import Layer
from dqviz.gui.canvas.painting import paint
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.widgets.theme import colours

_MINIMAP_WIDTH, _MINIMAP_HEIGHT = 150, 96
_MOTION_MILLISECONDS = 380  # Slow enough to follow, and over before the next step at two a second.
_EDGE_MARGIN = 70  # Pixels. What is nearer to the border than a node's width counts as out of sight.
# Guesses at how much can be told apart. They also bound the work for a frame.
_MOST_MARKS, _MOST_MINIMAP_MARKS, _MOST_FLIGHTS = 60, 300, 24


def _centre(spot: Spot) -> Point:
    return spot.x, spot.y


def _ring_around(spot: Spot) -> Box:
    gap = 3
    radius = spot.width / 2 + gap if spot.width == spot.height else 2 * gap
    return Box(spot.x, spot.y, spot.width + 2 * gap, spot.height + 2 * gap, radius, "", "selected", weight=2.2)


class GraphCanvas(Canvas):
    def __init__(self, name: str) -> None:
        super().__init__(name, readable_scale=0.7, largest_fit=1.45)
        self.setAccessibleDescription("Shift and the arrow keys move the selection; Q selects a quantifier.")
        self.spots: dict[str, Spot] = {}
        self._selected: list[str] = []
        self._flights: list[tuple[QPointF, Spot]] = []  # From a place on the screen to a spot.
        self._flying_text = ""
        self._thumbnail = QImage()
        self._thumbnail_of: Layer | None = None
        self._steering: QRectF | None = None  # The minimap, which stays put while it is dragged.
        self._animation = QVariantAnimation(self)
        self._animation.setStartValue(0.0)
        self._animation.setEndValue(1.0)
        self._animation.setDuration(_MOTION_MILLISECONDS)
        self._animation.setEasingCurve(QEasingCurve.Type.InOutCubic)
        self._animation.valueChanged.connect(self._repaint)

    def _repaint(self) -> None:
        self.update()

    def show_graph(self, frame: Frame) -> None:
        picture, focus, motion = frame.picture, frame.focus, frame.motion
        new_view = frame.new_view and not (frame.stepping and self.zoomed)
        old, self.spots = self.spots, {spot.key: spot for spot in picture.spots if spot.key}
        sources = []
        if motion and not new_view:
            sources = [self.to_screen(*_centre(old[key])) for key in motion.sources if key in old]
        anchor = self.to_screen(*_centre(old[focus])) if focus in old and focus in self.spots else None
        if new_view:
            self.at_home, self.zoomed = True, False
        elif not self.shows_all():
            self.at_home = self.at_home and picture.spots == self.picture.spots
        self.set_picture(picture)
        if anchor is not None and not self.at_home:  # The place being worked on stays where it is on the screen.
            self.pan(anchor - self.to_screen(*_centre(self.spots[focus])))
        wanted = [_centre(self.spots[focus])] if focus in self.spots else []
        self._bring_into_sight(picture.marks[:_MOST_MARKS] + wanted if frame.stepping else wanted)
        self._selected = frame.selected
        self._animation.stop()
        targets = [self.spots[key] for key in motion.targets if key in self.spots] if motion else []
        self._flights = [(source, target) for source in sources for target in targets][:_MOST_FLIGHTS]
        if motion and self._flights:
            self._flying_text = motion.text
            self._animation.start()

    def _bring_into_sight(self, points: list[Point]) -> None:
        """All of them if they fit at this zoom, and else the first."""
        margin = min(_EDGE_MARGIN, self.height() // 4)
        comfortable = QRectF(self.rect()).adjusted(margin, margin / 2, -margin, -margin / 2)
        if not points or self.shows_all() or all(comfortable.contains(self.to_screen(*point)) for point in points):
            return
        wanted = QPolygonF([self.to_screen(*point) for point in points]).boundingRect()
        fits = wanted.width() <= comfortable.width() and wanted.height() <= comfortable.height()
        self.pan(comfortable.center() - (wanted.center() if fits else self.to_screen(*points[0])))
        if self.origin.y() < 0:  # The picture grows downward, so room above its top is wasted.
            self.pan(QPointF(0, self.origin.y() * self.scale))

    def paint_overlay(self, painter: QPainter) -> None:
        spots = [self.spots[key] for key in self._selected if key in self.spots]
        shapes: list[Shape] = [_ring_around(spot) for spot in spots]
        progress = float(self._animation.currentValue() or 0)
        for source, target in self._flights if progress < 1 else ():
            place = (self.origin + source / self.scale) * (1 - progress) + QPointF(target.x, target.y) * progress
            width = text_width(self._flying_text, 13) + 12
            shapes.append(Box(place.x(), place.y(), width, 21, 6, "changed"))
            shapes.append(Text(place.x(), place.y(), self._flying_text, 13, "background"))
        painter.save()
        painter.scale(self.scale, self.scale)
        painter.translate(-self.origin)
        paint(painter, shapes, colours())
        painter.restore()
        if (frame := self.minimap_frame()) is not None:
            self._paint_minimap(painter, frame, [*self.picture.marks, *((spot.x, spot.y) for spot in spots)])

    def minimap_frame(self) -> QRectF | None:
        """In a corner where it covers nothing that is marked."""
        if self.shows_all() or self.coarse is None or not self.coarse.complete:
            return None
        scale = min(_MINIMAP_WIDTH / self.picture.width, _MINIMAP_HEIGHT / self.picture.height)
        width, height = max(self.picture.width * scale, 36), max(self.picture.height * scale, 36)
        if self._steering:
            return self._steering
        selected = [_centre(self.spots[key]) for key in self._selected if key in self.spots]
        marks = [self.to_screen(*point) for point in (*selected, *self.picture.marks[:_MOST_MARKS])]
        corners = product((self.height() - height - 8, 8), (self.width() - width - 8, 8))
        for top, left in corners:
            frame = QRectF(left, top, width, height)
            with_room_for_labels = frame.adjusted(-60, -24, 60, 24)
            if not any(with_room_for_labels.contains(mark) for mark in marks):
                return frame
        return None

    def _paint_minimap(self, painter: QPainter, frame: QRectF, marks: list[tuple[float, float]]) -> None:
        assert self.coarse
        if self._thumbnail_of is not self.coarse:
            size = (frame.size() * self.devicePixelRatioF()).toSize()
            stretch, smooth = Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
            self._thumbnail_of, self._thumbnail = self.coarse, self.coarse.image.scaled(size, stretch, smooth)

        def placed(point: QPointF) -> QPointF:
            return frame.topLeft() + QPointF(
                point.x() * frame.width() / self.picture.width, point.y() * frame.height() / self.picture.height
            )

        palette, area = colours(), self.visible_area()
        painter.drawImage(frame, self._thumbnail)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(palette["changed"]))
        for x, y in marks[:_MOST_MINIMAP_MARKS]:
            painter.drawEllipse(placed(QPointF(x, y)), 2, 2)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QColor(palette["line"]))
        painter.drawRect(frame)
        painter.setPen(QPen(QColor(palette["selected"]), 1.5))
        painter.drawRect(QRectF(placed(area.topLeft()), placed(area.bottomRight())).intersected(frame))

    def _steer(self, position: QPointF) -> None:
        if (frame := self.minimap_frame()) is not None:
            inside = position - frame.topLeft()
            self.at_home = False
            self.look_at(
                QPointF(
                    inside.x() / frame.width() * self.picture.width, inside.y() / frame.height() * self.picture.height
                ),
                self.scale,
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        frame = self.minimap_frame()
        self._steering = frame if frame is not None and frame.contains(event.position()) else None
        if self._steering:
            self._steer(event.position())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._steering and event.buttons():
            self._steer(event.position())
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._steering = None
        super().mouseReleaseEvent(event)
