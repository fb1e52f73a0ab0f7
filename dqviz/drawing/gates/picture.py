"""Draws a laid-out diagram as in the paper's figures."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Box, Picture, Point, Polygon, Shape, Spot, Stroke, Text, text_width
from dqviz.drawing.gates.diagram import (
    GATE_SIZE,
    LABEL_HEIGHT,
    LABEL_PADDING,
    LABEL_SIZE,
    NOTE_LINE,
    NOTE_SIZE,
    TOP,
    Arrow,
    Diagram,
    Node,
    Word,
    label_text,
)
from dqviz.drawing.gates.layout import MARGIN, Layout
from dqviz.drawing.gates.patterns import ITE
from dqviz.drawing.gates.values import Values, badge
from dqviz.formula.bits import has
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet

# In points.
_HALO = GATE_SIZE + 11  # The width of a macrogate's tinted region.
_HEAD = 7  # The length of an arrow's head.
_NEGATION_DOT = 7.5  # Its diameter.
_SHORTEST_STRETCH = 2  # Of a curve, if it is to give the head its direction.

_SAMPLES = 40  # Of a Bézier segment, in looking for a place on it.


@dataclass(frozen=True)
class Highlights:
    """What a step changed is drawn heavy; what is to blame for a refusal, heavy and dashed."""

    changed_edges: frozenset[EdgeId] = frozenset()
    changed_gate: GateId = 0
    blamed_edges: frozenset[EdgeId] = frozenset()
    blamed_variables: VariableSet = 0
    selected_variable: Variable = 0
    moved_variable: Variable = 0  # Named even where others are only counted.
    values: Values | None = None

    def emphasis(self, *edges: EdgeId) -> str:
        """The colour that marks any of `edges`, or nothing."""
        if not self.blamed_edges.isdisjoint(edges):
            return "blame"
        return "" if self.changed_edges.isdisjoint(edges) else "changed"


def draw_graph(diagram: Diagram, layout: Layout, highlights: Highlights, *, macrogates: bool) -> Picture:
    return _Artist(diagram, layout, highlights, macrogates=macrogates).draw()


class _Artist:
    def __init__(self, diagram: Diagram, layout: Layout, highlights: Highlights, *, macrogates: bool) -> None:
        self._diagram, self._macrogates, self._highlights = diagram, macrogates, highlights
        # The top's label was left out of the layout, and may stick out on either side.
        reach = diagram.nodes[TOP].width / 2 + MARGIN
        top_x, _ = layout.centres[0]
        shift = max(0, reach - top_x)

        def moved(point: Point) -> Point:
            x, y = point
            return round(x + shift, 1), round(y, 1)

        self._centre = dict(zip(diagram.nodes, map(moved, layout.centres), strict=True))
        self._curves = [tuple(map(moved, curve)) for curve in layout.curves]
        self._labels = [moved(label) if label else None for label in layout.labels]
        self._picture = Picture(max(layout.width, top_x + reach) + shift, layout.height)
        self._rows: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)  # What is taken at each height.
        for key, (x, y) in self._centre.items():
            self._rows[round(y)].append((x, diagram.nodes[key].width))
        self._outlines: list[Shape] = []
        self._regions: list[Shape] = []
        self._lines: list[Shape] = []
        self._front: list[Shape] = []

    def draw(self) -> Picture:
        for arrow, curve, label in zip(self._diagram.arrows, self._curves, self._labels, strict=True):
            self._draw_arrow(arrow, curve)
            if arrow.label and label:
                self._draw_label(arrow.edge, arrow.label, arrow.tooltip, label, LABEL_SIZE)
            elif arrow.role and label:
                self._front += [Box(*label, 28, 13, 3, "background"), Text(*label, arrow.role, NOTE_SIZE, "muted")]
        for node in self._diagram.nodes.values():
            self._draw_node(node, *self._centre[node.key])
        self._picture.shapes = self._outlines + self._regions + self._lines + self._front
        return self._picture

    def _draw_arrow(self, arrow: Arrow, curve: tuple[Point, ...]) -> None:
        target = self._diagram.nodes[arrow.target]
        if target.kind == "inner" and self._macrogates:
            spine = (
                self._centre[arrow.source],
                curve[0],
                curve[0],
                *curve,
                curve[-1],
                curve[-1],
                self._centre[arrow.target],
            )
            tint = "and" if target.is_and else "or"
            self._outlines.append(Stroke(spine, f"{tint} line", _HALO + 2, curved=True))
            self._regions.append(Stroke(spine, tint, _HALO, curved=True))
        emphasis = self._highlights.emphasis(arrow.edge)
        colour, dashed = emphasis or "line", emphasis == "blame" or target.kind == "more"
        # Points are complex numbers here: a product with 1j turns a direction by a right angle.
        tip, direction = complex(*curve[-1]), _final_direction(curve)
        base, wing = tip - _HEAD * direction, direction * (3.6j if emphasis else 2.8j)
        shortened = tip - 3 * direction
        weight = 2.4 if emphasis else 1.1
        self._lines.append(Stroke((*curve[:-1], _point(shortened)), colour, weight, curved=True, dashed=dashed))
        self._lines.append(Polygon((_point(tip), _point(base + wing), _point(base - wing)), colour))
        if emphasis and not arrow.label:
            self._picture.marks.append(_point(tip))
        if arrow.negated:
            dot = _point(_back_along(curve, _HEAD + 4.5))
            self._front.append(Box(*dot, _NEGATION_DOT, _NEGATION_DOT, _NEGATION_DOT / 2, "ink"))

    def _draw_label(self, edge: EdgeId, label: tuple[Word, ...], tooltip: str, centre: Point, size: float) -> None:
        emphasis, width = self._highlights.emphasis(edge), text_width(label_text(label), size) + LABEL_PADDING
        fill, border = label_colours(label, emphasis)
        self._front.append(Box(*centre, width, LABEL_HEIGHT, 5, fill, border, 2 if emphasis else 0.7))
        self._picture.spots.append(Spot(*centre, width, LABEL_HEIGHT, label[-1].link, tooltip, key=f"q{edge}"))
        x, y = centre
        left = x - width / 2 + LABEL_PADDING / 2
        for word in label:
            span = text_width(word.text, size)
            self._front.append(Text(left + span / 2, y, word.text, size, word.colour))
            if isinstance(word.link, links.ToQuantifier):
                key = f"q{edge}:{word.link.variable}"
                self._picture.spots.append(Spot(left + span / 2, y, span, LABEL_HEIGHT, word.link, tooltip, key=key))
            left += span + text_width(" ", size)
        if emphasis:
            self._picture.marks.append(centre)

    def _draw_node(self, node: Node, x: float, y: float) -> None:
        if node.kind == "top":
            self._draw_top(node, x, y)
            return
        if node.kind == "more":
            self._front += [
                Box(x, y, node.width, node.height, 11, "panel", "line", 1, dashed=True),
                Text(x, y, node.text, 11, "muted"),
            ]
        elif node.variable:
            self._draw_terminal(node, x, y)
        else:
            self._draw_gate(node, x, y)
        values = self._highlights.values
        if values and node.kind not in ("more", "constant"):
            own = values.of_variable[node.variable] if node.variable else values.of_gate.get(node.gate)
            value = values.of_children(node.covers) if node.covers else own
            self._front += badge(x - node.width / 2 + 1, y + node.height / 2 - 1, value=value)
        link = node.link or links.ToEdge(node.edge)
        self._picture.spots.append(Spot(x, y, node.width, node.height, link, node.tooltip, node.opens, node.key))

    def _draw_top(self, node: Node, x: float, y: float) -> None:
        if node.text:
            self._draw_label(
                node.edge, node.label, node.tooltip, (x, y + (node.height - LABEL_HEIGHT) / 2), LABEL_SIZE + 1
            )
        if node.notes:
            height = y - node.height / 2 + 4 if node.text else y + 6
            self._front.append(Text(x, height, node.notes[0], NOTE_SIZE + 1, "muted"))
            self._picture.spots.append(Spot(x, height, 80, 14, links.ShowAbove(), "Show the gate above", None, TOP))

    def _draw_terminal(self, node: Node, x: float, y: float) -> None:
        colour, radius = ("forall", 2) if node.kind == "universal" else ("exists", 11)
        blamed = has(self._highlights.blamed_variables, node.variable)
        chosen = node.variable == self._highlights.selected_variable
        if blamed:
            fill, border, weight = "blame tint", "blame", 2.2
        elif chosen:
            fill, border, weight = f"{colour} tint", "selected", 2.2
        else:
            fill, border, weight = f"{colour} tint", colour, 0.7
        self._front.append(Box(x, y, node.width, node.height, radius, fill, border, weight, dashed=blamed))
        self._front.append(Text(x, y, node.text, 13, colour))
        if blamed or chosen:
            self._picture.marks.append((x, y))

    def _draw_gate(self, node: Node, x: float, y: float) -> None:
        tint = "and" if node.is_and else "or"
        changed = node.gate != 0 and node.gate == self._highlights.changed_gate
        border, weight = ("changed", 2.6) if changed else ("ink", 1.2)
        if changed:
            self._picture.marks.append((x, y))
        if node.kind == "constant":
            self._front += [
                Box(x, y, node.width, node.height, 4, "surface", border, weight),
                Text(x, y, node.text, bold=True),
            ]
        elif node.kind == "collapsed":
            self._front.append(Box(x + 3, y + 3, node.width, node.height, 6, "surface", "line", 0.8))
            self._front.append(Box(x, y, node.width, node.height, 6, tint, border, weight if changed else 0.9))
            first = y - node.height / 2 + 11
            self._front.append(Text(x, first, node.text, 12))
            self._front += [
                Text(x, first + 13 + NOTE_LINE * n, note, NOTE_SIZE, "muted") for n, note in enumerate(node.notes)
            ]
        elif node.kind == "macrogate":
            left = x - node.width / 2
            fill, outline = (tint, f"{tint} line") if self._macrogates else ("panel", "line")
            self._front.append(Box(x, y, node.width, node.height, node.height / 2, fill, outline, 1))
            self._front += gate_circle(left + node.height / 2, y, node.text, GATE_SIZE, changed=changed)
            self._front.append(Text(left + GATE_SIZE + 11, y, node.notes[0], LABEL_SIZE, anchor="start"))
        else:
            self._front += gate_circle(x, y, node.text, GATE_SIZE, changed=changed)
        beside = [node.name, *(node.notes if node.kind == "gate" and self._macrogates else ())]
        self._draw_beside(node, x, y, " · ".join(filter(None, beside)))
        if node.hidden_parents:
            corner = (x + node.width / 2 - 2, y - node.height / 2 - 4)
            self._front.append(Text(*corner, f"↑{node.hidden_parents:,}", NOTE_SIZE, "muted", "start"))

    def _draw_beside(self, node: Node, x: float, y: float, text: str) -> None:
        """On the right, or else on the left, or not at all if nodes stand there."""
        if not text:
            return
        gap = node.width / 2 + (9 if node.notes and node.kind == "gate" else 3)
        width, row = text_width(text, NOTE_SIZE), self._rows[round(y)]
        for side, anchor in ((1, "start"), (-1, "end")):
            middle = x + side * (gap + width / 2)
            inside = 0 < middle - width / 2 < self._picture.width - width
            if inside and all(abs(middle - other) >= (width + span) / 2 for other, span in row):
                row.append((middle, width))
                self._front.append(Text(x + side * gap, y - 3, text, NOTE_SIZE, "muted", anchor))
                return


def gate_circle(x: float, y: float, symbol: str, size: float, *, changed: bool) -> list[Shape]:
    border, weight = ("changed", 2.6) if changed else ("ink", 1.2)
    font = round(size * (0.4 if symbol == ITE else 0.56))
    return [Box(x, y, size, size, size / 2, "surface", border, weight), Text(x, y - 0.5, symbol, font)]


def label_colours(label: Iterable[Word], emphasis: str) -> tuple[str, str]:
    """Fill and border."""
    kinds = {word.colour for word in label} & {"forall", "exists"}
    colour = emphasis or (kinds.pop() if len(kinds) == 1 else "")
    return (f"{colour} tint", colour) if colour else ("surface", "line")


def _point(value: complex) -> Point:
    return round(value.real, 1), round(value.imag, 1)


def _final_direction(curve: tuple[Point, ...]) -> complex:
    """Of length 1. Downward, if the curve is too short to tell."""
    tip = complex(*curve[-1])
    for point in reversed(curve[:-1]):
        stretch = tip - complex(*point)
        if abs(stretch) > _SHORTEST_STRETCH:
            return stretch / abs(stretch)
    return 1j


def _back_along(curve: tuple[Point, ...], distance: float) -> complex:
    """The first point of `curve`, going back from its end, that is `distance` away from it."""
    points = [complex(*point) for point in curve]
    for end in range(len(points) - 1, 0, -3):
        a, b, c, d = points[end - 3 : end + 1]
        for step in range(_SAMPLES, -1, -1):
            t = step / _SAMPLES
            point = (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d
            if abs(point - points[-1]) >= distance:
                return point
    return points[0]
