"""A quantifier graph and the results of steps as plain data, checked on the way in since files can hold anything."""

from typing import Any

from dqviz.formula.bits import is_subset, mask_of, members
from dqviz.formula.graph import ROOT, Binder, Edge, Gate, QuantifierGraph, Shape
from dqviz.formula.prenex import Origin
from dqviz.formula.types import EdgeId
from dqviz.localization.macrogates import MOST_SHAPED_CHILDREN
from dqviz.localization.rules.replacement import NewGate, Replacement

_LARGEST_NUMBER = 2**40  # Far above any number of a gate, an edge or a line that a real file has.


def require(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(what)


def number(value: Any, most: int = _LARGEST_NUMBER) -> int:
    require(type(value) is int and 0 <= value <= most, "a number is out of range")
    return int(value)


def text(value: Any) -> str:
    require(isinstance(value, str), "text was expected")
    return str(value).encode().decode()  # Refuses lone surrogates, which JSON can spell.


def graph_to_data(graph: QuantifierGraph) -> dict[str, Any]:
    count = graph.counters["variable"]
    return {
        "names": graph.names[1 : count + 1],
        "universals": [x for x in members(graph.universals) if x <= count],
        "gates": [
            [n, g.is_and, g.children, g.origin.name, g.origin.lines, g.shape] for n, g in sorted(graph.gates.items())
        ],
        "edges": [[n, edge.gate, edge.variable, edge.negated] for n, edge in sorted(graph.edges.items())],
        "binders": [[edge, v, members(b.dependencies), b.copy] for (edge, v), b in sorted(graph.binders.items())],
        "last_gate": graph.counters.get("gate", 0),
        "last_edge": graph.counters.get("edge", 0),
        "last_copies": [[key, last] for key, last in graph.counters.items() if isinstance(key, int)],
    }


def graph_from_data(data: Any) -> QuantifierGraph:
    """Raises ValueError, TypeError or LookupError unless `data` is a well-formed graph in NNF."""
    count = len(data["names"])

    def variable(value: Any) -> int:
        require(value, "a variable is 0")
        return number(value, count)

    graph = QuantifierGraph(["", *map(text, data["names"])], mask_of(map(variable, data["universals"])))
    last_gate, last_edge = number(data["last_gate"]), number(data["last_edge"])
    graph.counters.update({"gate": last_gate, "edge": last_edge})
    graph.counters.update((variable(key), number(last)) for key, last in data["last_copies"])
    source_of = {ROOT: 0}
    for gate, is_and, children, name, lines, shape in data["gates"]:
        require(number(gate, last_gate) and gate not in graph.gates, "a gate is repeated")
        for child in children:
            require(number(child, last_edge) not in source_of, "an edge has two sources")
            source_of[child] = gate
        leaves: list[int] = []
        record = Gate(
            bool(is_and), tuple(children), Origin(text(name), tuple(map(number, lines))), _shape(shape, leaves, 0)
        )
        require(not shape or sorted(leaves) == sorted(children), "a macrogate's shape does not fit its children")
        graph.write("gates", gate, record)
    for edge, gate, terminal, negated in data["edges"]:
        if gate:
            require(number(gate) in graph.gates and not (terminal or negated), "an edge leads nowhere")
        else:
            variable(terminal)  # Raises unless it is one.
        graph.write("edges", number(edge), Edge(source_of.pop(edge), gate or 0, terminal or 0, negated=bool(negated)))
    require(not source_of, "an edge is missing")
    for edge, bound, dependencies, copy in data["binders"]:
        binder = Binder(mask_of(map(variable, dependencies)), number(copy))
        allowed = 0 if graph.is_universal(variable(bound)) else graph.universals
        require(is_subset(binder.dependencies, allowed), "a dependency is not universal")
        graph.bind(number(edge), bound, binder)
    _check_scopes(graph)
    return graph


def _shape(parts: Any, leaves: list[int], depth: int) -> Shape:
    require(depth <= 2 * MOST_SHAPED_CHILDREN and isinstance(parts, list), "a macrogate's shape is malformed")
    leaves += [number(part) for part in parts if not isinstance(part, list)]
    return tuple(_shape(part, leaves, depth + 1) if isinstance(part, list) else part for part in parts)


def _check_scopes(graph: QuantifierGraph) -> None:
    rank = {gate: index for index, gate in enumerate(graph.bottom_up())}
    require(len(rank) == len(graph.gates), "a gate is unreachable")
    require(
        all(rank[e.gate] < rank[e.source] for e in graph.edges.values() if e.gate and e.source), "the graph has a cycle"
    )
    if graph.is_prenex():
        occurring = mask_of(edge.variable for edge in graph.edges.values()) | graph.needed_on(ROOT)
        require(is_subset(occurring & graph.universals, graph.edges[ROOT].bound), "a universal is free")
        return
    require(graph.can_summarize(), "the graph is too large")
    for edge, record in graph.edges.items():
        inner = graph.below(edge)
        require(not record.bound & inner.bound, "a variable is bound twice on a path")
        require(not graph.needed_on(edge) & inner.bound, "a dependency is bound below its dependent")
    support, needed, bound = graph.through(ROOT)
    require(not (needed or support & (bound | graph.universals)), "a variable occurs outside its scope")


def replacement_to_data(result: Replacement) -> list[object]:
    """A target is a literal, "g7" for a gate of the graph, or "n2" for the second new gate."""

    def target(edge: Edge) -> int | str:
        if edge.gate > 0:
            return f"g{edge.gate}"
        if edge.gate < 0:
            return f"n{-edge.gate}"
        return -edge.variable if edge.negated else edge.variable

    gates = [[gate.is_and, list(map(target, gate.targets)), gate.stands_for] for gate in result.gates]
    return [gates, list(map(target, result.conjuncts))]


def replacement_from_data(data: Any, graph: QuantifierGraph, edge: EdgeId) -> Replacement:
    """For the subformula on `edge`, whose gates and variables are the only ones that it may use."""
    below = set(graph.bottom_up(graph.edges[edge].gate))
    inner_edges = [child for gate in below for child in graph.gates[gate].children]
    variables = {graph.edges[each].variable for each in (edge, *inner_edges)}
    gates: list[NewGate] = []

    def target(stored: Any) -> Edge:
        if type(stored) is int:
            require(stored and abs(stored) in variables, "a result has a foreign variable")
            return Edge(0, 0, abs(stored), negated=stored < 0)
        sign = {"g": 1, "n": -1}[text(stored)[0]]  # New gates have negative numbers.
        gate = sign * number(int(stored[1:]))
        require(gate in below or 0 < -gate <= len(gates), "a result has a foreign gate")
        return Edge(0, gate)

    stored_gates, stored_conjuncts = data[0], data[1]
    for is_and, targets, stands_for in stored_gates:
        require(not number(stands_for) or stands_for in below, "a result has a foreign gate")
        gates.append(NewGate(bool(is_and), tuple(map(target, targets)), stands_for))
    result = Replacement(tuple(gates), tuple(map(target, stored_conjuncts)))
    require({edge.gate for edge in result.targets} >= set(range(-len(gates), 0)), "a result has an unused gate")
    return result
