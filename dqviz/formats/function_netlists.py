"""The functions of a certificate as BLIF or Verilog, and back.

A port's name is its variable's, with all that either language could take for syntax escaped as in a URL.
"""

import re
from urllib.parse import quote, unquote

from dqviz.formats.aiger import Aiger, aiger_of
from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formats.netlists.blif import write_blif
from dqviz.formats.netlists.flattening import flatten, listing
from dqviz.formats.netlists.languages import read_netlist
from dqviz.formats.netlists.netlist import ONE, ZERO, Cover, Gate, Module, Netlist
from dqviz.formats.netlists.verilog_text import IDENTIFIER
from dqviz.formats.netlists.verilog_writing import write_verilog
from dqviz.formats.source import Source
from dqviz.formula.circuit import Circuit

_MODULE = "certificate"
_SIGNS = "10"  # In a cube, for a code that is even and for one that is odd.
_NET = rf"(?:\\\S+ |{IDENTIFIER})(?:\[[0-9]+\])?"
_DECLARATION = re.compile(rf"(input|output|wire) (?:\[([0-9]{{1,9}}):([0-9]{{1,9}})\] )?({_NET}(?:, {_NET})*+);")
_ASSIGNMENT = re.compile(rf"assign ({_NET}) = (?:1'b([01])|(~?)({_NET})(?: & (~?)({_NET}))?);")


def write_functions(aiger: Aiger, extension: str) -> str:
    """`extension` is "blif" or "v". `aiger` is from `aiger_of`."""
    module = Module(_MODULE)
    module.inputs = [quote(port.name or "", safe="[]") for port in aiger.inputs]
    module.outputs = [quote(port.name or "", safe="[]") for port in aiger.outputs]
    stem = "n"
    while any(port.startswith(stem) for port in module.inputs + module.outputs):
        stem += "_"
    net = {code // 2: f"{stem}{code // 2}" for code in aiger.gates}
    net.update({port.code // 2: name for port, name in zip(aiger.inputs, module.inputs, strict=True)})

    def conjunction(output: str, codes: tuple[int, ...]) -> Gate:
        if codes in ((0,), (1,)):
            return Gate(output, (), ONE if codes[0] else ZERO)
        cube = "".join(_SIGNS[code % 2] for code in codes)
        return Gate(output, tuple(net[code // 2] for code in codes), Cover((cube,)))

    module.gates = [conjunction(net[gate // 2], operands) for gate, operands in aiger.gates.items()]
    module.gates += [conjunction(name, (port.code,)) for port, name in zip(aiger.outputs, module.outputs, strict=True)]
    return write_blif([module]) if extension == "blif" else write_verilog([module])


def read_functions(source: Source) -> Aiger:
    """From any netlist without boxes. Verilog as it is written here needs no Yosys."""
    module = _as_written(source.text())
    netlist = Netlist({module.name: module}) if module else read_netlist(source, Warnings())
    flat, top, circuit = flatten(netlist), netlist.top, Circuit()
    if flat.undriven:
        raise InputError(f"a wire is not driven: {listing(list(flat.undriven))}", min(flat.undriven.values()))
    literal_of = {net: variable for variable, net in enumerate(top.inputs, 1)}
    for part in flat.parts:
        if not isinstance(part, Gate):
            raise InputError(f"{quoted(part.model)} is a black box, and no function", part.line)
        literal_of[part.output] = part.cover.literal(circuit, [literal_of[net] for net in part.inputs])
    outputs = {variable: literal_of[net] for variable, net in enumerate(top.outputs, len(top.inputs) + 1)}
    names = [unquote(port.removeprefix("\\")) for port in top.inputs + top.outputs]  # Yosys escapes numbers.
    return aiger_of(circuit, range(1, len(top.inputs) + 1), outputs, ["", *names])


def _as_written(text: str) -> Module | None:
    """None for any other text."""
    lines = [line.strip() for line in text.strip().split("\n")]
    if not (lines[0].startswith(f"module {_MODULE}(") and lines[-1] == "endmodule"):
        return None
    module = Module(_MODULE, 1)
    ports = {"input": module.inputs, "output": module.outputs, "wire": []}
    for number, line in enumerate(lines[1:-1], 2):
        if declaration := _DECLARATION.fullmatch(line):
            kind, first, last, listed = declaration.groups()
            low, high = sorted((int(first or 0), int(last or 0)))
            if high - low > len(text):  # Each bit of ours has a variable, and few of those are unused.
                return None
            bits = [f"[{bit}]" for bit in range(low, high + 1)] if first else [""]
            ports[kind] += [_plain(net) + bit for net in listed.split(", ") for bit in bits]
        elif assignment := _ASSIGNMENT.fullmatch(line):
            output, constant, *operands = assignment.groups()
            nets = tuple(_plain(net) for net in operands[1::2] if net)
            cube = "".join("0" if negation else "1" for negation in operands[::2])[: len(nets)]
            module.gates.append(Gate(_plain(output), nets, ZERO if constant == "0" else Cover((cube,)), number))
        elif line:
            return None
    return module


def _plain(net: str) -> str:
    return net.removeprefix("\\").replace(" ", "")
