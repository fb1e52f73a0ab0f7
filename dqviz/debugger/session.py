"""A whole session: stepping, with the commands that select things and change the view."""

from collections.abc import Callable

from dqviz.debugger import search
from dqviz.debugger.frame import Selection
from dqviz.debugger.stepper import Stepper
from dqviz.drawing.view import View, whole_view
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import in_binding_order
from dqviz.formula.types import EdgeId, Variable
from dqviz.pipeline.statistics import STAGES


class Session(Stepper):
    def select(self, selection: Selection) -> None:
        graph, (edge, variable) = self.graph, selection
        if edge is not None and edge not in graph.edges:
            return
        self.selection, self.stepping = selection, False
        if edge is None and variable:
            shown = self.navigation.shown_edges(graph)
            edge = next((e for e in sorted(shown) if graph.edges[e].variable == variable), None)
            edge = edge if edge is not None else search.first_occurrence(graph, variable)
        if edge is not None:
            self.navigation.reveal(graph, edge)
            self.focus = edge

    def move_selection(self, direction: str) -> None:
        """Walk the graph by keyboard: "up", "down", "left", "right", or to the next "quantifier" of the edge."""
        graph, (edge, variable) = self.graph, self.selection
        if edge not in graph.edges or edge is None:
            edge = self.navigation.view.top
            if direction != "quantifier":
                self.select(Selection(edge))
                return
        source, gate, _, _, bound = graph.edges[edge]
        if direction == "quantifier":
            cycle = [0, *in_binding_order(graph, bound)]
            self.select(Selection(edge, cycle[(cycle.index(variable if variable in cycle else 0) + 1) % len(cycle)]))
        elif direction == "down" and gate and graph.gates[gate].children:
            self.select(Selection(graph.gates[gate].children[0]))
        elif direction == "up" and source:
            parents = graph.parents(source)
            self.select(Selection(min(self.navigation.shown_edges(graph).intersection(parents), default=parents[0])))
        elif direction in ("left", "right") and source:
            siblings = graph.gates[source].children
            self.select(
                Selection(siblings[(siblings.index(edge) + (1 if direction == "right" else -1)) % len(siblings)])
            )

    def find(self, text: str) -> None:
        self._search(lambda graph: search.find_by_name(graph, text.strip()), f"No variable or gate is called “{text}”.")

    def _search(self, look: Callable[[QuantifierGraph], Selection | None], failure: str) -> None:
        """What this stage has lost, an earlier one may still have."""
        for stage in dict.fromkeys((self.stage, "gates", "input")):
            self.checkpoint("Searching")
            if found := look(self.document.graph_at(stage)):
                if stage != self.stage:
                    self._enter(stage)
                    self.notice = f"Found in the stage {STAGES[stage]}."
                self.select(found)
                return
        self.notice = failure

    def follow_link(self, link: str) -> None:
        """Links come from pictures and panels, which may show an older state: unknown things are ignored."""
        kind, _, rest = link.partition(":")
        if kind == "break":
            self.toggle_breakpoint(rest)
            return
        numbers = [int(word) for word in rest.split(":")]
        first = numbers[0]
        if kind == "step":
            self.seek(first)
        elif kind == "source":
            self._search(lambda graph: search.find_by_line(graph, first), f"Line {first:,} defines no gate.")
        elif kind == "origin":
            self._enter("")
            if first not in self.graph.gates:
                self.document.trace.seek(self.document.trace.localized_position)
            if first in self.graph.gates:
                self.select(Selection(min(self.graph.incoming[first])))
        elif kind in ("variable", "occurrences", "filter"):
            self._follow_variable(kind, first)
        elif kind in ("toggle", "page") and first in self.graph.gates:
            if kind == "toggle":
                self.navigation.toggle(self.graph, first)
            else:
                self.navigation.turn_page(first, numbers[1] if len(numbers) > 1 else 1)
            shown = self.navigation.shown_edges(self.graph)
            self.focus = min(shown.intersection(self.graph.incoming[first]), default=None)
        elif first in self.graph.edges:
            self._follow_edge(kind, first, numbers[-1])

    def _follow_variable(self, kind: str, variable: Variable) -> None:
        graph = self.graph
        if not 0 < variable <= graph.counters["variable"]:
            return
        if kind == "filter":
            self.step_filter = graph.names[variable]
        elif kind == "occurrences" and graph.can_summarize():
            self.navigation.go(View(variable=variable))
            self.selection = Selection(None, variable)
        else:
            self.select(Selection(None, variable))

    def _follow_edge(self, kind: str, edge: EdgeId, variable: Variable) -> None:
        graph, navigation = self.graph, self.navigation
        if kind == "label":
            variable = [0, *in_binding_order(graph, graph.edges[edge].bound)][-1]
        if kind in ("edge", "label", "quantifier"):
            self.select(Selection(edge, variable if kind != "edge" and (edge, variable) in graph.binders else 0))
        elif kind == "focus":
            navigation.go(View(top=edge))
        elif kind == "up" and (source := graph.edges.get(navigation.view.top, graph.edges[ROOT]).source):
            opened = frozenset({source})
            navigation.go(View(min(graph.incoming[source]), pinned=frozenset({navigation.view.top}), expanded=opened))

    def act_on_selection(self, kind: str) -> None:
        """`kind` is toggle, focus, page, page back or break."""
        graph, (edge, variable) = self.graph, self.selection
        record = graph.edges.get(-1 if edge is None else edge)
        gate, variable = record.gate if record else 0, variable or (record.variable if record else 0)
        links = {
            "focus": f"occurrences:{variable}" if variable else f"focus:{edge}",
            "break": f"break:variable {variable}" if variable else f"break:gate {gate}",
            "page back": f"page:{gate}:-1",
        }
        if gate or variable:
            self.follow_link(links.get(kind, f"{kind}:{gate}"))
        else:
            self.notice = "Select a gate or a variable first."

    def show_root(self, whole: bool) -> None:
        self.navigation.go(whole_view(self.graph) if whole else View())
        self.navigation.moved = True

    def travel(self, backward: bool) -> None:
        self.navigation.travel(backward)
