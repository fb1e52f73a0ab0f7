"""NormalizeToNNF: negations move to the terminals, by De Morgan's laws."""

from collections.abc import Callable, Mapping
from functools import cache

from dqviz.formula.circuit import Circuit
from dqviz.formula.convert import set_root, start_graph
from dqviz.formula.graph import Edge, QuantifierGraph
from dqviz.formula.prenex import Origin, Prenex
from dqviz.formula.types import Literal


def nnf_graph(formula: Prenex | QuantifierGraph) -> QuantifierGraph:
    return formula.snapshot() if isinstance(formula, QuantifierGraph) else normalize_to_nnf(formula)


def normalize_to_nnf(formula: Prenex) -> QuantifierGraph:
    graph, number = start_graph(formula.prefix)

    @cache
    def terminal(literal: Literal) -> Edge:
        return Edge(0, 0, number[abs(literal)], negated=literal < 0)

    set_root(graph, add_in_nnf(graph, formula.circuit, formula.root, terminal, formula.origins), formula.prefix, number)
    return graph


def add_in_nnf(
    graph: QuantifierGraph, circuit: Circuit, root: Literal, leaf: Callable[[int], Edge], origins: Mapping[int, Origin]
) -> Edge:
    """Add gates for `root` to `graph`, and return where an edge to them must point."""
    built: dict[int, Edge] = {}
    for literal in circuit.signed_cone([root]):
        targets = [built.get(x) or leaf(x) for x in circuit.signed_inputs(literal)]
        origin = origins.get(abs(literal)) or Origin()
        built[literal] = Edge(0, graph.add_gate(is_and=literal > 0, targets=targets, origin=origin))
    return built.get(root) or leaf(root)
