"""A large CNF as its file has it: the prefix, the clauses by width, and the dependency sets.

It needs no graph, so it can be shown while preprocessing and the search for gates are still at work.
"""

from collections import Counter

from dqviz.drawing.canvas.blocks import FONT, LINE, Block, paragraph
from dqviz.drawing.canvas.picture import Box, Picture, Stroke
from dqviz.drawing.dependency_key import DependencyKey
from dqviz.drawing.gates.diagram import Word
from dqviz.drawing.gates.picture import gate_circle, label_colours
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import counted
from dqviz.formula.prenex import Cnf

# In points.
_WIDTH, _MARGIN = 700, 10
_GATE = 22  # Its diameter.
_GAP = 11
_DROP = 18  # From the gate down to the boxes.

_WIDEST_APART = 3  # Literals. Wider clauses share one box.
_KEY_ROWS = 6
_NOTE = "The formula as the file has it. Its gates are being found."


def draw_first_look(cnf: Cnf) -> Picture:
    """It has no links, since there is nothing yet that they could lead to."""
    prefix, page = cnf.prefix, Block()
    counts = (
        (prefix.universals.bit_count(), "universal", "forall"),
        (len(prefix.dependencies), "existential", "exists"),
    )
    words = [Word(counted(count, noun), colour) for count, noun, colour in counts if count]
    label = _framed([words], *label_colours(words, ""))
    page.place(label, 0, (_GATE - label.height) / 2)
    centre, middle = label.width + _GAP + _GATE / 2, _GATE / 2
    page.shapes.append(Stroke(((label.width, middle), (centre, middle)), "line", 1.1))
    page.shapes += gate_circle(centre, middle, "∧", _GATE, changed=False)
    clauses = paragraph([[Word(counted(len(cnf.clauses), "clause"))]], _WIDTH)
    page.place(clauses, centre + _GATE / 2 + 5, middle - LINE / 2)
    left, level = 0.0, _GATE + _DROP / 3
    for lines in _clauses_by_width(cnf):
        box = _framed(lines, "surface", "line")
        entry = left + box.width / 2
        page.arrow((centre, _GATE), (centre, level), (entry, level), (entry, _GATE + _DROP))
        page.place(box, left, _GATE + _DROP)
        left += box.width + _GAP
    key = DependencyKey(QuantifierGraph(prefix.names, prefix.universals), prefix.classes())
    page.place(key.draw(_WIDTH, _KEY_ROWS), 0, page.height + _GAP)
    page.place(paragraph([[Word(_NOTE, "muted")]], _WIDTH, FONT), 0, page.height + _GAP)
    picture = page.picture(_MARGIN)
    picture.spots.clear()
    return picture


def _clauses_by_width(cnf: Cnf) -> list[list[list[Word]]]:
    """The lines of each box."""
    by_width = Counter(map(len, cnf.clauses))
    widths = sorted(by_width)
    ranges = [[width] for width in widths if width <= _WIDEST_APART]
    ranges.append([width for width in widths if width > _WIDEST_APART])
    boxes = []
    for some in filter(None, ranges):
        literals = counted(some[0], "literal") if len(some) == 1 else f"{some[0]:,}–{some[-1]:,} literals"
        boxes.append([[Word(counted(sum(by_width[width] for width in some), "clause"))], [Word(literals, "muted")]])
    return boxes


def _framed(lines: list[list[Word]], fill: str, border: str) -> Block:
    text = paragraph(lines, _WIDTH)
    block = Block(text.width + 12, text.height + 6)
    block.shapes.append(Box(block.width / 2, block.height / 2, block.width, block.height, 4, fill, border, 0.8))
    block.place(text, 6, 3)
    return block
