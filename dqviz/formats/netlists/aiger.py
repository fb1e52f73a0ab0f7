"""An AIGER file as a netlist."""

from dqviz.formats.aiger import Port, parse_aiger
from dqviz.formats.errors import InputError
from dqviz.formats.netlists.netlist import ZERO, Cover, Gate, Module, Netlist

_SIGNS = "10"  # In a cube, for a code that is even and for one that is odd.


def port_names(ports: list[Port], letter: str) -> list[str]:
    return [(port.name or "").strip() or f"{letter}{index}" for index, port in enumerate(ports)]


def aiger_netlist(text: str) -> Netlist:
    aiger = parse_aiger(text)
    if aiger.bad_states:
        raise InputError("a design and its specification have outputs, and no bad-state properties", 1)
    module = Module("top", 1, port_names(aiger.inputs, "i"), port_names(aiger.outputs, "o"))
    module.latches = [(name, 2 + len(aiger.inputs)) for name in port_names(aiger.latches, "l")]
    net = {code // 2: f"${code}" for code in [0, *(latch.code for latch in aiger.latches), *aiger.gates]}
    net.update({port.code // 2: name for port, name in zip(aiger.inputs, module.inputs, strict=True)})
    module.gates.append(Gate(net[0], (), ZERO))
    covers = [[Cover((left + right,)) for right in _SIGNS] for left in _SIGNS]
    for gate in aiger.cone([*aiger.roots(), *reversed(aiger.gates)]):
        left, right = aiger.gates[gate]
        module.gates.append(Gate(net[gate // 2], (net[left // 2], net[right // 2]), covers[left % 2][right % 2]))
    for line, (port, name) in enumerate(zip(aiger.outputs, module.outputs, strict=True), 2 + len(aiger.inputs)):
        if port.code % 2 or net[port.code // 2] != name:
            module.gates.append(Gate(name, (net[port.code // 2],), Cover((_SIGNS[port.code % 2],)), line))
    named_inputs, named_outputs = (all(port.name for port in ports) for ports in (aiger.inputs, aiger.outputs))
    return Netlist({module.name: module}, named_inputs, named_outputs)
