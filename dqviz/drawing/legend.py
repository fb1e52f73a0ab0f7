"""What the marks of a graph mean, drawn by the code that draws graphs."""

from dqviz.drawing.diagram import TOP, Arrow, Diagram, Node
from dqviz.drawing.graph_picture import Highlights, draw_graph
from dqviz.drawing.layout import Layout
from dqviz.drawing.picture import Picture, Point, Text

_ROW = 48
_NODES = [
    (Node("", "gate", "∧", 30, 30, 0, 1, is_and=True), "A conjunction. A tinted region is one macrogate."),
    (Node("", "gate", "∨", 30, 30, 0, 1, hidden_parents=2), "A disjunction, here with two parents outside the view."),
    (Node("", "universal", "x₁", 28, 22, 0, 0, 1), "A universal variable: square corners."),
    (Node("", "existential", "y₁′", 32, 22, 0, 0, 1), "An existential or free variable: round. A prime marks a copy."),
    (
        Node("", "collapsed", "∧ 5", 52, 34, 0, 1, 0, True, ("12 vars",)),
        "A collapsed gate: its children and variables.",
    ),
    (Node("", "more", "+40", 38, 22, 0, 1), "Children on other pages of a wide gate."),
]
_ARROWS = [
    (Arrow(TOP, TOP, 1, negated=True), "A negation."),
    (Arrow(TOP, TOP, 2, label="∃y₁(x₁)"), "A quantifier with its dependency set."),
    (Arrow(TOP, TOP, 3, label="∀×190"), "Many quantifiers. Hover or select for the list."),
    (Arrow(TOP, TOP, 4), "Heavy: changed by the current step."),
    (Arrow(TOP, TOP, 5), "Heavy and dashed: to blame for a refusal."),
]


def draw_legend() -> Picture:
    rows = [26.0 + _ROW * index for index in range(len(_NODES) + len(_ARROWS))]
    nodes = {TOP: Node(TOP, "top", "", 1, 1, 0)}
    nodes.update((str(index), node._replace(key=str(index))) for index, (node, _) in enumerate(_NODES))
    arrow_rows = rows[len(_NODES) :]
    curves: list[tuple[Point, ...]] = [((16, y), (40, y), (80, y), (116, y)) for y in arrow_rows]
    layout = Layout(
        560, rows[-1] + 24, [(66, y) for y in [0, *rows[: len(_NODES)]]], curves, [(62, y) for y in arrow_rows]
    )
    highlights = Highlights(changed_edges=frozenset({4}), blamed_edges=frozenset({5}))
    picture = draw_graph(Diagram(nodes, [arrow for arrow, _ in _ARROWS]), layout, True, highlights)
    picture.shapes += [
        Text(134, y, text, 12.5, anchor="start") for y, (_, text) in zip(rows, [*_NODES, *_ARROWS], strict=True)
    ]
    return Picture(picture.width, picture.height, picture.shapes)
