"""Writes gates as Verilog: into the text that they belong to, or as modules of their own."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from dqviz.formats.errors import ExportError, quoted
from dqviz.formats.netlists.netlist import XOR, Gate, Instance, Module
from dqviz.formats.netlists.verilog_text import BLACKBOX_ATTRIBUTE, IDENTIFIER, blanked, first_mentions, modules_in

_SELECTION = re.compile(rf"({IDENTIFIER})(?:\[[0-9]+\])*")
_BIT = re.compile(rf"({IDENTIFIER})\[(0|[1-9][0-9]{{0,8}})\]")
# Those of Verilog-2005, and those of SystemVerilog that Yosys knows or that people give to nets.
_KEYWORDS = (
    "always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign default defparam "
    "design disable edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify "
    "endtable endtask event for force forever fork function generate genvar highz0 highz1 if ifnone incdir include "
    "initial inout input instance integer join large liblist library localparam macromodule medium module nand "
    "negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 "
    "pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran "
    "rtranif0 rtranif1 scalared showcancelled signed small specify specparam strong0 strong1 supply0 supply1 table "
    "task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned use uwire vectored wait wand weak0 "
    "weak1 while wire wor xnor xor always_comb always_ff always_latch assert assume before bind bit break byte "
    "checker const continue cover do endchecker endinterface endpackage enum eventually final import inside int "
    "interface logic longint modport new null package packed priority program property rand ref restrict return "
    "s_eventually shortint static string struct this type typedef union unique unique0 var void with"
)
_PLAIN_NAME = re.compile(rf"(?!(?:{_KEYWORDS.replace(' ', '|')})$){IDENTIFIER}")
_LONGEST_INLINED = 50  # Characters, so that a statement stays about a line.
_NAMES_ON_A_LINE = 12

Speller = Callable[[str], str]


def _identifier(name: str) -> str:
    return name if _PLAIN_NAME.fullmatch(name) else f"\\{name} "


class VerilogText:
    """A user's file, to which gates are added. Everything else stays as it is."""

    def __init__(self, text: str) -> None:
        self._text, self._code = text, blanked(text)
        self._modules = modules_in(self._code)
        self._mentions = {name: first_mentions(self._code, module) for name, module in self._modules.items()}
        self._escaped = set(re.findall(r"\\(\S+)", self._code))

    def names(self) -> set[str]:
        return set().union(*self._mentions.values())

    def can_spell(self, module: str, net: str) -> bool:
        """Yosys also names nets that a statement of the module cannot refer to."""
        selection = _SELECTION.fullmatch(net)
        mentions = self._mentions.get(module, {})
        return net in mentions or (selection is not None and selection[1] in mentions)

    def _spelled(self, net: str) -> str:
        return f"\\{net} " if net in self._escaped else net

    def with_gates(self, gates: Mapping[str, list[Gate]], boxes: set[str], *, as_primitives: bool) -> str | None:
        """`gates` are by module, and those in `boxes` are boxes no more. None if a module is not in the text."""
        if not gates.keys() <= self._modules.keys():
            return None
        pieces, position, previous_end = [], 0, 0
        for name, module in sorted(self._modules.items(), key=lambda item: item[1].start):
            if name in gates:
                head = self._text[previous_end : module.end]
                if name in boxes:
                    head = _as_ordinary_module(head, self._code[previous_end : module.end])
                own = [gate.output for gate in gates[name] if not self.can_spell(name, gate.output)]
                write = _primitives if as_primitives else _assignments
                added = "".join(f"  {line}\n" for line in write(gates[name], own, self._spelled))
                pieces += [self._text[position:previous_end], head.rstrip(" \t").removesuffix("\n"), "\n", added]
                position = module.end
            previous_end = module.end
        return "".join([*pieces, self._text[position:]])


def _as_ordinary_module(text: str, code: str) -> str:
    """Without the attribute that makes it a box, and with wires that `assign` may drive."""
    for match in reversed(list(re.finditer(rf"{BLACKBOX_ATTRIBUTE.pattern}|(?<![\w$\\])reg(?![\w$])", code))):
        before, after = text[: match.start()], text[match.end() :]
        text = f"{before}wire{after}" if match[0] == "reg" else before + after.lstrip()
    return text


def _declarations(kind: str, names: Sequence[str]) -> list[str]:
    starts = range(0, len(names), _NAMES_ON_A_LINE)
    return [f"{kind} {', '.join(names[start : start + _NAMES_ON_A_LINE])};" for start in starts]


def _expression(gate: Gate, operands: Sequence[str]) -> str:
    """`operands` bind tightly."""
    cubes, value = gate.cover
    if not cubes or any(not cube.strip("-") for cube in cubes):
        return f"1'b{int(bool(cubes) == value)}"
    if cubes == XOR.cubes:
        return f"{operands[0]} ^ {operands[1]}" if value else f"~({operands[0]} ^ {operands[1]})"
    # An off-set is turned by De Morgan's laws into a product of sums.
    inner, outer, plain = (" & ", " | ", "1") if value else (" | ", " & ", "0")
    terms = [
        [x if sign == plain else f"~{x}" for x, sign in zip(operands, cube, strict=True) if sign != "-"]
        for cube in cubes
    ]
    if len(terms) == 1:
        return inner.join(terms[0])
    return outer.join(term[0] if len(term) == 1 else f"({inner.join(term)})" for term in terms)


