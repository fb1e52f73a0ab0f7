"""Pictures as PNG and PDF. Works in any thread, and with no display."""

from collections.abc import Sequence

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
    return image


def _write_pdf(buffer: QBuffer, pictures: list[Picture], palette: Palette) -> None:
    """All pages have one size, as slides need."""
    width, height = max(picture.width for picture in pictures), max(picture.height for picture in pictures)
    scale = min(1, _LONGEST_PDF_SIDE / max(width, height))
    writer = QPdfWriter(buffer)
    writer.setCreator("dqviz")
    writer.setResolution(72)
    writer.setPageSize(
        QPageSize(QSizeF(width, height) * scale, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for number, picture in enumerate(pictures):
            if number:
                writer.newPage()
            painter.resetTransform()
            painter.scale(scale, scale)
            painter.fillRect(QRectF(0, 0, width + 1, height + 1), QColor(palette["background"]))
            paint(painter, picture.shapes, palette)
