"""Combinational, hierarchical BLIF (Berkeley Logic Interchange Format, 1992), with `.blackbox` and Yosys's `.cname`."""

import re
from collections.abc import Iterable, Iterator

from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formats.netlists.netlist import BUFFER, ONE, ZERO, Cover, Gate, Instance, Module, Netlist

_COMMENT = re.compile(r"#.*")
_SOURCE_LINE = re.compile(r":([0-9]{1,9})\b")
_IMPLICIT_CONSTANTS = {"$false": ZERO, "$true": ONE, "$undef": ZERO}  # As Yosys leaves them with `-impltf`.
_ABOUT_TIMING = re.compile(
    r"\.(?:default_)?(?:area|delay|wire|wire_load_slope|input_arrival|output_required|input_drive|output_load"
    r"|max_input_load|and_gate_delay|clock|clock_event|cycle)"
)
_UNSUPPORTED = {
    ".gate": "gates of a cell library are not supported; write the circuit with .names",
    ".exdc": "external don't cares are not supported",
    ".search": "other files are not read; join them into one",
    ".start_kiss": "state machines are not supported",
}


def read_blif(text: str, warnings: Warnings, *, with_verilog_lines: bool = False) -> Netlist:
    """`with_verilog_lines` takes lines from Yosys's `src` attributes, and leaves 0 where there is none."""
    reader = _Reader(with_verilog_lines=with_verilog_lines)
    for line, words in _statements(text):
        if words[0][0] == ".":
            reader.directive(words, line)
        else:
            reader.row(words, line)
    if reader.module:
        warnings.add(text.rstrip().count("\n") + 1, "the last model has no .end, so the file may be cut short")
    reader.end_gate()
    if not reader.modules:
        raise InputError("there is no model", 1)
    for module in reader.modules.values():
        if module.is_box and (module.gates or module.instances):
            raise InputError(f"model {quoted(module.name)} is a .blackbox, and yet has gates", module.line)
        module.is_box = not (module.gates or module.instances or module.latches)
        if "$" in text:
            _define_constants(module)
    return Netlist(_with_top_first(reader.modules))


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """With continued lines joined, each at the line on which it starts."""
    pending: list[str] = []
    start = 0
    for number, line in enumerate(_COMMENT.sub("", text).split("\n"), 1):
        if "\\" in line and line.rstrip().endswith("\\"):
            start = start or number
            pending.append(line.rstrip()[:-1])
            continue
        words = _joined([*pending, line]) if pending else line.split()
        if words:
            yield start or number, words
        if pending:
            pending, start = [], 0
    if words := _joined(pending):
        yield start, words


def _joined(lines: list[str]) -> list[str]:
    words = " ".join(lines).split()
    is_row = len(words) > 2 and not words[0].startswith(".")  # SIS breaks long cubes in the middle.
    return ["".join(words[:-1]), words[-1]] if is_row else words


