"""Facts about the cones below gates, remembered from one picture to the next."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from dqviz.formula.bits import only, union
from dqviz.formula.graph import QuantifierGraph, Summary
from dqviz.formula.types import EdgeId, GateId
from dqviz.formula.walks import reachable

_MOST_GATES_FOR_MASKS = 20_000  # A set of gates for every gate takes quadratic memory.

_Fact = TypeVar("_Fact")


class ConeFacts(Generic[_Fact]):
    """A fact for each gate. The graph makes a new summary whenever a cone changes, which outdates the fact."""

    def __init__(self, graph: QuantifierGraph, known: dict[GateId, tuple[Summary, _Fact]]) -> None:
        self._graph, self._known = graph, known

    def _summary(self, gate: GateId) -> Summary:
        return self._graph.below(next(iter(self._graph.incoming[gate])))

    def __contains__(self, gate: object) -> bool:
        if not (isinstance(gate, int) and gate in self._known):
            return False
        summary, _ = self._known[gate]
        return summary is self._summary(gate)

    def __getitem__(self, gate: GateId) -> _Fact:
        _, fact = self._known[gate]
        return fact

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


_GATES_BELOW: Remembered[int] = Remembered()  # Sets of gates, as masks.


def gate_count(graph: QuantifierGraph, edges: Sequence[EdgeId]) -> int:
    """The gates at and below `edges`, a shared one counted once."""
    tops = {graph.edges[edge].gate for edge in edges} - {0}

    def child_gates(gate: GateId) -> list[GateId]:
        targets = (graph.edges[child].gate for child in graph.gates[gate].children)
        return [target for target in targets if target]

    if graph.counters.get("gate", 0) > _MOST_GATES_FOR_MASKS:
        return len(reachable(tops, child_gates))
    below = _GATES_BELOW.of(graph)

    def derive(gate: GateId) -> int:
        return only(gate) | union(below[child] for child in child_gates(gate))

    return union(below.bottom_up(top, derive) for top in tops).bit_count()
