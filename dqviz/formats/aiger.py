"""AIGER, in ASCII and binary (Biere, 2007), with the initial values and bad states of its version 1.9."""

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
    next: int = 0  # Of a latch,
    reset: int = 0  # which has no initial value if this is its own code.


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
    latches: list[Port] = field(default_factory=list)
    bad_states: list[Port] = field(default_factory=list)

    def sections(self) -> dict[str, list[Port]]:
        """By the letter of their symbols."""
        return {"i": self.inputs, "l": self.latches, "o": self.outputs, "b": self.bad_states}

    def roots(self) -> list[int]:
        return [latch.next for latch in self.latches] + [port.code for port in self.outputs + self.bad_states]

    def _line_of(self, code: int) -> int:
        """In the ASCII form, the line that defines a gate, or else the first that uses `code`."""
        start, roots = 2 + len(self.inputs), self.roots()
        if code in self.gates:
            return start + len(roots) + list(self.gates).index(code)
        uses = enumerate([*((root,) for root in roots), *self.gates.values()], start)
        return next((line for line, used in uses if code in map(_positive, used)), 1)

    def cone(self, codes: Sequence[int]) -> list[int]:
        """The gates below `codes`, inputs first. Raises InputError for a cycle or an undefined literal."""
        done = dict.fromkeys([0, *(port.code for port in self.inputs + self.latches)])
        leaves, entered, stack = len(done), set(), list(map(_positive, codes))
        while stack:
            gate = stack[-1]
            if gate in done:
                stack.pop()
                continue
            if gate not in self.gates:
                raise InputError(f"literal {gate} is not defined", self._line_of(gate))
            missing = [operand for operand in map(_positive, self.gates[gate]) if operand not in done]
            if not missing:
                done[gate] = None
            elif gate in entered:
                raise InputError(f"gate {gate} is defined in terms of itself", self._line_of(gate))
            else:
                entered.add(gate)
                stack += missing
        return list(done)[leaves:]

    def as_literals(self, circuit: Circuit, leaves: Sequence[Literal]) -> list[Literal]:
        """The `roots`, built in `circuit` with `leaves` for the inputs and then the latches."""
        literal_of = {0: -TRUE, **{port.code: x for port, x in zip(self.inputs + self.latches, leaves, strict=True)}}

        def literal(code: int) -> Literal:
            return -literal_of[_positive(code)] if _is_negated(code) else literal_of[code]

        for gate in self.cone(self.roots()):
            literal_of[gate] = circuit.conjoin(map(literal, self.gates[gate]))
        return list(map(literal, self.roots()))

    def renumbered(self) -> "Aiger":
        """Inputs, latches, and then each gate after its operands."""
        gates = self.cone(list(self.gates)[::-1])
        order = [0, *(port.code for port in self.inputs + self.latches), *gates]
        code = {old + sign: 2 * index + sign for index, old in enumerate(order) for sign in (0, 1)}

        def moved(ports: list[Port]) -> list[Port]:
            return [Port(code[port.code], port.name, code[port.next], code[port.reset]) for port in ports]

        operands = {code[gate]: sorted(code[operand] for operand in self.gates[gate]) for gate in gates}
        ordered = {gate: (larger, smaller) for gate, (smaller, larger) in operands.items()}
        return Aiger(moved(self.inputs), moved(self.outputs), ordered, moved(self.latches), moved(self.bad_states))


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
    """`aiger` is numbered as by `aiger_of` or `renumbered`, which is what the binary form needs."""
    inputs, latches, gates = aiger.inputs, aiger.latches, aiger.gates
    counts = [len(inputs) + len(latches) + len(gates), len(inputs), len(latches), len(aiger.outputs), len(gates)]
    if aiger.bad_states:
        counts.append(len(aiger.bad_states))
    lines = [" ".join(["aig" if binary else "aag", *map(str, counts)])]
    if not binary:
        lines += [str(port.code) for port in inputs]
    for latch in latches:
        line = f"{latch.next} {latch.reset}" if latch.reset else str(latch.next)
        lines.append(line if binary else f"{latch.code} {line}")
    lines += [str(port.code) for port in aiger.outputs + aiger.bad_states]
    body = bytearray()
    for gate, (left, right) in gates.items():
        if binary:
            body += binary_number(gate - left) + binary_number(left - right)
        else:
            lines.append(f"{gate} {left} {right}")
    symbols = (
        f"{letter}{index} {port.name}\n"
        for letter, ports in aiger.sections().items()
        for index, port in enumerate(ports)
        if port.name is not None
    )
    return "\n".join([*lines, ""]).encode() + body + "".join(symbols).encode()


def read_aiger(source: Source) -> Aiger:
    """A combinational one, as formulas and certificates are."""
    aiger = parse_aiger(source.text())
    if aiger.latches or aiger.bad_states:
        raise InputError("this AIGER file is sequential; only one without latches and properties is read here", 1)
    return aiger


def parse_aiger(text: str) -> Aiger:
    lines = without_aiger_comment(text).encode().split(b"\n")
    counts, aiger = header_counts(lines[0]), Aiger()
    defined, line = {0}, 1

    def numbers(*allowed: int) -> list[int]:
        nonlocal line
        words = lines[line].split() if line < len(lines) else []
        line += 1
        if len(words) not in allowed or not b"".join(words).isdigit() or max(map(len, words)) > _MOST_DIGITS:
            raise InputError(f"expected {allowed[0]} number(s)", min(line, len(lines)))
        return list(map(int, words))

    def define(code: int) -> int:
        if _is_negated(code) or code in defined:
            raise InputError(f"literal {code} cannot be defined, or is defined twice", line)
        defined.add(code)
        return code

    aiger.inputs = [Port(define(*numbers(1))) for _ in range(counts.inputs)]
    for _ in range(counts.latches):
        code, following, reset = [*numbers(2, 3), 0][:3]
        if reset not in (0, 1, code):
            raise InputError("a latch's initial value must be 0, 1 or its own literal", line)
        aiger.latches.append(Port(define(code), None, following, reset))
    aiger.outputs = [Port(numbers(1)[0]) for _ in range(counts.outputs)]
    aiger.bad_states = [Port(numbers(1)[0]) for _ in range(counts.bad_states)]
    for _ in range(counts.gates):
        gate, left, right = numbers(3)
        aiger.gates[define(gate)] = left, right
    _read_symbols(aiger, lines, line)
    return aiger


def _read_symbols(aiger: Aiger, lines: list[bytes], start: int) -> None:
    sections = aiger.sections()
    for number, raw in enumerate(lines[start:], start + 1):
        line = raw.decode(errors="replace").lstrip()
        if line.startswith("#"):  # Some of SYNTCOMP's files begin their comment without the "c".
            break
        if not line:
            continue
        symbol = re.fullmatch(r"([ilob])([0-9]{1,18})[ \t](.*)", line, re.DOTALL)
        if not symbol:
            raise InputError(f"the symbol {quoted(line)} names no port", number)
        ports, index = sections[symbol[1]], int(symbol[2])
        if index >= len(ports) or ports[index].name is not None:
            raise InputError(f"the symbol {quoted(line)} names no port, or repeats one", number)
        ports[index] = ports[index]._replace(name=symbol[3])