def _assignments(gates: Sequence[Gate], own: Sequence[str], spelled: Speller) -> list[str]:
    """`own` are the new nets. One that is read once, by a later gate, needs no name."""
    readers, new = Counter(net for gate in gates for net in gate.inputs), set(own)
    inlined: dict[str, str] = {}
    statements = []
    for gate in gates:
        expression = _expression(gate, [inlined.get(net) or spelled(net) for net in gate.inputs])
        if gate.output in new and readers[gate.output] == 1 and len(expression) <= _LONGEST_INLINED:
            inlined[gate.output] = f"({expression})"
        else:
            statements.append(f"assign {spelled(gate.output)} = {expression};")
    return _declarations("wire", [spelled(net) for net in own if net not in inlined]) + statements


def _primitives(gates: Sequence[Gate], own: Sequence[str], spelled: Speller) -> list[str]:
    """For a file that has nothing else."""
    wires, statements = list(own), []
    inverted: dict[str, str] = {}

    def add(kind: str, output: str | None, inputs: Iterable[str]) -> str:
        if output is None:
            wires.append(output := f"fill_{len(wires) - len(own) + 1}")
        statements.append(f"{kind} ( {' , '.join(map(spelled, [output, *inputs]))} );")
        return output

    def product(output: str | None, nets: Sequence[str], cube: str, *, value: bool) -> str:
        """As an AND or a NOR, whichever takes fewer inverters."""
        used = [(net, sign) for net, sign in zip(nets, cube, strict=True) if sign != "-"]
        plain = max("10", key=lambda sign: sum(each == sign or net in inverted for net, each in used))
        for net, sign in used:
            if sign != plain and net not in inverted:
                inverted[net] = add("not", None, [net])
        kinds = (
            {"1": ("nand", "and"), "0": ("or", "nor")} if len(used) > 1 else {"1": ("not", "buf"), "0": ("buf", "not")}
        )
        return add(kinds[plain][value], output, [net if sign == plain else inverted[net] for net, sign in used])

    for gate in gates:
        cubes, value = gate.cover
        if not gate.inputs:
            add("buf", gate.output, [f"1'b{len(cubes)}"])
        elif cubes == XOR.cubes:
            add("xor" if value else "xnor", gate.output, gate.inputs)
        elif len(cubes) == 1:
            product(gate.output, gate.inputs, cubes[0], value=value)
        else:
            add("or" if value else "nor", gate.output, [product(None, gate.inputs, cube, value=True) for cube in cubes])
    return _declarations("wire", wires) + statements


def write_verilog(modules: Sequence[Module]) -> str:
    ports = {module.name: _ports(module) for module in modules}
    return "\n".join(_module_text(module, ports) for module in modules)


def _ports(module: Module) -> dict[str, list[str]]:
    """Each port's nets. Bits that are numbered in a row make a bus."""
    if both := sorted(set(module.inputs) & set(module.outputs)):
        raise ExportError(f"{quoted(both[0])} is both an input and an output, which Verilog cannot express")
    nets, ports = module.nets(), dict[str, list[str]]()
    for side in (module.inputs, module.outputs):
        buses = defaultdict(list)
        for port in side:
            bit = _BIT.fullmatch(port)
            buses[bit[1] if bit and bit[1] not in nets and bit[1] not in ports else port].append(port)
        for name, bits in buses.items():
            numbers = [_bit_number(bit) for bit in bits] if bits != [name] else [0]
            step = 1 if numbers[0] <= numbers[-1] else -1
            in_a_row = len(numbers) == abs(numbers[-1] - numbers[0]) + 1 and numbers == sorted(numbers)[::step]
            ports.update({name: bits} if in_a_row else {bit: [bit] for bit in bits})
    return ports


def _bit_number(net: str) -> int:
    return int(net.rpartition("[")[2][:-1])


def _module_text(module: Module, ports: Mapping[str, dict[str, list[str]]]) -> str:
    own, inputs = ports[module.name], set(module.inputs)
    bus_bits = {bit: _identifier(name) + bit[len(name) :] for name, bits in own.items() for bit in bits}

    def spelled(net: str) -> str:
        return bus_bits.get(net) or _identifier(net)

    lines = []
    for name, bits in own.items():
        width = "" if bits == [name] else f"[{_bit_number(bits[-1])}:{_bit_number(bits[0])}] "
        lines.append(f"{'input' if bits[0] in inputs else 'output'} {width}{_identifier(name)};")
    taken = module.nets() | own.keys()
    wires = sorted(module.nets() - bus_bits.keys())

    def unused(stem: str) -> str:
        while stem in taken:
            stem += "_"
        taken.add(stem)
        return stem

    instances = []
    for number, instance in enumerate(module.instances, 1):
        name = unused(instance.name or f"{instance.model}_{number}")
        dangling = {
            bit: unused(f"{name}.{bit}")
            for bits in ports[instance.model].values()
            for bit in bits
            if bit not in instance.pins
        }
        wires += dangling.values()
        connected = instance._replace(name=name, pins=instance.pins | dangling)
        instances.append(_instance_text(connected, ports[instance.model], spelled))
    lines += _declarations("wire", list(map(spelled, wires))) + _assignments(module.gates, [], spelled) + instances
    header = f"module {_identifier(module.name)}({', '.join(map(_identifier, own))});\n"
    return header + "".join(f"  {line}\n" for line in lines) + "endmodule\n"


def _instance_text(instance: Instance, ports: Mapping[str, list[str]], spelled: Speller) -> str:
    connections = []
    for port, bits in ports.items():
        nets = ", ".join(spelled(instance.pins[bit]) for bit in reversed(bits))
        connections.append(f".{_identifier(port)}({nets if len(bits) == 1 else '{' + nets + '}'})")
    return f"{_identifier(instance.model)} {_identifier(instance.name)}({', '.join(connections)});"
