"""Tells which side of each premise is the wire, and which is its signal."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence

from dqviz.formula.bits import has, mask_of, members, only, union
from dqviz.formula.circuit import is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable

Pair = tuple[Literal, Literal]


class Premises:
    """Comparisons of a formula, any of which may tie a universal to a signal."""

    def __init__(self, formula: Prenex, pairs: Sequence[Pair]) -> None:
        self._formula = formula
        circuit, prefix = formula.circuit, formula.prefix
        # Sets are over positions among the universals: with a CNF's numbers, one for each gate would fill the memory.
        self._position = position = {x: index for index, x in enumerate(members(prefix.universals), 1)}
        self._reads = reads = {x: only(index) for x, index in position.items()}
        for seen, outputs in prefix.classes().items():
            reads.update(dict.fromkeys(outputs, mask_of(position[x] for x in members(seen))))
        for gate in circuit.cone(side for pair in pairs for side in pair):
            reads[gate] = union(reads[abs(x)] for x in circuit.inputs[gate])

    def readings(self, pair: Pair) -> list[Pair]:
        """Each way to read `pair` as a wire and its signal, which must not vary with the wire."""
        return [
            (wire, signal)
            for wire, signal in (pair, pair[::-1])
            if abs(wire) in self._position and not has(self._reads[abs(signal)], self._position[abs(wire)])
        ]

    def wires(self, premises: Sequence[Pair]) -> dict[Variable, Literal] | None:
        """Each wire with its signal, after the wires that this signal varies with. None if there is no such order.

        They are taken off from the outputs down: a wire is a universal that no other remaining premise reads.
        """
        reads = [members(self._reads[abs(left)] | self._reads[abs(right)]) for left, right in premises]
        readers = Counter(x for listed in reads for x in listed)
        offers = self._offers(premises)
        ready = [offer for x, listed in offers.items() if readers[x] == 1 for offer in listed]
        heapq.heapify(ready)
        wires, done = {}, set()
        while ready:
            _, negated_index, wire, signal = heapq.heappop(ready)
            if negated_index in done:
                continue
            done.add(negated_index)
            wires[abs(wire)] = signal if wire > 0 else -signal
            for x in reads[-negated_index]:
                readers[x] -= 1
                for offer in offers[x] if readers[x] == 1 else ():
                    heapq.heappush(ready, offer)
        return dict(reversed(wires.items())) if len(done) == len(premises) else None

    def _offers(self, premises: Sequence[Pair]) -> defaultdict[int, list[tuple[int, int, Literal, Literal]]]:
        """By the wire's position, with the likeliest first. Of two equal universals, more logic uses the input."""
        circuit = self._formula.circuit
        uses = Counter(
            abs(x) for gate in circuit.cone([self._formula.root]) for x in circuit.inputs[gate] if not is_gate(x)
        )
        offers: defaultdict[int, list[tuple[int, int, Literal, Literal]]] = defaultdict(list)
        for index, pair in enumerate(premises):
            readings = self.readings(pair)
            for wire, signal in readings:
                doubt = uses[abs(wire)] if len(readings) == 2 else 0
                offers[self._position[abs(wire)]].append((doubt, -index, wire, signal))
        return offers