class _Reader:
    def __init__(self, *, with_verilog_lines: bool) -> None:
        self.modules: dict[str, Module] = {}
        self.module: Module | None = None
        self._with_verilog_lines = with_verilog_lines
        self._names: list[str] = []  # Of the gate whose rows are being read,
        self._line = 0
        self._cubes: list[str] = []
        self._value = "1"
        self._last = ""  # The directive that `.cname` and `.attr` refer to.

    def row(self, words: list[str], line: int) -> None:
        if not self._names:
            raise InputError(f"expected a directive such as .names, and found {quoted(words[0])}", line)
        width = len(self._names) - 1
        cube, value = words[0] if width else "", words[-1]
        if len(words) != (2 if width else 1) or len(cube) != width or cube.strip("01-") or value not in ("0", "1"):
            inputs = f"{width} of 0, 1 and -, and then " if width else ""
            raise InputError(f"a row of {quoted(self._names[-1])} must have {inputs}0 or 1", line)
        if self._cubes and value != self._value:
            raise InputError(f"the rows of {quoted(self._names[-1])} must all end in 1, or all in 0", line)
        self._cubes.append(cube)
        self._value = value

    def end_gate(self) -> None:
        if self._names and self.module:
            cover = Cover(tuple(self._cubes), self._value == "1")
            self.module.gates.append(Gate(self._names[-1], tuple(self._names[:-1]), cover, self._line))
            self._names, self._cubes, self._value = [], [], "1"

    def directive(self, words: list[str], line: int) -> None:
        self.end_gate()
        keyword, arguments = words[0], words[1:]
        if keyword == ".model" or not self.modules:
            self._begin_model(" ".join(arguments) if keyword == ".model" else "", line)
        module = self.module
        if module is None:
            raise InputError(f"expected .model after .end, and found {quoted(keyword)}", line)
        if keyword in (".cname", ".attr", ".param"):
            self._annotate(module, keyword, arguments)
            return
        self._last = keyword
        place = 0 if self._with_verilog_lines else line
        if keyword == ".names" and arguments:
            self._names, self._line = arguments, place
        elif keyword in (".inputs", ".input"):
            module.inputs += arguments
        elif keyword in (".outputs", ".output"):
            module.outputs += arguments
        elif keyword == ".subckt" and arguments:
            module.instances.append(Instance("", arguments[0], _pins(arguments[1:], line), place))
        elif keyword in (".conn", ".barbuf") and len(arguments) == 2:
            module.gates.append(Gate(arguments[1], (arguments[0],), BUFFER, place))
        elif keyword in (".latch", ".mlatch") and len(arguments) > 1:
            module.latches.append((arguments[1], place))
        elif keyword == ".blackbox":
            module.is_box = True
        elif keyword == ".end":
            self.module = None
        elif keyword in _UNSUPPORTED:
            raise InputError(f"{keyword}: {_UNSUPPORTED[keyword]}", line)
        elif keyword != ".model" and not _ABOUT_TIMING.fullmatch(keyword):
            raise InputError(f"{quoted(keyword)} is not a directive that dqviz reads, or lacks its arguments", line)

    def _begin_model(self, name: str, line: int) -> None:
        name = name or "top"
        if name in self.modules:
            raise InputError(f"model {quoted(name)} is defined twice, first on line {self.modules[name].line}", line)
        self.module = self.modules[name] = Module(name, line)

    def _annotate(self, module: Module, keyword: str, arguments: list[str]) -> None:
        if keyword == ".cname" and arguments and self._last == ".subckt":
            module.instances[-1] = module.instances[-1]._replace(name=arguments[0])
        elif self._with_verilog_lines and keyword == ".attr" and arguments[:1] == ["src"]:
            # Later parts of the attribute are places in Yosys's own library.
            place = _SOURCE_LINE.search(arguments[-1].partition("|")[0])
            line = int(place[1]) if place and "/" not in place.string else 0
            if self._last == ".subckt":
                module.instances[-1] = module.instances[-1]._replace(line=line)
            elif self._last == ".names":
                module.gates[-1] = module.gates[-1]._replace(line=line)
            elif self._last == ".latch":
                module.latches[-1] = module.latches[-1][0], line


def _pins(connections: list[str], line: int) -> dict[str, str]:
    pins: dict[str, str] = {}
    for connection in re.sub(" ?= ?", "=", " ".join(connections)).split():
        port, _, net = connection.partition("=")
        if not (port and net):
            raise InputError(f"expected PORT=NET, and found {quoted(connection)}", line)
        if port in pins:
            raise InputError(f"port {quoted(port)} is connected twice", line)
        pins[port] = net
    return pins


def _define_constants(module: Module) -> None:
    undefined = module.nets().difference(module.inputs, (gate.output for gate in module.gates))
    module.gates[:0] = [Gate(net, (), cover) for net, cover in _IMPLICIT_CONSTANTS.items() if net in undefined]


def _with_top_first(modules: dict[str, Module]) -> dict[str, Module]:
    """The top is the first model that has a body and that no other uses."""
    used = {instance.model for module in modules.values() for instance in module.instances}
    top = min(modules.values(), key=lambda module: (module.is_box, module.name in used))
    top.is_box = False
    return {top.name: top, **modules}


def write_blif(modules: Iterable[Module]) -> str:
    lines = []
    for module in modules:
        lines += [
            f".model {module.name}",
            " ".join([".inputs", *module.inputs]),
            " ".join([".outputs", *module.outputs]),
        ]
        for gate in module.gates:
            lines.append(" ".join([".names", *gate.inputs, gate.output]))
            lines += [f"{cube} {int(gate.cover.value)}".lstrip() for cube in gate.cover.cubes]
        for instance in module.instances:
            lines.append(" ".join([".subckt", instance.model, *map("=".join, instance.pins.items())]))
            if instance.name:
                lines.append(f".cname {instance.name}")
        lines += [".end", ""]
    return "\n".join(lines)
