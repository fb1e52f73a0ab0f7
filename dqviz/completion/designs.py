"""Fills a design's boxes and undriven wires, and writes it. Everything else keeps its name and its gates."""

import time
from collections.abc import Container, Mapping
from dataclasses import replace

from dqviz.completion.boxes import Fillings
from dqviz.completion.checking import check_design
from dqviz.completion.gates import GateMaker
from dqviz.completion.patches import Available, Patching, Signal, small_patches
from dqviz.formats.aiger import aiger_of, write_aiger
from dqviz.formats.errors import ExportError, InputError, Warnings, quoted
from dqviz.formats.netlists.blif import write_blif
from dqviz.formats.netlists.designs import DesignFile, add_gates
from dqviz.formats.netlists.flattening import BoxUse, flatten, outputs_of
from dqviz.formats.netlists.languages import netlist_language, read_netlist
from dqviz.formats.netlists.netlist import Gate, Instance, Module, Netlist
from dqviz.formats.netlists.verilog_writing import VerilogText, write_verilog
from dqviz.formats.source import Source
from dqviz.formula.bits import mask_of, only, union
from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal, Variable
from dqviz.formula.walks import reachable
from dqviz.preprocess.sweeping import Sweeper

_MOST_FAILED_MERGES = 300  # A guess at what keeps sweeping a large design within a few seconds.


def complete_design(
    file: DesignFile, text: str, skolem: Mapping[Variable, Literal], extension: str, deadline: float
) -> tuple[bytes, int]:
    """The file, and the number of gates added. `text` is the design's. Minimizing ends at `deadline`."""
    netlist = _with_undriven_wires_at_the_top(file)
    top = netlist.top
    nets = top.nets()
    verilog = None
    if extension == "v" and netlist_language(text) == "Verilog" and netlist is file.netlist:
        verilog = VerilogText(text)
    taken = set().union(*map(Module.nets, netlist.modules.values()), verilog.names() if verilog else ())
    fillings = Fillings(file.design, skolem)
    now = time.monotonic()
    fillings.minimize((now + deadline) / 2 if file.flat.undriven else deadline)
    added = {model: _body(netlist.modules[model], fillings, taken) for model in fillings.of_model}
    if file.flat.undriven:
        usable = {net for net in nets if verilog.can_spell(top.name, net)} | {*top.inputs} if verilog else nets
        added[top.name] = _patches(file, fillings, skolem, usable, taken, deadline)
    gates = sum(map(len, added.values()))
    if verilog and (data := _checked_in_place(file, verilog, added)):
        return data, gates
    filled = _filled(netlist, added)
    data = _written(filled, extension)
    # Reading Verilog would need Yosys, which writing it does not.
    check_design(file, filled if extension == "v" else read_netlist(Source("completion", data), Warnings()))
    return data, gates


def _with_undriven_wires_at_the_top(file: DesignFile) -> Netlist:
    """A wire inside a module may need signals from outside it, and other gates in each instance."""
    netlist, top = file.netlist, file.netlist.top
    if top.nets().issuperset(file.flat.undriven):
        return netlist
    flat = Module(top.name, top.line, top.inputs, top.outputs)
    for part in file.flat.parts:
        if isinstance(part, BoxUse):
            model = netlist.modules[part.model]
            pins = dict(zip(model.inputs + model.outputs, part.inputs + part.outputs, strict=True))
            flat.instances.append(Instance(part.instance, part.model, pins))
        else:
            flat.gates.append(part)
    return replace(netlist, modules=netlist.modules | {top.name: flat})


def _body(model: Module, fillings: Fillings, taken: Container[str]) -> list[Gate]:
    maker = GateMaker(fillings.circuit, taken)
    maker.offer(dict(enumerate(model.inputs, 1)))
    for port, function in zip(model.outputs, fillings.of_model[model.name], strict=True):
        maker.drive(port, function)
    return maker.gates


