"""A quantifier graph as infix text, with a named definition for each shared gate."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from dqviz.formula.bits import members
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import copies_on, in_binding_order


class Style(NamedTuple):
    name: Callable[[str, int], str]  # From a name and the number of its copy.
    forall: str
    exists: str
    no_dependencies: str
    colon: str
    disjunction: str
    conjunction: str
    negation: str
    false: str
    true: str


def write_infix(graph: QuantifierGraph, style: Style) -> tuple[list[tuple[str, str]], str]:
    """The definitions, each before its first use, and the formula."""
    taken = set(graph.names)
    name_of = {}
    for gate in graph.bottom_up():
        if len(graph.incoming[gate]) > 1:
            name_of[gate] = style.name(_new_name(f"g{gate}", taken), 0)
    names = [name or _new_name(f"t{variable}", taken) for variable, name in enumerate(graph.names)]
    writer = _Writer(graph, style, names, name_of)
    definitions = [(name, writer.text(writer.body(gate, {}))) for gate, name in name_of.items()]
    return definitions, writer.text([(ROOT, {})])


def _new_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


_Piece = str | tuple[int, Mapping[int, int]]  # Text, or an edge with the copies meant there.


class _Writer:
    def __init__(self, graph: QuantifierGraph, style: Style, names: list[str], name_of: dict[int, str]) -> None:
        self._graph, self._style, self._names, self._name_of = graph, style, names, name_of

    def text(self, pieces: list[_Piece]) -> str:
        written = []
        stack = pieces[::-1]
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                written.append(piece)
            else:
                stack.extend(reversed(self._edge(*piece)))
        return "".join(written)

    def body(self, gate: int, copies: Mapping[int, int]) -> list[_Piece]:
        record, style = self._graph.gates[gate], self._style
        if not record.children:
            return [style.true if record.is_and else style.false]
        operator = style.conjunction if record.is_and else style.disjunction
        pieces: list[_Piece] = []
        for child in record.children:
            pieces += [operator, (child, copies)]
        return pieces[1:]

    def _edge(self, edge: int, outer: Mapping[int, int]) -> list[_Piece]:
        graph, style = self._graph, self._style
        record, copies = graph.edges[edge], copies_on(graph, edge, outer)

        def name(variable: int) -> str:
            return style.name(self._names[variable], copies.get(variable, 0))

        def quantifier(variable: int) -> str:
            if graph.is_universal(variable):
                return style.forall.format(name(variable))
            listed = ", ".join(map(name, members(graph.binders[edge, variable].dependencies)))
            return style.exists.format(name(variable), listed or style.no_dependencies)

        pieces: list[_Piece]
        if not record.gate:
            pieces = [name(record.variable)]
        elif record.gate in self._name_of:
            pieces = [self._name_of[record.gate]]
        else:
            pieces = self.body(record.gate, copies)
            if record.negated or (edge != ROOT and not record.bound and graph.gates[record.gate].children):
                pieces = ["(", *pieces, ")"]
        if record.negated:
            pieces.insert(0, style.negation)
        if not record.bound:
            return pieces
        pieces.insert(0, " ".join(map(quantifier, in_binding_order(graph, record.bound))) + style.colon)
        return pieces if edge == ROOT else ["(", *pieces, ")"]
