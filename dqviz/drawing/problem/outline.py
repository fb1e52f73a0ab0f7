"""A design folded into blocks: the logic before each box, the rest of it, and which boxes reach which outputs.

Sets of boxes are integers, with bit i for the box at index i.
"""

from functools import cache
from typing import NamedTuple

from dqviz.formula.bits import only, union
from dqviz.formula.prenex import written_gates
from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Design


class Logic(NamedTuple):
    gates: frozenset[Literal]
    inputs: list[Variable]  # Those that it reads itself, not through a box.
    boxes: list[int]


class Outline:
    def __init__(self, design: Design) -> None:
        self.design, circuit = design, design.circuit
        self._box_of = {y: index for index, box in enumerate(design.boxes) for y in box.outputs}
        seen = [signal for box in design.boxes for signal in design.signals_seen(box)]
        driven = [output.design for output in design.outputs]
        before, after = self._logic(seen), self._logic(driven)
        self.gate_count = len(before.gates | after.gates)
        self.rest = after._replace(gates=after.gates - before.gates)
        self.specification = self._logic([output.specification for output in design.outputs])
        self.before = cache(self._before)

        self.boxes_feeding = []  # For each box, however indirectly.
        upstream: dict[Literal, int] = {}  # The boxes that each node varies with.
        for index, box in enumerate(design.boxes):
            signals = design.signals_seen(box)
            for gate in circuit.cone(signals, upstream):
                upstream[gate] = union(upstream.get(abs(x), 0) for x in circuit.inputs[gate])
            feeding = union(upstream.get(abs(signal), 0) for signal in signals)
            self.boxes_feeding.append(feeding)
            upstream.update(dict.fromkeys(box.outputs, feeding | only(index)))
        for gate in circuit.cone(driven, upstream):
            upstream[gate] = union(upstream.get(abs(x), 0) for x in circuit.inputs[gate])
        self.boxes_reaching = [upstream.get(abs(signal), 0) for signal in driven]  # For each output.

    def _before(self, index: int) -> Logic:
        """What computes the signals that a box sees. Several boxes may share gates."""
        return self._logic(self.design.signals_seen(self.design.boxes[index]))

    def _logic(self, signals: list[Literal]) -> Logic:
        circuit = self.design.circuit
        gates = frozenset(gate for gate, operands in written_gates(circuit, signals).items() if operands)
        variables = sorted(circuit.support(signals))
        boxes = sorted({self._box_of[y] for y in variables if y in self._box_of})
        return Logic(gates, [x for x in variables if x not in self._box_of], boxes)
