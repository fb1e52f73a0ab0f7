"""Pictures as PNG and PDF. Works in any thread, and with no display."""

from collections.abc import Sequence
from math import ceil

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.output.files import Page, picture_format, picture_text
from dqviz.formats.atomic import write_atomically
from dqviz.formats.errors import ExportError
from dqviz.gui.canvas.painting import paint

_MOST_PIXELS = 120_000_000  # Half a gigabyte.
_LONGEST_PNG_SIDE = 32_000  # QPainter stops at 32,767.
_LONGEST_PDF_SIDE = 14_000  # Points; readers stop at 14,400.
_POINTS_PER_METRE = 72 / 0.0254

_headless: list[QGuiApplication] = []


def ensure_application() -> None:
    """Qt's fonts need an application object."""
    if QGuiApplication.instance() is None:
        _headless.append(QGuiApplication(["dqviz", "-platform", "offscreen"]))


def save_pages(pages: Sequence[Page], path: str, palette: Palette, scale: float, chosen: str | None = None) -> None:
    extension = picture_format(path, len(pages), chosen)
    if extension not in ("png", "pdf"):
        write_atomically(path, picture_text(pages, extension, palette).encode())
        return
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if extension == "png":
        as_image(pages[0].picture, palette, scale).save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        _write_pdf(buffer, [page.picture for page in pages], palette)
    write_atomically(path, bytes(buffer.data().data()))


def as_image(picture: Picture, palette: Palette, scale: float) -> QImage:
    width, height = max(1, round(picture.width * scale)), max(1, round(picture.height * scale))
    if width * height > _MOST_PIXELS or max(width, height) > _LONGEST_PNG_SIDE:
        raise ExportError(
            f"an image of {width:,} × {height:,} pixels is too large: choose a smaller scale, or SVG or PDF"
        )
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill(QColor(palette["background"]))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        paint(painter, picture.shapes, palette)
    if picture.printed_width:
        resolution = round(width / picture.printed_width * _POINTS_PER_METRE)
        image.setDotsPerMeterX(resolution)
        image.setDotsPerMeterY(resolution)
    return image


def _write_pdf(buffer: QBuffer, pictures: list[Picture], palette: Palette) -> None:
    """All pages have one size, as slides need."""
    longest = max(max(picture.width, picture.height) for picture in pictures)
    scales = [picture.printed_width / picture.width or min(1, _LONGEST_PDF_SIDE / longest) for picture in pictures]
    # Qt rounds a page to whole points.
    width = ceil(round(max(picture.width * scale for picture, scale in zip(pictures, scales, strict=True)), 3))
    height = ceil(max(picture.height * scale for picture, scale in zip(pictures, scales, strict=True)))
    writer = QPdfWriter(buffer)
    writer.setCreator("dqviz")
    writer.setResolution(72)
    writer.setPageSize(QPageSize(QSizeF(width, height), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for number, (picture, scale) in enumerate(zip(pictures, scales, strict=True)):
            if number:
                writer.newPage()
            painter.resetTransform()
            painter.fillRect(QRectF(0, 0, width + 1, height + 1), QColor(palette["background"]))
            painter.scale(scale, scale)
            paint(painter, picture.shapes, palette)
