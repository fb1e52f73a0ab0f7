"""Chooses the part of a graph to show: a readable number of nodes, with what is hidden marked."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import TypeAlias

from dqviz.drawing.figure import FigureSize
from dqviz.drawing.gates.groups import Group, groups_of
from dqviz.drawing.gates.patterns import Pattern, fold_patterns
from dqviz.formats.errors import ExportError
from dqviz.formula.bits import has
from dqviz.formula.graph import ROOT, QuantifierGraph, Shape
from dqviz.formula.types import EdgeId, GateId, Variable

SMALL_GRAPH = 110  # Edges of a graph that is shown whole.
FITTING_GRAPH = 60  # Edges of a graph whose gates can all be read on one screen.
PAGE = 10  # Children that are shown without paging. A guess at what fits side by side.
_PAGED = 8  # Even, so that a page does not part the two terms of an XOR.
MOST_WHOLE = 6000  # Edges. A guess at what can be drawn in reasonable time.
_NODES_AROUND, _BREADTH_AROUND = 36, 12  # Of the view around one edge. A guess at what is redrawn at once.
_GROUP_COST = 2  # A group's box is about as wide as two nodes.


@dataclass(frozen=True)
class View:
    top: EdgeId = ROOT  # The edge at which the picture starts.
    scopes: bool = False  # The tree of scopes. It heeds only `top`, `unfolded`, `whole`, `pinned`, `path`, `narrow`.
    unfolded: bool = False  # The first scopes from the top are shown one by one.
    nodes: int = 300
    breadth: int = 22  # Nodes in one level; more would make the picture a thin ribbon.
    whole: bool = False
    variable: Variable = 0  # If set, only the paths to this variable.
    pinned: frozenset[EdgeId] = frozenset()  # Edges that are shown whatever the page.
    expanded: frozenset[GateId] = frozenset()
    collapsed: frozenset[GateId] = frozenset()
    pages: Mapping[GateId, int] = field(default_factory=dict)
    groups: Mapping[GateId, EdgeId] = field(default_factory=dict)  # A child of the one group that a gate shows.
    path: frozenset[EdgeId] = frozenset()  # From the root down, for the scopes to follow.
    narrow: bool = False  # For half of the window.
    names: bool = True  # Of gates.
    page: int = 0  # If set, no gate shows more children than this, even in the whole graph.
    figure: FigureSize | None = None  # For print. The scopes heed it too.


Part: TypeAlias = "EdgeId | Pattern | Group | tuple[Part, ...]"  # A tuple is a node inside a macrogate.


def whole_view(graph: QuantifierGraph, *, scopes: bool = False) -> View:
    if len(graph.edges) > MOST_WHOLE:
        raise ExportError(
            f"the whole graph has {len(graph.edges):,} edges, and a picture can hold {MOST_WHOLE:,}: "
            "export the part near the root, a step or a focused gate, or export the formula instead"
        )
    return View(scopes=scopes, whole=True)


def view_around(graph: QuantifierGraph, edge: EdgeId, pinned: frozenset[EdgeId] = frozenset()) -> View:
    """A small view that shows `edge` with its parent and children."""
    if len(graph.edges) <= SMALL_GRAPH:
        return View(pinned=pinned)
    source = graph.edges[edge].source
    top = min(graph.incoming[source]) if source else ROOT
    opened = {source, graph.edges[edge].gate, *(graph.edges[other].source for other in pinned)}
    return View(top, nodes=_NODES_AROUND, breadth=_BREADTH_AROUND, pinned=pinned | {edge}, expanded=frozenset(opened))


def edges_in(part: Part) -> Iterator[EdgeId]:
    """The edges that are drawn as arrows."""
    if isinstance(part, int):
        yield part
    elif isinstance(part, Pattern):
        yield from (operand.edge for operand in part.operands)
    elif isinstance(part, tuple):
        for inner in part:
            yield from edges_in(inner)


def children_in(part: Part) -> Iterator[EdgeId]:
    """The children of the gate that `part` stands for."""
    if isinstance(part, tuple):
        for inner in part:
            yield from children_in(inner)
    elif isinstance(part, int):
        yield part
    elif isinstance(part, Pattern):
        yield from part.terms
    else:
        yield from part.children


def open_gates(graph: QuantifierGraph, view: View) -> dict[GateId, tuple[Part, ...]]:
    """The gates drawn with their children, in breadth-first order, each with what is shown below it."""
    unlimited = view.whole or len(graph.edges) <= SMALL_GRAPH
    # The user's choices come on top of the automatic ones, so that toggling one gate never toggles another.
    wanted = (graph.gates.keys() if unlimited else _nearest_gates(graph, view) | view.expanded) - view.collapsed
    opened: dict[GateId, tuple[Part, ...]] = {}
    queue = [graph.edges[view.top].gate]
    for gate in queue:
        if gate and gate in wanted and gate not in opened:
            opened[gate] = _parts(graph, gate, view, unlimited=unlimited)
            queue.extend(graph.edges[edge].gate for edge in edges_in(opened[gate]))
    return opened


def _nearest_gates(graph: QuantifierGraph, view: View) -> set[GateId]:
    """Level by level, the gates whose children fit into the view's number of nodes and breadth."""
    chosen: set[GateId] = set()
    level = [graph.edges[view.top].gate]
    seen, room = {0, *level}, view.nodes
    while level:
        following: list[GateId] = []
        breadth = view.breadth
        for gate in filter(None, level):
            parts = _parts(graph, gate, view, unlimited=False)
            targets = [graph.edges[edge].gate for edge in edges_in(parts)]
            new_gates = [target for target in dict.fromkeys(targets) if target not in seen]
            cost = len(new_gates) + targets.count(0) + _GROUP_COST * sum(isinstance(part, Group) for part in parts)
            if cost <= min(room, breadth) or not chosen:
                chosen.add(gate)
                seen.update(new_gates)
                following += new_gates
                room, breadth = room - cost, breadth - cost
        level = following
    return chosen


