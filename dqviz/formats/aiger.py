"""Combinational AIGER, in ASCII and binary (Biere, "The AIGER And-Inverter Graph Format", 2007)."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formats.aiger_bytes import binary_number, header_counts
from dqviz.formats.errors import InputError, quoted
from dqviz.formats.source import Source, without_aiger_comment
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.types import Literal, Variable

_MOST_DIGITS = 19  # What fits 64 bits.


class Port(NamedTuple):
    code: int  # Twice the variable, plus one if negated; 0 is false.
    name: str | None = None


def _is_negated(code: int) -> bool:
    return code % 2 == 1


def _positive(code: int) -> int:
    return code - code % 2


def _negation(code: int) -> int:
    return code - 1 if _is_negated(code) else code + 1


class Levelled(str):
    """The name of a variable from a QAIGER file, whose certificates repeat the level in their symbols."""

    level: int

    def __new__(cls, name: str, level: int = 0) -> "Levelled":
        self = super().__new__(cls, name)
        self.level = level
        return self


def symbol_of(name: str) -> str:
    return f"{name.level} {name}" if isinstance(name, Levelled) else name


@dataclass
class Aiger:
    inputs: list[Port] = field(default_factory=list)
    outputs: list[Port] = field(default_factory=list)
    gates: dict[int, tuple[int, int]] = field(default_factory=dict)

    def cone(self, codes: Sequence[int]) -> list[int]:
        """The gates below `codes`, inputs first. Raises InputError for a cycle or an undefined literal."""
        done = dict.fromkeys([0, *(port.code for port in self.inputs)])
        leaves, entered, stack = len(done), set(), list(map(_positive, codes))
        while stack:
            gate = stack[-1]
            if gate in done:
                stack.pop()
                continue
            if gate not in self.gates:
                raise InputError(f"literal {gate} is not defined", 1)
            missing = [operand for operand in map(_positive, self.gates[gate]) if operand not in done]
            if not missing:
                done[gate] = None
            elif gate in entered:
                raise InputError(f"gate {gate} is defined in terms of itself", 1)
            else:
                entered.add(gate)
                stack += missing
        return list(done)[leaves:]

    def as_literals(self, circuit: Circuit, inputs: Sequence[Literal]) -> list[Literal]:
        """The outputs, built in `circuit` over `inputs`."""
        literal_of = {0: -TRUE, **{port.code: x for port, x in zip(self.inputs, inputs, strict=True)}}

        def literal(code: int) -> Literal:
            return -literal_of[_positive(code)] if _is_negated(code) else literal_of[code]

        for gate in self.cone([port.code for port in self.outputs]):
            literal_of[gate] = circuit.conjoin(map(literal, self.gates[gate]))
        return [literal(port.code) for port in self.outputs]


def aiger_of(
    circuit: Circuit, inputs: Sequence[Variable], outputs: Mapping[Variable, Literal], names: Sequence[str]
) -> Aiger:
    code = {TRUE: 1, **{variable: 2 * index for index, variable in enumerate(inputs, 1)}}
    aiger = Aiger([Port(code[variable], symbol_of(names[variable])) for variable in inputs])

    def coded(literal: Literal) -> int:
        return code[literal] if literal > 0 else _negation(code[-literal])

    for gate in circuit.cone(outputs.values(), code):
        first, *rest = map(coded, circuit.inputs[gate])
        for other in rest:
            output = 2 * (len(inputs) + len(aiger.gates) + 1)
            aiger.gates[output] = (max(first, other), min(first, other))
            first = output
        code[gate] = first
    aiger.outputs = [Port(coded(literal), symbol_of(names[variable])) for variable, literal in outputs.items()]
    return aiger


def write_aiger(aiger: Aiger, *, binary: bool = False) -> bytes:
    """`aiger` is numbered as by `aiger_of`, which is what the binary form needs."""
    inputs, outputs, gates = aiger.inputs, aiger.outputs, aiger.gates
    lines = [f"{'aig' if binary else 'aag'} {len(inputs) + len(gates)} {len(inputs)} 0 {len(outputs)} {len(gates)}"]
    lines += [str(port.code) for port in (outputs if binary else inputs + outputs)]
    body = bytearray()
    for gate, (left, right) in gates.items():
        if binary:
            body += binary_number(gate - left) + binary_number(left - right)
        else:
            lines.append(f"{gate} {left} {right}")
    symbols = (
        f"{kind}{n} {port.name}\n" for kind, ports in (("i", inputs), ("o", outputs)) for n, port in enumerate(ports)
    )
    return "\n".join([*lines, ""]).encode() + body + "".join(symbols).encode()


def read_aiger(source: Source) -> Aiger:
    lines = without_aiger_comment(source.text()).encode().split(b"\n")
    input_count, output_count, gate_count = header_counts(lines[0])
    end = 1 + input_count + output_count + gate_count
    codes = [_numbers(lines, index, 1)[0] for index in range(1, end - gate_count)]
    definitions = [_numbers(lines, index, 3) for index in range(end - gate_count, end)]
    defined = {0}
    for code in [*codes[:input_count], *(gate for gate, _, _ in definitions)]:
        if _is_negated(code) or code in defined:
            raise InputError(f"literal {code} cannot be defined, or is defined twice", 1)
        defined.add(code)
    gates = {gate: (left, right) for gate, left, right in definitions}
    aiger = Aiger(list(map(Port, codes[:input_count])), list(map(Port, codes[input_count:])), gates)
    _read_symbols(aiger, lines, end)
    return aiger


def _numbers(lines: list[bytes], index: int, count: int) -> list[int]:
    words = lines[index].split() if index < len(lines) else []
    if len(words) != count or not all(word.isdigit() and len(word) <= _MOST_DIGITS for word in words):
        raise InputError(f"expected {count} number(s)", min(index + 1, len(lines)))
    return list(map(int, words))


def _read_symbols(aiger: Aiger, lines: list[bytes], start: int) -> None:
    for number, raw in enumerate(lines[start:], start + 1):
        line = raw.decode(errors="replace").lstrip()
        if not line:
            continue
        symbol = re.fullmatch(r"([io])([0-9]{1,18}) (.*)", line, re.DOTALL)
        if not symbol:
            raise InputError(f"the symbol {quoted(line)} names no port", number)
        ports, index = aiger.inputs if symbol[1] == "i" else aiger.outputs, int(symbol[2])
        if index >= len(ports) or ports[index].name is not None:
            raise InputError(f"the symbol {quoted(line)} names no port, or repeats one", number)
        ports[index] = ports[index]._replace(name=symbol[3])
