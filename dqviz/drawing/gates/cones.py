"""Facts about the cones below gates, remembered from one picture to the next."""

from collections.abc import Callable, Sequence
from operator import is_
from typing import Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from dqviz.formula.bits import only, union
from dqviz.formula.graph import QuantifierGraph, Summary
from dqviz.formula.types import EdgeId, GateId
from dqviz.formula.walks import reachable

_MOST_GATES_FOR_MASKS = 20_000  # A set of gates for every gate takes quadratic memory.
_MOST_REMEMBERED = 2000  # Facts of one kind about edges. A guess at those of many pictures.

_Fact = TypeVar("_Fact")


class ConeFacts(Generic[_Fact]):
    """A fact for each gate. The graph makes a new summary whenever a cone changes, which outdates the fact."""

    def __init__(self, graph: QuantifierGraph, known: dict[GateId, tuple[Summary, _Fact]]) -> None:
        self._graph, self._known = graph, known

    def __contains__(self, gate: GateId) -> bool:
        known = self._known.get(gate)
        return known is not None and known[0] is self._graph.summaries.get(gate)

    def __getitem__(self, gate: GateId) -> _Fact:
        _, fact = self._known[gate]
        return fact

    def __setitem__(self, gate: GateId, fact: _Fact) -> None:
        self._known[gate] = self._graph.summary(gate), fact

    def bottom_up(self, top: GateId, derive: Callable[[GateId], _Fact]) -> _Fact:
        """`derive` may look up the facts of a gate's children."""
        if top not in self:
            self._graph.summary(top)  # All at once, which is quicker than gate by gate.
            for gate in self._graph.bottom_up(top, skip=self):
                self[gate] = derive(gate)
        return self[top]


class Remembered(Generic[_Fact]):
    """One kind of fact, kept for as long as its graph lives."""

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[QuantifierGraph, dict[GateId, tuple[Summary, _Fact]]] = WeakKeyDictionary()

    def of(self, graph: QuantifierGraph) -> ConeFacts[_Fact]:
        return ConeFacts(graph, self._known.setdefault(graph, {}))


class RememberedOfEdges(Generic[_Fact]):
    """One kind of fact about some edges together, kept until one of them or a cone below them changes."""

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[QuantifierGraph, dict[tuple[EdgeId, ...], _Entry[_Fact]]] = WeakKeyDictionary()

    def of(self, graph: QuantifierGraph, edges: tuple[EdgeId, ...], derive: Callable[[], _Fact]) -> _Fact:
        known = self._known.get(graph)
        if known is None or len(known) > _MOST_REMEMBERED:
            known = self._known[graph] = {}
        records = [graph.edges[edge] for edge in edges]
        summaries = [graph.summary(record.gate) for record in records if record.gate]
        # After an undo, the number of their gate may have gone to one of the other kind.
        state = records, [graph.gates[record.source].is_and for record in records if record.source]
        entry = known.get(edges)
        if entry is None or entry.state != state or not all(map(is_, entry.summaries, summaries)):
            entry = known[edges] = _Entry(state, summaries, derive())
        return entry.fact


class _Entry(NamedTuple, Generic[_Fact]):
    state: object
    summaries: list[Summary]
    fact: _Fact


_GATES_BELOW: Remembered[int] = Remembered()  # Sets of gates, as masks.


def gate_count(graph: QuantifierGraph, edges: Sequence[EdgeId]) -> int:
    """The gates at and below `edges`, a shared one counted once."""
    tops = {graph.edges[edge].gate for edge in edges} - {0}

    def child_gates(gate: GateId) -> list[GateId]:
        return list(filter(None, [graph.edges[child].gate for child in graph.gates[gate].children]))

    if graph.counters.get("gate", 0) > _MOST_GATES_FOR_MASKS:
        return len(reachable(tops, child_gates))
    below = _GATES_BELOW.of(graph)

    def derive(gate: GateId) -> int:
        return only(gate) | union(below[child] for child in child_gates(gate))

    return union(below.bottom_up(top, derive) for top in tops).bit_count()
