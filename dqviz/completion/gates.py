"""Spells functions of a circuit as gates of a netlist."""

from collections.abc import Container, Mapping
from itertools import count

from dqviz.formats.netlists.netlist import ONE, XOR, ZERO, Cover, Gate
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.types import Literal
from dqviz.formula.walks import reachable


class GateMaker:
    def __init__(self, circuit: Circuit, taken: Container[str]) -> None:
        self._circuit = circuit
        self._net: dict[Literal, tuple[str, bool]] = {}  # For each node a net, and whether that is its complement.
        self._names = (name for number in count(1) if (name := f"fill{number}") not in taken)
        self.gates: list[Gate] = []

    def offer(self, names: Mapping[Literal, str]) -> None:
        """Nets that the gates from now on may read."""
        for literal, name in names.items():
            self._net.setdefault(abs(literal), (name, literal < 0))

    def drive(self, net: str, literal: Literal) -> None:
        if abs(literal) == TRUE:
            self.gates.append(Gate(net, (), ONE if literal > 0 else ZERO))
        elif abs(literal) in self._net:
            self.gates.append(Gate(net, (self._net[abs(literal)][0],), Cover((self._sign(literal),))))
        else:
            nodes = reachable([abs(literal)], lambda node: map(abs, self._operands(node)))
            *inner, (_, top) = [(node, self._operands(node)) for node in sorted(nodes) if node not in self._net]
            for node, operands in inner:
                self._add(next(self._names), self._plainest(node, operands), operands)
            self._add(net, literal, top)

    def _operands(self, gate: Literal) -> tuple[Literal, ...]:
        """A multiplexer is one gate, unless a half of it is there already."""
        if gate in self._net:
            return ()
        inputs = self._circuit.inputs[gate]
        return inputs if any(abs(x) in self._net for x in inputs) else self._circuit.operands(gate)

    def _plainest(self, gate: Literal, operands: tuple[Literal, ...]) -> Literal:
        """The sign in which `gate` reads best: OR rather than NOR, XOR rather than XNOR, and a multiplexer's own."""
        if operands == self._circuit.inputs[gate]:
            return -gate if all(self._sign(x) == "0" for x in operands) else gate
        is_xor = operands[1] == -operands[2] and self._sign(operands[0]) == self._sign(operands[1])
        return gate if is_xor else -gate

    def _sign(self, literal: Literal) -> str:
        return "1" if self._net[abs(literal)][1] == (literal < 0) else "0"

    def _add(self, net: str, literal: Literal, operands: tuple[Literal, ...]) -> None:
        if operands == self._circuit.inputs[abs(literal)]:
            operands = tuple(sorted(operands, key=abs))
            cover = Cover(("".join(map(self._sign, operands)),), literal > 0)
        elif operands[1] == -operands[2]:
            operands = tuple(sorted(operands[:2], key=abs))  # The gate is the XOR of these two.
            cover = Cover(XOR.cubes, (self._sign(operands[0]) == self._sign(operands[1])) == (literal > 0))
        else:
            condition, then, otherwise = operands
            cubes = f"{self._sign(condition)}{self._sign(then)}-", f"{self._sign(-condition)}-{self._sign(otherwise)}"
            cover = Cover(cubes, literal < 0)
        self.gates.append(Gate(net, tuple(self._net[abs(x)][0] for x in operands), cover))
        self._net[abs(literal)] = net, literal < 0
