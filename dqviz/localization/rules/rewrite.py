"""Edits of the graph that several rules share."""

from dqviz.formula.bits import has, including, members, only, without
from dqviz.formula.graph import Binder, Edge, Gate, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Variable
from dqviz.localization.macrogates import reshaped, restricted


def split_off(graph: QuantifierGraph, gate: GateId, children: tuple[EdgeId, ...]) -> EdgeId:
    """An edge below `gate` that leads to just `children`; they get a gate of their own if several."""
    if len(children) == 1:
        return children[0]
    record, moved = graph.gates[gate], set(children)
    group = graph.next_number("gate")
    graph.write(
        "gates", group, Gate(record.is_and, children, record.origin._replace(name=""), restricted(record.shape, moved))
    )
    for child in children:
        graph.write("edges", child, Edge(group, *graph.edges[child][1:]))
    edge = graph.add_edge(Edge(gate, group))
    kept = tuple(child for child in record.children if child not in moved)
    shape = restricted(record.shape, kept)
    # As in the paper's figure: what stays keeps a node of its own beside the new gate.
    shape = (shape, edge) if len(shape) > 1 else ()
    graph.write("gates", gate, record._replace(children=(*kept, edge), shape=shape))
    return edge


def copy_gate(graph: QuantifierGraph, gate: GateId) -> GateId:
    """A new gate with the same children and the same quantifiers on its edges."""
    record = graph.gates[gate]
    copy = graph.add_gate(
        is_and=record.is_and, targets=[graph.edges[child] for child in record.children], origin=record.origin
    )
    twin = dict(zip(record.children, graph.gates[copy].children, strict=True))
    for child, new in twin.items():
        if bound := graph.edges[child].bound:
            graph.bind_all(new, graph.binders_on(child), bound)
    if record.shape:
        graph.write("gates", copy, graph.gates[copy]._replace(shape=reshaped(record.shape, twin.get)))
    return copy


def add_copy(graph: QuantifierGraph, variable: Variable) -> Variable:
    """A new variable of the same kind, named after `variable`."""
    taken = set(graph.names[: graph.counters["variable"] + 1])
    name = graph.names[variable] + "'"
    while name in taken:
        name = f"{graph.names[variable]}_{graph.next_number(variable)}"
    return graph.add_variable(name, universal=graph.is_universal(variable))


class Without:
    """The gates in which a variable is not free, to prune a traversal with."""

    def __init__(self, graph: QuantifierGraph, variable: Variable) -> None:
        self._graph, self._bit = graph, only(variable)

    def __contains__(self, gate: GateId) -> bool:
        summary = self._graph.below(next(iter(self._graph.incoming[gate])))
        return not (summary.support | summary.needed) & self._bit


def replace_variable(graph: QuantifierGraph, edges: list[EdgeId], old: Variable, new: Variable) -> None:
    """φ[new/old] on and below `edges`, which lead to one gate, in dependency sets too; φ^{-old} if `new` is 0.

    A gate that another path shares is copied first.
    """
    inside = set(edges)
    for gate in reversed(graph.bottom_up(graph.edges[edges[0]].gate, skip=Without(graph, old))):
        if not inside.issuperset(graph.incoming[gate]):
            ours, gate = [edge for edge in graph.parents(gate) if edge in inside], copy_gate(graph, gate)
            for edge in ours:
                graph.retarget(edge, Edge(0, gate))
        inside.update(graph.gates[gate].children)
    for edge in sorted(inside):
        replace_dependency(graph, edge, old, new)
        if graph.edges[edge].variable == old:
            graph.retarget(edge, graph.edges[edge]._replace(variable=new))


def replace_dependency(graph: QuantifierGraph, edge: EdgeId, old: Variable, new: Variable) -> None:
    """In the dependency sets on `edge` alone."""
    for y in members(graph.edges[edge].bound & ~graph.universals):
        dependencies, copy = graph.binders[edge, y]
        if has(dependencies, old):
            others = without(dependencies, old)
            graph.write("binders", (edge, y), Binder(including(others, new) if new else others, copy))
