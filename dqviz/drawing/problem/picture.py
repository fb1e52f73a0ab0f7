"""Draws a design as a block diagram, with a row for each box.

From left to right: the inputs, the logic before each box, the boxes, the rest of the logic, and the
outputs. The specification runs below. A box that feeds the next row has an arrow to it; any other
is named where it is read, as in a schematic. So no lines cross, however many boxes there are.
"""

import textwrap
from collections.abc import Sequence

from dqviz.drawing.canvas.blocks import FONT, Block
from dqviz.drawing.canvas.picture import Box, Text, elided, text_width
from dqviz.drawing.gates.diagram import Arrow, Diagram, Node
from dqviz.drawing.output.files import Page
from dqviz.drawing.problem.cards import PAD, TITLE, Cards, framed, hover, line, stacked
from dqviz.drawing.problem.chips import Chip, flow
from dqviz.drawing.problem.marks import Marks, ToggleWhole
from dqviz.drawing.problem.outline import Logic, Outline
from dqviz.formula.graph import ROOT
from dqviz.formula.names import label_of
from dqviz.formula.notation import counted

# In points.
_MARGIN = 16
_ARROW = 26  # Its length, between two columns.
_INSET = 12  # Of the blocks in the design's frame.
_HEADING = 30  # Above the first row.
_ROW_GAP, _TIGHT_ROW_GAP = 18, 12
_NARROWEST_BOX = 150  # The heading then fits above it.
_SPECIFICATION_HEIGHT = 34
_NOTE = FONT - 1  # The size of the texts on arrows.

# Guesses at what is read at a glance, and at what is still of use.
_MOST_ROWS = 16
_MOST_WHEN_WHOLE = 500
_LONGEST_PIN = 22  # Characters.

_PLAIN, _LOGIC, _BOX = ("panel", "line"), ("and", "and line"), ("surface", "exists")
_KEY = (
    ("selected", "selected, and the outputs that it reaches"),
    ("changed", "in the selected scope"),
    ("blame", "to blame, or missing"),
)


def draw_design(outline: Outline, marks: Marks, headline: Sequence[str] = (), *, whole: bool = False) -> Page:
    """`headline` has paragraphs to go above it, of which the first is bold."""
    cards = Cards(outline, marks, whole=whole)
    rows = _shown_boxes(outline, cards, _MOST_WHEN_WHOLE if whole else _MOST_ROWS)
    design = _DesignFrame(outline, cards, rows)
    listed = cards.outputs()
    top_height = max(design.least_height, listed.height + 2 * PAD)
    frame = design.draw(top_height)
    specification_y = top_height + _ARROW / 2
    height = specification_y + _SPECIFICATION_HEIGHT
    names = cards.inputs(height)
    folding = hover("Click to fold long lists again.", ToggleWhole()) if whole else None
    inputs = framed(names, names.width + 2 * PAD, max(height, names.height + 2 * PAD), _PLAIN, spot=folding)
    outputs = framed(listed, listed.width + 2 * PAD, top_height, _PLAIN, spot=folding)

    page, left = Block(), inputs.width + _ARROW
    right = left + frame.width + _ARROW
    page.place(inputs, 0, 0)
    page.place(frame, left, 0)
    page.place(outputs, right, 0)
    page.place(_specification(outline.specification, frame.width), left, specification_y)
    wires, level = Block(), specification_y + _SPECIFICATION_HEIGHT / 2
    wires.arrow((left + frame.width - _INSET, top_height / 2), (right, top_height / 2))
    wires.arrow((inputs.width, level), (left, level))
    middle = right + outputs.width / 2
    wires.arrow((left + frame.width, level), (middle, level), (middle, top_height))
    page.place(wires, 0, 0)
    if key := _key(marks):
        page.place(flow(key, page.width), 0, page.height + _INSET)
    page.place(stacked((line(note, "muted", _NOTE) for note in _notes(outline, cards, rows)), 0), 0, page.height + PAD)
    if headline:
        page = stacked([_headline(headline, page.width), page], _INSET)
    return Page(page.picture(_MARGIN), _diagram(outline, cards, rows))


def _headline(paragraphs: Sequence[str], width: float) -> Block:
    characters = int(width / text_width("n", TITLE))
    return stacked(
        line(text, size=TITLE, bold=not number)
        for number, paragraph in enumerate(paragraphs)
        for text in textwrap.wrap(paragraph, characters)
    )


