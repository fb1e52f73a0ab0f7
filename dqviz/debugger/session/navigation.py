"""Which part of the graph a session shows, with a history to go back and forward in."""

from collections.abc import Mapping
from dataclasses import replace

from dqviz.drawing.gates.view import FITTING_GRAPH, SMALL_GRAPH, View, edges_in, open_gates, view_around
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId

_HISTORY = 100  # Views to go back to. A guess at more than anybody will.


def _place(view: View) -> object:
    return view.top, view.scopes, view.variable, view.whole, view.nodes, view.groups


class Navigation:
    def __init__(self) -> None:
        self.view = View()
        self.moved = True  # To another place, since the last picture.
        self.back: list[View] = []
        self.forward: list[View] = []
        self.prefers_scopes: bool | None = None  # The user's choice, if there was one.
        self.drawn: set[str] = set()  # The keys of the last picture's spots.

    def go(self, view: View, *, remember: bool = True) -> None:
        if view != self.view:
            if remember:
                self.back = [*self.back[-_HISTORY:], self.view]
                self.forward = []
            if _place(view) != _place(self.view):
                self.moved = True
            self.view, self.drawn = view, set()

    def travel(self, *, backward: bool) -> None:
        source, target = (self.back, self.forward) if backward else (self.forward, self.back)
        if source:
            target.append(self.view)
            self.go(source.pop(), remember=False)

    def home(self, graph: QuantifierGraph) -> View:
        """The scopes where the gates do not fit, unless the user has chosen."""
        scopes = len(graph.edges) > FITTING_GRAPH if self.prefers_scopes is None else self.prefers_scopes
        return View(scopes=scopes and graph.can_summarize())

    def restart(self, graph: QuantifierGraph) -> None:
        """For another graph, where the old numbers mean nothing."""
        self.view = self.home(graph)
        self.back, self.forward = [], []
        self.moved = True
        self.drawn = set()

    def shown_edges(self, graph: QuantifierGraph) -> set[EdgeId]:
        """Of the scopes, only those that are sure to be shown."""
        if self.view.top not in graph.edges:
            self.go(replace(self.view, top=ROOT), remember=False)
        if self.view.scopes:
            return {self.view.top, *(self.view.pinned & graph.edges.keys())}
        return {self.view.top, *(edge for parts in open_gates(graph, self.view).values() for edge in edges_in(parts))}

    def reveal(self, graph: QuantifierGraph, edge: EdgeId, key: str) -> None:
        """`key` is that of the spot for what is sought on or below `edge`."""
        if self.view.scopes:
            if key not in self.drawn:
                self.go(self._within(graph, frozenset({edge})))
        elif edge not in self.shown_edges(graph) and not (key in self.drawn or f"p{edge}" in self.drawn):
            self.go(view_around(graph, edge, frozenset({edge})))

    def _within(self, graph: QuantifierGraph, pinned: frozenset[EdgeId]) -> View:
        """The scopes with `pinned`, from the same top if that holds them."""
        top = self.view.top if self.view.top in graph.edges else ROOT
        gate = graph.edges[top].gate
        holds = top == ROOT or all(edge == top or gate in graph.ancestors(graph.edges[edge].source) for edge in pinned)
        return replace(self.view, top=top if holds else ROOT, pinned=pinned)

    def following(self, graph: QuantifierGraph, around: View) -> View:
        """The view for a step. It stays if it holds the place, and is small enough to redraw at once."""
        if self.view.scopes:
            return self._within(graph, around.pinned)
        quick = self.view.nodes <= around.nodes or self.view.whole or len(graph.edges) <= SMALL_GRAPH
        if not quick or self.view.top not in graph.edges or not around.pinned <= self.shown_edges(graph):
            return around
        if not around.expanded - {0} <= open_gates(graph, self.view).keys():
            return around
        stale = bool(self.view.pinned) and len(graph.edges) <= SMALL_GRAPH  # It would keep a pattern unfolded.
        return replace(self.view, pinned=around.pinned) if stale else self.view

    def follow(self, graph: QuantifierGraph, around: View) -> None:
        self.go(self.following(graph, around), remember=not self.view.scopes and self.view.nodes > around.nodes)

    def show_above(self, graph: QuantifierGraph) -> None:
        top = self.view.top
        if self.view.scopes:
            self.go(View(scopes=True))
            return
        source = graph.edges.get(top, graph.edges[ROOT]).source
        if source:
            self.go(View(min(graph.incoming[source]), pinned=frozenset({top}), expanded=frozenset({source})))

    def toggle(self, graph: QuantifierGraph, gate: GateId) -> None:
        view = self.view
        if view.scopes:
            self.go(View(top=min(graph.incoming[gate])))
        elif gate in open_gates(graph, view):
            self.go(replace(view, collapsed=view.collapsed | {gate}, expanded=view.expanded - {gate}))
        else:
            self.expand({gate})

    def expand(self, gates: set[GateId]) -> None:
        self.go(replace(self.view, expanded=self.view.expanded | gates, collapsed=self.view.collapsed - gates))

    def open_group(self, graph: QuantifierGraph, child: EdgeId) -> None:
        gate = graph.edges[child].source
        view = View(top=min(graph.incoming[gate])) if self.view.scopes else self.view
        self.go(replace(view, groups={**view.groups, gate: child}, pages=_without(view.pages, gate)))

    def show_groups(self, gate: GateId) -> None:
        view = self.view
        self.go(replace(view, groups=_without(view.groups, gate), pages=_without(view.pages, gate)))

    def turn_page(self, gate: GateId, by: int) -> None:
        self.go(replace(self.view, pages={**self.view.pages, gate: self.view.pages.get(gate, 0) + by}))


def _without(by_gate: Mapping[GateId, int], gate: GateId) -> dict[GateId, int]:
    return {other: value for other, value in by_gate.items() if other != gate}
