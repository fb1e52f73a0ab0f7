"""A picture as a list of shapes, which the screen and every export draw alike.

Coordinates are in points, with y growing downward. Colours are roles of a palette.
"""

import textwrap
import unicodedata
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from dqviz.drawing.links import Link
from dqviz.formula.names import printable

FONT_FAMILY = "DejaVu Sans"

SHARE_BEFORE_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}  # Of a text's length.

CAPTION_SIZE = 12  # Points, as are the next three.
_CAPTION_INDENT = 12
_CAPTION_LINE = 16
_SHORTEST_CAPTION_LINE = 420  # A narrower picture is widened to this before its caption is wrapped.

Point = tuple[float, float]


class Box(NamedTuple):
    """A rounded rectangle around (x, y); a circle if the radius is half of both sides."""

    x: float
    y: float
    width: float
    height: float
    radius: float
    fill: str
    stroke: str = ""
    weight: float = 1.2
    dashed: bool = False


class Stroke(NamedTuple):
    points: tuple[Point, ...]
    colour: str
    weight: float = 1.2
    curved: bool = False  # The points are a start and then three for each cubic Bézier segment.
    dashed: bool = False


class Polygon(NamedTuple):
    points: tuple[Point, ...]
    fill: str


class Text(NamedTuple):
    """One line, centred vertically on y."""

    x: float
    y: float
    text: str
    size: float = 13
    colour: str = "ink"
    anchor: str = "middle"  # Or "start" or "end".
    bold: bool = False
    upright: bool = False  # Turned to read from bottom to top.


class Spot(NamedTuple):
    """A place that can be hovered and clicked."""

    x: float
    y: float
    width: float
    height: float
    link: Link | None
    tooltip: str = ""
    opens: Link | None = None  # The link to follow on a double click.
    key: str = ""  # Names the same thing in the next picture.


Shape = Box | Stroke | Polygon | Text


@dataclass
class Picture:
    width: float = 1
    height: float = 1
    shapes: list[Shape] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)
    marks: list[Point] = field(default_factory=list)  # Highlights, for a minimap.
    printed_width: float = 0  # Of a figure for a paper, in points of 1/72 inch.

    def add(self, other: "Picture", x: float, y: float) -> None:
        """Its shapes, with its top left corner at (x, y)."""
        self.shapes += [moved(shape, x, y) for shape in other.shapes]

    def captioned(self, caption: str, colour: str = "ink") -> "Picture":
        """With text below. A figure keeps its width."""
        room = (self.width if self.printed_width else max(self.width, _SHORTEST_CAPTION_LINE)) - 2 * _CAPTION_INDENT
        lines = _wrapped(caption, room)
        longest = max(text_width(line, CAPTION_SIZE) for line in lines)
        width = self.width if self.printed_width else max(self.width, longest + 2 * _CAPTION_INDENT)
        left = (width - longest) / 2 if self.printed_width else _CAPTION_INDENT
        texts = [
            Text(left, self.height + (row + 0.7) * _CAPTION_LINE, line, CAPTION_SIZE, colour, "start")
            for row, line in enumerate(lines)
        ]
        height = self.height + (len(lines) + 0.6) * _CAPTION_LINE
        return replace(self, width=width, height=height, shapes=[*self.shapes, *texts])


def _wrapped(caption: str, room: float) -> list[str]:
    """With as many characters to a line as fit."""
    columns = max(len(caption), 1)
    while True:
        lines = textwrap.wrap(caption, columns, break_on_hyphens=False) or [""]
        if columns == 1 or all(text_width(line, CAPTION_SIZE) <= room for line in lines):
            return lines
        columns = max(1, max(map(len, lines)) - 1)


def moved(shape: Shape, x: float, y: float) -> Shape:
    if isinstance(shape, Box):
        return Box(shape.x + x, shape.y + y, *shape[2:])
    if isinstance(shape, Text):
        return Text(shape.x + x, shape.y + y, *shape[2:])
    return shape._replace(points=tuple([(px + x, py + y) for px, py in shape.points]))


# Characters of DejaVu Sans by their width, in hundredths of the font's size.
_BY_WIDTH = {
    23: "′", 28: "'ijl", 29: "IJ", 32: " ,.·", 34: "/:;\\|", 35: "f", 36: "-", 39: "()[]t", 40: "!₀₁₂₃₄₅₆₇₈₉",
    41: "r", 46: '"', 50: "*_`–", 52: "sz", 53: "?", 55: "c", 56: "L", 58: "Fk", 59: "vxy", 60: "P", 61: "TYao",
    62: "e", 63: "ESbdghnpqu∃", 64: "$0123456789{}", 66: "K", 68: "AV∀", 69: "BRXZ", 70: "C", 73: "U∧∨", 75: "HN",
    77: "DG", 78: "&", 79: "OQ", 82: "w", 84: "#+<=>^~×¬⊕↔↑", 86: "M", 87: "∅", 95: "%", 97: "m", 100: "W@…",
}  # fmt: skip
_ADVANCES = {character: width / 100 for width, characters in _BY_WIDTH.items() for character in characters}


@lru_cache(maxsize=16_384)  # A guess at the texts of some dozens of pictures.
def text_width(text: str, size: float) -> float:
    """An estimate for DejaVu Sans, so that layout needs no font engine."""
    return size * sum(_ADVANCES.get(character) or _guessed_advance(character) for character in text)


def _guessed_advance(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() else 0.64


def elided(text: str, most: int) -> str:
    """Printable, and with the middle left out if too long; a name's end often tells most."""
    text = printable(text)
    if len(text) <= most:
        return text
    head = most // 2
    tail = most - head - 1
    return text[:head] + "…" + text[len(text) - tail :]