def _notes(outline: Outline, cards: Cards, rows: list[int]) -> list[str]:
    """What a reader could not tell from the blocks."""
    notes = []
    if pin := cards.computed_pin(rows):
        notes.append(
            f"A plain name in a box, such as {elided(pin, _LONGEST_PIN)}, is computed by the gates to its left."
        )
    if len(outline.rest.gates) + sum(len(outline.before(index).gates) for index in rows) > outline.gate_count:
        notes.append("The blocks share gates, so their counts add up to more than the design's.")
    if any(boxes.bit_count() > 1 for boxes in outline.boxes_reaching):
        notes.append("An output that several boxes reach is listed once, and counted for each of them.")
    return notes


def _shown_boxes(outline: Outline, cards: Cards, most: int) -> list[int]:
    """Those with a mark are the last to be left out."""
    boxes = range(len(outline.design.boxes))
    urgency = {"blame": 0, "selected": 0, "changed": 1, "": 2}
    kept = most if len(boxes) <= most else most - 1
    return sorted(sorted(boxes, key=lambda index: urgency[cards.box_mark(index)])[:kept])


class _DesignFrame:
    """Arrows from the inputs start to the left of it."""

    def __init__(self, outline: Outline, cards: Cards, rows: list[int]) -> None:
        self._outline, self._cards, self._rows = outline, cards, rows
        self._boxes = [cards.box(index) for index in rows]
        self._logic = [self._logic_text(outline.before(index)) for index in rows]
        self._padding = PAD if cards.roomy else 4
        self._gap = _ROW_GAP if cards.roomy else _TIGHT_ROW_GAP
        self._hidden = len(outline.design.boxes) - len(rows)
        self._logic_width = max((text.width + 2 * PAD for text in self._logic if text.width), default=0)
        self._box_x = _INSET + self._logic_width + (_ARROW if self._logic_width else _INSET)
        self._box_width = max([_NARROWEST_BOX, *(box.width + 2 * PAD for box in self._boxes)])
        reach = max((text_width(cards.reached(index), _NOTE) for index in rows), default=0)
        self._rest_x = self._box_x + self._box_width + reach + _ARROW
        heights = [box.height + 2 * self._padding + self._gap for box in self._boxes]
        self.least_height = _HEADING + sum(heights) + (_ARROW + self._gap if self._hidden else 0) + _ARROW

    def _logic_text(self, logic: Logic) -> Block:
        if not logic.gates:
            return Block()
        gates, sources = f"{counted(len(logic.gates), 'gate')} and wiring", f"from {self._cards.sources(logic)}"
        if self._cards.roomy:
            return stacked([line(gates), line(sources, "muted")], 0)
        return line(f"{gates} {sources}")

    def draw(self, height: float) -> Block:
        outline, cards = self._outline, self._cards
        rest = stacked([line("logic", size=TITLE, bold=True), line(counted(len(outline.rest.gates), "gate"))], 0)
        if not outline.rest.gates:
            rest = line("wiring", size=TITLE, bold=True)
        frame = Block(self._rest_x + rest.width + 2 * PAD + _INSET, height)
        frame.shapes.append(Box(frame.width / 2, height / 2, frame.width, height, 8, "", "line", 0.8, dashed=True))
        count = counted(len(outline.design.boxes), "black box", "black boxes")
        frame.place(line(f"Design: {count}, {counted(outline.gate_count, 'gate')}", size=TITLE, bold=True), _INSET, 6)
        spot = hover(f"The gates that no box's input needs. They read {cards.sources(outline.rest) or 'nothing'}.")
        tall = height - _HEADING - _INSET
        frame.place(
            framed(rest, rest.width + 2 * PAD, tall, _LOGIC, cards.logic_mark(outline.rest), spot),
            self._rest_x,
            _HEADING,
        )
        y = _HEADING + (height - self.least_height) / 2
        for row in range(len(self._rows)):
            y += self._row(frame, row, y) + self._gap
        if self._hidden:
            text = line(f"… {self._hidden:,} more boxes", "muted")
            spot = hover("Click to show all.", ToggleWhole())
            frame.place(framed(text, self._box_width, _ARROW, ("", "line"), spot=spot), self._box_x, y)
            y += _ARROW + self._gap
        if outline.rest.inputs:
            frame.arrow((-_ARROW, y + PAD), (self._rest_x, y + PAD))
            frame.shapes.append(_note(_INSET, y + PAD, counted(len(outline.rest.inputs), "input")))
        return frame

    def _row(self, frame: Block, row: int, top: float) -> float:
        """Returns its height."""
        cards, index, text = self._cards, self._rows[row], self._logic[row]
        logic, height = self._outline.before(index), self._boxes[row].height + 2 * self._padding
        middle, box_right = top + height / 2, self._box_x + self._box_width
        box = framed(self._boxes[row], self._box_width, height, _BOX, cards.box_mark(index), cards.box_spot(index))
        frame.place(box, self._box_x, top)
        if logic.inputs:
            frame.arrow((-_ARROW, middle), (_INSET if logic.gates else self._box_x, middle))
        logic_height = min(height, text.height + 2 * self._padding + 3)
        logic_top = middle - logic_height / 2
        if logic.gates:
            spot = hover(f"Computes what {cards.box_name(index)} sees. Other boxes may share these gates.")
            block = framed(text, self._logic_width, logic_height, _LOGIC, cards.logic_mark(logic), spot)
            frame.place(block, _INSET, logic_top)
            frame.arrow((_INSET + self._logic_width, middle), (self._box_x, middle))
        if row and self._rows[row - 1] in logic.boxes:
            x, above = self._box_x + _ARROW, top - self._gap
            turn, down = above + self._gap / 3, _INSET + self._logic_width - _ARROW
            route = [(x, turn), (down, turn), (down, logic_top)] if logic.gates else [(x, top)]
            frame.arrow((x, above), *route)
        if index in self._outline.rest.boxes:
            frame.arrow((box_right, middle), (self._rest_x, middle))
            frame.shapes.append(_note(box_right + PAD, middle, cards.reached(index)))
        else:
            frame.shapes.append(_note(box_right + PAD, middle + PAD, cards.reached(index)))
        return height


