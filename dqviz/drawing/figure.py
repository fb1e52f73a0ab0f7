"""Figures for papers: a picture at a chosen printed width, with text no smaller than a chosen size.

Printed lengths are in points of 1/72 inch.
"""

import re
from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

from dqviz.drawing.canvas.picture import (
    CAPTION_SIZE,
    SHARE_BEFORE_ANCHOR,
    Box,
    Picture,
    Point,
    Shape,
    Text,
    text_width,
)
from dqviz.formats.errors import ExportError

WIDTHS = {"column": 240, "lncs": 345, "page": 504}  # One of two columns, the text of LNCS, and both columns.
LEAST_TEXT = 7  # LaTeX's \scriptsize in a paper set in 10 points.

_UNITS = {"pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
_LENGTH = re.compile(rf"([0-9]*\.?[0-9]+) *({'|'.join(_UNITS)})")
_NARROWEST, _WIDEST = 1 * _UNITS["cm"], 200 * _UNITS["cm"]  # From a margin note to a poster.
_USUAL_SCALE = 0.8  # A small picture is enlarged no further: its 13-point names then match a paper's text.

# In a picture's own coordinates.
_SMALLEST_IN_GRAPHS = 10  # The size of their notes.
BORDER = 3  # Around what is drawn.
_PANEL_GAP = 18
_HEADING_SIZE, _HEADING_HEIGHT = 11, 17


class FigureSize(NamedTuple):
    width: float
    least_text: float = LEAST_TEXT
    fold: bool = False  # Gates that do not fit are folded, and not just named.

    @property
    def room(self) -> float:
        """How wide a graph may be in its own coordinates."""
        return self.width * _SMALLEST_IN_GRAPHS / self.least_text

    def halved(self) -> "FigureSize":
        """For each of two panels side by side."""
        return self._replace(width=self.width * (1 - _PANEL_GAP / self.room) / 2)


class TooWideError(ExportError):
    pass


def parse_width(text: str) -> float:
    text = text.strip().lower()
    if text in WIDTHS:
        return WIDTHS[text]
    match = _LENGTH.fullmatch(text)
    if not match:
        raise ValueError(f"a width is {', '.join(WIDTHS)}, or a number with one of the units {', '.join(_UNITS)}")
    width = float(match[1]) * _UNITS[match[2]]
    if not _NARROWEST <= width <= _WIDEST:
        raise ValueError(f"a width is from {_in_cm(_NARROWEST)} to {_in_cm(_WIDEST)}")
    return width


def _in_cm(points: float) -> str:
    """Rounded up, so that a width that is advised will do."""
    return f"{ceil(round(points / _UNITS['mm'], 6)) / 10:g} cm"


def _smallest_text(picture: Picture) -> float:
    """A caption may yet be added."""
    return min([CAPTION_SIZE, *(shape.size for shape in picture.shapes if isinstance(shape, Text))])


def needed_width(picture: Picture, least_text: float) -> float:
    return cropped(picture).width * least_text / _smallest_text(picture)


def fits(picture: Picture, size: FigureSize) -> bool:
    return needed_width(picture, size.least_text) <= size.width


def too_wide(picture: Picture, size: FigureSize, remedy: str = "") -> TooWideError:
    needed = needed_width(picture, size.least_text)
    text = int(10 * size.least_text * size.width / needed) / 10
    problem = f"At a width of {_in_cm(size.width)} the smallest text would be {text:g} pt"
    wider = f"It needs {_in_cm(needed)} for {size.least_text:g} pt"
    return TooWideError(f"{problem}. {wider}. {remedy}".strip())


def fitted(picture: Picture, size: FigureSize) -> Picture:
    """In the middle of a figure that is exactly as wide as chosen."""
    if not fits(picture, size):
        raise too_wide(picture, size)
    content = cropped(picture)
    scale = min(size.width / content.width, max(_USUAL_SCALE, size.least_text / _smallest_text(picture)))
    figure = Picture(size.width / scale, content.height, printed_width=size.width)
    figure.add(content, (figure.width - content.width) / 2, 0)
    return figure


def cropped(picture: Picture) -> Picture:
    """Without its margins."""
    corners = [corner for shape in picture.shapes for corner in _corners(shape)] or [(0, 0)]
    xs, ys = zip(*corners, strict=True)
    content = Picture(max(xs) - min(xs) + 2 * BORDER, max(ys) - min(ys) + 2 * BORDER)
    content.add(picture, BORDER - min(xs), BORDER - min(ys))
    return content


def _corners(shape: Shape) -> Iterator[Point]:
    if isinstance(shape, Box):
        yield shape.x - shape.width / 2, shape.y - shape.height / 2
        yield shape.x + shape.width / 2, shape.y + shape.height / 2
    elif isinstance(shape, Text):
        length = text_width(shape.text, shape.size)
        start = -length * SHARE_BEFORE_ANCHOR[shape.anchor]
        for along, across in ((start, -shape.size / 2), (start + length, shape.size / 2)):
            yield (shape.x + across, shape.y - along) if shape.upright else (shape.x + along, shape.y + across)
    else:
        reach = getattr(shape, "weight", 0) / 2
        for x, y in shape.points:
            yield x - reach, y - reach
            yield x + reach, y + reach


def panels(titled: Sequence[tuple[str, Picture]], *, side_by_side: bool) -> Picture:
    """Each under its title; one below the other, unless `side_by_side`."""
    whole = Picture(0, 0)
    contents = [(title, cropped(picture)) for title, picture in titled]
    widest = max(content.width for _, content in contents)
    x = y = 0.0
    for title, content in contents:
        width = content.width if side_by_side else widest
        whole.shapes.append(Text(x + BORDER, y + _HEADING_HEIGHT / 2, title, _HEADING_SIZE, "muted", "start"))
        whole.add(content, x + (width - content.width) / 2, y + _HEADING_HEIGHT)
        whole.width, whole.height = x + width, max(whole.height, y + _HEADING_HEIGHT + content.height)
        if side_by_side:
            x = whole.width + _PANEL_GAP
        else:
            y = whole.height + _PANEL_GAP / 2
    return whole
