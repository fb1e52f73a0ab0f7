"""Verilog, by way of Yosys and BLIF. The modules keep their hierarchy, and get back their names and lines."""

import re

from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formats.netlists.blif import read_blif
from dqviz.formats.netlists.flattening import listing
from dqviz.formats.netlists.gate_level import read_gate_level
from dqviz.formats.netlists.netlist import Module, Netlist, is_anonymous
from dqviz.formats.netlists.verilog_text import ModuleText, blanked, first_mentions, line_at, modules_in
from dqviz.formats.netlists.yosys import BOX_ATTRIBUTE, as_blif
from dqviz.formula.walks import reachable

_ATTRIBUTES = re.compile(r"\(\*(?!\))[^*]*\*\)")
_OTHER_FILE = re.compile(r"`include\b|\$readmem[bh]\b")
_UNKNOWN_VALUE = re.compile(r"=[^;:=]{0,200}?(?::[^;:=]{0,200}?)?'s?(?:[bodh][0-9a-f_]*)?[xz]", re.IGNORECASE)
_DERIVED = re.compile(r"\$paramod[^\\]*\\([^\\]+)")  # Yosys's name for a module with parameters set.
_CELLS_WITHOUT_EFFECT = {"$assert", "$assume", "$cover", "$check", "$print", "$scopeinfo"}


def read_verilog(text: str, warnings: Warnings) -> Netlist:
    code = blanked(text)
    if module := read_gate_level(code, warnings):
        return Netlist({module.name: module}, is_gate_level=True)
    if other := _OTHER_FILE.search(code):
        raise InputError(f"{other[0]}: other files are not read; join them into one", line_at(code, other.start()))
    texts = modules_in(code)
    blif = as_blif(_marked(text, code, _top_module(code, texts, warnings)))
    try:
        netlist = read_blif(blif, Warnings(), with_verilog_lines=True)
    except InputError as error:
        raise InputError(f"in what Yosys made of this file, {error.cause}", 1) from None
    unknown = _UNKNOWN_VALUE.search(code) if "$undef" in blif else None
    if unknown:
        warnings.add(line_at(code, unknown.end()), "x and z are read as 0")
    for module in netlist.modules.values():
        _find_lines(module, code, texts.get(_written_name(module.name)))
        _find_latches(module, netlist)
    _restore_names(netlist)
    return netlist


def _top_module(code: str, texts: dict[str, ModuleText], warnings: Warnings) -> ModuleText | None:
    """Of the modules that no other mentions, the one with most in it. None if the file says which."""
    if not texts or any(re.search(r"\btop\b", attributes) for attributes in _ATTRIBUTES.findall(code)):
        return None
    used = {name: (first_mentions(code, text).keys() & texts.keys()) - {name} for name, text in texts.items()}
    mentioned = set().union(*used.values())
    statements = {
        name: len(re.findall("[=(]", code[text.body : text.end]))
        for name, text in texts.items()
        if name not in mentioned
    }
    if not statements:
        return None
    top = max(statements, key=lambda name: (bool(used[name]), statements[name]))
    if others := [name for name, count in statements.items() if count and name != top]:
        cause = f"{quoted(top)} is taken as the top module, and not {listing(others)}; (* top *) marks another"
        warnings.add(line_at(code, texts[top].start), cause)
    return texts[top]


def _marked(text: str, code: str, top: ModuleText | None) -> str:
    """With attributes that tell the fixed script the top module and the boxes. Lines stay as they are."""
    edits = [(top.start, top.start, "(* top *) ")] if top else []
    for attributes in _ATTRIBUTES.finditer(code):
        edits.append((*attributes.span(), re.sub(r"\bblackbox\b", BOX_ATTRIBUTE, text[slice(*attributes.span())])))
    pieces, position = [], 0
    for start, end, replacement in sorted(edits):
        pieces += [text[position:start], replacement]
        position = end
    return "".join([*pieces, text[position:]])


def _written_name(model: str) -> str:
    derived = _DERIVED.match(model)
    return derived[1] if derived else model


def _restore_names(netlist: Netlist) -> None:
    """A module that is used with several sets of parameters gets numbers."""
    names = {model: model for model in netlist.modules if not _DERIVED.match(model)}
    taken = set(names)
    for model in [model for model in netlist.modules if model not in names]:
        name, number = _written_name(model), 1
        while name in taken:
            number += 1
            name = f"{_written_name(model)}_{number}"
        names[model] = name
        taken.add(name)
    for module in netlist.modules.values():
        module.name = names[module.name]
        module.instances = [each._replace(model=names.get(each.model, each.model)) for each in module.instances]
    netlist.modules = {module.name: module for module in netlist.modules.values()}


def _find_lines(module: Module, code: str, text: ModuleText | None) -> None:
    """Yosys has none for a plain connection. It gets that of the operator that drives it, or of its wire."""
    mentions = first_mentions(code, text) if text else {}
    module.line = line_at(code, text.start) if text else 1
    operators = {gate.output: gate.line for gate in module.gates if is_anonymous(gate.output)}

    def mention(net: str) -> int:
        return mentions.get(net) or mentions.get(net.partition("[")[0], module.line)

    for index, gate in enumerate(module.gates):
        if not gate.line:
            driven_at = operators.get(gate.inputs[0], 0) if gate.inputs else 0
            module.gates[index] = gate._replace(line=driven_at or mention(gate.output))
    module.instances = [each._replace(line=each.line or mention(each.name)) for each in module.instances]
    module.latches = [(net, line or mention(net)) for net, line in module.latches]


def _find_latches(module: Module, netlist: Netlist) -> None:
    """Yosys also makes latches that nothing reads, for the temporary variables of an `always` block."""
    instances, module.instances = module.instances, []
    for cell in instances:
        if cell.model in netlist.modules or not is_anonymous(cell.model):
            module.instances.append(cell)
        elif "Q" in cell.pins:
            module.latches.append((cell.pins["Q"], cell.line))
        elif cell.model not in _CELLS_WITHOUT_EFFECT:
            raise InputError(f"Yosys cannot make gates of {quoted(cell.model)}", cell.line)
    if not module.latches:
        return
    inputs_of = {gate.output: gate.inputs for gate in module.gates}
    roots = [*module.outputs, *(net for instance in module.instances for net in instance.pins.values())]
    needed = set(reachable(roots, lambda net: inputs_of.get(net, ())))
    module.latches = [(net, line) for net, line in module.latches if net in needed]
    module.gates = [gate for gate in module.gates if gate.output in needed]
