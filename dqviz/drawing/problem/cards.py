"""The blocks of the diagram, each with its texts and highlights but no position yet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from dqviz.drawing.canvas.blocks import FONT, LINE, Block
from dqviz.drawing.canvas.picture import Box, Spot, Text, elided, text_width
from dqviz.drawing.links import Link, ToName
from dqviz.drawing.problem.chips import GAP, HEIGHT, Chip, flow, folded, marked
from dqviz.drawing.problem.marks import Marks, ToBox
from dqviz.drawing.problem.outline import Logic, Outline
from dqviz.formula.bits import has, mask_of, members, union
from dqviz.formula.circuit import TRUE, is_gate
from dqviz.formula.names import label_of
from dqviz.formula.notation import counted, shortened
from dqviz.formula.types import Variable

# In points.
PAD = 8
TITLE = 12  # The size of its font.
_BOX_WIDTH = 290
_OUTPUTS_WIDTH = 190
_INPUTS_WIDTH = 96
_NAME_WIDTH = 58  # So that what "box 1" to "box 99" see is aligned.
_CAPTION_WIDTH = 36  # For "sees" and the like.

# Guesses at what is read at a glance.
_MOST_ROOMY_BOXES = 6  # More get one line each.
_MOST_PINS, _MOST_PINS_ON_A_LINE = 16, 6
_MOST_GROUPS, _MOST_OUTPUTS = 10, 6
_MOST_NAMED = 3
_LONGEST_TITLE, _LONGEST_OUTPUT = 28, 14
_MOST_WHEN_WHOLE = 1_000  # Names in one list.


def line(text: str, colour: str = "ink", size: float = FONT, *, bold: bool = False) -> Block:
    width = text_width(text, size) * (1.13 if bold else 1)  # Bold is that much wider in DejaVu Sans.
    height = HEIGHT if bold else LINE
    return Block(width, height, shapes=[Text(0, height / 2, text, size, colour, "start", bold=bold)])


def stacked(parts: Iterable[Block], gap: float = GAP) -> Block:
    block = Block()
    for part in parts:
        block.place(part, 0, block.height + gap if block.parts else 0)
    return block


def framed(
    content: Block, width: float, height: float, colours: tuple[str, str], mark: str = "", spot: Spot | None = None
) -> Block:
    """`colours` are its fill and its border. The content is centred in the height."""
    block, (fill, border) = Block(width, height), colours
    place = (width / 2, height / 2, width, height)
    block.shapes.append(marked(place, 6, fill, mark) if mark else Box(*place, 6, fill, border, 1))
    if mark:
        block.marks.append((width / 2, height / 2))
    if spot:
        block.spots.append(Spot(*place, spot.link, spot.tooltip, spot.opens, spot.key))
    block.place(content, PAD, (height - content.height) / 2)
    return block


def hover(tooltip: str, link: Link | None = None, opens: Link | None = None, key: str = "") -> Spot:
    """For `framed`, which gives it its place."""
    return Spot(0, 0, 0, 0, link, tooltip, opens, key)


class Cards:
    def __init__(self, outline: Outline, marks: Marks, *, whole: bool) -> None:
        self._outline, self._design, self._marks, self._whole = outline, outline.design, marks, whole
        self.roomy = whole or len(self._design.boxes) <= _MOST_ROOMY_BOXES
        self._signal_names = {name: name for name in self._design.signals}  # From a plain name to its labelled self.
        self._inputs = set(self._design.inputs)
        boxes = range(len(self._design.boxes))
        self._selected_boxes = mask_of(index for index in boxes if self.box_mark(index) == "selected")

    def box_name(self, index: int) -> str:
        return elided(label_of(self._design.boxes[index].name), _LONGEST_TITLE)

    def box_mark(self, index: int) -> str:
        box = self._design.boxes[index]
        mark = self._marks.colour(self._design.names[y] for y in box.outputs)
        is_blamed = box.name in self._marks.blamed_boxes or any(name == box.name for name, _ in self._marks.needs)
        return "blame" if is_blamed and mark != "selected" else mark

    def logic_mark(self, logic: Logic) -> str:
        signals, marks = self._design.signals, self._marks
        return marks.colour(name for name in marks.selected | marks.covered if abs(signals.get(name, 0)) in logic.gates)

    def sources(self, logic: Logic) -> str:
        """Such as "5 inputs, box 1"."""
        parts = [counted(len(logic.inputs), "input")] if logic.inputs else []
        return ", ".join([*parts, self.boxes_in_words(logic.boxes)] if logic.boxes else parts)

    def boxes_in_words(self, indexes: Sequence[int]) -> str:
        names = ", ".join(map(self.box_name, indexes[: _MOST_NAMED + 1]))
        fits = len(indexes) == 1 or (len(indexes) <= _MOST_NAMED and len(names) <= _LONGEST_TITLE)
        if fits:
            return names
        return f"all {len(indexes):,} boxes" if len(indexes) == len(self._design.boxes) else f"{len(indexes):,} boxes"

    def reached(self, index: int) -> str:
        """Where a box's outputs go: to the design's outputs, or else to other boxes."""
        if index not in self._outline.rest.boxes:
            fed = [later for later, boxes in enumerate(self._outline.boxes_feeding) if has(boxes, index)]
            return f"to {self.boxes_in_words(fed)}" if fed else "unused"
        masks = zip(self._design.outputs, self._outline.boxes_reaching, strict=True)
        names = [output.name for output, boxes in masks if has(boxes, index)]
        if len(names) == 1:
            return f"to {elided(label_of(names[0]), _LONGEST_OUTPUT)}"
        return f"to {counted(len(names), 'output')}"

    def inputs(self, height: float) -> Block:
        chips = [self._variable(x, "forall") for x in self._design.inputs]
        rows = max(int(height // (HEIGHT + GAP)) - 2, _MOST_NAMED)
        listed = flow(self._folded(chips, rows), _INPUTS_WIDTH if not self._whole else 2 * _INPUTS_WIDTH)
        return stacked([line(counted(len(chips), "input"), size=TITLE, bold=True), listed])

    def box(self, index: int) -> Block:
        box = self._design.boxes[index]
        pins = [self._pin(x) for x in box.sees]
        if box.is_undriven_wire:
            pins = [Chip("any signal that does not depend on it", "muted")]
        pins = pins or [Chip("nothing: it is a constant", "muted")]
        title = self.box_name(index)
        if box.instance and box.model:
            title += f" : {elided(box.model, _LONGEST_TITLE)}"
        heading = line(title, "exists", TITLE, bold=True)
        if self.roomy:
            gives = [self._variable(y, "exists") for y in box.outputs]
            lines = [heading, self._listed("sees", pins), self._listed("gives", gives)]
        else:
            first = Block()
            first.place(heading, 0, 0)
            first.place(line("sees", "muted"), max(heading.width + PAD, _NAME_WIDTH), (HEIGHT - LINE) / 2)
            first.place(flow(folded(pins, _MOST_PINS_ON_A_LINE), _BOX_WIDTH + _CAPTION_WIDTH), first.width + 2 * GAP, 0)
            lines = [first]
        needed = [self._signal_names.get(signal, signal) for name, signal in self._marks.needs if name == box.name]
        if needed:
            chips = [Chip(label_of(name), "blame", "blame", ToName(name), _described(name)) for name in needed]
            lines.append(self._listed("needs", chips, "blame"))
        return stacked(lines)

    def computed_pin(self, rows: list[int]) -> str:
        """The first thing that one of these boxes sees which gates compute. Empty if there is none."""
        design = self._design
        wires = (x for index in rows for x in design.boxes[index].sees if x in design.wires)
        return next((pin.text for pin in map(self._pin, wires) if pin.colour == "ink"), "")

    def box_spot(self, index: int) -> Spot:
        box, names = self._design.boxes[index], self._design.names
        outputs = shortened((_described(names[y]) for y in box.outputs), len(box.outputs), _MOST_PINS)
        tooltip = f"{label_of(box.name)} sees {counted(len(box.sees), 'signal')}, and gives {outputs}."
        link = ToName(names[box.outputs[0]]) if box.outputs else None
        return hover(tooltip, link, ToBox(box.name), f"box {index}")

    def outputs(self) -> Block:
        """Grouped by the boxes that reach them, the fewest first. Those that none reaches come last."""
        name_of = {signal: name for name, signal in reversed(self._design.signals.items())}
        groups: defaultdict[int, list[Chip]] = defaultdict(list)
        for output, boxes in zip(self._design.outputs, self._outline.boxes_reaching, strict=True):
            mark = "selected" if boxes & self._selected_boxes else ""
            chip = Chip(label_of(output.name), "ink", mark)
            if driver := name_of.get(output.design):
                chip = chip._replace(tooltip=f"{chip.text} is driven by {_described(driver)}")
            if output.name in self._marks.blamed_outputs:
                chip = chip._replace(colour="blame", mark="blame")
            groups[boxes].append(chip)
        unreached = groups.pop(0, [])
        order = sorted(groups, key=lambda boxes: (boxes.bit_count(), boxes))
        if len(order) > _MOST_GROUPS and not self._whole:
            urgent = sorted(order, key=lambda boxes: all(chip.mark != "blame" for chip in groups[boxes]))
            order = [boxes for boxes in order if boxes in urgent[: _MOST_GROUPS - 1]]
        parts = [self._group(f"from {self.boxes_in_words(members(boxes))}", groups.pop(boxes)) for boxes in order]
        if groups:
            others = members(union(groups))
            caption = (
                f"from some of {self.boxes_in_words(others)}" if len(others) <= _MOST_NAMED else "from other boxes"
            )
            parts.append(self._group(caption, [chip for chips in groups.values() for chip in chips]))
        if unreached:
            parts.append(self._group("from no box", unreached))
        heading = line(counted(len(self._design.outputs), "output"), size=TITLE, bold=True)
        return stacked([stacked([heading, line("to equal the specification", "muted")], 0), *parts], 2 * GAP)

    def _group(self, caption: str, chips: list[Chip]) -> Block:
        return stacked([line(caption, "muted"), flow(self._folded(chips, _MOST_OUTPUTS), _OUTPUTS_WIDTH)], 1)

    def _listed(self, caption: str, chips: list[Chip], colour: str = "muted") -> Block:
        block = Block()
        block.place(line(caption, colour), 0, (HEIGHT - LINE) / 2)
        block.place(flow(self._folded(chips, _MOST_PINS), _BOX_WIDTH - _CAPTION_WIDTH), _CAPTION_WIDTH + GAP, 0)
        return block

    def _folded(self, chips: list[Chip], most: int) -> list[Chip]:
        return folded(chips, _MOST_WHEN_WHOLE if self._whole else most)

    def _variable(self, variable: Variable, colour: str) -> Chip:
        name = self._design.names[variable]
        return Chip(label_of(name), colour, self._marks.colour([name]), ToName(name), _described(name))

    def _pin(self, variable: Variable) -> Chip:
        """A wire that only passes a variable on shows that variable."""
        design = self._design
        chip, signal = self._variable(variable, "forall"), design.wires.get(variable, variable)
        if abs(signal) == TRUE:
            return chip._replace(tooltip=f"{chip.tooltip}, always {int(signal == TRUE)}")
        if is_gate(signal):
            support = design.circuit.support([signal])
            names = shortened((label_of(design.names[x]) for x in sorted(support)), len(support), _MOST_PINS)
            return chip._replace(colour="ink", tooltip=f"{chip.tooltip}, computed from {names}")
        source = self._variable(abs(signal), "forall" if abs(signal) in self._inputs else "exists")
        text = source.text if signal > 0 else f"¬{source.text}"
        return chip._replace(text=text, colour=source.colour, mark=chip.mark or source.mark)


def _described(name: str) -> str:
    return name if label_of(name) == name else f"{label_of(name)} ({name} in the file)"
