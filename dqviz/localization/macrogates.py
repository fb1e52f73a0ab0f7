"""BuildMacroGates: fanout-free runs of one operator become one wide gate."""

from collections.abc import Callable, Collection

from dqviz.formula.graph import Edge, Gate, QuantifierGraph, Shape
from dqviz.formula.prenex import Origin

MOST_SHAPED_CHILDREN = 10  # A wider macrogate is drawn as one node, so its shape is not kept.


def build_macrogates(graph: QuantifierGraph) -> None:
    for gate in reversed(graph.bottom_up()):
        if gate in graph.gates:
            _absorb_below(graph, gate)


def _absorb_below(graph: QuantifierGraph, top: int) -> None:
    record = graph.gates[top]
    children: list[int] = []
    inner: dict[int, Gate] = {}  # By the edge into each absorbed gate.
    stack = list(reversed(record.children))
    while stack:
        edge = stack.pop()
        _, gate, _, _, bound = graph.edges[edge]
        below = graph.gates.get(gate)
        if below and below.is_and == record.is_and and not bound and len(graph.incoming[gate]) == 1:
            inner[edge] = below
            stack.extend(reversed(below.children))
        else:
            children.append(edge)
    if not inner:
        return

    def shape_of(gate: Gate) -> Shape:
        return tuple(shape_of(inner[edge]) if edge in inner else edge for edge in gate.children)

    shape = shape_of(record) if max(len(children), len(inner)) <= MOST_SHAPED_CHILDREN else ()
    for edge in children:
        graph.write("edges", edge, Edge(top, *graph.edges[edge][1:]))
    for edge in inner:
        graph.write("gates", graph.remove_edge(edge), None)
    lines = tuple(sorted({line for gate in (record, *inner.values()) for line in gate.origin.lines}))
    graph.write("gates", top, Gate(record.is_and, tuple(children), Origin(record.origin.name, lines), shape))


def reshaped(shape: Shape, rename: Callable[[int], int | None]) -> Shape:
    """`shape` with its edges renamed, without those that `rename` maps to None."""
    parts: list[int | Shape] = []
    for part in shape:
        if isinstance(part, int):
            renamed = rename(part)
            parts += [] if renamed is None else [renamed]
        elif inner := reshaped(part, rename):
            parts.append(inner[0] if len(inner) == 1 else inner)
    return parts[0] if len(parts) == 1 and not isinstance(parts[0], int) else tuple(parts)


def restricted(shape: Shape, kept: Collection[int]) -> Shape:
    return reshaped(shape, lambda edge: edge if edge in kept else None)
