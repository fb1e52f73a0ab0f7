"""Saving pictures from the command line, with no display."""

from dqviz.cli.window import missing_libraries_advice
from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.output.files import Page, picture_format, picture_text
from dqviz.formats.atomic import write_atomically
from dqviz.formats.errors import ExportError


def save_pages(pages: list[Page], path: str, palette: Palette, scale: float, chosen: str | None) -> None:
    extension = picture_format(path, len(pages), chosen)
    if extension not in ("png", "pdf"):
        write_atomically(path, picture_text(pages, extension, palette).encode())
        return
    if advice := missing_libraries_advice("offscreen"):
        raise ExportError(f"PNG and PDF need Qt; SVG, DOT and TikZ do not.\n{advice}")
    from dqviz.gui.canvas import images

    images.ensure_application()
    images.save_pages(pages, path, palette, scale, extension)
