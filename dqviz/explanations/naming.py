"""What to call the parts of a design, so that they can be found in its file."""

from collections.abc import Iterable

from dqviz.explanations.findings import Named, Need
from dqviz.explanations.variants import Pin
from dqviz.formula.circuit import is_gate
from dqviz.formula.names import Labelled, label_of, natural_order
from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Design

_MOST_VARIABLES = 2  # Of one box.


class Naming:
    def __init__(
        self, design: Design, gates: dict[Variable, Literal], lines: dict[str, int], *, is_recovered: bool
    ) -> None:
        """`gates` are the variables that a CNF has for literals of the design. `lines` are where gates are defined."""
        self._design, self._lines, self._is_recovered = design, lines, is_recovered
        self._gates = gates
        self._variable_of = {abs(literal): variable for variable, literal in reversed(gates.items())}
        self._box_of = {y: box for box in design.boxes for y in box.outputs}

    def box(self, index: int) -> Named:
        box = self._design.boxes[index]
        if not self._is_recovered:
            return Named(box.name)
        names = sorted((self._design.names[y] for y in box.outputs), key=natural_order)
        noun = "variable" if len(names) == 1 else "variables"
        more = ", …" if len(names) > _MOST_VARIABLES else ""
        return Named(box.name, f"{noun} {', '.join(names[:_MOST_VARIABLES])}{more}")

    def output(self, index: int) -> Named:
        output = self._design.outputs[index]
        variable = self._variable_of.get(abs(output.design), abs(output.design))
        if not self._is_recovered or variable >= len(self._design.names):
            return Named(output.name)
        name = self._design.names[variable]
        return Named(output.name, "" if name == output.name else f"variable {name}")

    def as_in_file(self, index: int, *, value: bool | None) -> bool | None:
        """An output's value. A recovered comparison may have both its sides negated."""
        if value is None or not self._is_recovered:
            return value
        literal = self._design.outputs[index].design
        variable = self._variable_of.get(abs(literal))
        if variable is not None:
            return value == (self._gates[variable] == literal)
        return None if is_gate(literal) else value == (literal > 0)

    def signal(self, name: str) -> Named:
        if label_of(name) not in (name, f"gate {name}", f"in {name}"):
            return Named(name, f"variable {name}")
        if self._lines.get(name):
            return Named(name, f"line {self._lines[name]}")
        box = self._box_of.get(self._design.signals.get(name, 0))
        return Named(name, f"from {box.name}" if box else "")

    def gate(self, name: str) -> tuple[Named, Literal]:
        """The gate that drives a signal, and its literal. The signal may be called after a wire that is tied to it."""
        signal = self._design.signals[name]
        variable = self._variable_of.get(abs(signal))
        if variable is None or not label_of(self._design.names[variable]).isdecimal():
            return self.signal(name), signal
        number = self._design.names[variable]
        return self.signal(Labelled(number, f"gate {number}")), self._gates[variable]

    def operand(self, name: str) -> tuple[Named, Literal]:
        """What a gate's clauses read: another gate, rather than a wire that is tied to that."""
        signal = self._design.signals[name]
        return self.gate(name) if is_gate(signal) else (self.signal(name), signal)

    def needs(self, pins: Iterable[Pin]) -> tuple[Need, ...]:
        pairs = (pair for pin in pins for pair in zip(pin.boxes, pin.signals, strict=True))
        return tuple(Need(self.box(box), self.signal(signal)) for box, signal in pairs)
