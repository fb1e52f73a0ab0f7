"""A small quantifier-free subformula in a few characters, with XOR and the like written as such."""

from collections.abc import Sequence

from dqviz.drawing.gates.patterns import ITE, Pattern, fold_patterns
from dqviz.formula import notation
from dqviz.formula.bits import union
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId

# Guesses at what fits a box.
_LONGEST = 24  # Characters.
_WIDEST = 4  # Children of a gate that is written out.
_MOST_VARIABLES = 6  # With more, the deepest spelling is not even tried.


def short_formula(graph: QuantifierGraph, siblings: Sequence[EdgeId]) -> tuple[str, bool]:
    """The text, or none if it would say too little, and whether it names no gate for want of room."""
    gate = graph.edges[siblings[0]].source
    if len(siblings) > _WIDEST or any(graph.edges[edge].source != gate for edge in siblings):
        return "", False
    few = union(graph.below(edge).support for edge in siblings).bit_count() <= _MOST_VARIABLES
    depths = (2, 1, 0) if few else (1, 0)
    for depth in depths:
        writer = _Writer(graph, siblings[0])
        if len(siblings) == 1:
            text = writer.edge(siblings[0], depth + 1, bare=True)
        else:
            text = writer.joined(gate, siblings, depth, bare=True)
        if len(text) <= _LONGEST and text.isprintable() and (writer.complete or writer.is_pattern):
            return text, writer.complete
    return "", False


class _Writer:
    def __init__(self, graph: QuantifierGraph, edge: EdgeId) -> None:
        self._graph = graph
        self._copies = notation.copies_on(graph, edge, notation.copies_above(graph, edge))
        self.complete, self.is_pattern = True, False

    def edge(self, edge: EdgeId, depth: int, *, bare: bool = False, negated: bool | None = None) -> str:
        _, gate, variable, own_negation, _ = self._graph.edges[edge]
        if negated is None:
            negated = own_negation
        sign = "¬" if negated else ""
        if not gate:
            return sign + notation.pretty(self._graph.names[variable], self._copies.get(variable, 0))
        record = self._graph.gates[gate]
        if not record.children:
            return sign + ("true" if record.is_and else "false")
        if depth <= 0 or len(record.children) > _WIDEST:
            self.complete = False
            return f"{sign}g{gate}"
        return sign + self.joined(gate, record.children, depth - 1, bare=bare and not sign)

    def joined(self, gate: GateId, children: Sequence[EdgeId], depth: int, *, bare: bool) -> str:
        parts = fold_patterns(self._graph, gate, children)
        if len(parts) == 1 and isinstance(parts[0], Pattern):
            self.is_pattern |= bare
            return self._pattern(parts[0], depth, bare=bare)
        texts = (self._pattern(p, depth, bare=False) if isinstance(p, Pattern) else self.edge(p, depth) for p in parts)
        text = f" {notation.operator(self._graph.gates[gate].is_and)} ".join(texts)
        return text if bare else f"({text})"

    def _pattern(self, pattern: Pattern, depth: int, *, bare: bool) -> str:
        texts = [self.edge(edge, depth, negated=negated) for edge, negated in pattern.operands]
        if pattern.symbol == ITE:
            return f"ite({', '.join(texts)})"
        text = f" {pattern.symbol} ".join(texts)
        return text if bare else f"({text})"
