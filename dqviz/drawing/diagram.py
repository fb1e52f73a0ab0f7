"""The nodes and arrows of a view, with their texts and sizes but no positions yet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.drawing.picture import elided, text_width
from dqviz.drawing.view import View, open_gates
from dqviz.formula import notation
from dqviz.formula.bits import members
from dqviz.formula.graph import ROOT, QuantifierGraph, Shape
from dqviz.formula.types import EdgeId, GateId, Variable

TOP = "top"
GATE_SIZE = 30
LABEL_SIZE = 12
LABEL_HEIGHT = 19
NOTE_SIZE = 9.5
_WIDEST_LABEL = 104
_WIDEST_TOP_LABEL = 420
_LONGEST_NAME = 14
_MOST_IN_TOOLTIP = 300


class Node(NamedTuple):
    key: str
    kind: str  # "gate", "inner", "collapsed", "constant", "universal", "existential", "more" or "top"
    text: str
    width: float
    height: float
    edge: EdgeId  # One edge into it.
    gate: GateId = 0
    variable: Variable = 0
    is_and: bool = False
    notes: tuple[str, ...] = ()
    tooltip: str = ""
    hidden_parents: int = 0


class Arrow(NamedTuple):
    source: str
    target: str
    edge: EdgeId = -1  # None of the graph's, inside a macrogate or to a "more" node.
    negated: bool = False
    label: str = ""
    room: float = 0  # The width kept free for a label.
    tooltip: str = ""


@dataclass
class Diagram:
    nodes: dict[str, Node] = field(default_factory=dict)
    arrows: list[Arrow] = field(default_factory=list)


def build_diagram(graph: QuantifierGraph, view: View, ever_bound: Mapping[int, int]) -> Diagram:
    """Room is kept for all that an edge will ever carry, so that a moving quantifier moves nothing else."""
    return _Builder(graph, view, ever_bound).build()


class _Builder:
    def __init__(self, graph: QuantifierGraph, view: View, ever_bound: Mapping[int, int]) -> None:
        self._graph, self._view, self._ever_bound = graph, view, ever_bound
        self._opened = open_gates(graph, view)
        self._shown = {view.top, *(child for children in self._opened.values() for child in children)}
        self._diagram = Diagram()
        self._copies: dict[int, Mapping[int, int]] = {}  # Below each gate, along the first path to it.

    def build(self) -> Diagram:
        top = self._view.top
        copies = notation.copies_above(self._graph, top)
        label = self._label(top, copies, _WIDEST_TOP_LABEL)
        width = max(text_width(label, LABEL_SIZE + 1) + 16, 40)
        above = ("↑ more above",) if top != ROOT else ()
        self._add(
            Node(TOP, "top", label, width, LABEL_HEIGHT + 14 * len(above), top, notes=above, tooltip=self._tooltip(top))
        )
        self._diagram.arrows.append(Arrow(TOP, self._target(top, copies), top, self._graph.edges[top].negated))
        for gate, children in self._opened.items():
            record = self._graph.gates[gate]
            complete = len(children) == len(record.children)
            self._add_children(gate, f"g{gate}", record.shape if complete and record.shape else children)
            if not complete:
                self._add_more(gate, len(record.children) - len(children))
        return self._diagram

    def _add(self, node: Node) -> str:
        self._diagram.nodes.setdefault(node.key, node)
        return node.key

    def _add_children(self, gate: GateId, key: str, shape: Shape) -> None:
        for index, part in enumerate(shape):
            if isinstance(part, int):
                copies = self._copies[gate]
                label, negated = self._label(part, copies, _WIDEST_LABEL), self._graph.edges[part].negated
                room, target = self._room(part, label), self._target(part, copies)
                self._diagram.arrows.append(Arrow(key, target, part, negated, label, room, self._tooltip(part)))
            else:
                inner = self._diagram.nodes[f"g{gate}"]._replace(key=f"{key}.{index}", kind="inner", hidden_parents=0)
                self._diagram.arrows.append(Arrow(key, self._add(inner)))
                self._add_children(gate, inner.key, part)

    def _add_more(self, gate: GateId, hidden: int) -> None:
        text = f"+{hidden:,}"
        tooltip = f"{hidden:,} more children of g{gate}. Double-click for the next page."
        edge = self._diagram.nodes[f"g{gate}"].edge
        self._add(Node(f"m{gate}", "more", text, text_width(text, 11) + 14, 22, edge, gate, tooltip=tooltip))
        self._diagram.arrows.append(Arrow(f"g{gate}", f"m{gate}"))

    def _target(self, edge: EdgeId, outer: Mapping[int, int]) -> str:
        graph = self._graph
        _, gate, variable, _, _ = graph.edges[edge]
        if f"g{gate}" in self._diagram.nodes:
            return f"g{gate}"
        copies = notation.copies_on(graph, edge, outer)
        if gate:
            self._copies[gate] = copies
            return self._add(self._gate_node(gate, edge))
        name, kind = graph.names[variable], "universal" if graph.is_universal(variable) else "existential"
        text = elided(notation.pretty(name, copies.get(variable, 0)), _LONGEST_NAME)
        # With room for a prime, since distributing must not move the picture.
        width = max(text_width(elided(notation.pretty(name, 1), _LONGEST_NAME), 13) + 10, text_width(text, 13) + 6, 26)
        return self._add(Node(f"t{edge}", kind, text, round(width), 22, edge, 0, variable, tooltip=f"{kind} {name}"))

    def _gate_node(self, gate: GateId, edge: EdgeId) -> Node:
        graph = self._graph
        record = graph.gates[gate]
        if not record.children:
            value = "true" if record.is_and else "false"
            return Node(f"g{gate}", "constant", value, 48, 26, edge, gate, tooltip=f"the constant {value}")
        symbol, width = notation.operator(record.is_and), len(record.children)
        called = f" (“{record.origin.name}” in the file)" if record.origin.name else ""
        tooltip = f"g{gate}{called}: {symbol} of {width:,} children"
        hidden = sum(parent not in self._shown for parent in graph.incoming[gate])
        node = Node(f"g{gate}", "gate", symbol, GATE_SIZE, GATE_SIZE, edge, gate, 0, record.is_and, (), tooltip, hidden)
        if gate in self._opened:
            return node
        notes = []
        if graph.can_summarize():
            support, _, bound = graph.below(edge)
            notes = [
                f"{(support | bound).bit_count():,} vars",
                *filter(None, [notation.quantifier_counts(graph, bound)]),
            ]
        text = f"{symbol} {width:,}"
        size = max(text_width(text, 12), *(text_width(note, NOTE_SIZE) for note in notes), 34) + 12
        tooltip += ", collapsed. Double-click to expand."
        return node._replace(
            kind="collapsed",
            text=text,
            width=round(size),
            height=22 + 12 * len(notes),
            notes=tuple(notes),
            tooltip=tooltip,
        )

    def _label(self, edge: EdgeId, outer: Mapping[int, int], widest: float) -> str:
        graph = self._graph
        bound = graph.edges[edge].bound
        if bound.bit_count() <= widest // 24:
            copies = notation.copies_on(graph, edge, outer)
            for most_dependencies in (8, 2):
                text = notation.quantifiers(graph, edge, bound.bit_count(), most_dependencies, copies)
                if text.isprintable() and text_width(text, LABEL_SIZE) <= widest - 10:
                    return text
        return notation.quantifier_counts(graph, bound)

    def _room(self, edge: EdgeId, label: str) -> float:
        graph, ever = self._graph, self._ever_bound.get(edge, 0)
        room = text_width(label, LABEL_SIZE) + 10 if label else 0
        if ever.bit_count() > 3:
            return max(room, 80 if ever & ~graph.universals else 54)
        widths = (
            text_width(f"∃{graph.names[v]}′" + "(x₁)" * (not graph.is_universal(v)), LABEL_SIZE) for v in members(ever)
        )
        return round(max(room, min(sum(widths) + 10, _WIDEST_LABEL) if ever else 0))

    def _tooltip(self, edge: EdgeId) -> str:
        return notation.quantifiers(self._graph, edge, _MOST_IN_TOOLTIP, 12) if self._graph.edges[edge].bound else ""
