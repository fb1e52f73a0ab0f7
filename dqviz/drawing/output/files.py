"""Picture formats, and writing those that need no Qt."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from dqviz.drawing.canvas.palette import Palette
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.gates.diagram import Diagram
from dqviz.drawing.output.dot import write_dot
from dqviz.drawing.output.svg import write_svg
from dqviz.drawing.output.tikz import write_tikz
from dqviz.formats.atomic import is_stream
from dqviz.formats.errors import ExportError

PICTURE_FORMATS = {"svg": "SVG", "pdf": "PDF", "png": "PNG", "dot": "Graphviz DOT", "tex": "TikZ"}
_OTHER_SPELLINGS = {"gv": "dot", "tikz": "tex"}


class Page(NamedTuple):
    picture: Picture
    diagram: Diagram | None = None  # What DOT is written from; a chart has none.
    macrogates: bool = False
    caption: str = ""


def picture_format(path: str, pages: int = 1, chosen: str | None = None) -> str:
    """`chosen` takes the place of the extension. Without either, a stream gets SVG or, for several pages, PDF."""
    extension = (chosen or os.path.splitext(path)[1]).lower().lstrip(".")
    if not extension and is_stream(path):
        extension = "pdf" if pages > 1 else "svg"
    extension = _OTHER_SPELLINGS.get(extension, extension)
    if extension not in PICTURE_FORMATS:
        raise ExportError(f"{path}: the extension must be one of {', '.join('.' + name for name in PICTURE_FORMATS)}")
    if pages > 1 and extension != "pdf":
        raise ExportError(f"{path}: a range of steps needs a .pdf file")
    return extension


def picture_text(pages: Sequence[Page], extension: str, palette: Palette) -> str:
    """For "svg", "tex" and "dot"."""
    picture, diagram, macrogates, caption = pages[0]
    if extension == "svg":
        return write_svg(picture, palette)
    if extension != "dot":
        return write_tikz(picture, palette)
    if diagram is None:
        raise ExportError("only a graph can be written as DOT")
    return write_dot(diagram, palette, caption, macrogates=macrogates)
