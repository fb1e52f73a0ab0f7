"""Between prenex circuits and quantifier graphs."""

from dqviz.formula.bits import mask_of, members, up_to
from dqviz.formula.circuit import FIRST_GATE, Circuit
from dqviz.formula.graph import ROOT, Binder, Edge, QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Origin, Prenex
from dqviz.formula.types import EdgeId, GateId, Literal

Formula = Cnf | Prenex | QuantifierGraph


def start_graph(prefix: Prefix) -> tuple[QuantifierGraph, dict[int, int]]:
    """An empty graph over the live variables of `prefix`, and the number each has there.

    Gate extraction removes most variables; numbering the rest densely keeps sets small.
    """
    variables = prefix.variables()
    number = {variable: index for index, variable in enumerate(variables, 1)}
    universals = up_to(prefix.universals.bit_count())
    return QuantifierGraph(["", *(prefix.names[v] for v in variables)], universals), number


def set_root(graph: QuantifierGraph, target: Edge, prefix: Prefix, number: dict[int, int]) -> None:
    """Finish a graph from `start_graph` with the root edge, which carries the prefix."""
    graph.write("edges", ROOT, target._replace(source=0))
    binders = {number[x]: Binder() for x in members(prefix.universals)}
    for dependencies, existentials in prefix.classes().items():
        binder = Binder(mask_of(number[x] for x in members(dependencies)))
        binders.update((number[y], binder) for y in existentials if prefix.is_removable(y))
    graph.frozen = mask_of(number[y] for y in members(prefix.frozen) if y in number)
    graph.bind_all(ROOT, binders, mask_of(binders))


def and_inverter_graph(formula: Prenex) -> QuantifierGraph:
    """The circuit as it is: conjunctions only, with negations on any edge."""
    graph, number = start_graph(formula.prefix)
    gate_of: dict[int, int] = {}

    def target(literal: Literal) -> Edge:
        node = abs(literal)
        if node >= FIRST_GATE:
            return Edge(0, gate_of[node], negated=literal < 0)
        return Edge(0, 0, number[node], negated=literal < 0)

    for gate in formula.circuit.cone([formula.root]):
        targets = map(target, formula.circuit.inputs[gate])
        gate_of[gate] = graph.add_gate(is_and=True, targets=targets, origin=formula.origins.get(gate, Origin()))
    set_root(graph, target(formula.root), formula.prefix, number)
    return graph


def circuit_of(graph: QuantifierGraph, top: EdgeId, circuit: Circuit, literal_of: dict[GateId, Literal]) -> Literal:
    """The subformula on `top` without any quantifier. `literal_of` is extended with the gates visited."""

    def literal(edge: EdgeId) -> Literal:
        record = graph.edges[edge]
        positive = literal_of[record.gate] if record.gate else record.variable
        return -positive if record.negated else positive

    for gate in graph.bottom_up(graph.edges[top].gate, literal_of):
        record = graph.gates[gate]
        literal_of[gate] = (circuit.conjoin if record.is_and else circuit.disjoin)(map(literal, record.children))
    return literal(top)


def prenex_of(graph: QuantifierGraph) -> Prenex:
    """The formula of a graph whose quantifiers all stand on the root edge."""
    if not graph.is_prenex():
        raise ValueError("the graph has quantifiers below its root edge")
    circuit = Circuit()
    literal_of: dict[GateId, Literal] = {}
    root = circuit_of(graph, ROOT, circuit, literal_of)
    origins = {abs(literal_of[gate]): record.origin for gate, record in graph.gates.items() if record.origin.lines}
    prefix = Prefix(list(graph.names), graph.edges[ROOT].bound & graph.universals)
    prefix.dependencies = dict.fromkeys(graph.free_variables(), 0)
    for variable in members(graph.edges[ROOT].bound & ~graph.universals):
        prefix.dependencies[variable] = graph.binders[ROOT, variable].dependencies
    return Prenex(prefix, circuit, root, origins)


def names_in(formula: Formula) -> list[str]:
    return (formula if isinstance(formula, QuantifierGraph) else formula.prefix).names
