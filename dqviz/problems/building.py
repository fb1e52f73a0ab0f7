"""Adds variables to a problem: the user's own, and those that only the encoding needs."""

from collections import defaultdict
from collections.abc import Sequence

from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Box, Design
from dqviz.problems.game import Latch, SafetyGame


class Namer:
    """Extends a list of names. A name that is taken gets primes."""

    def __init__(self, names: list[str]) -> None:
        self._names = names
        self._taken = set(names)
        self._copies: dict[str, int] = {}

    def new_variable(self, name: str) -> Variable:
        free = name
        while free in self._taken:
            copies = self._copies[name] = self._copies.get(name, 0) + 1
            free = f"{name}'" if copies == 1 else f"{name}'{copies}"
        self._taken.add(free)
        self._names.append(free)
        return len(self._names) - 1


class DesignBuilder:
    """Extends a design, which may have boxes already."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self._namer = Namer(design.names)
        self._variable_of = {signal: wire for wire, signal in design.wires.items()} | {x: x for x in design.inputs}
        self._boxes_of_model: defaultdict[str, list[Box]] = defaultdict(list)
        for box in design.boxes:
            self._boxes_of_model[box.model].append(box)

    def add_input(self, name: str) -> Variable:
        variable = self._namer.new_variable(name)
        self.design.inputs.append(variable)
        self._variable_of[variable] = variable
        return variable

    def add_box(self, instance: str, model: str, pins: Sequence[tuple[str, Literal]], outputs: Sequence[str]) -> Box:
        """`pins` has the name and the literal of each signal that it sees."""
        box = Box(instance, model)
        self._boxes_of_model[model].append(box)
        for name, signal in pins:
            self.connect(box, name, signal)
        box.outputs = [self._namer.new_variable(name) for name in outputs]
        self.design.boxes.append(box)
        return box

    def add_undriven_wire(self, name: str) -> Variable:
        """Call it once all inputs are there. Any signal that it could use is a function of them."""
        variable = self._namer.new_variable(name)
        self.design.boxes.append(Box(name, "", list(self.design.inputs), [variable], is_undriven_wire=True))
        return variable

    def connect(self, box: Box, name: str, signal: Literal) -> None:
        """Give `box` one more pin. Every box of its model needs one too."""
        variable = self._variable_of.get(signal)
        if variable is None or self._ties_pins(box, variable):
            variable = self._namer.new_variable(name)
            self.design.wires[variable] = signal
            self._variable_of.setdefault(signal, variable)
        box.sees.append(variable)

    def _ties_pins(self, box: Box, variable: Variable) -> bool:
        """Twins are compared pin by pin, so a variable on two different pins would hide rows from the comparison."""
        if variable in box.sees:
            return True
        twins = self._boxes_of_model[box.model] if box.model else [box]
        compared = twins if box is twins[0] else twins[:1]
        return any(variable in twin.sees and twin.sees.index(variable) != len(box.sees) for twin in compared)


def add_latches(game: SafetyGame, latches: Sequence[tuple[Variable, bool | None, Literal]]) -> None:
    """Give `game` all its latches, each as its state, its initial value and its next value."""
    namer = Namer(game.names)
    for state, initial, following in latches:
        game.latches.append(Latch(state, namer.new_variable(f"{game.names[state]}'"), initial, following))
    if latches:
        game.winning = (namer.new_variable("winning"), namer.new_variable("winning'"))
