"""Verilog that is one module of primitive gates on single wires.

Such files are large. Yosys takes thirty times as long over them, and loses their gates and lines.
"""

import re

from dqviz.formats.errors import Warnings
from dqviz.formats.netlists.flattening import listing
from dqviz.formats.netlists.netlist import ONE, PRIMITIVES, ZERO, Gate, Module, primitive_gates
from dqviz.formats.netlists.verilog_text import IDENTIFIER, line_at

_CONSTANTS = {"1'b0": ZERO, "1'b1": ONE}
_NETS = rf"\s*+((?:{IDENTIFIER})(?:\s*+,\s*+(?:{IDENTIFIER}|1'b[01]))*+)\s*+"
_HEADER = re.compile(rf"\s*+module\s+({IDENTIFIER})\s*\({_NETS}\)\s*;\s*")
_DECLARATION = re.compile(rf"(input|output|wire)\s{_NETS};\s*")
_GATE = re.compile(rf"({'|'.join(PRIMITIVES)})\b\s*+(?:{IDENTIFIER}\s*+)?\({_NETS}\)\s*;\s*")


def read_gate_level(code: str, warnings: Warnings) -> Module | None:
    """None for any other Verilog. `code` is `blanked`."""
    header = _HEADER.match(code)
    if not header:
        return None
    module = Module(header[1], line_at(code, header.start(1)))
    declared: dict[str, list[str]] = {"input": [], "output": [], "wire": []}
    position, line = header.end(), line_at(code, header.end())
    while statement := _GATE.match(code, position) or _DECLARATION.match(code, position):
        kind, nets = statement[1], _names(statement[2])
        if kind in declared:
            declared[kind] += nets
        elif len(nets) < 2 or (kind in ("buf", "not") and len(nets) > 2):
            return None
        else:
            module.gates += primitive_gates(kind, nets[0], nets[1:], line)
        position, line = statement.end(), line + statement[0].count("\n")
    order = {port: index for index, port in enumerate(_names(header[2]))}
    ports = declared["input"] + declared["output"]
    if code[position:].strip() != "endmodule" or not order.keys() <= set(ports) or len(set(ports)) < len(ports):
        return None
    if unlisted := [port for port in ports if port not in order]:
        warnings.add(module.line, f"a port is declared, but the module's header lacks it: {listing(unlisted)}")
    module.inputs = sorted(declared["input"], key=lambda port: order.get(port, len(order)))
    module.outputs = sorted(declared["output"], key=lambda port: order.get(port, len(order)))
    if "'" in code:
        _define_constants(module)
    return module


def _names(listed: str) -> list[str]:
    return listed.replace(",", " ").split()


def _define_constants(module: Module) -> None:
    module.gates = [
        gate._replace(inputs=tuple(f"${net}" if net in _CONSTANTS else net for net in gate.inputs))
        if not _CONSTANTS.keys().isdisjoint(gate.inputs)
        else gate
        for gate in module.gates
    ]
    module.gates[:0] = [Gate(f"${net}", (), cover) for net, cover in _CONSTANTS.items()]
