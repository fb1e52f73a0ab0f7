"""The value of every gate under an assignment, and the path that decides the root. Quantifiers are passed over."""

from collections.abc import Iterable, Mapping, Sequence

from dqviz.drawing.canvas.picture import Box, Shape, Text
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet

_LONGEST_PATH = 40  # Edges. A guess at how many levels a picture can show.


class Values:
    """None is the value of what depends on a variable that has none."""

    def __init__(self, graph: QuantifierGraph, by_name: Mapping[str, bool]) -> None:
        self._graph = graph
        self.of_variable: dict[Variable, bool | None] = {v: by_name.get(name) for v, name in enumerate(graph.names)}
        self.of_gate: dict[GateId, bool | None] = {}
        for gate in graph.bottom_up():
            self.of_gate[gate] = self._combined(graph.gates[gate].children, is_and=graph.gates[gate].is_and)

    def of_edge(self, edge: EdgeId) -> bool | None:
        _, gate, variable, negated, _ = self._graph.edges[edge]
        value = self.of_gate[gate] if gate else self.of_variable[variable]
        return None if value is None else value != negated

    def _combined(self, edges: Iterable[EdgeId], *, is_and: bool) -> bool | None:
        values = set(map(self.of_edge, edges))
        deciding = not is_and  # One false child decides a conjunction, and one true child a disjunction.
        if deciding in values:
            return deciding
        return None if None in values else is_and

    def of_children(self, edges: Sequence[EdgeId]) -> bool | None:
        """Of some children together. None if their gates are of both kinds."""
        sources = {self._graph.edges[edge].source for edge in edges}
        kinds = {self._graph.gates[source].is_and if source else True for source in sources}
        return self._combined(edges, is_and=kinds.pop()) if len(kinds) == 1 else None

    def path(self, sought: VariableSet) -> list[EdgeId]:
        """From the root through children that have their gate's value, towards `sought` or else any existential."""
        graph, path = self._graph, [ROOT]

        def appeal(edge: EdgeId) -> tuple[bool, bool, int]:
            support, _, bound = graph.below(edge)
            variables = support | bound
            return bool(variables & sought), bool(variables & ~graph.universals), -variables.bit_count()

        while len(path) < _LONGEST_PATH:
            gate = graph.edges[path[-1]].gate
            if not gate or self.of_gate[gate] is None:
                break
            deciding = [child for child in graph.gates[gate].children if self.of_edge(child) == self.of_gate[gate]]
            if not deciding:
                break
            path.append(max(deciding, key=appeal) if graph.can_summarize() else deciding[0])
        return path


def badge(x: float, y: float, *, value: bool | None) -> list[Shape]:
    """Filled for true and hollow for false."""
    if value is None:
        return []
    fill, ink = ("ink", "background") if value else ("background", "ink")
    return [Box(x, y, 13, 13, 3, fill, "ink", 0.9), Text(x, y, "1" if value else "0", 10, ink, bold=True)]
