"""The ISCAS bench format: `INPUT(a)`, `OUTPUT(y)` and `y = NAND(a, b)`."""

import re

from dqviz.formats.errors import InputError, quoted
from dqviz.formats.netlists.netlist import ONE, PRIMITIVES, ZERO, Cover, Gate, Module, Netlist, primitive_gates

_PORT = re.compile(r"(input|output)\s*\(\s*([^\s,=]+)\s*\)", re.IGNORECASE)
_GATE = re.compile(r"([^\s,=]+)\s*=\s*(\w+)(?:\s+0x([0-9a-f]+))?\s*(?:\((.*)\))?", re.IGNORECASE)
_CONSTANTS = {"gnd": ZERO, "vdd": ONE}
_SYNONYMS = {"buff": "buf", "inv": "not", "nxor": "xnor"}
_MOST_TABLE_INPUTS = 16  # ABC, which writes `LUT`, stops at 15.


def read_bench(text: str) -> Netlist:
    module = Module("top", 1)
    for line, content in enumerate(text.split("\n"), 1):
        statement = content.partition("#")[0].strip()
        if port := _PORT.fullmatch(statement):
            (module.inputs if port[1].lower() == "input" else module.outputs).append(port[2])
        elif gate := _GATE.fullmatch(statement):
            _add_gate(module, gate, line)
        elif statement:
            raise InputError(f"expected INPUT(a), OUTPUT(y) or y = GATE(a, b), and found {quoted(statement)}", line)
    return Netlist({module.name: module})


def _add_gate(module: Module, match: re.Match[str], line: int) -> None:
    output, name, table, listed = match.groups("")
    kind = _SYNONYMS.get(name.lower(), name.lower())
    inputs = tuple(listed.replace(",", " ").split())
    if kind.startswith("dff"):
        module.latches.append((output, line))
    elif kind in _CONSTANTS and not inputs:
        module.gates.append(Gate(output, (), _CONSTANTS[kind], line))
    elif kind == "lut" and table and len(inputs) <= _MOST_TABLE_INPUTS:
        rows = bin(int(table, 16))[:1:-1][: 1 << len(inputs)]
        cubes = (f"{row:016b}"[::-1][: len(inputs)] for row, value in enumerate(rows) if value == "1")
        module.gates.append(Gate(output, inputs, Cover(tuple(cubes)), line))
    elif kind not in PRIMITIVES:
        raise InputError(f"{quoted(name)} is not a gate that dqviz reads", line)
    elif not inputs or (kind in ("buf", "not") and len(inputs) > 1):
        raise InputError(f"{name} cannot have {len(inputs)} inputs", line)
    else:
        module.gates += primitive_gates(kind, output, inputs, line)
