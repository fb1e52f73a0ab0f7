"""ASCII AIGER 1.9 with latches and bad states (Biere, Heljanko and Wieringa, "AIGER 1.9 and Beyond", 2011)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formats.errors import InputError, quoted
from dqviz.formats.netlists.netlist import ZERO, Cover, Gate, Module, Netlist
from dqviz.formats.source import without_aiger_comment
from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.types import Literal

_HEADER = re.compile(r"\s*a[ai]g((?:\s+[0-9]{1,18}){5,9})\s*$")
_SYMBOL = re.compile(r"([ilob])([0-9]{1,18})[ \t](.*)", re.DOTALL)


class Port(NamedTuple):
    code: int  # Twice the variable, plus one if negated; 0 is false.
    name: str | None = None
    next: int = 0  # Of a latch,
    reset: int = 0  # which is not initialized if this is its own code.


@dataclass
class Aiger:
    inputs: list[Port] = field(default_factory=list)
    outputs: list[Port] = field(default_factory=list)
    gates: dict[int, tuple[int, int]] = field(default_factory=dict)
    latches: list[Port] = field(default_factory=list)
    bad_states: list[Port] = field(default_factory=list)

    def line_of(self, code: int) -> int:
        """In the ASCII form, the line that defines the variable, or else the first that uses it."""
        sections = [(latch.next,) for latch in self.latches]
        sections += [(port.code,) for port in self.outputs + self.bad_states]
        start = 2 + len(self.inputs)
        if code in self.gates:
            return start + len(sections) + list(self.gates).index(code)
        uses = enumerate([*sections, *self.gates.values()], start)
        return next((line for line, used in uses if code in used or code ^ 1 in used), 1)

    def cone(self, codes: Iterable[int]) -> list[int]:
        """The gates below `codes`, inputs first. Raises InputError for a cycle or an undefined literal."""
        done = dict.fromkeys([0, *(port.code for port in self.inputs + self.latches)])
        leaves, entered, stack = len(done), set(), [code & ~1 for code in codes][::-1]
        while stack:
            gate = stack[-1]
            if gate in done:
                stack.pop()
            elif gate not in self.gates:
                raise InputError(f"literal {gate} is not defined", self.line_of(gate))
            elif not (missing := [operand & ~1 for operand in self.gates[gate] if operand & ~1 not in done]):
                done[gate] = None
            elif gate in entered:
                raise InputError(f"gate {gate} is defined in terms of itself", self.line_of(gate))
            else:
                entered.add(gate)
                stack += missing
        return list(done)[leaves:]

    def literals(self, circuit: Circuit, leaves: Iterable[Literal], codes: list[int]) -> list[Literal]:
        """`codes` built in `circuit`, with `leaves` for the inputs and then the latches."""
        literal_of = {0: FALSE, **{port.code: x for port, x in zip(self.inputs + self.latches, leaves, strict=True)}}

        def literal(code: int) -> Literal:
            return -literal_of[code ^ 1] if code & 1 else literal_of[code]

        for gate in self.cone(codes):
            literal_of[gate] = circuit.conjoin(map(literal, self.gates[gate]))
        return list(map(literal, codes))


def read_aiger(text: str) -> Aiger:
    lines = without_aiger_comment(text).split("\n")
    header = _HEADER.match(lines[0])
    if not header:
        raise InputError("expected 'aag' or 'aig' and five numbers", 1)
    _, inputs, latches, outputs, gates, bad_states, constraints, *liveness = map(int, [*header[1].split(), 0, 0])
    if constraints or any(liveness):
        raise InputError("AIGER's invariant constraints, justice and fairness are not supported", 1)
    aiger, defined, position = Aiger(), {0}, 1

    def numbers(*counts: int, defines: bool = False) -> list[int]:
        nonlocal position
        words = lines[position].split() if position < len(lines) else []
        position += 1
        digits = "".join(words)
        if len(words) not in counts or not (digits.isascii() and digits.isdigit()) or len(digits) > 60:
            raise InputError(f"expected {counts[0]} number(s)", min(position, len(lines)))
        codes = list(map(int, words))
        if defines:
            if codes[0] & 1 or codes[0] in defined:
                raise InputError(f"literal {codes[0]} cannot be defined, or is defined twice", position)
            defined.add(codes[0])
        return codes

    aiger.inputs = [Port(numbers(1, defines=True)[0]) for _ in range(inputs)]
    for _ in range(latches):
        code, following, reset = [*numbers(2, 3, defines=True), 0][:3]
        if reset not in (0, 1, code):
            raise InputError("a latch's initial value must be 0, 1 or its own literal", position)
        aiger.latches.append(Port(code, None, following, reset))
    aiger.outputs = [Port(numbers(1)[0]) for _ in range(outputs)]
    aiger.bad_states = [Port(numbers(1)[0]) for _ in range(bad_states)]
    for _ in range(gates):
        gate, left, right = numbers(3, defines=True)
        aiger.gates[gate] = left, right
    _read_symbols(aiger, lines, position)
    return aiger


def _read_symbols(aiger: Aiger, lines: list[str], start: int) -> None:
    sections = {"i": aiger.inputs, "l": aiger.latches, "o": aiger.outputs, "b": aiger.bad_states}
    for number, line in enumerate(map(str.lstrip, lines[start:]), start + 1):
        if line.startswith("#"):  # Some of SYNTCOMP's files begin their comment without the "c".
            break
        if line:
            symbol = _SYMBOL.fullmatch(line)
            ports = sections[symbol[1]] if symbol else []
            if not symbol or int(symbol[2]) >= len(ports) or ports[int(symbol[2])].name is not None:
                raise InputError(f"the symbol {quoted(line)} names no port, or repeats one", number)
            ports[int(symbol[2])] = ports[int(symbol[2])]._replace(name=symbol[3])


def port_names(ports: list[Port], letter: str) -> list[str]:
    return [(port.name or "").strip() or f"{letter}{index}" for index, port in enumerate(ports)]


def aiger_netlist(text: str) -> Netlist:
    aiger = read_aiger(text)
    if aiger.bad_states:
        raise InputError("a design and its specification have outputs, and no bad-state properties", 1)
    module = Module("top", 1, port_names(aiger.inputs, "i"), port_names(aiger.outputs, "o"))
    module.latches = [(name, 2 + len(aiger.inputs)) for name in port_names(aiger.latches, "l")]
    net = {port.code >> 1: name for port, name in zip(aiger.inputs, module.inputs, strict=True)}
    net.update({code >> 1: f"${code}" for code in [0, *(latch.code for latch in aiger.latches), *aiger.gates]})
    module.gates.append(Gate(net[0], (), ZERO))
    covers = [[Cover((left + right,)) for right in "10"] for left in "10"]
    for gate in aiger.cone([*aiger.gates, *(port.code for port in aiger.outputs)]):
        left, right = aiger.gates[gate]
        module.gates.append(Gate(net[gate >> 1], (net[left >> 1], net[right >> 1]), covers[left & 1][right & 1]))
    for index, (port, name) in enumerate(zip(aiger.outputs, module.outputs, strict=True)):
        if port.code & 1 or net[port.code >> 1] != name:
            cover = Cover(("0" if port.code & 1 else "1",))
            module.gates.append(Gate(name, (net[port.code >> 1],), cover, 2 + len(aiger.inputs) + index))
    named_inputs, named_outputs = (all(port.name for port in ports) for ports in (aiger.inputs, aiger.outputs))
    return Netlist({module.name: module}, named_inputs, named_outputs)
