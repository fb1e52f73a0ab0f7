"""Joins two netlists into a design and its specification."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formats.netlists.flattening import BoxUse, Flat, flatten, listing
from dqviz.formats.netlists.languages import read_netlist
from dqviz.formats.netlists.netlist import Gate, Netlist, is_anonymous
from dqviz.formats.source import Source
from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.types import Literal
from dqviz.problems.building import DesignBuilder
from dqviz.problems.design import Design, Output

_BIT = re.compile(r"[\[<?]([0-9]+)[\]>?]$")  # Yosys writes "?" for an angle bracket.


@dataclass
class DesignFile:
    """A design, with what only a writer needs. The boxes are the undriven wires, and then those of `flat`."""

    design: Design
    netlist: Netlist
    flat: Flat
    literal_of: dict[str, Literal]  # For each net.


def read_design(source: Source, specification: Source, warnings: Warnings) -> DesignFile:
    with _blaming(source):
        netlist = read_netlist(source, warnings)
        flat = flatten(netlist)
    for net, line in flat.undriven.items():
        warnings.add(line, f"wire {quoted(net)} is not driven, so it is a box that may use every signal")
    design = Design()
    literal_of = _build(DesignBuilder(design), netlist, flat)
    design.signals = {net: literal for net, literal in literal_of.items() if not is_anonymous(net)}
    about_specification = Warnings()
    with _blaming(specification):
        wanted = read_netlist(specification, about_specification)
        wanted_flat = flatten(wanted)
    for line, text in about_specification.entries:
        warnings.add(0, f"in line {line} of the specification, {text}")
    with _blaming(source):
        input_of, output_of = _matched_ports(netlist, wanted, specification.name)
    with _blaming(specification):
        _check_complete(wanted, wanted_flat)
    expected = {input_of[net]: literal_of[net] for net in netlist.top.inputs}
    add_gates(design.circuit, wanted_flat, expected)
    design.outputs = [Output(net, literal_of[net], expected[output_of[net]]) for net in netlist.top.outputs]
    return DesignFile(design, netlist, flat, literal_of)


@contextmanager
def _blaming(source: Source) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.line or 1, source.name) from None


def _build(builder: DesignBuilder, netlist: Netlist, flat: Flat) -> dict[str, Literal]:
    circuit = builder.design.circuit
    literal_of = {net: builder.add_input(net) for net in netlist.top.inputs}
    literal_of.update({net: builder.add_undriven_wire(net) for net in flat.undriven})
    for part in flat.parts:
        inputs = [literal_of[net] for net in part.inputs]
        if isinstance(part, Gate):
            literal_of[part.output] = part.cover.literal(circuit, inputs)
        else:
            model = netlist.modules[part.model]
            pins = list(zip(_pin_names(part, part.inputs, model.inputs), inputs, strict=True))
            box = builder.add_box(part.instance, part.model, pins, _pin_names(part, part.outputs, model.outputs))
            literal_of.update(zip(part.outputs, box.outputs, strict=True))
    return literal_of


def _pin_names(box: BoxUse, nets: tuple[str, ...], ports: list[str]) -> list[str]:
    name = box.instance or box.model
    return [f"{name}.{port}" if is_anonymous(net) else net for net, port in zip(nets, ports, strict=True)]


def add_gates(circuit: Circuit, flat: Flat, literal_of: dict[str, Literal]) -> None:
    """Extend `literal_of` from the inputs to all nets, of a circuit whose outputs depend on nothing unfinished."""
    literal_of.update(dict.fromkeys(flat.undriven, FALSE))
    for part in flat.parts:
        if isinstance(part, Gate):
            literal_of[part.output] = part.cover.literal(circuit, [literal_of[net] for net in part.inputs])
        else:
            literal_of.update(dict.fromkeys(part.outputs, FALSE))


def _check_complete(netlist: Netlist, flat: Flat) -> None:
    needed = set(netlist.top.outputs)
    for part in reversed(flat.parts):
        if isinstance(part, BoxUse):
            if not needed.isdisjoint(part.outputs):
                raise InputError(f"a specification must be complete, but {quoted(part.model)} is a box", part.line)
        elif part.output in needed:
            needed.update(part.inputs)
    for net, line in flat.undriven.items():
        if net in needed:
            raise InputError(f"a specification must be complete, but wire {quoted(net)} is not driven", line)


def _matched_ports(design: Netlist, wanted: Netlist, file: str) -> tuple[dict[str, str], dict[str, str]]:
    """The specification's name for each input of the design, and for each output."""
    matches, faults = [], []
    for kind, ours, theirs, by_name in (
        ("inputs", design.top.inputs, wanted.top.inputs, design.has_input_names and wanted.has_input_names),
        ("outputs", design.top.outputs, wanted.top.outputs, design.has_output_names and wanted.has_output_names),
    ):
        if not by_name:
            matches.append(dict(zip(ours, theirs, strict=False)))
            if len(ours) != len(theirs):
                faults.append(f"the design has {len(ours)} {kind} and the specification {len(theirs)}")
            continue
        matched = matched_by_name(ours, theirs)
        matches.append(matched)
        taken = set(matched.values())
        if extra := [port for port in ours if port not in matched]:
            faults.append(f"{kind} only in the design: {listing(extra)}")
        if lacking := [port for port in theirs if port not in taken]:
            faults.append(f"{kind} only in the specification: {listing(lacking)}")
    if faults:
        raise InputError(f"the ports do not match those of {file}; {'; '.join(faults)}", design.top.line)
    return matches[0], matches[1]


def matched_by_name(ours: list[str], theirs: list[str]) -> dict[str, str]:
    """Tools spell a bus's bit `a[0]` or `a<0>`, and call the only bit of a bus `a[0]` or `a`."""
    matched = {port: port for port in set(ours).intersection(theirs)}
    unmatched = {_plain_bit(port): port for port in theirs if port not in matched}
    for port in ours:
        if port not in matched and _plain_bit(port) in unmatched:
            matched[port] = unmatched.pop(_plain_bit(port))
    return matched


def _plain_bit(port: str) -> str:
    return _BIT.sub(r"[\1]", port).removesuffix("[0]")
