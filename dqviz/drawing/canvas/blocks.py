"""Rectangles of shapes that are put together into a picture, for layouts that need no Graphviz."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture, Point, Polygon, Shape, Spot, Stroke, Text, text_width
from dqviz.drawing.gates.diagram import Word

# In points.
LINE = 14  # The height of a line of text.
FONT = 11
_HEAD_LENGTH = 5.5  # Of an arrow.
_HEAD_HALF_WIDTH = 2.6
_SHAFT_GAP = 3  # An arrow's shaft ends this far before the tip, which its round end would blunt.


@dataclass
class Block:
    """Its own coordinates start at its top left. Its parts are drawn over its shapes."""

    width: float = 0
    height: float = 0
    entry: float = 0  # Where an arrow from above meets it.
    inset: float = 0  # How far that arrow reaches into it.
    flat_top: bool = False  # Then it may as well be met elsewhere.
    exit: float = 0  # Where an arrow to the right leaves it.
    shapes: list[Shape] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)
    marks: list[Point] = field(default_factory=list)
    parts: list[tuple["Block", float, float]] = field(default_factory=list)

    def place(self, part: "Block", x: float, y: float) -> None:
        self.parts.append((part, x, y))
        self.width, self.height = max(self.width, x + part.width), max(self.height, y + part.height)

    def arrow(self, *points: Point, colour: str = "line") -> None:
        """Along `points`, whose last stretch is level or upright."""
        # Points are complex numbers here, so that a product turns a corner into the arrow's direction.
        tip, before = complex(*points[-1]), complex(*points[-2])
        along = (tip - before) / abs(tip - before)
        wing = complex(_HEAD_LENGTH, _HEAD_HALF_WIDTH)
        corners = (tip, tip - along * wing, tip - along * wing.conjugate())
        end = tip - _SHAFT_GAP * along
        self.shapes.append(Stroke((*points[:-1], (end.real, end.imag)), colour, 1.1 if colour == "line" else 2))
        self.shapes.append(Polygon(tuple((corner.real, corner.imag) for corner in corners), colour))

    def picture(self, margin: float) -> Picture:
        picture = Picture(self.width + 2 * margin, self.height + 2 * margin)
        stack = [(self, margin, margin)]
        while stack:
            block, x, y = stack.pop()
            picture.shapes += [_moved(shape, x, y) for shape in block.shapes]
            picture.spots += [spot._replace(x=spot.x + x, y=spot.y + y) for spot in block.spots]
            picture.marks += [(mark_x + x, mark_y + y) for mark_x, mark_y in block.marks]
            stack += [(part, x + right, y + down) for part, right, down in reversed(block.parts)]
        return picture


def _moved(shape: Shape, x: float, y: float) -> Shape:
    if isinstance(shape, Stroke | Polygon):
        return shape._replace(points=tuple((round(px + x, 1), round(py + y, 1)) for px, py in shape.points))
    return shape._replace(x=round(shape.x + x, 1), y=round(shape.y + y, 1))


def rows_of(blocks: Sequence[Block], width: float, gap: float) -> Iterator[list[Block]]:
    """As many to a row as fit, and at least one."""
    row: list[Block] = []
    used = 0.0
    for block in blocks:
        if row and used + block.width > width:
            yield row
            row, used = [], 0
        row.append(block)
        used += block.width + gap
    if row:
        yield row


def paragraph(lines: Sequence[Sequence[Word]], width: float, size: float = FONT) -> Block:
    """Each of `lines` starts a new line, and is wrapped at `width`. A word with a link can be clicked."""
    block, space = Block(), text_width(" ", size) + 1
    for words in filter(None, lines):
        x = 0.0
        for word in words:
            span = text_width(word.text, size)
            if word.attached:
                x -= space
            elif x and x + span > width:
                x, block.height = 0, block.height + LINE
            middle = block.height + LINE / 2
            block.shapes.append(Text(x, middle, word.text, size, word.colour, "start"))
            if word.link:
                key = f"q{word.link.edge}:{word.link.variable}" if isinstance(word.link, links.ToQuantifier) else ""
                block.spots.append(Spot(x + span / 2, middle, span, LINE - 2, word.link, word.tooltip, key=key))
            block.width = max(block.width, x + span)
            x += span + space * (2 if word.attached else 1)
        block.height += LINE
    return block
