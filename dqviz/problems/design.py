"""A combinational design with black boxes, and the specification that it must equal."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formula.circuit import Circuit
from dqviz.formula.types import Literal, Variable


@dataclass
class Box:
    """An unfinished part. Boxes of one `model` are one function, with `sees` and `outputs` in the same order."""

    instance: str = ""
    model: str = ""  # Empty where there is none, as for an undriven wire.
    sees: list[Variable] = field(default_factory=list)  # For each input pin, an input or a wire of the design.
    outputs: list[Variable] = field(default_factory=list)
    is_undriven_wire: bool = False  # It sees all inputs, and its instance has the wire's name.

    @property
    def name(self) -> str:
        return self.instance or self.model


class Output(NamedTuple):
    name: str
    design: Literal
    specification: Literal


@dataclass
class Design:
    """Literals are in `circuit`, over the inputs and the boxes' outputs. Variables are those of the formula."""

    names: list[str] = field(default_factory=lambda: [""])  # By variable, as in a prefix.
    circuit: Circuit = field(default_factory=Circuit)
    inputs: list[Variable] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)  # Each comes after those that feed it.
    wires: dict[Variable, Literal] = field(default_factory=dict)  # A box cannot depend on a gate, but on these.
    signals: dict[str, Literal] = field(default_factory=dict)  # What has a name in the design, inputs first.
    outputs: list[Output] = field(default_factory=list)

    def signals_seen(self, box: Box) -> list[Literal]:
        """What drives each input pin."""
        return [self.wires.get(variable, variable) for variable in box.sees]

    def roles(self) -> dict[Variable, str]:
        """Any other variable of the formula is a gate."""
        roles = dict.fromkeys(self.inputs, "input")
        roles.update(dict.fromkeys(self.wires, "wire"))
        roles.update({output: "box" for box in self.boxes for output in box.outputs})
        return roles
