"""Builds BDDs bottom-up over a localized graph, eliminating on each edge what the rules allow.

A quantifier that cannot be eliminated on its edge is pulled back. Copies of a variable
share one BDD variable, which merges them where they meet. That is sound for a graph that
Localize made from a prenex formula: the conditions that allowed the copies still hold.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.engines.outcome import Action, Report
from dqviz.formula.bits import is_subset, mask_of, members, union
from dqviz.formula.circuit import FIRST_GATE, Circuit
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, Literal, VariableSet
from dqviz.localization.functions.history import Chosen, History


class Scope(NamedTuple):
    body: Literal
    bound: VariableSet


class Network:
    """The graph as a hash-consed circuit, so that a gate and its dual are built once.

    A quantified edge becomes an extra input, defined in `scopes`. The conjunctions at the
    top are kept as `conjuncts`, and their quantifiers are left to the prenex phase.
    """

    def __init__(self, graph: QuantifierGraph, partition: bool) -> None:
        self.circuit = Circuit()
        self.scopes: dict[int, Scope] = {}
        self.universals = graph.universals
        self.dependencies = {y: graph.dependencies(y) for y in range(1, len(graph.names)) if not graph.is_universal(y)}
        input_of: dict[Scope, int] = {}
        literal_of: dict[int, int] = {}

        def body(edge: EdgeId) -> int:
            _, gate, variable, negated, _ = graph.edges[edge]
            return literal_of[gate] if gate else -variable if negated else variable

        def literal(edge: EdgeId) -> int:
            if not graph.edges[edge].bound:
                return body(edge)
            scope = Scope(body(edge), graph.edges[edge].bound)
            self.scopes[input_of.setdefault(scope, len(graph.names) + len(input_of))] = scope
            return input_of[scope]

        for gate in graph.bottom_up():
            record = graph.gates[gate]
            combine = self.circuit.conjoin if record.is_and else self.circuit.disjoin
            literal_of[gate] = combine(map(literal, record.children))
        self.conjuncts = self._open_top(body(ROOT)) if partition else [body(ROOT)]

    def _open_top(self, root: Literal) -> list[int]:
        found, seen, stack = [], set(), [root]
        while stack:
            literal = stack.pop()
            if literal not in seen:
                seen.add(literal)
                if literal >= FIRST_GATE:
                    stack.extend(reversed(self.circuit.inputs[literal]))
                elif literal in self.scopes and self.scopes[literal].body >= FIRST_GATE:
                    stack.append(self.scopes[literal].body)
                else:
                    found.append(literal)
        return found

    def operands(self, node: int) -> tuple[int, ...]:
        if node in self.scopes:
            return (self.scopes[node].body,)
        return self.multiplexer(node) or self.circuit.inputs.get(node, ())

    def multiplexer(self, node: int) -> tuple[int, int, int] | None:
        """(c, t, e) if `node` is ¬ITE(c, t, e), which is one BDD operation instead of three."""
        inputs = self.circuit.inputs
        cases = [inputs.get(-x, ()) for x in inputs.get(node, ())] if len(inputs.get(node, ())) == 2 else []
        if [len(case) for case in cases] == [2, 2]:
            for condition, then in (cases[0], cases[0][::-1]):
                if -condition in cases[1]:
                    return condition, then, sum(cases[1]) + condition
        return None

    def nodes_in_order(self) -> list[int]:
        """Operands first, in a depth-first search that takes the deepest operand first.

        Its variables are the initial BDD order (Malik et al., ICCAD 1988).
        """
        depth: dict[int, int] = {}
        for node in self._search(lambda operands: operands):
            depth[node] = 1 + max((depth[abs(x)] for x in self.operands(node)), default=0)
        return self._search(lambda operands: sorted(operands, key=lambda x: -depth[abs(x)]))

    def _search(self, arrange: Callable[[Sequence[int]], Sequence[int]]) -> list[int]:
        order, seen = [], set()
        stack = [abs(x) for x in arrange(self.conjuncts)][::-1]
        while stack:
            node = stack.pop()
            if node < 0:
                order.append(-node)
            elif node not in seen:
                seen.add(node)
                stack.append(-node)
                stack.extend(abs(x) for x in reversed(arrange(self.operands(node))))
        return order

    def is_variable(self, node: int) -> bool:
        return node < FIRST_GATE and node not in self.scopes


def build_conjuncts(
    network: Network, nodes: list[int], manager: Manager, history: History | None, report: Report
) -> list[Bdd]:
    users = Counter(abs(x) for node in nodes for x in network.operands(node))
    users.update(map(abs, network.conjuncts))
    functions: dict[int, Bdd] = {}
    pending: dict[int, int] = {}  # The quantifiers that were pulled back to each node.

    def take(literal: Literal) -> Bdd:
        node = abs(literal)
        users[node] -= 1
        function = functions[node] if users[node] else functions.pop(node)
        return function if literal > 0 else ~function

    for done, node in enumerate(nodes):
        operands = network.operands(node)
        pending[node] = union(pending[abs(x)] for x in operands)
        if network.is_variable(node):
            functions[node] = manager.variable(node)
        elif node in network.scopes:
            bound = pending[node] | network.scopes[node].bound
            functions[node], pending[node] = _eliminate(network, manager, take(operands[0]), bound, history)
        elif network.multiplexer(node):
            functions[node] = ~manager.ite(*map(take, operands))
        else:
            functions[node] = manager.conjoin(map(take, operands))
        if done % 16 == 0:
            report(Action("gate", {"gates left": len(nodes) - done, "BDD nodes": len(functions[node])}))
    return list(map(take, network.conjuncts))


def _eliminate(
    network: Network, manager: Manager, function: Bdd, bound: VariableSet, history: History | None
) -> tuple[Bdd, int]:
    dependencies, universals = network.dependencies, network.universals
    while bound & ~universals:
        support = manager.support(function)
        bound &= support | universals
        needed = union(dependencies[y] for y in members(bound & ~universals))
        if free := bound & universals & ~needed:
            function = manager.forall(free & support, function)
            bound ^= free
            continue
        reach = support & universals | union(dependencies[y] for y in members(support & ~universals))
        seeing = mask_of(y for y in members(bound & ~universals) if is_subset(reach, dependencies[y]))
        if not seeing:
            return function, bound
        if history is not None:
            history.append(Chosen(seeing, [function]))
        function = manager.exists(seeing, function)
        bound ^= seeing
    return manager.forall(bound and bound & manager.support(function), function), 0
