"""Local elimination: BDDs are built bottom-up, and each edge loses the quantifiers that the rules allow.

The others stay pending, which pulls them back. Copies of a variable share one BDD variable,
which merges them where they meet; those that may not be merged are renamed there.
"""

from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeVar

from dqviz.backends.bdd import TOO_LARGE, Bdd, Manager
from dqviz.formula.bits import has, including, is_subset, mask_of, members, union
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.types import EdgeId, Literal, VariableSet
from dqviz.localization.bdds.history import Chosen, History
from dqviz.localization.bdds.matrix import Matrix
from dqviz.localization.bdds.network import Network

_Result = TypeVar("_Result")


class Value(NamedTuple):
    function: Bdd
    pending: VariableSet = 0
    eliminated: VariableSet = 0  # Here or further down.


class Progress(NamedTuple):
    node: Literal  # That has its value now; 0 in the middle of a wide gate.
    size: int  # Of the newest BDD.
    eliminated: VariableSet = 0


class Evaluation:
    """An iterator, so that an engine can carry on where Eliminate left off."""

    def __init__(
        self,
        graph: QuantifierGraph,
        top: EdgeId,
        parts: Sequence[EdgeId] | None,
        apart: VariableSet,
        back_end: str,
        history: History | None = None,
    ) -> None:
        """Of the subformula on `top`, or of its conjuncts `parts`, with the root's quantifiers left to `matrix`.

        `apart` is from `unmergeable`, and no existential may be `unlike`. The graph is not read again.
        """
        network = self.network = Network(graph, top, apart)
        self.roots = {
            edge: network.body(edge) if edge == ROOT and parts else network.literal(edge)
            for edge in ([top] if parts is None else parts)
        }
        self._order = network.nodes_in_order(list(self.roots.values()))
        self.manager = Manager(back_end, filter(network.is_variable, self._order))
        self.universals, self.history = graph.universals, history
        self.dependencies = {y: graph.dependencies(y) for y in range(1, len(graph.names)) if not graph.is_universal(y)}
        self.fresh = count(len(graph.names))
        self.renamed = 0  # The variables that only the BDDs know.
        self.values: dict[Literal, Value] = {}  # Of the nodes that are still to be used.
        self.nodes_left = len(self._order)
        self._apart = apart
        self._users = Counter(abs(x) for node in self._order for x in network.operands(node))
        self._users.update(map(abs, self.roots.values()))
        self._progress = self._run()

    def __iter__(self) -> Iterator[Progress]:
        return self._progress

    def close(self) -> None:
        """For one that is left unfinished, which would hold its BDDs until a garbage collection."""
        self._progress.close()

    def _run(self) -> Generator[Progress, None, None]:
        network, manager = self.network, self.manager
        for node in self._order:
            values = self._kept_apart(list(map(self._take, network.operands(node))))
            pending, eliminated = union(v.pending for v in values), union(v.eliminated for v in values)
            # Only `functions` holds the operands, since sifting works for whatever is held.
            functions, here = [value.function for value in values], 0
            values.clear()
            if network.is_variable(node):
                functions = [manager.variable(node)]
            elif node in network.scopes:
                bound = pending | network.scopes[node].bound
                functions[0], pending = yield from self._insist(self._eliminate, functions[0], bound)
                here = bound & ~pending
            elif network.circuit.multiplexer(node):
                functions = [~(yield from self._insist(manager.ite, *functions))]
            else:
                yield from (Progress(0, size) for size in manager.pair_up(functions, 2))
                functions = [(yield from self._insist(manager.conjoin, functions))]
            self.values[node] = Value(functions.pop(), pending, eliminated | here)
            self.nodes_left -= 1
            yield Progress(node, len(self.values[node].function), here)

    def _insist(self, operation: Callable[..., _Result], *arguments: object) -> Generator[Progress, None, _Result]:
        """An operation that passes the manager's limit is reported, and taken up again by whoever carries on."""
        result = self.manager.attempt(lambda: operation(*arguments))
        if result is None:
            yield Progress(0, TOO_LARGE)
            result = operation(*arguments)
        return result

    def value(self, literal: Literal) -> Value:
        value = self.values[abs(literal)]
        return value if literal > 0 else value._replace(function=~value.function)

    def _take(self, literal: Literal) -> Value:
        value, node = self.value(literal), abs(literal)
        self._users[node] -= 1
        if not self._users[node]:
            del self.values[node]
        return value

    def matrix(self, empty: Matrix | None = None) -> Matrix:
        """Once the iteration has ended: the prenex formula that is left."""
        parts = self._kept_apart(list(map(self._take, self.roots.values())))
        matrix = empty or Matrix(self.manager, self.universals, self.dependencies, self.history)
        while parts:
            matrix.add(parts.pop().function)
        return matrix

    def _eliminate(self, function: Bdd, bound: VariableSet) -> tuple[Bdd, VariableSet]:
        """Rule `th:rules3` and theorem `th:rules2` in turn, until neither applies; returns what is still bound."""
        manager, dependencies, universals = self.manager, self.dependencies, self.universals
        while bound & ~universals:
            support = manager.support(function)
            bound &= support | universals
            needed = union(dependencies[y] for y in members(bound & ~universals))
            if innermost := bound & universals & ~needed:
                function = manager.forall(innermost & support, function)
                bound &= ~innermost
                continue
            reach = (support & universals) | union(dependencies[y] for y in members(support & ~universals))
            seeing = mask_of(y for y in members(bound & ~universals) if is_subset(reach, dependencies[y]))
            if not seeing:
                return function, bound
            if self.history is not None:
                self.history.append(Chosen(seeing, [function]))
            function = manager.exists(seeing, function)
            bound &= ~seeing
        if bound:
            function = manager.forall(bound & manager.support(function), function)
        return function, 0

    def _kept_apart(self, values: list[Value]) -> list[Value]:
        seen = 0
        for index, value in enumerate(values if self._apart else ()):
            if clashing := value.pending & seen & self._apart:
                values[index] = self._renamed(value, clashing)
            seen |= values[index].pending
        return values

    def _renamed(self, value: Value, clashing: VariableSet) -> Value:
        dependents = (y for y in members(value.pending & ~self.universals) if self.dependencies[y] & clashing)
        changed = clashing | mask_of(dependents)
        new = dict(zip(members(changed), self.fresh, strict=False))
        for old, variable in new.items():
            self.manager.declare(variable)
            if has(self.universals, old):
                self.universals = including(self.universals, variable)
            else:
                self.dependencies[variable] = mask_of(new.get(x, x) for x in members(self.dependencies[old]))
        self.renamed |= mask_of(new.values())
        self._apart |= self.renamed
        occurring = members(changed & self.manager.support(value.function))
        function = self.manager.substitute(value.function, {old: self.manager.variable(new[old]) for old in occurring})
        return Value(function, (value.pending & ~changed) | mask_of(new.values()), value.eliminated)
