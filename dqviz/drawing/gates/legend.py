"""What the marks of a graph mean, drawn by the code that draws graphs."""

from dqviz.drawing.canvas.picture import Box, Picture, Point, Shape, Text
from dqviz.drawing.gates.diagram import TOP, Arrow, Diagram, Node, Word
from dqviz.drawing.gates.layout import Layout
from dqviz.drawing.gates.picture import Highlights, draw_graph, gate_circle

_ROW = 38  # Points.
_CHANGED_EDGE, _BLAMED_EDGE = 4, 5
_NODES = [
    (
        Node("", "macrogate", "∧", 120, 36, edge=0, gate=1, is_and=True, notes=("9 children",)),
        "A tinted region is one macrogate.",
    ),
    (
        Node("", "gate", "∨", 30, 30, edge=0, gate=1, hidden_parents=2),
        "A disjunction, here with two parents outside the view.",
    ),
    (Node("", "pattern", "⊕", 30, 30, edge=0), "XOR, ↔ or ite: three gates drawn as one. Double-click for them."),
    (Node("", "universal", "x₁", 28, 22, edge=0, variable=1), "A universal variable: square corners."),
    (
        Node("", "existential", "y₁′", 32, 22, edge=0, variable=1),
        "An existential or free variable: round. A prime marks a copy.",
    ),
    (
        Node("", "collapsed", "∧ of 5", 56, 22, edge=0, gate=1, is_and=True),
        "A collapsed gate, or a group of children that move together.",
    ),
    (Node("", "more", "+40", 38, 22, edge=0, gate=1), "Children on other pages of a wide gate."),
]
_ARROWS = [
    (Arrow(TOP, TOP, 1, negated=True), "A negation."),
    (Arrow(TOP, TOP, 2, label=(Word("∃y₁(x₁)", "exists"),)), "A quantifier with its dependency set."),
    (Arrow(TOP, TOP, _CHANGED_EDGE), "Heavy: changed by the current step."),
    (Arrow(TOP, TOP, _BLAMED_EDGE), "Heavy and dashed: to blame for a refusal."),
]
_SCOPES = (
    "Scopes: a stack of gates is a run of nested scopes. Double-click to unfold it.",
    "Scopes: a strip marks which of all the universals a box or a set D has.",
)


def _scope_marks(stack: float, strip: float) -> list[Shape]:
    return [
        *(Box(x, stack, 22, 22, 11, "surface", "line", 0.8) for x in (69, 66)),
        *gate_circle(63, stack, "∨", 22, changed=False),
        Box(66, strip, 90, 6, 0, "grid"),
        Box(48, strip, 30, 6, 0, "forall"),
    ]


def draw_legend() -> Picture:
    rows = [26.0 + _ROW * index for index in range(len(_NODES) + len(_ARROWS) + len(_SCOPES))]
    nodes = {TOP: Node(TOP, "top", "", 1, 1, 0)}
    nodes.update((str(index), node._replace(key=str(index))) for index, (node, _) in enumerate(_NODES))
    arrow_rows = rows[len(_NODES) : -len(_SCOPES)]
    curves: list[tuple[Point, ...]] = [((16, y), (40, y), (80, y), (116, y)) for y in arrow_rows]
    layout = Layout(
        650, rows[-1] + 24, [(66, y) for y in [0, *rows[: len(_NODES)]]], curves, [(62, y) for y in arrow_rows]
    )
    highlights = Highlights(changed_edges=frozenset({_CHANGED_EDGE}), blamed_edges=frozenset({_BLAMED_EDGE}))
    picture = draw_graph(Diagram(nodes, [arrow for arrow, _ in _ARROWS]), layout, highlights, macrogates=True)
    texts = [*(text for _, text in (*_NODES, *_ARROWS)), *_SCOPES]
    picture.shapes += [Text(138, y, text, 12, anchor="start") for y, text in zip(rows, texts, strict=True)]
    picture.shapes += _scope_marks(*rows[-2:])
    return Picture(picture.width, picture.height, picture.shapes)
