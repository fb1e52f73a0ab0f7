"""What the graph and the source show of a verdict's evidence: the values under an assignment, or a core."""

from collections.abc import Mapping
from dataclasses import replace

from dqviz.debugger.session.assignment import Completer, Skolem
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.values import Values
from dqviz.explanations.findings import Core
from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import is_gate
from dqviz.formula.convert import Formula
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import EdgeId, Literal


class EvidenceMarks:
    def __init__(self, formula: Formula) -> None:
        self._formula, self.completer = formula, Completer(formula)
        self.clear()

    def clear(self) -> None:
        self.core: Core | None = None
        self.assignment: dict[str, bool] | None = None  # By name.
        self.title = ""
        self._follows_functions = False
        self._sought: tuple[str, ...] = ()

    def assign(
        self, title: str, given: Mapping[str, bool], skolem: Skolem | None, sought: tuple[str, ...] | None = None
    ) -> None:
        """The path leads towards the variables `sought`; by default, those that it led to before."""
        self.core, self.title, self._follows_functions = None, title, skolem is not None
        self.assignment = self.completer.complete(given, skolem)
        self._sought = self._sought if sought is None else sought

    def values_in(self, graph: QuantifierGraph) -> tuple[Values, list[EdgeId]]:
        """With the path that decides the root."""
        values = Values(graph, self.assignment or {})
        return values, values.path(mask_of(v for v, name in enumerate(graph.names) if name in self._sought))

    def core_edges(self, graph: QuantifierGraph) -> list[EdgeId]:
        """In the graph of the stage Input."""
        formula, root = self._formula, graph.gates.get(graph.edges[ROOT].gate)
        if not (self.core and root and root.is_and):
            return []
        indexes = [position - 1 for position in self.core.positions]
        if isinstance(formula, QuantifierGraph):
            return [root.children[index] for index in indexes]

        def named(literals: tuple[Literal, ...]) -> frozenset[tuple[str, bool]]:
            return frozenset((formula.prefix.names[abs(x)], x < 0) for x in literals)

        def terminals(edge: EdgeId) -> frozenset[tuple[str, bool]]:
            gate = graph.gates.get(graph.edges[edge].gate)
            records = (graph.edges[each] for each in (gate.children if gate else (edge,)))
            return frozenset((graph.names[record.variable], record.negated) for record in records)

        if isinstance(formula, Cnf):
            clauses = {named(formula.clauses[index]) for index in indexes}
            return [child for child in root.children if terminals(child) in clauses]
        conjuncts, lines = formula.written_conjuncts, set(self.core.lines)
        units = {named((conjuncts[index],)) for index in indexes if conjuncts and not is_gate(conjuncts[index])}

        def is_in_core(child: EdgeId) -> bool:
            gate = graph.edges[child].gate
            if gate:
                return not lines.isdisjoint(graph.gates[gate].origin.lines)
            return terminals(child) in units

        return list(filter(is_in_core, root.children))

    def mark(
        self, graph: QuantifierGraph, stage: str, highlights: Highlights, *, stepping: bool
    ) -> tuple[Highlights, str]:
        """`highlights` with these marks, and a line that says what they mean."""
        if self.core and stage == "input":
            edges = frozenset(self.core_edges(graph))
            return replace(highlights, blamed_edges=edges), "Dashed: the core, whose lines Source marks too. X clears."
        if self.assignment is None:
            return highlights, ""
        values, path = self.values_in(graph)
        outcome = {True: "is true", False: "is false", None: "has no value here"}[values.of_edge(ROOT)]
        flips = (
            "a selected universal, and the existentials follow" if self._follows_functions else "the selected variable"
        )
        copies = "" if graph.is_prenex() else " Copies of a variable share its value."
        heavy = highlights.changed_edges if stepping else frozenset(path[1:])
        along = "" if stepping or len(path) < 2 else ", along the heavy path"
        text = f"{self.title}: the matrix {outcome}{along}.{copies} T flips {flips}. X clears."
        marked = Highlights(
            heavy, highlights.changed_gate, selected_variable=highlights.selected_variable, values=values
        )
        return marked, text
