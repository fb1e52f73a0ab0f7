"""Which part of the graph a session shows, with a history to go back and forward in."""

from dataclasses import replace

from dqviz.drawing.view import SMALL_GRAPH, View, open_gates, view_around
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId

_HISTORY = 100


class Navigation:
    def __init__(self) -> None:
        self.view = View()
        self.moved = True  # To another place, since the last picture.
        self.back: list[View] = []
        self.forward: list[View] = []

    def go(self, view: View, remember: bool = True) -> None:
        if view != self.view:
            if remember:
                self.back = [*self.back[-_HISTORY:], self.view]
                self.forward = []
            self.moved |= (view.top, view.variable, view.whole, view.nodes) != (
                self.view.top,
                self.view.variable,
                self.view.whole,
                self.view.nodes,
            )
            self.view = view

    def travel(self, backward: bool) -> None:
        source, target = (self.back, self.forward) if backward else (self.forward, self.back)
        if source:
            target.append(self.view)
            self.go(source.pop(), remember=False)

    def restart(self) -> None:
        """For another graph, where the old numbers mean nothing."""
        self.view, self.back, self.forward, self.moved = View(), [], [], True

    def shown_edges(self, graph: QuantifierGraph) -> set[int]:
        if self.view.top not in graph.edges:
            self.go(replace(self.view, top=ROOT), remember=False)
        return {self.view.top, *(child for children in open_gates(graph, self.view).values() for child in children)}

    def reveal(self, graph: QuantifierGraph, edge: EdgeId) -> None:
        if edge not in self.shown_edges(graph):
            self.go(view_around(graph, edge))

    def follow(self, graph: QuantifierGraph, around: View) -> None:
        """Show a step. The view stays if it holds the place, and is small enough to redraw at once."""
        quick = self.view.nodes <= around.nodes or self.view.whole or len(graph.edges) <= SMALL_GRAPH
        holds = (
            around.pinned <= self.shown_edges(graph) and around.expanded - {0} <= open_gates(graph, self.view).keys()
        )
        if not (quick and holds):
            self.go(around, remember=self.view.nodes > around.nodes)

    def show_above(self, graph: QuantifierGraph) -> None:
        top = self.view.top
        if source := graph.edges.get(top, graph.edges[ROOT]).source:
            self.go(View(min(graph.incoming[source]), pinned=frozenset({top}), expanded=frozenset({source})))

    def toggle(self, graph: QuantifierGraph, gate: GateId) -> None:
        view = self.view
        if gate in open_gates(graph, view):
            self.go(replace(view, collapsed=view.collapsed | {gate}))
        else:
            self.go(replace(view, expanded=view.expanded | {gate}, collapsed=view.collapsed - {gate}))

    def turn_page(self, gate: GateId, by: int) -> None:
        self.go(replace(self.view, pages={**self.view.pages, gate: self.view.pages.get(gate, 0) + by}))
