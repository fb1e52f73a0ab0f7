"""Facts about the cones below gates, remembered from one picture to the next."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from dqviz.formula.bits import union
from dqviz.formula.graph import QuantifierGraph, Summary
from dqviz.formula.types import EdgeId, GateId

_MOST_GATES_FOR_MASKS = 20_000  # A set of gates for every gate takes quadratic memory.

_Fact = TypeVar("_Fact")


class ConeFacts(Generic[_Fact]):
    """A fact for each gate. The graph makes a new summary whenever a cone changes, which outdates the fact."""

    def __init__(self, graph: QuantifierGraph, known: dict[GateId, tuple[Summary, _Fact]]) -> None:
        self._graph, self._known = graph, known

    def _summary(self, gate: GateId) -> Summary:
        return self._graph.below(next(iter(self._graph.incoming[gate])))

    def __contains__(self, gate: GateId) -> bool:
        return gate in self._known and self._known[gate][0] is self._summary(gate)

    def __getitem__(self, gate: GateId) -> _Fact:
        return self._known[gate][1]

    def __setitem__(self, gate: GateId, fact: _Fact) -> None:
        self._known[gate] = self._summary(gate), fact

    def bottom_up(self, top: GateId, derive: Callable[[GateId], _Fact]) -> _Fact:
        """`derive` may look up the facts of a gate's children."""
        if top not in self:
            for gate in self._graph.bottom_up(top, skip=self):
                self[gate] = derive(gate)
        return self[top]


class Remembered(Generic[_Fact]):
    """One kind of fact, kept for as long as its graph lives."""

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[QuantifierGraph, dict[GateId, tuple[Summary, _Fact]]] = WeakKeyDictionary()

    def of(self, graph: QuantifierGraph) -> ConeFacts[_Fact]:
        return ConeFacts(graph, self._known.setdefault(graph, {}))


_GATES_BELOW: Remembered[int] = Remembered()


def gate_count(graph: QuantifierGraph, edges: Sequence[EdgeId]) -> int:
    """The gates at and below `edges`, a shared one counted once."""
    tops = {graph.edges[edge].gate for edge in edges} - {0}
    if graph.counters.get("gate", 0) > _MOST_GATES_FOR_MASKS:
        seen = level = tops
        while level:
            level = {graph.edges[child].gate for gate in level for child in graph.gates[gate].children} - seen - {0}
            seen |= level
        return len(seen)
    below = _GATES_BELOW.of(graph)

    def derive(gate: GateId) -> int:
        children = (graph.edges[child].gate for child in graph.gates[gate].children)
        return 1 << gate | union(below[child] for child in children if child)

    return union(below.bottom_up(top, derive) for top in tops).bit_count()
