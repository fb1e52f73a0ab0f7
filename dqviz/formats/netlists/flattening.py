"""Expands a hierarchy into gates and boxes, inputs first, and refuses what is no combinational circuit."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dqviz.formats.errors import InputError, quoted
from dqviz.formats.netlists.netlist import Gate, Instance, Module, Netlist, is_anonymous

MOST_EXPANDED_PINS = 5_000_000  # That copying modules adds. Reading that many takes about a gigabyte.
MOST_BOXES = 20_000  # Each has a set as wide as the prefix.
MOST_LEVELS = 100  # A net's name has a part for each.
_MOST_LISTED = 8


class BoxUse(NamedTuple):
    instance: str
    model: str
    inputs: tuple[str, ...]  # Nets, in the order of the model's ports.
    outputs: tuple[str, ...]
    line: int


Part = Gate | BoxUse


@dataclass
class Flat:
    """Nets of the top module keep their names, and the others are called `instance.net`."""

    parts: list[Part]  # Each comes after those that drive it.
    undriven: dict[str, int]  # With the line of a use.


def flatten(netlist: Netlist) -> Flat:
    top = netlist.top
    _check_hierarchy(netlist.modules, top, {}, [])
    parts: list[Part] = list(top.gates)
    if top.instances:
        nets = top.nets()
        _Expansion(netlist, parts, nets).expand_instances(top, "", {net: net for net in nets})
    return _in_order(top, parts)


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(map(quoted, names[:_MOST_LISTED])) + more


class _Size(NamedTuple):
    pins: int
    boxes: int
    levels: int


def _check_hierarchy(modules: dict[str, Module], module: Module, sizes: dict[str, _Size], path: list[str]) -> _Size:
    """Looks at each module once, so that a small file that would expand to billions of gates fails at once."""
    if module.name in sizes:
        return sizes[module.name]
    _check_module(module)
    path = [*path, module.name]
    pins, boxes, levels = 0, int(module.is_box), 0
    for instance in module.instances:
        model = _model_of(instance, modules)
        if model.name in path:
            raise InputError(f"module {quoted(model.name)} contains itself", instance.line)
        below = _check_hierarchy(modules, model, sizes, path) if len(path) <= MOST_LEVELS else _Size(0, 0, 0)
        pins, boxes, levels = pins + below.pins, boxes + below.boxes, max(levels, below.levels + 1)
        if pins > MOST_EXPANDED_PINS:
            raise InputError(f"the hierarchy expands past the limit of {MOST_EXPANDED_PINS:,} pins", instance.line)
        if boxes > MOST_BOXES:
            raise InputError(f"the hierarchy expands past the limit of {MOST_BOXES:,} boxes", instance.line)
        if len(path) + below.levels > MOST_LEVELS:
            raise InputError(f"the hierarchy is deeper than the limit of {MOST_LEVELS} levels", instance.line)
    if len(path) > 1:
        pins += 1 + len(module.inputs) + len(module.outputs)
        pins += sum(1 + len(gate.inputs) * max(len(gate.cover.cubes), 1) for gate in module.gates)
    sizes[module.name] = _Size(pins, boxes, levels)
    return sizes[module.name]


def _check_module(module: Module) -> None:
    if module.latches:
        net, line = module.latches[0]
        which = "there is a latch" if is_anonymous(net) else f"{quoted(net)} is a latch"
        raise InputError(f"{which}, but a design and its specification must be combinational", line)
    for ports in (module.inputs, module.outputs):
        if repeated := [port for port, count in Counter(ports).items() if count > 1]:
            raise InputError(f"{quoted(module.name)} lists a port twice: {listing(repeated)}", module.line)
    if module.is_box and (both := sorted(set(module.inputs) & set(module.outputs))):
        raise InputError(f"a port of box {quoted(module.name)} is both input and output: {listing(both)}", module.line)


def _model_of(instance: Instance, modules: dict[str, Module]) -> Module:
    model = modules.get(instance.model)
    if model is None:
        cause = f"module {quoted(instance.model)} is not defined; a box needs one with ports and no body"
        raise InputError(cause, instance.line)
    ports = {*model.inputs, *model.outputs}
    if unknown := [port for port in instance.pins if port not in ports]:
        raise InputError(f"module {quoted(model.name)} has no port {listing(unknown)}", instance.line)
    if model.is_box and (unconnected := [port for port in model.inputs if port not in instance.pins]):
        raise InputError(
            f"an input of box {quoted(model.name)} is not connected: {listing(unconnected)}", instance.line
        )
    return model


class _Expansion:
    def __init__(self, netlist: Netlist, parts: list[Part], taken: set[str]) -> None:
        self._modules, self._parts = netlist.modules, parts
        self._taken = taken
        self._nets = {
            name: sorted(module.nets()) for name, module in netlist.modules.items() if module is not netlist.top
        }

    def expand_instances(self, module: Module, path: str, flat_net: dict[str, str]) -> None:
        uses = Counter(instance.model for instance in module.instances)
        numbers = Counter[str]()
        for instance in module.instances:
            model = self._modules[instance.model]
            numbers[model.name] += 1
            unnamed = model.name if uses[model.name] == 1 else f"{model.name}_{numbers[model.name]}"
            place = path + (instance.name or unnamed)
            inner = {
                net: flat_net[instance.pins[net]] if net in instance.pins else self._new_net(place, net)
                for net in self._nets[model.name]
            }
            rename = inner.__getitem__
            if model.is_box:
                inputs, outputs = tuple(map(rename, model.inputs)), tuple(map(rename, model.outputs))
                name = place if instance.name or path else ""
                self._parts.append(BoxUse(name, model.name, inputs, outputs, instance.line))
            self._parts += [Gate(rename(g.output), tuple(map(rename, g.inputs)), g.cover, g.line) for g in model.gates]
            self.expand_instances(model, f"{place}.", inner)

    def _new_net(self, place: str, net: str) -> str:
        name = free = f"${place}.{net}" if is_anonymous(net) else f"{place}.{net}"
        if free in self._taken:
            free = f"{name}${len(self._taken)}"
        while free in self._taken:
            free += "$"
        self._taken.add(free)
        return free


def outputs_of(part: Part) -> tuple[str, ...]:
    return (part.output,) if isinstance(part, Gate) else part.outputs


def _in_order(top: Module, parts: list[Part]) -> Flat:
    driver = _drivers(top, parts)
    flat, known = Flat([], {}), set(top.inputs)

    def missing(nets: Iterable[str], line: int) -> Iterator[str]:
        for net in nets:
            if net not in known and net in driver:
                yield net
            elif net not in known:
                known.add(net)
                flat.undriven[net] = line

    for part in parts:
        outputs = outputs_of(part)
        if outputs and outputs[0] in known:
            continue
        if known.issuperset(part.inputs):  # Most files are in order already.
            flat.parts.append(part)
            known.update(outputs)
            continue
        stack = [(part, missing(part.inputs, part.line))]
        entered = {id(part): ""}  # With the net by which the search came to it.
        while stack:
            net = next(stack[-1][1], None)
            if net is None:
                flat.parts.append(stack.pop()[0])
                known.update(outputs_of(flat.parts[-1]))
                entered.popitem()
            elif id(driver[net]) in entered:
                start = list(entered).index(id(driver[net]))
                raise _cycle_error([net, *list(entered.values())[:start:-1]], driver)
            else:
                entered[id(driver[net])] = net
                stack.append((driver[net], missing(driver[net].inputs, driver[net].line)))
    flat.undriven.update({net: top.line for net in top.outputs if net not in known})
    if len(flat.undriven) > MOST_BOXES:
        raise InputError(f"more undriven wires than the limit of {MOST_BOXES:,}", top.line)
    return flat


def _drivers(top: Module, parts: list[Part]) -> dict[str, Part]:
    inputs = set(top.inputs)
    driver: dict[str, Part] = {}
    for part in parts:
        for net in outputs_of(part):
            if net in inputs:
                raise InputError(f"wire {quoted(net)} is driven twice: it is an input", part.line)
            if net in driver:
                first, second = sorted((driver[net].line, part.line))
                also = f", first on line {first}" if 0 < first < second else ""
                raise InputError(f"wire {quoted(net)} is driven twice{also}", second)
            driver[net] = part
    return driver


def _cycle_error(nets: list[str], driver: dict[str, Part]) -> InputError:
    named = [net for net in nets if not is_anonymous(net)] or nets
    return InputError(f"a combinational cycle runs through {listing(named)}", driver[named[0]].line)
