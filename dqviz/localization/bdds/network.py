"""A localized graph as a hash-consed circuit, so that a gate and its dual get one BDD."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from dqviz.formula.circuit import FIRST_GATE, Circuit
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, GateId, Literal, VariableSet
from dqviz.formula.walks import children_first, reachable
from dqviz.localization.budget import FREE_EDGES


class Scope(NamedTuple):
    body: Literal
    bound: VariableSet
    edges: list[EdgeId]


class Network:
    """A quantified edge becomes an extra input of the circuit, defined in `scopes`."""

    def __init__(self, graph: QuantifierGraph, top: EdgeId, apart: VariableSet) -> None:
        """Subformulas that bind a variable of `apart` are never taken for one, however alike they are."""
        self.circuit = Circuit()
        self.scopes: dict[Literal, Scope] = {}
        self.gates_of: defaultdict[Literal, list[GateId]] = defaultdict(list)
        self._graph, self._apart = graph, apart
        self._literal_of: dict[GateId, Literal] = {}
        self._input_of: dict[tuple[Literal, VariableSet, EdgeId], Literal] = {}
        self._scope_of: dict[EdgeId, Literal] = {}
        for gate in graph.bottom_up(graph.edges[top].gate):
            record = graph.gates[gate]
            combine = self.circuit.conjoin if record.is_and else self.circuit.disjoin
            literal = self._literal_of[gate] = combine(map(self.literal, record.children))
            self.gates_of[literal].append(gate)

    def body(self, edge: EdgeId) -> Literal:
        """The subformula under the quantifiers of `edge`."""
        _, gate, variable, negated, _ = self._graph.edges[edge]
        if gate:
            return self._literal_of[gate]
        return -variable if negated else variable

    def literal(self, edge: EdgeId) -> Literal:
        bound = self._graph.edges[edge].bound
        alone = self._apart and self._apart & self._graph.through(edge).bound
        if not (bound or alone):
            return self.body(edge)
        if edge not in self._scope_of:
            key = (self.body(edge), bound, edge if alone else -1)
            node = self._scope_of[edge] = self._input_of.setdefault(key, len(self._graph.names) + len(self._input_of))
            self.scopes.setdefault(node, Scope(key[0], bound, [])).edges.append(edge)
        return self._scope_of[edge]

    def operands(self, node: Literal) -> tuple[Literal, ...]:
        if node in self.scopes:
            return (self.scopes[node].body,)
        return self.circuit.operands(node)

    def nodes_in_order(self, roots: Sequence[Literal]) -> list[Literal]:
        """Operands first, in a depth-first search that takes the deepest operand first.

        Its variables are the initial BDD order (Malik et al., ICCAD 1988). A formula of the
        paper's size is taken from left to right, as there.
        """
        tops = [abs(root) for root in roots]

        def below(node: Literal) -> list[Literal]:
            return [abs(x) for x in self.operands(node)]

        left_to_right = children_first(tops, below)
        if len(self._graph.edges) <= FREE_EDGES:
            return left_to_right
        depth: dict[Literal, int] = {}
        for node in left_to_right:
            depth[node] = 1 + max((depth[x] for x in below(node)), default=0)

        def deepest_first(nodes: list[Literal]) -> list[Literal]:
            return sorted(nodes, key=lambda node: -depth[node])

        return children_first(deepest_first(tops), lambda node: deepest_first(below(node)))

    def is_variable(self, node: Literal) -> bool:
        return node < FIRST_GATE and node not in self.scopes


def top_conjuncts(graph: QuantifierGraph, apart: VariableSet, closed: Collection[EdgeId] = ()) -> list[EdgeId]:
    """The edges below the topmost conjunctions, whose quantifiers are left to the root. None in `closed` is opened."""
    found, seen, stack = [], set(), [ROOT]
    while stack:
        edge = stack.pop()
        gate = graph.edges[edge].gate
        if edge in closed or not (gate and graph.gates[gate].is_and) or apart & graph.edges[edge].bound:
            found.append(edge)
        elif gate not in seen:
            seen.add(gate)
            stack.extend(reversed(graph.gates[gate].children))
    return found


def top_gates(graph: QuantifierGraph, conjuncts: Collection[EdgeId]) -> set[GateId]:
    """The conjunctions that `top_conjuncts` has opened."""

    def opened(edges: Iterable[EdgeId]) -> list[GateId]:
        return [graph.edges[edge].gate for edge in edges if edge not in conjuncts]

    return reachable(opened([ROOT]), lambda gate: opened(graph.gates[gate].children))
