"""Gives boxes new pins in the text of a design, and leaves the rest of it as it is."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from dqviz.explanations.redeclaring import Edit, line_starts
from dqviz.explanations.variants import Pin
from dqviz.formats.netlists.flattening import BoxUse, flatten
from dqviz.formats.netlists.netlist import Instance, Module, Netlist
from dqviz.problems.design import Design

_BLIF_STATEMENT = re.compile(r"(?:[^\n#]*\\[ \t]*(?:#.*)?\n)*[^\n#]*")
_BLIF_INPUTS = re.compile(r"^[ \t]*\.(inputs?|end)\b", re.MULTILINE)
_VERILOG_COMMENT = re.compile(r"//.*|/\*(?s:.*?)\*/")
_VERILOG_NET = re.compile(r"[A-Za-z_][\w$]*(?:\[[0-9]+\])?")
_PLAIN_PORT = re.compile(r"[A-Za-z_]\w*")


class NoMendError(Exception):
    """Its text says why the file cannot be changed, as the end of a sentence."""


class _Port(NamedTuple):
    module: Module
    name: str
    nets: list[tuple[Instance, str]]


def _new_ports(netlist: Netlist, design: Design, pins: Sequence[Pin]) -> Iterator[_Port]:
    flat, top = flatten(netlist), netlist.top
    uses = [part for part in flat.parts if isinstance(part, BoxUse)]
    nets, taken = top.nets(), {name: module.nets() for name, module in netlist.modules.items() if module.is_box}
    for pin in pins:
        connections = []
        for box, signal in zip(pin.boxes, pin.signals, strict=True):
            use = uses[box - len(flat.undriven)]
            instance = next((each for each in top.instances if _is_use(each, use)), None)
            if instance is None or signal not in nets:
                inner = signal if instance else design.boxes[box].name
                raise NoMendError(f"{inner} lies inside another module, whose ports would have to change too")
            connections.append((instance, signal))
        model = design.boxes[pin.boxes[0]].model
        wishes = [pin.signals[0]] if len(set(pin.signals)) == 1 and _PLAIN_PORT.fullmatch(pin.signals[0]) else []
        numbered = (f"extra{number}" for number in count(1))
        name = next(name for names in (wishes, numbered) for name in names if name not in taken[model])
        taken[model].add(name)
        yield _Port(netlist.modules[model], name, connections)


def _is_use(instance: Instance, use: BoxUse) -> bool:
    return instance.model == use.model and not set(instance.pins.values()).isdisjoint(use.outputs)


def blif_edits(text: str, netlist: Netlist, design: Design, pins: Sequence[Pin]) -> list[Edit]:
    starts = line_starts(text)

    def after_statement(start: int, addition: str) -> Edit:
        statement = _BLIF_STATEMENT.match(text, start)
        assert statement
        end = start + len(statement[0].rstrip())
        return Edit(end, end, addition)

    edits = []
    for module, port, nets in _new_ports(netlist, design, pins):
        inputs = _BLIF_INPUTS.search(text, starts[module.line])
        if module.inputs and inputs:
            edits.append(after_statement(inputs.start(), f" {port}"))
        else:
            edits.append(after_statement(starts[module.line], f"\n.inputs {port}"))
        edits += [after_statement(starts[instance.line], f" {port}={net}") for instance, net in nets]
    return edits


def verilog_edits(text: str, netlist: Netlist, design: Design, pins: Sequence[Pin]) -> list[Edit]:
    """Only for modules and instances that are written out plainly, with no parameters."""
    code = _VERILOG_COMMENT.sub(lambda comment: " " * len(comment[0]), text)

    def port_list(*words: str) -> re.Match[str]:
        head = r"\s+".join(map(re.escape, words))
        found = list(re.finditer(rf"(?<![\w$]){head}\s*\(([^;]*?[^\s;])\s*\)\s*;", code))
        if len(found) != 1:
            raise NoMendError(f"{words[-1]} is not written out in just one plain statement")
        return found[0]

    edits = []
    for module, port, nets in _new_ports(netlist, design, pins):
        header = port_list("module", module.name)
        if re.search(r"\b(?:input|output)\b", header[1]):
            edits.append(Edit(header.end(1), header.end(1), f", input {port}"))
        else:
            edits += [
                Edit(header.end(1), header.end(1), f", {port}"),
                Edit(header.end(), header.end(), f" input {port};"),
            ]
        for instance, net in nets:
            ports = port_list(module.name, instance.name)
            signal = net if _VERILOG_NET.fullmatch(net) else f"\\{net} "
            by_name = ports[1].lstrip().startswith(".")
            edits.append(Edit(ports.end(1), ports.end(1), f", .{port}({signal})" if by_name else f", {signal}"))
    return edits