def _parts(graph: QuantifierGraph, gate: GateId, view: View, *, unlimited: bool) -> tuple[Part, ...]:
    record = graph.gates[gate]
    children = record.children
    if view.variable:
        leading = [c for c in children if has(graph.below(c).support | graph.below(c).bound, view.variable)]
        return tuple(leading) if unlimited and not view.page else _page(gate, leading, view)
    if (unlimited and gate not in view.groups and not view.page) or len(children) <= (view.page or PAGE):
        return _folded(graph, gate, record.shape or children, view)
    ungrouped = gate in view.groups or gate in view.pages or not view.pinned.isdisjoint(children)
    groups = groups_of(graph, gate) if not ungrouped and graph.can_summarize() else []
    if 1 < len(groups) <= (view.page or len(groups)):
        return tuple(part for group in groups for part in _folded_group(graph, gate, group, view))
    return _folded(graph, gate, _page(gate, chosen_children(graph, gate, view), view), view)


def chosen_children(graph: QuantifierGraph, gate: GateId, view: View) -> tuple[EdgeId, ...]:
    """Those of the group that was opened, or all."""
    groups = groups_of(graph, gate) if gate in view.groups and len(graph.gates[gate].children) > PAGE else []
    return next((group.children for group in groups if view.groups[gate] in group.children), graph.gates[gate].children)


def _folded_group(graph: QuantifierGraph, gate: GateId, group: Group, view: View) -> tuple[Part, ...]:
    """A group that would be one node is shown as that."""
    parts = _folded(graph, gate, group.children, view) if len(group.children) <= 2 else ()
    unfolded = parts and graph.edges[group.children[0]].gate in view.expanded
    return parts if len(parts) == 1 or unfolded else (group,)


def _page(gate: GateId, children: Sequence[EdgeId], view: View) -> tuple[EdgeId, ...]:
    if len(children) <= (view.page or PAGE):
        return tuple(children)
    size = view.page or _PAGED
    pinned = [child for child in children if child in view.pinned][:size] if view.pinned else []
    if pinned and gate not in view.pages:
        chosen = {*pinned, *children[: max(0, size // 2 - len(pinned))]}
        return tuple(child for child in children if child in chosen)
    page_count = ceil(len(children) / size)
    start = (view.pages.get(gate, 0) % page_count) * size
    return tuple(children[start : start + size])


def _folded(graph: QuantifierGraph, gate: GateId, shape: Shape, view: View) -> tuple[Part, ...]:
    """A pattern stays unfolded where the user has expanded it, or where an edge inside it must be shown."""
    edges = [part for part in shape if isinstance(part, int)]
    if edges:
        inside = view.expanded | {graph.edges[edge].source for edge in view.pinned if edge in graph.edges}
        kept = {edge for edge in edges if edge in view.pinned or graph.edges[edge].gate in inside - {0}}
        if len(edges) == len(shape):
            return tuple(fold_patterns(graph, gate, edges, kept))
    parts = (part if isinstance(part, int) else _folded(graph, gate, part, view) for part in shape)
    return tuple(part[0] if isinstance(part, tuple) and len(part) == 1 else part for part in parts)