def _note(x: float, y: float, text: str) -> Text:
    """Above an arrow at `y`."""
    return Text(x, y - PAD, text, _NOTE, "muted", "start")


def _specification(logic: Logic, width: float) -> Block:
    text = line(f"Specification: {counted(len(logic.gates), 'gate')}", size=TITLE, bold=True)
    spot = hover(f"What the outputs must equal. It reads {counted(len(logic.inputs), 'input')}.")
    return framed(text, width, _SPECIFICATION_HEIGHT, ("or", "or line"), spot=spot)


def _key(marks: Marks) -> list[Chip]:
    used = (marks.selected, marks.covered, marks.blamed_boxes or marks.blamed_outputs or marks.needs)
    return [Chip(text, "muted", colour) for (colour, text), is_used in zip(_KEY, used, strict=True) if is_used]


def _diagram(outline: Outline, cards: Cards, rows: list[int]) -> Diagram:
    """The same blocks for DOT, with every arrow between those that are shown."""
    design, diagram = outline.design, Diagram()

    def add(key: str, text: str, note: str, sources: list[str]) -> None:
        diagram.nodes[key] = Node(key, "box", text, 0, 0, ROOT, notes=(note,) if note else ())
        diagram.arrows += [Arrow(source, key) for source in sources]

    def sources_of(logic: Logic) -> list[str]:
        boxes = [f"box {index}" for index in logic.boxes if index in rows]
        return ["inputs", *boxes] if logic.inputs else boxes

    add("inputs", counted(len(design.inputs), "input"), "", [])
    for index in rows:
        logic = outline.before(index)
        if logic.gates:
            add(f"logic {index}", "logic", counted(len(logic.gates), "gate"), sources_of(logic))
        sees = f"sees {counted(len(design.boxes[index].sees), 'signal')}"
        feeding = [f"logic {index}"] if logic.gates else sources_of(logic)
        add(f"box {index}", label_of(design.boxes[index].name), sees, feeding)
    add("rest", "logic", counted(len(outline.rest.gates), "gate"), sources_of(outline.rest))
    add("specification", "specification", counted(len(outline.specification.gates), "gate"), ["inputs"])
    add("outputs", counted(len(design.outputs), "output"), "to equal the specification", ["rest", "specification"])
    return diagram
