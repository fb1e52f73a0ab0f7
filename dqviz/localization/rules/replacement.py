"""New gates for a subformula: how the result of work on circuits or BDDs goes back into the graph."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from dqviz.formula.bits import mask_of, union
from dqviz.formula.circuit import FIRST_GATE, Circuit
from dqviz.formula.convert import circuit_of
from dqviz.formula.graph import Edge, QuantifierGraph
from dqviz.formula.prenex import Origin
from dqviz.formula.types import EdgeId, GateId, Literal, VariableSet


class NewGate(NamedTuple):
    is_and: bool
    targets: tuple[Edge, ...]
    stands_for: GateId = 0  # The gate whose name and lines in the file it takes over.


class Replacement(NamedTuple):
    """The conjunction of `conjuncts`. A target's gate is one of the graph, or -n for the nth of `gates`."""

    gates: tuple[NewGate, ...]
    conjuncts: tuple[Edge, ...]

    @property
    def size(self) -> int:
        """The number of edges that it adds."""
        joining = len(self.conjuncts) if len(self.conjuncts) > 1 else 0
        return sum(len(gate.targets) for gate in self.gates) + joining

    @property
    def targets(self) -> list[Edge]:
        return [*(target for gate in self.gates for target in gate.targets), *self.conjuncts]

    @property
    def kept_gates(self) -> set[GateId]:
        return {target.gate for target in self.targets if target.gate > 0}

    def variables(self, graph: QuantifierGraph) -> VariableSet:
        summaries = (graph.below(next(iter(graph.incoming[gate]))) for gate in self.kept_gates)
        own = mask_of({target.variable for target in self.targets} - {0})
        return own | union(summary.support | summary.bound for summary in summaries)

    def as_literals(self, graph: QuantifierGraph, circuit: Circuit, known: dict[GateId, Literal]) -> list[Literal]:
        """The conjuncts in `circuit`, without any quantifier. `known` has the gates that are there already."""
        for gate in self.kept_gates:
            circuit_of(graph, next(iter(graph.incoming[gate])), circuit, known)
        built: list[Literal] = [0]

        def literal(target: Edge) -> Literal:
            if target.gate:
                return known[target.gate] if target.gate > 0 else built[-target.gate]
            return -target.variable if target.negated else target.variable

        for is_and, targets, _ in self.gates:
            built.append((circuit.conjoin if is_and else circuit.disjoin)(map(literal, targets)))
        return list(map(literal, self.conjuncts))


def replacement_for(
    circuit: Circuit,
    conjuncts: Iterable[Literal],
    kept: Mapping[Literal, GateId],
    stands_for: Mapping[Literal, GateId],
) -> Replacement:
    """`conjuncts` in NNF and as macrogates, ending at the gates that the graph has already, which are `kept`."""
    roots = list(conjuncts)
    inputs = circuit.signed_inputs
    cone = circuit.signed_cone(roots, kept)
    uses = Counter(x for literal in cone for x in inputs(literal))
    uses.update(roots * 2)  # So that no root is absorbed.
    absorbed = {x for literal in cone for x in inputs(literal) if uses[x] == 1 and (x > 0) == (literal > 0)}
    absorbed.intersection_update(cone)
    target_of = {literal: Edge(0, gate) for literal, gate in kept.items()}
    gates: list[NewGate] = []

    def target(literal: Literal) -> Edge:
        return target_of[literal] if abs(literal) >= FIRST_GATE else Edge(0, 0, abs(literal), negated=literal < 0)

    for literal in cone:
        if literal not in absorbed:
            children, stack = [], list(inputs(literal))[::-1]
            while stack:
                if (child := stack.pop()) in absorbed:
                    stack.extend(list(inputs(child))[::-1])
                else:
                    children.append(child)
            gates.append(NewGate(literal > 0, tuple(map(target, dict.fromkeys(children))), stands_for.get(literal, 0)))
            target_of[literal] = Edge(0, -len(gates))
    return Replacement(tuple(gates), tuple(map(target, roots)))


def add_replacement(graph: QuantifierGraph, replacement: Replacement) -> Edge:
    """Add its gates, and return where an edge to them must point."""
    added: list[GateId] = [0]

    def placed(target: Edge) -> Edge:
        return Edge(0, added[-target.gate]) if target.gate < 0 else target

    for is_and, targets, stands_for in replacement.gates:
        origin = graph.gates[stands_for].origin if stands_for else Origin()
        added.append(graph.add_gate(is_and=is_and, targets=map(placed, targets), origin=origin))
    conjuncts = list(map(placed, replacement.conjuncts))
    return conjuncts[0] if len(conjuncts) == 1 else Edge(0, graph.add_gate(is_and=True, targets=conjuncts))


def edges_freed(graph: QuantifierGraph, edges: Iterable[EdgeId], enough: float, kept: Container[GateId] = ()) -> int:
    """How many edges would go if `edges` led elsewhere but the gates `kept` stayed. The count ends at `enough`."""
    released: Counter[GateId] = Counter()
    stack, count = list(edges), 0
    while stack and count < enough:
        if gate := graph.edges[stack.pop()].gate:
            released[gate] += 1
            if released[gate] == len(graph.incoming[gate]) and gate not in kept:
                stack += graph.gates[gate].children
                count += len(graph.gates[gate].children)
    return count
