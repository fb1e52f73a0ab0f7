"""Rectangles of shapes that are put together into a picture, for layouts that need no Graphviz."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Picture, Point, Polygon, Shape, Spot, Stroke, Text, moved, text_width
from dqviz.drawing.gates.diagram import Word

# In points.
LINE = 14  # The height of a line of text.
FONT = 11
_HEAD_LENGTH = 5.5  # Of an arrow.
_HEAD_HALF_WIDTH = 2.6
_SHAFT_GAP = 3  # An arrow's shaft ends this far before the tip, which its round end would blunt.


@dataclass(slots=True)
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
            for shape in block.shapes:
                picture.shapes.append(moved(shape, x, y))
            for spot in block.spots:
                picture.spots.append(Spot(spot.x + x, spot.y + y, *spot[2:]))
            for mark_x, mark_y in block.marks:
                picture.marks.append((mark_x + x, mark_y + y))
            for part, right, down in reversed(block.parts):
                stack.append((part, x + right, y + down))
        return picture


def rows_of(blocks: Iterable[Block], width: float, gap: float) -> Iterator[list[Block]]:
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


def words_of(text: str, colour: str = "ink") -> list[Word]:
    """So that a paragraph can wrap it."""
    return [Word(word, colour) for word in text.split()]


def paragraph(lines: Sequence[Sequence[Word]], width: float, size: float = FONT) -> Block:
    """Each of `lines` starts a new line, and is wrapped at `width`. A word with a link can be clicked."""
    block = Block()
    for words in filter(None, lines):
        block.place(_wrapped_line(tuple(words), width, size), 0, block.height)
    return block


@lru_cache(maxsize=2048)  # Most lines are the same from one picture to the next. A guess at those of some dozens.
def _wrapped_line(words: tuple[Word, ...], width: float, size: float) -> Block:
    block = Block()
    for line in [words] if phrase_width(words, size) <= width else _wrapped(words, width, size):
        _add_line(block, line, size)
    return block


def _gap(before: Word, word: Word, size: float) -> float:
    if word.attached:
        return 0
    return text_width("  " if _stands_apart(before, word) else " ", size)


def _stands_apart(before: Word, word: Word) -> bool:
    """After a dependency set, and where a list of quantifiers begins."""
    return before.attached or (isinstance(word.link, links.ToQuantifier) and not word.continues)


def phrase_width(words: Sequence[Word], size: float = FONT) -> float:
    gaps = sum(_gap(before, word, size) for before, word in pairwise(words))
    return gaps + sum(text_width(word.text, size) for word in words)


def phrases_of(words: Sequence[Word], *, whole: bool = True) -> list[list[Word]]:
    """Unless `whole`, only attached words stay together."""
    phrases: list[list[Word]] = []
    for word in words:
        if phrases and (word.attached or (whole and word.continues)):
            phrases[-1].append(word)
        else:
            phrases.append([word])
    return phrases


def _wrapped(words: Sequence[Word], width: float, size: float) -> list[list[Word]]:
    pieces: list[list[Word]] = []
    for phrase in phrases_of(words):
        pieces += [phrase] if phrase_width(phrase, size) <= width else phrases_of(phrase, whole=False)
    lines: list[list[Word]] = []
    used = 0.0
    for piece in pieces:
        span = phrase_width(piece, size)
        gap = _gap(lines[-1][-1], piece[0], size) if lines else 0
        if lines and used + gap + span <= width:
            lines[-1] += piece
            used += gap + span
        else:
            lines.append(piece)
            used = span
    return lines


def _add_line(block: Block, words: Sequence[Word], size: float) -> None:
    """Neighbours of one colour become one text, which an editor or a search then finds whole."""
    x, middle = 0.0, block.height + LINE / 2
    texts: list[Text] = []
    for before, word in zip([None, *words], words, strict=False):
        x += _gap(before, word, size) if before else 0
        if before and before.colour == word.colour and not (word.attached or _stands_apart(before, word)):
            texts[-1] = texts[-1]._replace(text=f"{texts[-1].text} {word.text}")
        else:
            texts.append(Text(x, middle, word.text, size, word.colour, "start"))
        span = text_width(word.text, size)
        if word.link:
            key = f"q{word.link.edge}:{word.link.variable}" if isinstance(word.link, links.ToQuantifier) else ""
            block.spots.append(Spot(x + span / 2, middle, span, LINE - 2, word.link, word.tooltip, key=key))
        x += span
    block.shapes += texts
    block.width, block.height = max(block.width, x), block.height + LINE
