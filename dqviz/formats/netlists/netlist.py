"""A circuit as its file has it: modules of named nets, gates and instances."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal


class Cover(NamedTuple):
    """A function that is `value` on its cubes and nowhere else. A cube has "0", "1" or "-" for each input."""

    cubes: tuple[str, ...]
    value: bool = True

    def literal(self, circuit: Circuit, inputs: Sequence[Literal]) -> Literal:
        if signs := _SIGNS_OF_AND.get(self.cubes):  # Nearly all gates of a large file.
            covered = circuit.conjoin((signs[0] * inputs[0], signs[1] * inputs[1]))
        elif self.cubes in _ODD:
            covered = circuit.xor(*inputs)
        elif self.cubes in _EVEN:
            covered = -circuit.xor(*inputs)
        else:
            terms = [
                circuit.conjoin([x if sign == "1" else -x for x, sign in zip(inputs, cube, strict=True) if sign != "-"])
                for cube in self.cubes
            ]
            covered = terms[0] if len(terms) == 1 else circuit.disjoin(terms)
        return covered if self.value else -covered


_SIGNS_OF_AND: dict[tuple[str, ...], tuple[int, int]] = {
    ("11",): (1, 1),
    ("10",): (1, -1),
    ("01",): (-1, 1),
    ("00",): (-1, -1),
}
_ODD = (("01", "10"), ("10", "01"))
_EVEN = (("00", "11"), ("11", "00"))
ZERO, ONE, BUFFER, XOR = Cover(()), Cover(("",)), Cover(("1",)), Cover(_ODD[0])


class Gate(NamedTuple):
    output: str
    inputs: tuple[str, ...]
    cover: Cover
    line: int = 0


class Instance(NamedTuple):
    name: str  # May be empty.
    model: str
    pins: dict[str, str]  # The net on each connected port.
    line: int = 0


@dataclass
class Module:
    name: str
    line: int = 0
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    instances: list[Instance] = field(default_factory=list)
    latches: list[tuple[str, int]] = field(default_factory=list)  # The net and the line, only to be refused.
    is_box: bool = False

    def nets(self) -> set[str]:
        nets = {*self.inputs, *self.outputs}
        for gate in self.gates:
            nets.add(gate.output)
            nets.update(gate.inputs)
        for instance in self.instances:
            nets.update(instance.pins.values())
        return nets


@dataclass
class Netlist:
    modules: dict[str, Module]  # The top one first.
    has_input_names: bool = True  # Otherwise the reader made them up.
    has_output_names: bool = True
    is_gate_level: bool = False  # Verilog with primitive gates alone.

    @property
    def top(self) -> Module:
        return next(iter(self.modules.values()))


def is_anonymous(net: str) -> bool:
    """Whether a tool made the name up. The mark is Yosys's."""
    return net.startswith("$")


# The cube's sign, and the gate's value on that cube.
_ONE_CUBE_GATES = {
    "and": ("1", True),
    "nand": ("1", False),
    "or": ("0", False),
    "nor": ("0", True),
    "buf": ("1", True),
    "not": ("0", True),
}
PRIMITIVES = (*_ONE_CUBE_GATES, "xor", "xnor")


def primitive_gates(kind: str, output: str, inputs: Sequence[str], line: int) -> Iterator[Gate]:
    """One of `PRIMITIVES`. A wide XOR becomes a chain, since its cover would be exponential."""
    if kind in _ONE_CUBE_GATES:
        sign, value = _ONE_CUBE_GATES[kind]
        yield Gate(output, tuple(inputs), Cover((sign * len(inputs),), value), line)
    elif len(inputs) == 1:
        yield Gate(output, tuple(inputs), Cover(BUFFER.cubes, kind == "xor"), line)
    else:
        parity = inputs[0]
        for index, net in enumerate(inputs[1:-1]):
            yield Gate(f"${output}${index}", (parity, net), XOR, line)
            parity = f"${output}${index}"
        yield Gate(output, (parity, inputs[-1]), Cover(XOR.cubes, kind == "xor"), line)
