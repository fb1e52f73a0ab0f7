"""A small quantifier-free subformula in a few characters, with XOR and the like written as such."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from dqviz.drawing.gates.cones import RememberedOfEdges
from dqviz.drawing.gates.diagram import Word
from dqviz.drawing.gates.patterns import ITE, Pattern, fold_patterns
from dqviz.formula import notation
from dqviz.formula.bits import union
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable

# Guesses at what fits a box.
_LONGEST = 27  # Characters, if each name has `_USUAL_NAME`.
_USUAL_NAME = 3
_WIDEST = 4  # Children of a gate that is written out.
_MOST_VARIABLES = 6  # With more, the deepest spelling is not even tried.

Tokens = list[str | Variable]  # A lone space is where a line may break.


class ShortFormula(NamedTuple):
    tokens: Tokens
    complete: bool  # Nothing is left out for want of room.

    def words(self, word_of: Callable[[Variable], Word]) -> list[Word]:
        """Signs and brackets take the colour of the variable that they touch."""
        words = []
        for is_space, run in groupby(self.tokens, lambda token: token == " "):
            if not is_space:
                touching = [Word(token) if isinstance(token, str) else word_of(token) for token in run]
                colour = next((word.colour for word in touching if word.colour != "ink"), "ink")
                words.append(Word("".join(word.text for word in touching), colour))
        return words


_FORMULAS: RememberedOfEdges[ShortFormula | None] = RememberedOfEdges()


def short_formula(graph: QuantifierGraph, siblings: Sequence[EdgeId]) -> ShortFormula | None:
    """None if it would say too little."""
    gate = graph.edges[siblings[0]].source
    if len(siblings) > _WIDEST or any(graph.edges[edge].source != gate for edge in siblings):
        return None
    return _FORMULAS.of(graph, tuple(siblings), lambda: _spell(graph, gate, siblings))


def _spell(graph: QuantifierGraph, gate: GateId, siblings: Sequence[EdgeId]) -> ShortFormula | None:
    few = union(graph.below(edge).support for edge in siblings).bit_count() <= _MOST_VARIABLES
    depths = (2, 1, 0) if few else (1, 0)
    for depth in depths:
        writer = _Writer(graph)
        if len(siblings) == 1:
            tokens = writer.edge(siblings[0], depth + 1, bare=True)
        else:
            tokens = writer.joined(gate, siblings, depth, bare=True)
        length = sum(len(token) if isinstance(token, str) else _USUAL_NAME for token in tokens)
        has_variable = not all(isinstance(token, str) for token in tokens)
        if length <= _LONGEST and (not writer.gaps or (writer.gaps == 1 and writer.is_pattern and has_variable)):
            return ShortFormula(tokens, complete=not writer.gaps)
    return None


def _separated(operands: Iterable[Tokens], *separator: str) -> Tokens:
    tokens: Tokens = []
    for operand in operands:
        tokens += [*separator, *operand] if tokens else operand
    return tokens


class _Writer:
    def __init__(self, graph: QuantifierGraph) -> None:
        self._graph = graph
        self.gaps = 0  # Subformulas that are left out.
        self.is_pattern = False

    def edge(self, edge: EdgeId, depth: int, *, bare: bool = False, negated: bool | None = None) -> Tokens:
        _, gate, variable, own_negation, _ = self._graph.edges[edge]
        if negated is None:
            negated = own_negation
        sign: Tokens = ["¬"] if negated else []
        if not gate:
            return [*sign, variable]
        record = self._graph.gates[gate]
        if not record.children:
            return [*sign, "true" if record.is_and else "false"]
        if depth <= 0 or len(record.children) > _WIDEST:
            self.gaps += 1
            return ["…"]
        return sign + self.joined(gate, record.children, depth - 1, bare=bare and not sign)

    def joined(self, gate: GateId, children: Sequence[EdgeId], depth: int, *, bare: bool) -> Tokens:
        parts = fold_patterns(self._graph, gate, children)
        if len(parts) == 1 and isinstance(parts[0], Pattern):
            self.is_pattern |= bare
            return self._pattern(parts[0], depth, bare=bare)
        operands = [
            self._pattern(part, depth, bare=False) if isinstance(part, Pattern) else self.edge(part, depth)
            for part in parts
        ]
        tokens = _separated(operands, " ", notation.operator(self._graph.gates[gate].is_and), " ")
        return tokens if bare else ["(", *tokens, ")"]

    def _pattern(self, pattern: Pattern, depth: int, *, bare: bool) -> Tokens:
        operands = [self.edge(edge, depth, negated=negated) for edge, negated in pattern.operands]
        if pattern.symbol == ITE:
            return ["ite(", *_separated(operands, ",", " "), ")"]
        tokens = _separated(operands, " ", pattern.symbol, " ")
        return tokens if bare else ["(", *tokens, ")"]
