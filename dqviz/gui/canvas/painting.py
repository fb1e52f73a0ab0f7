"""Draws a picture's shapes with QPainter, for the screen and for PNG and PDF."""

from collections.abc import Iterable
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF, QStaticText

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import FONT_FAMILY, SHARE_BEFORE_ANCHOR, Box, Polygon, Shape, Stroke, Text

_SMALLEST_TEXT = 6.5  # Pixels. Text that cannot be read is left out, and so are arrowheads a little later.
_SMALLEST_DETAIL_SCALE = 0.25
_STROKE_MARGIN = 20  # Points. More than the widest stroke reaches beyond its path.
_BASELINE = 0.35  # Below the middle of a line, as a share of the text's size.

Bounds = tuple[float, float, float, float]  # Left, top, right, bottom.


@cache
def _pen(colour: str, weight: float, *, dashed: bool = False) -> QPen:
    pen = QPen(
        QBrush(QColor(colour)), weight, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    )
    if dashed:
        pen.setDashPattern([3, 2.5])
    return pen


@cache
def _brush(colour: str | None) -> QBrush:
    return QBrush(QColor(colour)) if colour else QBrush()


@cache
def _font(size: int, *, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont(FONT_FAMILY)
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # Widths then scale with the zoom.
    return font, QFontMetricsF(font)


def _is_outside(shape: Shape, bounds: Bounds) -> bool:
    left, top, right, bottom = bounds
    if isinstance(shape, Stroke | Polygon):
        xs, ys = zip(*shape.points, strict=True)
        beside = max(xs) < left - _STROKE_MARGIN or min(xs) > right + _STROKE_MARGIN
        return bool(beside or max(ys) < top - _STROKE_MARGIN or min(ys) > bottom + _STROKE_MARGIN)
    if isinstance(shape, Box):
        across, down = shape.width, shape.height
    else:
        across = down = len(shape.text) * shape.size  # Enough for any anchor, upright or not.
    return not (left - across < shape.x < right + across and top - down < shape.y < bottom + down)


def paint(
    painter: QPainter, shapes: Iterable[Shape], palette: Palette, scale: float = 1, bounds: Bounds | None = None
) -> None:
    """`scale` is the zoom that the painter already has; detail follows it. Only the window's thread has `bounds`."""
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    for shape in shapes:
        if bounds and _is_outside(shape, bounds):
            continue
        if isinstance(shape, Box):
            x, y, width, height, radius, fill, stroke, weight, dashed = shape
            painter.setPen(_pen(palette[stroke], weight, dashed=dashed) if stroke else Qt.PenStyle.NoPen)
            painter.setBrush(_brush(palette.get(fill)))
            painter.drawRoundedRect(QRectF(x - width / 2, y - height / 2, width, height), radius, radius)
        elif isinstance(shape, Stroke):
            painter.strokePath(_path(shape), _pen(palette[shape.colour], shape.weight, dashed=shape.dashed))
        elif isinstance(shape, Polygon):
            if scale >= _SMALLEST_DETAIL_SCALE:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(_brush(palette[shape.fill]))
                painter.drawPolygon(QPolygonF([QPointF(*point) for point in shape.points]))
        elif shape.size * scale >= _SMALLEST_TEXT:
            if bounds and not shape.upright:
                _paint_shaped_text(painter, shape, palette)
            else:
                _paint_text(painter, shape, palette)


def _path(stroke: Stroke) -> QPainterPath:
    points = stroke.points
    path = QPainterPath(QPointF(*points[0]))
    if stroke.curved:
        for index in range(1, len(points) - 2, 3):
            path.cubicTo(*points[index], *points[index + 1], *points[index + 2])
    else:
        for point in points[1:]:
            path.lineTo(*point)
    return path


@lru_cache(maxsize=2048)  # A guess at the texts of some pictures.
def _shaped(text: str, size: int, *, bold: bool) -> tuple[QStaticText, float]:
    """And its width. It keeps its glyphs from one painting to the next, and so is for one thread alone."""
    shaped = QStaticText(text)
    shaped.setTextFormat(Qt.TextFormat.PlainText)
    _, metrics = _font(size, bold=bold)
    return shaped, metrics.horizontalAdvance(text)


def _paint_shaped_text(painter: QPainter, text: Text, palette: Palette) -> None:
    font, metrics = _font(round(text.size), bold=text.bold)
    shaped, width = _shaped(text.text, round(text.size), bold=text.bold)
    painter.setFont(font)
    painter.setPen(_pen(palette[text.colour], 1))
    left, top = text.x - width * SHARE_BEFORE_ANCHOR[text.anchor], text.y + _BASELINE * text.size - metrics.ascent()
    painter.drawStaticText(QPointF(left, top), shaped)


def _paint_text(painter: QPainter, text: Text, palette: Palette) -> None:
    font, metrics = _font(round(text.size), bold=text.bold)
    painter.setFont(font)
    painter.setPen(_pen(palette[text.colour], 1))
    before = SHARE_BEFORE_ANCHOR[text.anchor]
    right, down = -before * metrics.horizontalAdvance(text.text) if before else 0, _BASELINE * text.size
    if not text.upright:
        painter.drawText(QPointF(text.x + right, text.y + down), text.text)
        return
    painter.save()
    painter.translate(text.x, text.y)
    painter.rotate(-90)
    painter.drawText(QPointF(right, down), text.text)
    painter.restore()
