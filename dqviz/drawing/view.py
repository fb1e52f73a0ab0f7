"""Chooses the part of a graph to show: a readable number of nodes, with what is hidden marked."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dqviz.formats.errors import ExportError
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable

SMALL_GRAPH = 110  # Edges of a graph that is shown whole.
PAGE = 10
MOST_WHOLE = 6000


@dataclass(frozen=True)
class View:
    top: EdgeId = ROOT  # The edge at which the picture starts.
    nodes: int = 300
    breadth: int = 22  # Nodes in one level; more would make the picture a thin ribbon.
    whole: bool = False
    variable: Variable = 0  # If set, only the paths to this variable.
    pinned: frozenset[EdgeId] = frozenset()  # Edges that are shown whatever the page.
    expanded: frozenset[GateId] = frozenset()
    collapsed: frozenset[GateId] = frozenset()
    pages: Mapping[int, int] = field(default_factory=dict)


def whole_view(graph: QuantifierGraph) -> View:
    if len(graph.edges) > MOST_WHOLE:
        raise ExportError(
            f"the whole graph has {len(graph.edges):,} edges, and a picture can hold {MOST_WHOLE:,}: "
            "export the part near the root, a step or a focused gate, or export the formula instead"
        )
    return View(whole=True)


def view_around(graph: QuantifierGraph, edge: EdgeId, pinned: frozenset[EdgeId] = frozenset()) -> View:
    """A small view that shows `edge` with its parent and children."""
    if len(graph.edges) <= SMALL_GRAPH:
        return View()
    source = graph.edges[edge].source
    top = min(graph.incoming[source]) if source else ROOT
    opened = {source, graph.edges[edge].gate, *(graph.edges[other].source for other in pinned)}
    return View(top, nodes=36, breadth=12, pinned=pinned | {edge}, expanded=frozenset(opened))


def open_gates(graph: QuantifierGraph, view: View) -> dict[int, tuple[int, ...]]:
    """The gates drawn with their children, in breadth-first order, each with the children shown."""
    unlimited = view.whole or len(graph.edges) <= SMALL_GRAPH
    # The user's choices come on top of the automatic ones, so that toggling one gate never toggles another.
    wanted = (graph.gates.keys() if unlimited else _nearest_gates(graph, view) | view.expanded) - view.collapsed
    opened: dict[int, tuple[int, ...]] = {}
    queue = [graph.edges[view.top].gate]
    for gate in queue:
        if gate and gate in wanted and gate not in opened:
            opened[gate] = _shown_children(graph, gate, view, unlimited)
            queue.extend(graph.edges[child].gate for child in opened[gate])
    return opened


def _nearest_gates(graph: QuantifierGraph, view: View) -> set[int]:
    """Level by level, the gates whose children fit into the view's number of nodes and breadth."""
    chosen = set()
    level = [graph.edges[view.top].gate]
    seen, room = {0, *level}, view.nodes
    while level:
        following: list[int] = []
        breadth = view.breadth
        for gate in filter(None, level):
            targets = [graph.edges[child].gate for child in _shown_children(graph, gate, view, False)]
            new_gates = [target for target in dict.fromkeys(targets) if target not in seen]
            cost = len(new_gates) + targets.count(0)
            if cost <= min(room, breadth):
                chosen.add(gate)
                seen.update(new_gates)
                following += new_gates
                room, breadth = room - cost, breadth - cost
        level = following
    return chosen


def _shown_children(graph: QuantifierGraph, gate: GateId, view: View, unlimited: bool) -> tuple[int, ...]:
    children = graph.gates[gate].children
    if view.variable:
        bit = 1 << view.variable
        children = tuple(c for c in children if (graph.below(c).support | graph.below(c).bound) & bit)
    if unlimited or len(children) <= PAGE:
        return children
    size = PAGE - 1
    pinned = [child for child in children if child in view.pinned][:size] if view.pinned else []
    if pinned and gate not in view.pages:
        chosen = {*pinned, *children[: max(0, size // 2 - len(pinned))]}
        return tuple(child for child in children if child in chosen)
    start = view.pages.get(gate, 0) % -(-len(children) // size) * size
    return children[start : start + size]
