"""Tells which side of each premise is the wire, and which is its signal."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence

from dqviz.formula.bits import has, members, union
from dqviz.formula.circuit import is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet


def orient(
    formula: Prenex, premises: Sequence[tuple[Literal, Literal]], support: dict[Literal, VariableSet]
) -> dict[Variable, Literal] | None:
    """Each wire with its signal, after the wires that this signal or its boxes read. None if there is no such order.

    Premises are taken off from the outputs down: a wire is a universal that no other remaining premise reads.
    Where two universals are equal, the input is the one that more logic uses.
    """
    prefix = formula.prefix
    existentials = ~prefix.universals

    def read_by(literal: Literal) -> VariableSet:
        below = support[abs(literal)]
        return (below & prefix.universals) | union(prefix.dependencies[y] for y in members(below & existentials))

    uses = Counter(abs(x) for gate in formula.circuit.cone([formula.root]) for x in formula.circuit.inputs[gate])
    reads = [members(read_by(left) | read_by(right)) for left, right in premises]
    readers = Counter(x for listed in reads for x in listed)
    offers: defaultdict[Variable, list[tuple[int, int, Literal, Literal]]] = defaultdict(list)
    for index, (left, right) in enumerate(premises):
        sides = [
            (wire, signal)
            for wire, signal in ((left, right), (right, left))
            if not is_gate(wire) and has(prefix.universals, abs(wire)) and not has(read_by(signal), abs(wire))
        ]
        for wire, signal in sides:
            doubt = uses[abs(wire)] if len(sides) == 2 else 0
            offers[abs(wire)].append((doubt, index, wire, signal))
    ready = [offer for x, listed in offers.items() if readers[x] == 1 for offer in listed]
    heapq.heapify(ready)
    wires, done = {}, set()
    while ready:
        _, index, wire, signal = heapq.heappop(ready)
        if index in done:
            continue
        done.add(index)
        wires[abs(wire)] = signal if wire > 0 else -signal
        for x in reads[index]:
            readers[x] -= 1
            if readers[x] == 1:
                for offer in offers[x]:
                    heapq.heappush(ready, offer)
    return dict(reversed(wires.items())) if len(done) == len(premises) else None
