"""The variants of a design that an explanation asks about, and what reaches what in it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from dqviz.formula.circuit import is_gate
from dqviz.formula.types import Literal, Variable
from dqviz.formula.walks import reachable
from dqviz.problems.building import DesignBuilder
from dqviz.problems.design import Design


class Pin(NamedTuple):
    """A new input of a module. Each instance has a signal on it."""

    boxes: tuple[int, ...]  # Indexes into the design's.
    signals: tuple[str, ...]


def modules(design: Design) -> list[tuple[int, ...]]:
    """The boxes, grouped into those that are one function."""
    grouped: dict[str | int, list[int]] = {}
    for index, box in enumerate(design.boxes):
        grouped.setdefault(box.model or index, []).append(index)
    return [tuple(group) for group in grouped.values()]


def drivers(design: Design) -> dict[Variable, list[Literal]]:
    """For each output of a box, the signals on the box's pins."""
    return {y: design.signals_seen(box) for box in design.boxes for y in box.outputs}


def fan_in(design: Design, roots: Iterable[Literal]) -> set[Literal]:
    """The gates and variables below `roots`, through the boxes too."""
    pins, gates = drivers(design), design.circuit.inputs

    def below(node: Literal) -> Iterable[Literal]:
        return map(abs, gates[node] if is_gate(node) else pins.get(node, ()))

    return set(reachable(map(abs, roots), below))


def readers(design: Design) -> dict[Literal, list[Literal]]:
    """For each node, the gates and the boxes' outputs that read it."""
    found: dict[Literal, list[Literal]] = {}
    for node, inputs in (*design.circuit.inputs.items(), *drivers(design).items()):
        for literal in inputs:
            found.setdefault(abs(literal), []).append(node)
    return found


def boxes_reaching(design: Design, outputs: Iterable[int]) -> list[int]:
    below = fan_in(design, (design.outputs[index].design for index in outputs))
    return [index for index, box in enumerate(design.boxes) if not below.isdisjoint(box.outputs)]


def with_outputs(design: Design, outputs: Sequence[int]) -> Design:
    """Only these are compared. The boxes that do not reach them are left out."""
    boxes = [design.boxes[index] for index in boxes_reaching(design, outputs)]
    wires = {x: design.wires[x] for box in boxes for x in box.sees if x in design.wires}
    return replace(design, boxes=boxes, wires=wires, outputs=[design.outputs[index] for index in outputs])


def with_pins(design: Design, pins: Iterable[Pin]) -> Design:
    boxes = [replace(box, sees=list(box.sees)) for box in design.boxes]
    changed = replace(design, names=list(design.names), boxes=boxes, wires=dict(design.wires))
    builder = DesignBuilder(changed)
    for pin in pins:
        for index, signal in zip(pin.boxes, pin.signals, strict=True):
            builder.connect(boxes[index], signal, design.signals[signal])
    return changed


def all_seeing(design: Design) -> Design:
    """Each box is a function of its own, of all inputs. No signal could tell it more."""
    return replace(design, boxes=[replace(box, model="", sees=design.inputs) for box in design.boxes], wires={})