def _patches(
    file: DesignFile,
    fillings: Fillings,
    skolem: Mapping[Variable, Literal],
    usable: Container[str],
    taken: Container[str],
    deadline: float,
) -> list[Gate]:
    wires = {file.literal_of[net]: net for net in file.flat.undriven}
    patching = _patching(file, fillings, {wire: skolem[wire] for wire in wires}, usable)
    maker, available = GateMaker(patching.circuit, taken), Available(patching.circuit, patching.signals)
    for wire, function in small_patches(patching, deadline).items():
        maker.offer(available.names)
        maker.drive(wires[wire], function)
        available.settle(wire, function)
    return maker.gates


def _patching(
    file: DesignFile, fillings: Fillings, functions: dict[Variable, Literal], usable: Container[str]
) -> Patching:
    """What the design, the specification and the Skolem functions have in common is merged, and so costs nothing."""
    design, circuit, wires = file.design, file.design.circuit, mask_of(functions)
    behind = dict.fromkeys(file.netlist.top.inputs, 0) | {net: only(file.literal_of[net]) for net in file.flat.undriven}
    for part in file.flat.parts:
        behind.update(dict.fromkeys(outputs_of(part), union(behind[net] for net in part.inputs)))
    filled = circuit.transfer(circuit, [file.literal_of[net] for net in behind], fillings.applied({}))
    sweeper = Sweeper(circuit, _MOST_FAILED_MERGES)
    literal_of = dict(zip(behind, sweeper.sweep(filled), strict=True))
    reached = [output for output in design.outputs if behind[output.name]]
    expected = sweeper.sweep([output.specification for output in reached])
    goals = [-circuit.xor(literal_of[output.name], value) for output, value in zip(reached, expected, strict=True)]
    supports = circuit.supports(literal_of.values())  # Merging may bring in a wire that has no effect.
    signals = [
        Signal(net, literal, behind[net] | (supports[abs(literal)] & wires))
        for net, literal in literal_of.items()
        if net in usable
    ]
    spare = [gate for gate, below in circuit.supports(expected).items() if not below & wires]
    return Patching(circuit, goals, functions, signals, spare)


def _checked_in_place(file: DesignFile, verilog: VerilogText, added: dict[str, list[Gate]]) -> bytes | None:
    """The user's own text with the gates added, unless macros, parameters or a box's old body are in the way."""
    boxes = {name for name in added if file.netlist.modules[name].is_box}
    text = verilog.with_gates(added, boxes, as_primitives=file.netlist.is_gate_level)
    if text is None:
        return None
    try:
        check_design(file, read_netlist(Source("completion", text.encode()), Warnings()))
    except (InputError, ExportError):
        return None
    return text.encode()


def _filled(netlist: Netlist, added: Mapping[str, list[Gate]]) -> Netlist:
    """Modules that the top one does not use are left out, since they may be boxes still."""
    used = reachable([netlist.top.name], lambda name: (each.model for each in netlist.modules[name].instances))
    modules = {
        name: replace(module, gates=module.gates + added.get(name, []), is_box=False)
        for name, module in netlist.modules.items()
        if name in used
    }
    return replace(netlist, modules=modules)


def _written(netlist: Netlist, extension: str) -> bytes:
    modules, top = list(netlist.modules.values()), netlist.top
    if extension in ("blif", "v"):
        for port in top.inputs + top.outputs:
            if len(port.split()) > 1 or (extension == "blif" and "#" in port):
                raise ExportError(f"a .{extension} file cannot have a port named {quoted(port)}")
        return (write_blif if extension == "blif" else write_verilog)(modules).encode()
    circuit, names = Circuit(), ["", *top.inputs, *top.outputs]
    literal_of = {net: variable for variable, net in enumerate(top.inputs, 1)}
    add_gates(circuit, flatten(netlist), literal_of)
    outputs = {place: literal_of[net] for place, net in enumerate(top.outputs, len(top.inputs) + 1)}
    return write_aiger(aiger_of(circuit, range(1, len(top.inputs) + 1), outputs, names), binary=extension == "aig")
