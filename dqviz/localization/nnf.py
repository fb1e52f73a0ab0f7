"""NormalizeToNNF: negations move to the terminals, by De Morgan's laws."""

from collections.abc import Callable, Container, Iterable, Mapping

from dqviz.formula.circuit import FIRST_GATE, Circuit
from dqviz.formula.convert import set_root, start_graph
from dqviz.formula.graph import Edge, QuantifierGraph
from dqviz.formula.prenex import Origin, Prenex
from dqviz.formula.types import Literal


def nnf_graph(formula: Prenex | QuantifierGraph) -> QuantifierGraph:
    return formula.snapshot() if isinstance(formula, QuantifierGraph) else normalize_to_nnf(formula)


def normalize_to_nnf(formula: Prenex) -> QuantifierGraph:
    graph, number = start_graph(formula.prefix)

    def terminal(literal: Literal) -> Edge:
        return Edge(0, 0, number[abs(literal)], literal < 0)

    set_root(graph, add_in_nnf(graph, formula.circuit, formula.root, terminal, formula.origins), formula.prefix, number)
    return graph


def polarized_cone(circuit: Circuit, roots: Iterable[Literal], known: Container[Literal] = ()) -> list[Literal]:
    """The gates from `roots` down to those `known`, children first, once for each sign that they are reached with."""
    seen = set()
    stack = list(roots)
    while stack:
        literal = stack.pop()
        if abs(literal) >= FIRST_GATE and literal not in seen and literal not in known:
            seen.add(literal)
            stack.extend(circuit.inputs[literal] if literal > 0 else [-x for x in circuit.inputs[-literal]])
    return sorted(seen, key=lambda literal: (abs(literal), literal))


def add_in_nnf(
    graph: QuantifierGraph, circuit: Circuit, root: Literal, leaf: Callable[[int], Edge], origins: Mapping[int, Origin]
) -> Edge:
    """Add gates for `root` to `graph`, and return where an edge to them must point."""
    built: dict[int, Edge] = {}
    for literal in polarized_cone(circuit, [root]):
        inputs = circuit.inputs[literal] if literal > 0 else [-x for x in circuit.inputs[-literal]]
        targets = [built.get(x) or leaf(x) for x in inputs]
        built[literal] = Edge(0, graph.add_gate(literal > 0, targets, origins.get(abs(literal), Origin())))
    return built.get(root) or leaf(root)
